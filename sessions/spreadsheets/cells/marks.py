"""What a person struck out or hid: refused, unless the operator says to skip it or to take it."""

from typing import Literal

from core.base.errors import CalbenchError
from core.base.i18n import Words

Marked = Literal["skip", "take"]


class MarkedCells(CalbenchError):
    """Values are struck out or hidden. Reading the file again with `marked` goes either way."""

    def __reduce__(self) -> tuple[type[CalbenchError], tuple[Words, ...]]:
        return MarkedCells, (self.cause, *self.place)

    def within(self, *outer: Words) -> "MarkedCells":
        return MarkedCells(self.cause, *outer, *self.place)
