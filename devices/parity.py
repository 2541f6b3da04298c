"""Having the system mark each byte that fails its parity check. pyserial lets such bytes pass as data."""

import re
import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from serial import Serial

# No decoder takes a value with this in it. NUL would not do: some protocols pad with it, and one ends frames with it.
DAMAGED = b"\xff"
_MARK = re.compile(rb"\xff(?:\xff|\0.)|(?P<cut>\xff\0?\Z)", re.DOTALL)


def check(port: "Serial") -> None:
    """Changing any setting of the port afterwards, even its time-out, would undo this."""
    if sys.platform == "win32":
        _check_on_windows(port)
    else:
        import termios

        attributes = termios.tcgetattr(port.fileno())
        attributes[0] = (attributes[0] | termios.INPCK | termios.PARMRK) & ~(termios.IGNPAR | termios.ISTRIP)
        termios.tcsetattr(port.fileno(), termios.TCSANOW, attributes)
    port.reset_input_buffer()  # what came before was not checked


def _check_on_windows(port: Any) -> None:
    import ctypes
    from importlib import import_module

    win32, handle = import_module("serial.win32"), port._port_handle  # pyserial has no public way to either
    state = win32.DCB()
    known = win32.GetCommState(handle, ctypes.byref(state))
    state.fParity, state.fErrorChar, state.ErrorChar = 1, 1, DAMAGED
    if not known or not win32.SetCommState(handle, ctypes.byref(state)):
        raise OSError("SetCommState: fErrorChar")


class Marks:
    """POSIX gives a damaged byte as FF 00 and the byte, and a sound FF twice. Both become one FF, as on Windows."""

    def __init__(self, port: "Serial") -> None:
        self._marked = sys.platform != "win32" and port.parity != "N"
        self._cut = b""

    def resolve(self, data: bytes) -> bytes:
        if not self._marked:
            return data
        data, self._cut = self._cut + data, b""
        return _MARK.sub(self._replace, data)

    def _replace(self, mark: re.Match[bytes]) -> bytes:
        self._cut = mark["cut"] or b""
        return b"" if self._cut else DAMAGED
