"""Pages that only show text, or offer a menu."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

from core.base.i18n import Msg, Words
from tui.drawing.look import Line
from tui.parts.page import Key, Page
from tui.parts.picker import Picker, Scroller

if TYPE_CHECKING:
    from tui.shell import Shell


class ReaderPage(Page):
    """Lines made for the width at hand, with any further keys."""

    def __init__(self, shell: "Shell", heading: Words, lines: Callable[[int], list[Line]], *keys: Key) -> None:
        super().__init__(shell)
        self._heading, self._lines, self._keys = heading, lines, keys
        self._scroller = Scroller()

    def title(self) -> Words:
        return self._heading

    def keys(self) -> list[Key]:
        return [*self._keys, *self._scroller.keys(), *super().keys()]

    def body(self, width: int, height: int) -> list[Line]:
        return self._scroller.lines(self.look, [[], *self._lines(width)], height)


class Choice(NamedTuple):
    label: Words
    run: Callable[[], object]
    detail: Words = ""
    key: str = ""  # chooses it at once


class MenuPage(Page):
    def __init__(
        self, shell: "Shell", heading: Words, choices: Callable[[], Sequence[Choice]], intro: Words = ""
    ) -> None:
        super().__init__(shell)
        self._heading, self._intro, self._choices = heading, intro, choices
        self.picker = Picker(choices)

    def title(self) -> Words:
        return self._heading

    def keys(self) -> list[Key]:
        return [
            Key("enter", Msg("open", "确定"), self.picker.act(lambda choice: choice.run())),
            *(Key(choice.key, "", choice.run) for choice in self._choices() if choice.key),
            *self.picker.keys(),
            *super().keys(),
        ]

    def body(self, width: int, height: int) -> list[Line]:
        keyed = any(choice.key for choice in self._choices())

        def draw(choice: Choice) -> Line:
            return [
                *([(f"{choice.key:3}", "key")] if keyed else []),
                (self.look.fit(choice.label, width // 2 if choice.detail else width), ""),
                self.look.span(choice.detail, "faint"),
            ]

        intro = [*self.look.wrap(self._intro, width), []] if self._intro else []
        return [[], *intro, *self.picker.lines(self.look, draw, width, height - len(intro) - 1)]
