"""Moving through a list, or through a text longer than the screen."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Generic, TypeVar

from core.base.i18n import Msg, Words
from tui.drawing.look import Line, Look, clip
from tui.parts.page import Key
from tui.view import Move, OnChosen, clickable

T = TypeVar("T")


def window(count: int, focus: int, height: int) -> range:
    """The `height` of `count` rows that keep `focus` near the middle."""
    first = max(0, min(focus - height // 2, count - height))
    return range(first, min(count, first + max(height, 1)))


def _move_keys(move: Callable[[int], None], page: int, label: Words, per_notch: int = 1) -> list[Key]:
    steps = {"up": -1, "down": 1, "pageup": -page, "pagedown": page}
    return [Key(name, label if name == "down" else "", Move(move, step, per_notch)) for name, step in steps.items()]


class Picker(Generic[T]):
    def __init__(self, items: Callable[[], Sequence[T]]) -> None:
        self._items = items
        self._index = 0

    @property
    def index(self) -> int:
        return max(0, min(self._index, len(self._items()) - 1))

    @property
    def chosen(self) -> T | None:
        items = self._items()
        return items[self.index] if items else None

    def go(self, index: int) -> None:
        self._index = index

    def keys(self) -> list[Key]:
        label = Msg("choose", "选择") if self._items() else ""
        return _move_keys(lambda step: self.go(self.index + step), 10, label)

    def act(self, action: Callable[[T], object]) -> Callable[[], object]:
        """A key's handler that runs `action` on the chosen item, if there is one."""
        return OnChosen(lambda: self.chosen, action)

    def row(self, look: Look, index: int, line: Line, width: int) -> Line:
        """`line` behind the cursor's margin, highlighted if it is the chosen one."""
        if index != self.index:
            row = clip([("  ", ""), *line], width)
        else:
            row = clip([look.span("▶ ", "chosen"), *((text, "chosen") for text, _ in line)], width, "chosen")
        return clickable(row, partial(self._click, index), width)

    def _click(self, index: int) -> tuple[str, ...]:
        """A click chooses a row. One on the chosen row ticks it, or else opens it."""
        chosen = index == self.index
        self.go(index)
        return ("space", "enter") if chosen else ()

    def lines(self, look: Look, draw: Callable[[T], Line], width: int, height: int) -> list[Line]:
        items = self._items()
        return [self.row(look, n, draw(items[n]), width) for n in window(len(items), self.index, height)]


class Scroller:
    def __init__(self) -> None:
        self.top = 0
        self._page = 10

    def keys(self) -> list[Key]:
        return _move_keys(self._move, self._page, Msg("scroll", "滚动"), per_notch=3)

    def _move(self, step: int) -> None:
        self.top = max(0, self.top + step)

    def lines(self, look: Look, lines: list[Line], height: int) -> list[Line]:
        while lines and not lines[-1]:
            lines = lines[:-1]
        self.top = max(0, min(self.top, len(lines) - height))
        self._page = max(height - 2, 1)
        shown = lines[self.top : self.top + height]
        if below := len(lines) - self.top - len(shown):
            shown[-1:] = [[look.span(Msg("▼ {n} more lines", "▼ 下方还有 {n} 行", n=below + 1), "faint")]]
        return shown
