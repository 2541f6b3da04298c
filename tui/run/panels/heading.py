"""The forms that head a session, which offer what the laboratory already knows."""

from functools import cached_property

from core.base.i18n import Msg, join
from core.procedures.registry import is_test
from core.record.fields import Value
from core.record.places import path_of
from core.record.session import AT, Session
from core.record.tree import KeyPath, get, key_name
from core.workflow.answers import Enter
from core.workflow.steps import Form, Slot
from sessions.laboratory import earlier
from tui.drawing.look import Line
from tui.pages.session.known import doubt_operator
from tui.pages.session.next_instrument import SerialPage
from tui.parts.entry import Captured
from tui.parts.page import Key
from tui.run.panels.form import FormPanel
from tui.run.panels.panel import Host

_CUSTOMER, _ADDRESS = path_of(AT.job.customer), path_of(AT.job.customer_address)


class HeadingPanel(FormPanel):
    def __init__(self, page: Host, step: Form) -> None:
        super().__init__(page, step)
        self._offered: dict[KeyPath, Value | None] = {}  # by the customer or the serial number entered
        if not self.done:
            self._look_up()

    def _asks(self, path: KeyPath) -> bool:
        return any(slot.path == path for slot in self.step.slots)

    def _look_up(self) -> Session | None:
        """Renew the offers. Gives the instrument's last job, if that is where they come from."""
        bench, session = self.shell.bench, self.work.session
        self._offered = {}
        if self._asks(_CUSTOMER) and session.job.customer:
            self._offered[_ADDRESS] = earlier.address_of(bench, session.job.customer)
        if not self._asks(earlier.SERIAL) or not session.instrument.serial:
            return None
        known = earlier.known_instrument(bench, session, session.instrument.serial, session.job.customer)
        known = known or earlier.calibration_of(bench, session)
        if known:
            self._offered = {slot.path: get(known, slot.path) for slot in self.step.slots}
        return known

    @cached_property
    def _last_job(self) -> Session | None:
        return earlier.last_job(self.shell.bench, self.work.session)

    @property
    def _to_follow(self) -> Session | None:
        """The last job, until this one has anything that copying would replace."""
        session = self.work.session
        begun = any(entry.key != key_name(path_of(AT.job.operator)) for entry in session.log[1:])
        return None if begun or self.done or session.instrument.serial or not session.guided else self._last_job

    def doubt(self, slot: Slot, value: Value) -> Msg | None:
        return doubt_operator(self.shell.bench, self.work.session, slot.path, value) or super().doubt(slot, value)

    def passes(self, slot: Slot) -> bool:
        settled = get(self.shell.bench.settings, slot.path) if slot.path[0] == "laboratory" else None
        return settled is not None and self.stored(slot) == settled

    def suggestion(self, slot: Slot) -> Value | Msg | None:
        return (None if self.done else self._offered.get(slot.path)) or super().suggestion(slot)

    def store(self, slot: Slot, captured: Captured) -> bool:
        before = self.stored(slot)
        stored = super().store(slot, captured)
        if stored and slot.path in (_CUSTOMER, earlier.SERIAL):
            if before is not None:
                self._drop_untyped((_ADDRESS,) if slot.path == _CUSTOMER else earlier.OF_ONE_INSTRUMENT)
            if known := self._look_up():
                seen = join((known.job.record_no, known.job.customer), " · ")
                en, zh = (
                    "Known from {s}. Enter accepts each detail offered.",
                    "档案中已有（{s}）。按回车逐项采用其信息。",
                )
                self.shell.tell(Msg(en, zh, s=seen))
        return stored

    def _drop_untyped(self, paths: tuple[KeyPath, ...]) -> None:
        """What came with the former customer or instrument must not pass to this one."""
        entered = {entry.key for entry in self.work.session.log}
        for slot in self.step.slots:
            value = self.stored(slot)
            came_along = key_name(slot.path) not in entered or value == self._offered.get(slot.path)
            if slot.path in paths and value is not None and came_along:
                self.work.answer(Enter(self.step, ((slot, None),)))

    def accept_all(self) -> None:
        """From a serial number just typed, this takes none of the details that it brings: nobody has seen them."""
        if self.entry.slot.path == earlier.SERIAL and not self.entry.edit.untouched:
            if not self.enter(self.entry.submit()):
                return
            if self._offered:
                self._offered = {}
                self.shell.tell("")
        super().accept_all()

    def keys(self) -> list[Key]:
        if not (last := self._to_follow):
            return super().keys()
        page = self.page
        follow = Key(
            "f4",
            Msg("as the last job", "沿用上一任务"),
            lambda: self.shell.open(SerialPage(self.work, last, lambda: page.go_on(afresh=True))),
        )
        return [follow, *super().keys()]

    def lines(self, width: int, height: int) -> list[Line]:
        if not (last := self._to_follow):
            return super().lines(width, height)
        whose = join((last.job.customer, last.instrument.model), " · ") or last.job.record_no
        if is_test(last.procedure):
            offer = Msg("F4: the next sample after {j}", "F4：下一样品，沿用 {j}", j=whose)
        else:
            offer = Msg("F4: the next instrument after {j}", "F4：下一台，沿用 {j}", j=whose)
        return [[(self.shell.look.fit(offer, width), "good")], *super().lines(width, height - 1)]
