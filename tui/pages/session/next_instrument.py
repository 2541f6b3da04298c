"""The next instrument of the same customer: its serial number, a look at what is copied, and on to the room."""

from collections.abc import Callable

from core.base.i18n import Msg, Words, join, say
from core.procedures.registry import instrument_of, is_test
from core.record.fields import Value
from core.record.places import field_of, path_of
from core.record.session import AT, Session
from core.record.tree import KeyPath, field_at
from core.workflow.answers import Answer, Enter, Finish, Pick
from core.workflow.steps import Form, Slot, Standards, slot
from sessions.archive.index import fold
from sessions.laboratory import earlier
from tui.drawing.look import Line
from tui.drawing.terms import term
from tui.pages.session.known import doubt_operator, names_for
from tui.pages.session.work import Work
from tui.parts.completion import Names
from tui.parts.form import FormPage, Values
from tui.parts.page import BACK, Key, Page
from tui.parts.picker import Scroller

NEXT_INSTRUMENT = Msg("Next instrument of this customer", "同一委托单位的下一台仪器")
NEXT_SAMPLE = Msg("Next sample of this customer", "同一委托单位的下一样品")
_ABOUT = Msg(
    "The customer, the model and the standards come from the last job. You see them before they are accepted.",
    "委托单位、型号和标准器沿用上一任务，确认前会先显示。",
)
_CHECK_NAMEPLATE = Msg("Check these against the nameplate.", "请对照铭牌核对以下内容。")
_CHECK_SAMPLE = Msg(
    "Check these. The sample is confirmed at its own step.", "请核对以下内容。样品信息在相应步骤中还会确认。"
)
_LABEL_WIDTH = 27


def _title(like: Session) -> Msg:
    return NEXT_SAMPLE if is_test(like.procedure) else NEXT_INSTRUMENT


class SerialPage(FormPage):
    """Asks for what the last job cannot give. `go_on` is called once `work` has the answers."""

    help = _ABOUT

    def __init__(self, work: Work, like: Session, go_on: Callable[[], object]) -> None:
        shell = work.shell
        operator = work.session.job.operator or shell.bench.settings.recall("any", "job.operator") or like.job.operator
        intro = join((join((like.job.customer, like.instrument.model), " · "), _ABOUT), "\n")
        asked = [slot(AT.job.operator), slot(AT.instrument.serial)]
        serial = like.instrument.serial if is_test(like.procedure) else ""  # the laboratory's own meter serves again
        super().__init__(shell, _title(like), asked, self._review, intro, operator=operator, serial=serial)
        self.work, self.like, self._go_on = work, like, go_on
        self.index = 1 if operator else 0

    def names(self, slot: Slot) -> Names | None:
        return names_for(self.shell.bench, self.work.session, slot.path)

    def label(self, slot: Slot) -> Words:
        return term(self.like.procedure, slot.field.label)

    def doubt(self, slot: Slot, value: Value) -> Msg | None:
        return doubt_operator(self.shell.bench, self.work.session, slot.path, value)

    def finish(self) -> None:
        self._review(self.values)  # this page stays below, so that Esc comes back to the serial number

    def _review(self, values: Values) -> None:
        self.shell.open(CopiedPage(self.work, self.like, values["operator"], values["serial"], self._accepted))

    def _accepted(self) -> None:
        self.close()
        self._go_on()


class CopiedPage(Page):
    help = Msg(
        "Enter accepts all this. E copies it too, and then goes through the forms so that you can change it. "
        "The set-up is asked again at its own step.",
        "按回车全部确认。按 E 同样沿用，但会逐页显示以便修改。校准设置在相应步骤中还会再次确认。",
    )

    def __init__(self, work: Work, like: Session, operator: str, serial: str, then: Callable[[], object]) -> None:
        super().__init__(work.shell)
        self.work, self.like, self.operator, self.serial, self._then = work, like, operator, serial, then
        bench = self.shell.bench
        bench.read_shared()
        same_meter = is_test(like.procedure) and fold(serial) == fold(like.instrument.serial)
        self.known = like if same_meter else earlier.known_instrument(bench, work.session, serial, like.job.customer)
        # Under another customer, the same number may well be another maker's instrument.
        self.as_known = bool(self.known and fold(self.known.job.customer) == fold(like.job.customer))
        self.standards, self.unregistered = earlier.standards_today(bench, like)
        self.lapsed = [standard.title for standard in self.standards if standard.expired(work.session.job.date)]
        self._scroller = Scroller()

    def title(self) -> Words:
        return _title(self.like)

    def keys(self) -> list[Key]:
        other = Msg("as the last job", "沿用上一任务") if self.as_known else Msg("take its details", "采用其信息")
        return [
            Key("enter", Msg("accept", "确认"), lambda: self._copy(confirmed=True)),
            Key("e", Msg("change something", "逐项修改"), lambda: self._copy(confirmed=False)),
            *([Key("tab", other, self._switch)] if self.known and self.known is not self.like else []),
            *self._scroller.keys(),
            Key("escape", BACK, self.close),
        ]

    def _switch(self) -> None:
        self.as_known = not self.as_known

    def _values(self) -> dict[KeyPath, Value]:
        values = earlier.carried(self.like, self.known if self.as_known else None)
        values.setdefault(path_of(AT.instrument.name), say(instrument_of(self.like), self.look.lang))
        return values

    def _copy(self, *, confirmed: bool) -> None:
        work = self.work
        headings = [step for step in work.plan.steps if isinstance(step, Form) and step.heading]
        typed = {path_of(AT.job.operator): self.operator, earlier.SERIAL: self.serial}
        answers: list[Answer] = [earlier.Carry(self._values())]
        for step in headings:
            answers += [Enter(step, ((asked, typed[asked.path]),)) for asked in step.slots if asked.path in typed]
        answers += [Pick(standard) for standard in self.standards if standard not in work.session.standards]
        if confirmed:
            answers += map(Finish, headings)
        if confirmed and not (self.unregistered or self.lapsed):
            answers += [Finish(step) for step in work.plan.steps if isinstance(step, Standards)]
        work.answer(*answers, who=self.operator)
        self.close()
        self._then()
        if confirmed:
            self.shell.bench.remember(work.session, tuple(asked for step in headings for asked in step.slots))

    def _notes(self) -> list[Msg]:
        notes = []
        if self.known and self.known is not self.like:
            job, instrument = self.known.job, self.known.instrument
            seen = join((job.record_no, str(job.date or ""), job.customer, instrument.model), " · ")
            if self.as_known:
                en, zh = "Known instrument: its details are from {s}", "档案中已有该仪器，其信息取自 {s}"
            else:
                en, zh = (
                    "The archive has this number: {s}. Tab takes its details.",
                    "档案中有此编号：{s}。按 Tab 采用。",
                )
            notes.append(Msg(en, zh, s=seen))
        if self.unregistered:
            notes.append(Msg("! No longer in the register: {s}.", "! 已不在台账中：{s}。", s=join(self.unregistered)))
        if self.lapsed:
            notes.append(Msg("! Expired: {s}.", "! 已过期：{s}。", s=join(self.lapsed)))
        return notes

    def _rows(self) -> list[tuple[Words, Words]]:
        session = self.work.session
        heading: list[tuple[Words, Words]] = [
            (field_of(AT.instrument.serial).label, self.serial),
            (field_of(AT.job.operator).label, self.operator),
            (field_of(AT.job.date).label, str(session.job.date or "")),
        ]
        set_up: list[tuple[Words, Words]] = []
        for path, value in self._values().items():
            field = field_at(type(session), path)
            rows = heading if path[0] in ("job", "instrument") else set_up
            rows.append((field.label, join((field.show(value), field.unit), " ")))
        used = [join((standard.title, standard.certificate), " · ") for standard in self.standards]
        return [*heading, (Msg("Standards", "标准器"), join(used, "; ") or Msg("none", "无")), *set_up]

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look
        lines = [line for note in self._notes() for line in look.wrap(note, width, "warning")]
        lines += look.wrap(_CHECK_SAMPLE if is_test(self.like.procedure) else _CHECK_NAMEPLATE, width, "title")
        for label, value in self._rows():
            lines += look.wrap(value, width, lead=look.fit(term(self.like.procedure, label), _LABEL_WIDTH) + " ")
        return self._scroller.lines(look, lines, height)
