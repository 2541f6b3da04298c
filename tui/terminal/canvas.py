"""The one widget. It shows lines, and sends the terminal only the cells that changed."""

from itertools import takewhile

from rich.segment import Segment
from rich.style import Style
from textual.geometry import Region
from textual.strip import Strip
from textual.widget import Widget

from tui.drawing.look import Line, Span, width_of

# The terminal's own sixteen colours, so that its palette and the Linux console both work.
STYLES = {
    "": "none",
    "strong": "bold",
    "faint": "dim",
    "title": "bold cyan",
    "bar": "reverse",
    "key": "bold cyan",
    "chosen": "bold reverse",
    "input": "bold underline",
    "selected": "bold underline reverse",
    "cursor": "reverse",
    "good": "green",
    "warning": "bold yellow",
    "bad": "bold red",
    "alarm": "bold reverse red",
    "water": "cyan",
    "series-0": "cyan",
    "series-1": "yellow",
    "series-2": "green",
    "series-3": "magenta",
}


class Canvas(Widget):
    DEFAULT_CSS = "Canvas { width: 100%; height: 100%; background: ansi_default; color: ansi_default; }"
    ALLOW_SELECT = False

    def __init__(self) -> None:
        super().__init__()
        self.lines: list[Line] = []

    def show(self, lines: list[Line]) -> None:
        before, self.lines = self.lines, lines
        if len(before) != len(lines):
            self.refresh()
            return
        for y, (old, new) in enumerate(zip(before, lines, strict=True)):
            if old != new:
                start, end = _changed_cells(old, new)
                self.refresh(Region(start, y, end - start, 1))

    def render_line(self, y: int) -> Strip:
        line = self.lines[y] if y < len(self.lines) else []
        segments = [Segment(text, Style.parse(STYLES[style])) for text, style in line]
        return Strip(segments).adjust_cell_length(self.size.width, Style())


def _characters(line: Line) -> list[Span]:
    return [(character, style) for text, style in line for character in text]


def _shared_width(olds: list[Span], news: list[Span]) -> int:
    same = takewhile(lambda pair: pair[0] == pair[1], zip(olds, news, strict=False))
    return width_of([old for old, _ in same])


def _changed_cells(old: Line, new: Line) -> tuple[int, int]:
    """The first cell that differs, and the one after the last."""
    olds, news = _characters(old), _characters(new)
    start = _shared_width(olds, news)
    end = max(width_of(old), width_of(new))
    if width_of(old) == width_of(new):
        end -= _shared_width(olds[::-1], news[::-1])
    return start, max(end, start)
