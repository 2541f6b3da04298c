"""The components that the laboratory adds to each procedure's budgets."""

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.metrology.uncertainty import DISTRIBUTIONS
from core.procedures.registry import TITLES
from core.record.fields import choice
from core.record.laboratory import Component
from sessions.laboratory.settings import Settings
from tui.drawing.look import Line
from tui.parts.form import FormPage, Values, asking, node_slots
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.shell import Shell

COMPONENTS = Msg("Laboratory's uncertainty components", "实验室附加不确定度分量")
_ABOUT = Msg(
    "Each is relative, and joins every budget of its procedure in sessions begun from now on.",
    "各分量均为相对值，将计入此后新建的该项目记录的每项不确定度评定。",
)
_NO_PROCEDURE = Msg("no procedure: unused", "未指定项目，不计入")
_SHAPES: dict[str, Msg] = dict(DISTRIBUTIONS.items())


def _swap(settings: Settings, old: Component | None, new: Component | None) -> Settings:
    """Put `new` in the place of `old`. Two may be alike, and only one of them goes."""
    components = list(settings.components)
    place = components.index(old) if old in components else len(components)
    components[place : place + 1] = [new] if new else []
    return structs.replace(settings, components=tuple(components))


class ComponentsPage(Page):
    help = _ABOUT

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.picker = Picker(lambda: sorted(shell.bench.settings.components, key=lambda own: own.procedure))

    def title(self) -> Words:
        return COMPONENTS

    def keys(self) -> list[Key]:
        of_chosen = [
            Key("enter", Msg("edit", "修改"), self.picker.act(self._edit)),
            Key("x", Msg("remove", "删除"), self.picker.act(self._remove)),
            *self.picker.keys(),
        ]
        return [
            Key("n", Msg("new", "新增"), lambda: self._edit(None)),
            *(of_chosen if self.picker.chosen else []),
            *super().keys(),
        ]

    def _edit(self, old: Component | None) -> None:
        def save(values: Values) -> None:
            new = Component(**{name: value for name, value in values.items() if value is not None})
            self.shell.bench.change(lambda settings: _swap(settings, old, new))
            self.shell.tell(Msg("Saved.", "已保存。"))

        slots = [
            asking("procedure", choice("Procedure", "校准项目", TITLES)),
            *node_slots(Component, ("name", "distribution", "size_pct", "dof")),
        ]
        stored = structs.asdict(old) if old else {}
        self.shell.open(FormPage(self.shell, COMPONENTS, slots, save, _ABOUT, **stored))

    def _remove(self, own: Component) -> None:
        question = Msg("Remove {s}? Sessions keep their own copy.", "删除 {s}？已有记录中的副本不受影响。", s=own.name)
        self.shell.ask(question, lambda: self.shell.bench.change(lambda settings: _swap(settings, own, None)))

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look

        def draw(own: Component) -> Line:
            size = join((_SHAPES[own.distribution or "normal"], f"{own.size_pct:f} %"), " ")
            return look.spread(join((TITLES.get(own.procedure, _NO_PROCEDURE), own.name), " · "), size, width - 2)

        top = [[], *look.wrap(_ABOUT, width), []]
        rows = self.picker.lines(look, draw, width, height - len(top))
        return [*top, *(rows or look.wrap(Msg("None yet. Press N to add one.", "暂无。按 N 新增。"), width))]
