"""Finding and opening serial ports, and saying in plain words why one will not open."""

import errno
import os
import re
import sys
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from devices import parity
from devices.protocols.base import Line

if TYPE_CHECKING:
    from serial import Serial
    from serial.tools.list_ports_common import ListPortInfo

if sys.platform == "win32":
    PORT_ERRORS: tuple[type[Exception], ...] = (OSError, ValueError)
else:
    import termios

    PORT_ERRORS = (OSError, ValueError, termios.error)  # termios.error is no SerialException

READ_TIMEOUT_S = 0.1  # also how soon a link notices that it should stop
STABLE_NAMES = (Path("/dev/serial/by-id"), Path("/dev/serial/by-path"))
_SIMULATORS_SIZE = (0xCA1B, 0x51AD)  # rows and columns that no window has, and that a real port never reports
_NO_SERIAL = re.compile(r"0*1?")  # every CP2102 leaves the factory as 0001
_PSEUDO = re.compile(r"/dev/(?:pts/[0-9]+|ttys[0-9]+)")

ABSENT = Msg("the port is not there; is the adapter plugged in?", "找不到端口；转换器是否已插好？")
_DENIED = Msg(
    "no permission to open the port; join the dialout group and log in again",
    "无权打开端口；请加入 dialout 组并重新登录",
)
_HELD = Msg("the port is in use by another program", "端口正被其他程序占用")
_BUSY = Msg(
    "the port is busy; on a newly plugged adapter this is often ModemManager",
    "端口忙；新插入的转换器常被 ModemManager 占用",
)
_TWO_ADAPTERS = Msg(
    "two adapters claim this name, so it may lead to either; set the device up again on its by-path name",
    "两个转换器同名，该名称可能指向其中任何一个；请改用 by-path 名称重新设置该设备",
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


def identity(path: str) -> str:
    """The same for every name that leads to one port just now."""
    if sys.platform == "win32":
        return re.sub(r"^[\\/]{2}[.?][\\/]|:$", "", path).upper()
    try:
        return os.path.realpath(path)
    except (OSError, ValueError):
        return path


def list_ports() -> list[Port]:
    """The ports present, each under a name that survives replugging where the system has one."""
    from serial.tools.list_ports import comports

    present, by_id, by_path = comports(), *map(_names_in, STABLE_NAMES)
    ports = []
    for found in sorted(present, key=lambda found: (found.vid is None, found.device)):  # USB adapters first
        # One such adapter has a by-id name to itself only until a second is plugged in.
        unnumbered = found.vid is not None and _NO_SERIAL.fullmatch(found.serial_number or "")
        own_id = None if unnumbered or _has_double(found, present, by_id) else by_id.get(found.device)
        description = found.name if found.description == "n/a" else found.description
        ports.append(Port(own_id or by_path.get(found.device, found.device), description))
    return ports


def _names_in(folder: Path) -> dict[str, str]:
    return {identity(str(link)): str(link) for link in sorted(folder.glob("*"), reverse=True)}


def _has_double(port: "ListPortInfo", present: Sequence["ListPortInfo"], by_id: dict[str, str]) -> bool:
    """Whether a like adapter was left without a by-id name, because the two claim the same."""
    made = port.vid, port.pid, port.serial_number
    alike = [other for other in present if (other.vid, other.pid, other.serial_number) == made]
    return port.vid is not None and len(alike) > 1 and any(other.device not in by_id for other in alike)


def _check_name(path: str) -> None:
    if Path(path).parent != STABLE_NAMES[0] or not Path(path).exists():
        return
    from serial.tools.list_ports import comports

    present, by_id = comports(), _names_in(STABLE_NAMES[0])
    if any(found.device == identity(path) and _has_double(found, present, by_id) for found in present):
        raise CalbenchError(_TWO_ADAPTERS)


def open_port(path: str, line: Line) -> "Serial":
    """Open exclusively, with DTR and RTS on and no handshake. Never through `serial_for_url`."""
    from serial import Serial  # a bench with no devices starts without it

    _check_name(path)
    if _PSEUDO.fullmatch(identity(path)):
        line = line._replace(data_bits=8, parity="N")  # a pty refuses anything else, and has no need of it
    try:
        with ExitStack() as on_failure:
            port = Serial(path, *line, timeout=READ_TIMEOUT_S, write_timeout=0.5, exclusive=True)
            on_failure.callback(port.close)
            if line.parity != "N":
                parity.check(port)
            on_failure.pop_all()
    except PORT_ERRORS as problem:
        raise CalbenchError(explain(problem, line)) from None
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


def explain(problem: BaseException, line: Line) -> Msg:
    """By code and never by text, which Windows translates."""
    for source in (problem, problem.__context__):
        if source and source.args and isinstance(source.args[0], int) and source.args[0] in _BY_ERRNO:
            return _BY_ERRNO[source.args[0]]
    # On Windows pyserial keeps only the repr of the error, which ends in its code.
    if (code := re.search(r", None, ([0-9]+)\)$", str(problem))) and code[1] in _BY_WINDOWS_CODE:
        return _BY_WINDOWS_CODE[code[1]]
    return Msg("the port cannot be opened as {l} ({e})", "无法以 {l} 打开端口（{e}）", l=line, e=problem)
