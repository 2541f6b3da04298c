"""Going straight to a step."""

from collections.abc import Callable, Sequence

from core.base.i18n import Msg, Words, join, say
from core.workflow.steps import Step
from tui.drawing.look import Line
from tui.parts.finder import FinderPage
from tui.parts.page import Key
from tui.shell import Shell

JUMP = Msg("go to", "跳转")


def _name(step: Step) -> Msg:
    return join((step.group if step.group != step.title else "", step.title), " · ")


def _in_both_languages(step: Step) -> str:
    return f"{say(_name(step), 'en')} {say(_name(step), 'zh')}"


class JumpPage(FinderPage[Step]):
    """It opens on the step to do, so that Enter alone goes back there."""

    help = Msg(
        "These are the steps reached so far. Type a part of a name, in either language, to narrow the list.",
        "这里列出已到达的步骤。输入名称的一部分（中英文均可）即可筛选。",
    )

    def __init__(self, shell: Shell, steps: Sequence[Step], to_do: Step | None, go: Callable[[Step], object]) -> None:
        super().__init__(shell, lambda: steps, _in_both_languages)
        self._to_do, self._go = to_do, go
        self.picker.go(len(steps) - 1)

    def title(self) -> Words:
        return Msg("Go to a step", "跳转到步骤")

    def keys(self) -> list[Key]:
        return [Key("enter", JUMP, self.picker.act(self._jump)), *self.picker.keys(), *super().keys()]

    def _jump(self, step: Step) -> None:
        self.close()
        self._go(step)

    def draw(self, item: Step, width: int) -> Line:
        state = Msg("to do now", "当前步骤") if item is self._to_do else join((item.summary, "✓"), " ")
        return self.look.spread(_name(item), state, width)
