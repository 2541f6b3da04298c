"""A grid whose rows come at a fixed interval: read from the device, or typed at a bell."""

from decimal import Decimal
from math import ceil

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.workflow.answers import Begin, Enter
from core.workflow.steps import Slot
from tui.drawing.digits import large, minutes
from tui.drawing.look import Line
from tui.parts.entry import Captured
from tui.parts.page import Key
from tui.run.panels.grid import GridPanel


class SeriesPanel(GridPanel):
    _turn: int | None = None  # the last interval whose bell has rung
    _bell_at: float | None = None  # the time of the reading that is still owed

    @property
    def elapsed(self) -> float | None:
        if not self.progress or not self.progress.started or self.done:
            return None
        waited = self.shell.since(self.progress.started)
        return waited * self.step.every_s / 2 if self.page.demo else waited

    def keys(self) -> list[Key]:
        inherited = super().keys()
        keys = [key for key in inherited if key.name not in ("space", "f5")]
        if self.elapsed is None and not self.done:
            keys.insert(0, Key("space", Msg("start with the first reading", "开始并读第一个数"), self._start))
        return keys

    def _start(self) -> None:
        self.work.answer(Begin(self.step))
        self._turn = -1
        self.tick()

    def tick(self) -> None:
        elapsed, entry = self.elapsed, self.entry
        if elapsed is None:
            self._bell_at = None
            return
        turn = int(elapsed // self.step.every_s)
        if self._turn is not None and turn > self._turn:  # after a restart, the first bell is the next one
            self._ring(elapsed)
        self._turn = turn
        if self._bell_at is None or entry is None or self._browsing is not None:
            return
        if self.page.demo:
            self._bell_at = turn * self.step.every_s
            self.store(
                entry.slot, Captured(self.page.demo.value(self.work.session, self.step, entry.slot), "simulated")
            )
        elif entry.connected and entry.edit.untouched:
            self._sample(entry.slot)

    def _ring(self, elapsed: float) -> None:
        self.shell.bell()
        if self._bell_at is not None and self.entry and not self.entry.edit.untouched:
            return  # what is being typed was read at the bell before
        if self._bell_at is not None:
            self.shell.tell(
                Msg("A reading was missed. Type what it shows now.", "漏记了一次读数。请输入现在的示值。"), "warning"
            )
        self._bell_at = elapsed

    def _sample(self, slot: Slot) -> None:
        assert self.progress
        assert self.progress.started
        taken = self.shell.hub.take(slot.field.role, slot.field.unit, moving=True)
        arrived = self.shell.since(self.progress.started, taken.stamp)
        if arrived >= (self._bell_at or 0):  # only a frame that came after the bell, at its own time
            self._bell_at = arrived
            self.store(slot, Captured(taken.value, "device", taken.device, taken.raw))

    def store(self, slot: Slot, captured: Captured) -> None:
        if self._bell_at is None or not self.row.elapsed:
            raise CalbenchError(
                Msg("wait for the bell", "请等待铃声")
                if self.elapsed
                else Msg("press Space to start", "请先按空格键开始")
            )
        values = ((self.row.elapsed, Decimal(f"{self._bell_at:.2f}")), (slot, captured.value))
        self.work.answer(Enter(self.step, values, *captured[1:]))
        self._bell_at = self._entry = None

    def banner(self, width: int) -> list[Line]:
        look, elapsed = self.shell.look, self.elapsed
        if self.done:
            return []
        if elapsed is None:
            cue, style = (
                Msg("Press Space, and read the display at that moment.", "按空格键，并在同一时刻读数。"),
                "strong",
            )
        elif self._bell_at is None:
            cue, style = Msg("Read the display when the bell rings.", "铃响时读数。"), "water"
        else:
            cue, style = Msg("Type what it showed at the bell.", "请输入铃响时的示值。"), "warning"
        left = self.step.every_s - (elapsed or 0) % self.step.every_s
        return [[look.span(cue, "strong")], *large(look, minutes(ceil(left)), width, style)]
