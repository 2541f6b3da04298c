"""Finding and opening serial ports, and saying in plain words why one will not open."""

import errno
import re
import sys
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from devices.protocols.base import Line

if TYPE_CHECKING:
    from serial import Serial

if sys.platform == "win32":
    PORT_ERRORS: tuple[type[Exception], ...] = (OSError, ValueError)
else:
    import termios

    PORT_ERRORS = (OSError, ValueError, termios.error)  # termios.error is no SerialException

READ_TIMEOUT_S = 0.1  # also how soon a link notices that it should stop
STABLE_NAMES = (Path("/dev/serial/by-id"), Path("/dev/serial/by-path"))
_SIMULATORS_SIZE = (0xCA1B, 0x51AD)  # rows and columns that no window has, and that a real port never reports
_PSEUDO = re.compile(r"/dev/(?:pts/[0-9]+|ttys[0-9]+)")

ABSENT = Msg("the port is not there; is the adapter plugged in?", "找不到端口；转换器是否已插好？")
_DENIED = Msg(
    "no permission to open the port; join the dialout group and log in again",
    "无权打开端口；请加入 dialout 组并重新登录",
)
_HELD = Msg("the port is in use by another program or device entry", "端口正被其他程序或另一设备条目占用")
_BUSY = Msg(
    "the port is busy; on a newly plugged adapter this is often ModemManager",
    "端口忙；新插入的转换器常被 ModemManager 占用",
)
_NOT_SERIAL = Msg("this is not a serial port", "这不是串口")
_BY_ERRNO = {
    **dict.fromkeys((errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.EIO), ABSENT),
    **dict.fromkeys((errno.EACCES, errno.EPERM), _DENIED),
    **dict.fromkeys((errno.ENOTTY, errno.EISDIR, errno.ENOTDIR), _NOT_SERIAL),
    errno.EAGAIN: _HELD,
    errno.EBUSY: _BUSY,
}
_BY_WINDOWS_CODE = {"2": ABSENT, "3": ABSENT, "5": _HELD}


class Port(NamedTuple):
    path: str
    description: str


def list_ports() -> list[Port]:
    """The ports present, each under a name that survives replugging where the system has one."""
    from serial.tools.list_ports import comports

    stable: dict[str, str] = {}
    for folder in STABLE_NAMES:
        for link in sorted(folder.glob("*")):
            stable.setdefault(str(link.resolve()), str(link))
    ports = []
    for found in sorted(comports(), key=lambda found: (found.vid is None, found.device)):  # USB adapters first
        description = found.name if found.description == "n/a" else found.description
        ports.append(Port(stable.get(found.device, found.device), description))
    return ports


def open_port(path: str, line: Line) -> "Serial":
    """Open exclusively, with DTR and RTS on and no handshake. Never through `serial_for_url`."""
    from serial import Serial  # a bench with no devices starts without it

    errors: tuple[type[Exception], ...] = (*PORT_ERRORS, RuntimeError)  # the last is a loop of symbolic links
    try:
        if sys.platform != "win32" and _PSEUDO.fullmatch(str(Path(path).resolve())):
            line = line._replace(data_bits=8, parity="N")  # a pty refuses anything else, and has no need of it
        port = Serial(path, *line, timeout=READ_TIMEOUT_S, write_timeout=0.5, exclusive=True)
    except errors as problem:
        raise CalbenchError(explain(problem, line)) from None
    if line.parity != "N":
        _check_parity(port)
    return port


def mark_simulated(descriptor: int) -> None:
    """Give a simulator's pseudo-terminal its mark, which any process can read and which is not in the data."""
    if sys.platform != "win32":
        termios.tcsetwinsize(descriptor, _SIMULATORS_SIZE)


def is_simulated(port: "Serial") -> bool:
    """Whether one of our simulators is at the other end. Any other pseudo-terminal may relay a real instrument."""
    if sys.platform != "win32":
        with suppress(*PORT_ERRORS):
            return termios.tcgetwinsize(port.fileno()) == _SIMULATORS_SIZE
    return False


def _check_parity(port: "Serial") -> None:
    """pyserial leaves parity unchecked on POSIX. Checked, a damaged byte arrives as NUL and spoils its frame."""
    if sys.platform != "win32":
        with suppress(termios.error):
            attributes = termios.tcgetattr(port.fileno())
            attributes[0] = (attributes[0] | termios.INPCK) & ~termios.IGNPAR
            termios.tcsetattr(port.fileno(), termios.TCSANOW, attributes)


def explain(problem: BaseException, line: Line) -> Msg:
    """By code and never by text, which Windows translates."""
    for source in (problem, problem.__context__):
        if source and source.args and isinstance(source.args[0], int) and source.args[0] in _BY_ERRNO:
            return _BY_ERRNO[source.args[0]]
    # On Windows pyserial keeps only the repr of the error, which ends in its code.
    if (code := re.search(r", None, ([0-9]+)\)$", str(problem))) and code[1] in _BY_WINDOWS_CODE:
        return _BY_WINDOWS_CODE[code[1]]
    return Msg("the port cannot be opened as {l} ({e})", "无法以 {l} 打开端口（{e}）", l=line, e=problem)
