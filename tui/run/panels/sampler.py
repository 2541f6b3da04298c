"""Filling a grid's row from its connected instruments."""

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from core.workflow.steps import Slot
from tui.parts.entry import Captured

if TYPE_CHECKING:
    from devices.hub import Hub

GAP_S = 1.0  # between one instrument's readings


class Sampler:
    """Takes only frames that arrived after `ready`, so no reading is from before the settling or taken twice."""

    def __init__(self, ready: float) -> None:
        self._ready = ready
        self._next: dict[str, float] = {}

    def due(self, hub: "Hub", empty: Sequence[Slot]) -> Iterator[tuple[Slot, Captured]]:
        """A reading for each instrument's first empty cell, where one is due."""
        for role, slot in {slot.field.role: slot for slot in reversed(empty)}.items():
            taken = hub.take(role, slot.field.unit)
            if taken.stamp >= self._next.get(role, self._ready):
                self._next[role] = taken.stamp + GAP_S
                yield slot, Captured(taken.value, "device", taken.device, taken.raw)
