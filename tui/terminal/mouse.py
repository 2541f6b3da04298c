"""Mouse reports: which ones the terminal is asked for, and keeping their pieces from passing for keys."""

import re

from textual.driver import Driver

BUTTONS_ON = "\x1b[?1000h\x1b[?1006h"  # presses and the wheel, as SGR; motion would flood the line that keys come on
_HOLD_S = 2.0
_OLD_STYLE = re.compile(rb"\x1b\[M(.)(.)(.)", re.DOTALL)  # from a terminal without SGR: raw bytes, not UTF-8
_BEGUN = re.compile(rb"\x1b\[(<[-\d;]*|M.{0,2})?\Z", re.DOTALL)
_BROKEN = re.compile(rb"\x1b\[<[-\d;]*+(?![Mm])")
_BEHEADED = re.compile(rb"\[(<[-\d;]+[Mm]|<[-\d;]*\Z|M...)", re.DOTALL)


class ButtonsOnly(Driver):
    """Goes before one of Textual's drivers, which would also ask for motion and for pixels."""

    def _enable_mouse_support(self) -> None:
        if self._mouse:
            self.write(BUTTONS_ON)
            self.flush()

    def _enable_mouse_pixels(self) -> None:
        """Cells are all that is needed."""


class WholeReports:
    """Passes on only whole reports: Textual's parser types out one that a slow line has split."""

    def __init__(self) -> None:
        self._held, self._held_at = b"", 0.0
        self._lone_escape = False

    def feed(self, data: bytes, now: float, *, escape_released: bool) -> bytes:
        """`escape_released`: since the last bytes, the parser has taken their final Esc for the key."""
        if now - self._held_at < _HOLD_S:
            data = self._held + data
            if self._lone_escape and escape_released and _BEHEADED.match(data):
                data = b"\x1b" + data
        data = _OLD_STYLE.sub(_as_sgr, data)
        cut = begun.start() if (begun := _BEGUN.search(data)) else len(data)
        self._held, self._held_at, self._lone_escape = data[cut:], now, data.endswith(b"\x1b")
        return _BROKEN.sub(b"", data[:cut])


def _as_sgr(report: re.Match[bytes]) -> bytes:
    button, column, row = (max(byte[0] - 32, 0) for byte in report.groups())
    return b"\x1b[<%d;%d;%dM" % (button, column, row)
