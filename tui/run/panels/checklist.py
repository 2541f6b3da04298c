"""The panel of a checklist."""

from core.base.i18n import NO, YES, Msg
from core.record.tree import get
from core.workflow.steps import Checklist
from tui.drawing.look import Line
from tui.parts.entry import Captured
from tui.parts.page import NEXT, Key
from tui.run.panels.panel import Host, Panel

_MARKS = {None: "?", True: "✓", False: "✗"}


class ChecklistPanel(Panel[Checklist]):
    def __init__(self, page: Host, step: Checklist) -> None:
        super().__init__(page, step)
        empty = step.next_slot(self.work.session)
        self.index = step.slots.index(empty) if empty else 0

    def keys(self) -> list[Key]:
        if self.step.blocked:
            return []
        # Enter never means yes: a row of them, pressed to get through forms, must not attest anything.
        return [
            Key("y", YES, lambda: self._answer(True)),
            Key("n", NO, lambda: self._answer(False)),
            Key("enter", NEXT, self.page.go_on) if self.done else Key("enter", "", self._remind),
            *([] if self.done else [Key("pagedown", "", self._remind)]),
            Key("up", "", lambda: self._move(-1)),
            Key("down", Msg("choose", "选择") if len(self.step.slots) > 1 else "", lambda: self._move(1)),
        ]

    def _remind(self) -> None:
        self.shell.tell(Msg("Answer with Y or N.", "请按 Y（是）或 N（否）回答。"), "warning")

    def _move(self, step: int) -> None:
        self.index = (self.index + step) % len(self.step.slots)

    def _answer(self, value: bool) -> None:
        slot, was_done = self.step.slots[self.index], self.done
        if get(self.work.session, slot.path) is not value and not self.record(slot, Captured(value), amending=was_done):
            return
        if empty := self.step.next_slot(self.work.session):
            self.index = self.step.slots.index(empty)
        elif not was_done:
            self.page.go_on()

    def lines(self, width: int, height: int) -> list[Line]:
        look, lines = self.shell.look, []
        for n, slot in enumerate(self.step.slots):
            value = get(self.work.session, slot.path)
            mark = _MARKS[value]
            style = "warning" if value is False else ""
            if n == self.index:
                style = "strong"
            lines += look.wrap(slot.field.label, width, style, f"{'▶' if n == self.index else ' '} [{mark}] ")
        return lines
