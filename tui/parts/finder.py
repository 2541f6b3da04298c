"""A list that narrows as one types."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Generic, TypeVar

from core.base.i18n import Msg
from sessions.archive.index import fold
from tui.drawing.look import Line, width_of
from tui.parts.line_edit import LineEdit
from tui.parts.page import Page, Press
from tui.parts.picker import Picker

if TYPE_CHECKING:
    from tui.shell import Shell

T = TypeVar("T")


class FinderPage(Page, Generic[T]):
    """Letters go to the search, so a subclass puts its actions on other keys."""

    when_empty = Msg("Nothing matches.", "没有匹配项。")

    def __init__(self, shell: "Shell", items: Callable[[], Sequence[T]], text_of: Callable[[T], str]) -> None:
        super().__init__(shell)
        self._items, self._text_of = items, text_of
        self._search = LineEdit()
        self._found: tuple[object, str, list[T]] = (None, "", [])
        self.picker = Picker(self._matching)

    def draw(self, item: T, width: int) -> Line:
        raise NotImplementedError

    def arranged(self, found: list[T]) -> list[T]:
        return found

    def _matching(self) -> list[T]:
        items, typed = self._items(), self._search.text
        if self._found[0] is not items or self._found[1] != typed:
            found = list(items)
            for word in fold(typed).split():
                found = [item for item in found if word in fold(self._text_of(item))]
            self._found = (items, typed, self.arranged(found))
        return self._found[2]

    def type(self, press: Press) -> None:
        before = self._search.text
        self._search.type(press)
        if self._search.text != before:
            self.picker.go(0)

    def paste(self, text: str) -> None:
        self._search.insert(" ".join(text.split()))
        self.picker.go(0)

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look
        prompt = [look.span(Msg("Type to find: ", "输入以查找："), "faint")]
        rows = self.picker.lines(look, lambda item: self.draw(item, width - 2), width, height - 2)
        search = [*prompt, *self._search.line(look, width - width_of(prompt))]
        return [search, [], *(rows or look.wrap(self.when_empty, width))]
