"""The laboratory's register of standards."""

from collections.abc import Callable, Sequence
from datetime import date

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.record.standards import USES, Standard
from core.workflow.steps import Slot
from sessions.laboratory.settings import Settings
from tui.drawing.look import Line, Look
from tui.parts.form import FormPage, Values, node_slots
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.shell import Shell

REGISTER = Msg("Register of standards", "标准器台账")


def standard_line(look: Look, standard: Standard, on: date | None, width: int) -> Line:
    """A standard in a list, marked if it has expired by `on`."""
    expired = standard.expired(on)
    validity = join((Msg("EXPIRED", "已过期") if expired else "", str(standard.valid_until or "")), " ")
    return look.spread(
        join((standard.name, standard.number, standard.accuracy), "  "),
        validity,
        width,
        "",
        "bad" if expired else "faint",
    )


def _swap(settings: Settings, old: Standard | None, new: Standard | None) -> Settings:
    """Put `new` in the place of `old`. With no `old` that adds it, and with no `new` it removes."""
    if old in settings.standards:
        standards = [new if standard == old else standard for standard in settings.standards]
    else:
        standards = [*settings.standards, new]
    return structs.replace(settings, standards=tuple(filter(None, standards)))


_OF_EVERY_STANDARD = ("name", "number", "use", "range", "accuracy", "certificate", "traceable_to", "valid_until")


class StandardForm(FormPage):
    """Asks only for the figures that the standard's use needs, and any others that it already has."""

    def slots(self) -> Sequence[Slot]:
        use = USES[self.values.get("use") or "other"]
        kept = (slot.path[0] for slot in super().slots() if slot.field.kind == "number" and self.stored(slot))
        by_name = {slot.path[0]: slot for slot in super().slots()}
        unit = self.values.get("unit") or use.unit
        for name in ("expanded", "mpe", "resolution"):
            by_name[name] = structs.replace(by_name[name], field=structs.replace(by_name[name].field, unit=unit))
        for name in ("certificate", "valid_until"):
            by_name[name] = structs.replace(by_name[name], for_signing=True)
        figures = sorted(use.figures, key=lambda name: name != "unit")
        return [by_name[name] for name in dict.fromkeys((*_OF_EVERY_STANDARD, *figures, *kept))]


def edit_standard(
    shell: Shell, old: Standard | None, then: Callable[[Standard], object] = lambda standard: None
) -> None:
    """Open the form for `old`, or for a new standard. `then` gets what was saved."""

    def save(values: Values) -> None:
        new = Standard(**{name: value for name, value in values.items() if value is not None})
        shell.bench.change(lambda settings: _swap(settings, old, new))
        then(new)

    intro = Msg(
        "Copy these from its certificate. Its use decides which figures are asked; they fill a session's budget.",
        "请按其证书填写。表单按用途询问所需数值，选用时将自动带入不确定度评定。",
    )
    stored = structs.asdict(old) if old else {}
    shell.open(StandardForm(shell, Msg("Standard", "标准器"), node_slots(Standard), save, intro, **stored))


class RegisterPage(Page):
    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.picker = Picker(lambda: shell.bench.settings.standards)

    def title(self) -> Words:
        return REGISTER

    def keys(self) -> list[Key]:
        of_chosen = [
            Key("enter", Msg("edit", "修改"), self.picker.act(lambda standard: edit_standard(self.shell, standard))),
            Key("x", Msg("remove", "删除"), self.picker.act(self._remove)),
            *self.picker.keys(),
        ]
        return [
            Key("n", Msg("new", "新增"), lambda: edit_standard(self.shell, None)),
            *(of_chosen if self.picker.chosen else []),
            *super().keys(),
        ]

    def _remove(self, standard: Standard) -> None:
        question = Msg(
            "Remove {s}? Sessions keep their own copy.", "删除 {s}？已有记录中的副本不受影响。", s=standard.name
        )
        self.shell.ask(question, lambda: self.shell.bench.change(lambda settings: _swap(settings, standard, None)))

    def body(self, width: int, height: int) -> list[Line]:
        today = self.shell.today()
        rows = self.picker.lines(self.look, lambda s: standard_line(self.look, s, today, width - 2), width, height - 1)
        return [[], *(rows or self.look.wrap(Msg("None yet. Press N to add one.", "暂无。按 N 新增。"), width))]
