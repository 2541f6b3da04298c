"""What the panels for all kinds of step share."""

from collections.abc import Callable
from functools import partial
from typing import Generic, Protocol, TypeVar, cast

from core.base.i18n import Msg
from core.record.fields import Value
from core.record.session import Progress
from core.record.tree import get
from core.workflow.answers import Choose, Enter
from core.workflow.outliers import doubt
from core.workflow.steps import Action, Slot, Step
from tui.drawing.look import Line
from tui.pages.session.amending import amendment_form
from tui.pages.session.work import Work
from tui.parts.entry import Captured
from tui.parts.form import FormPage, Values, reason_slot
from tui.parts.page import Key, Press
from tui.run.demo import Demo
from tui.shell import Shell

S = TypeVar("S", bound=Step)


class Host(Protocol):
    """What a panel may ask of the page that shows it."""

    shell: Shell
    work: Work
    demo: Demo | None

    def go_on(self, *, afresh: bool = False) -> None: ...

    def show_results(self) -> None: ...


class Panel(Generic[S]):
    takes_text = False  # letters belong to a field, so the step's actions move to function keys
    wants_prompt_keys = False

    def __init__(self, page: Host, step: S) -> None:
        self.page, self.work, self.shell = page, page.work, page.shell
        self._step = step

    @property
    def step(self) -> S:
        """The step as the session now has it."""
        place = self.work.plan.index(self._step.key)
        if place is not None:
            self._step = cast("S", self.work.plan.steps[place])
        return self._step

    @property
    def done(self) -> bool:
        place = self.work.plan.index(self._step.key)
        return place is None or self.work.plan.done[place]

    @property
    def progress(self) -> Progress | None:
        return self.work.session.progress_of(self._step.key)

    @property
    def busy(self) -> bool:
        return False

    def keys(self) -> list[Key]:
        return []

    def lines(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def type(self, press: Press) -> None:
        """A press that no key claims."""

    def paste(self, text: str) -> None:
        """Text that came as one block."""

    def tick(self) -> None:
        """Ten times a second, while it is shown or is the step to do."""

    def abandon(self, reason: Msg) -> None:
        """The page is closing, or something else has spoilt what is under way."""

    def action_keys(self) -> list[Key]:
        """The keys for what the step itself offers, such as discarding or repeating."""
        on_function_keys = self.takes_text and not self.step.blocked
        return [
            Key(f"f{6 + n}" if on_function_keys else action.key, action.label, partial(self.choose, action))
            for n, action in enumerate(self.step.actions)
        ]

    def choose(self, action: Action) -> None:
        def chosen(reason: str) -> None:
            self.work.answer(Choose(action, reason))
            self.page.go_on(afresh=True)

        self.ask_reason(action.label, chosen, action.usual_reason)

    def ask_reason(
        self, heading: Msg, then: Callable[[str], object], usual: Msg | None = None, intro: Msg | None = None
    ) -> None:
        """Without an `intro` of its own, the reason is for discarding values, which is an amendment."""
        title, slots = Msg("{s}: {h}", "{s}：{h}", s=self.step.title, h=heading), [reason_slot(usual)]

        def given(values: Values) -> None:
            then(values["reason"])

        if intro:
            self.shell.open(FormPage(self.shell, title, slots, given, intro))
            return
        kept = Msg("The log keeps the reason, and any value that goes.", "原因和被舍弃的数值都会保留在日志中。")
        self.shell.open(amendment_form(self.work, title, slots, given, kept, always_named=False))

    def doubt(self, slot: Slot, value: Value) -> Msg | None:
        """Why `value` looks like a slip, if it does."""
        return doubt(self.work.session, slot, value)

    def record(self, slot: Slot, captured: Captured, *, amending: bool) -> bool:
        """Store a value. An amendment asks for a name and a reason first, and gives False meanwhile."""
        step = self.step

        def store(values: Values) -> None:
            answer = Enter(step, ((slot, captured.value),), *captured[1:], values.get("reason", ""))
            self.work.answer(answer)

        if not amending:
            store({})
            return True
        old, new = (slot.field.show(value) or "-" for value in (get(self.work.session, slot.path), captured.value))
        intro = Msg(
            "{f}: {a} → {b}. The log keeps the old value.",
            "{f}：{a} → {b}。原值保留在日志中。",
            f=slot.field.label,
            a=old,
            b=new,
        )
        self.shell.open(amendment_form(self.work, Msg("Amend", "更正"), [reason_slot()], store, intro))
        return False
