"""A foot switch, relay or gate that joins DTR to a modem line. There are no frames, only levels."""

from core.base.i18n import Msg
from core.record.sources import TIMER
from devices.protocols.base import Protocol

QUIET_S = 0.05


class Debouncer:
    """Finds the first edge of each closing, and ignores the line until it has been quiet again."""

    def __init__(self, closed: bool, now: float) -> None:
        self._closed = closed
        self._changed = now  # opening the port raises DTR, which is no press

    def pressed(self, closed: bool, now: float) -> bool:
        """Whether this sample is a new closing, and no bounce."""
        if closed == self._closed:
            return False
        quiet = now - self._changed >= QUIET_S
        self._closed, self._changed = closed, now
        return closed and quiet


PROTOCOL = Protocol(
    name="switch",
    title=Msg("Foot switch or gate on a modem line", "接在控制线上的脚踏开关或光电门"),
    serves={TIMER: "time"},
    transport="contact",
    extras=("modem_line",),
    thinly_sourced=True,
)
