"""The panel of a form. Each field is saved as it is entered."""

from collections.abc import Mapping, Sequence
from functools import cached_property

from core import engine, review
from core.base.i18n import Msg, Words
from core.record.fields import Value
from core.record.tree import get, put
from core.workflow.answers import Finish
from core.workflow.steps import Form, Slot
from tui.drawing.look import Line
from tui.drawing.terms import term
from tui.pages.session.known import names_for
from tui.parts.completion import Names
from tui.parts.entry import Captured
from tui.parts.form import Fields
from tui.parts.page import Key, Press
from tui.run.panels.panel import Host, Panel


class FormPanel(Panel[Form], Fields):
    takes_text = True

    def __init__(self, page: Host, step: Form) -> None:
        Panel.__init__(self, page, step)
        Fields.__init__(self, page.shell)
        filled = [n for n, slot in enumerate(step.slots) if self.stored(slot) is not None]
        if self.progress and not self.done and (empty := step.next_slot(self.work.session)):
            self.index = step.slots.index(empty)
        elif self.progress and not self.done and filled:
            self.index = filled[-1]

    def slots(self) -> Sequence[Slot]:
        return self.step.slots

    def stored(self, slot: Slot) -> Value | None:
        value: Value | None = get(self.work.session, slot.path)
        return value

    def label(self, slot: Slot) -> Words:
        return term(self.work.session.procedure, slot.field.label)

    def names(self, slot: Slot) -> Names | None:
        return None if self.page.demo else names_for(self.shell.bench, self.work.session, slot.path)

    def displayed(self, slot: Slot) -> Words:
        return self.work.displayed(slot)

    def for_signing(self, slot: Slot) -> bool:
        if self.stored(slot) is None:
            return slot.path in review.fillable(self.work.session, self.work.evaluation)
        without = put(self.work.session, slot.path, None)
        return slot.path in review.fillable(without, engine.recompute(without))

    @cached_property
    def _offers(self) -> Mapping[str, Value]:
        if not self.step.from_history or self.page.demo:
            return {}
        return self.shell.bench.offers(self.work.session)

    def suggestion(self, slot: Slot) -> Value | Msg | None:
        if self.done or self.shell.has_device(slot.field.role):
            return None
        if self.page.demo and (value := self.page.demo.value(self.work.session, self.step, slot)) is not None:
            return value
        if slot.today:
            return self.shell.today()
        offered = self._offers.get(str(slot.path[-1]))
        return self.shell.bench.suggestion(self.work.session, slot) if offered is None else offered

    def store(self, slot: Slot, captured: Captured) -> bool:
        before = self.step
        stored = self.record(slot, captured, amending=self.done or before.blocked)
        if stored and slot.field.unusual(captured.value):
            en, zh = (
                "{f} is outside the specification's {r}: a deviation. If it was a slip, press F2.",
                "{f}超出规范要求的 {r}，将记为偏离。如系误输，请按 F2 更正。",
            )
            self.shell.tell(Msg(en, zh, f=slot.field.label, r=slot.field.usual_words()), "warning")
        if self.step.blocked or slot.path not in (s.path for s in self.step.slots):
            self.shell.bell()  # the value ended the step: it found a leak, or the run must be repeated
            self.page.go_on()
        return stored

    def finish(self) -> None:
        if self.step.blocked:
            return
        if not self.done:
            self.work.answer(Finish(self.step))
            self.shell.attempt(lambda: self.shell.bench.remember(self.work.session, self.step.slots))
        self.page.go_on()

    def keys(self) -> list[Key]:
        if self.step.blocked:
            return []
        return [key for key in Fields.keys(self) if key.name != "pagedown" or not self.done]

    def type(self, press: Press) -> None:
        if not self.step.blocked:
            self.entry.type(press)

    def paste(self, text: str) -> None:
        self.entry.edit.insert(" ".join(text.split()))

    def lines(self, width: int, height: int) -> list[Line]:
        return Fields.lines(self, width, height)
