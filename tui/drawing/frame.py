"""What surrounds every page: the header, and the keys at the foot."""

from collections.abc import Iterable

from core.base.i18n import Words
from tui.drawing.look import Line, Look, width_of


def header(look: Look, title: Words, status: Words, alarm: bool, width: int) -> Line:
    """The top bar: the title at the left and the status at the right."""
    return [(" ", "bar"), *look.spread(title, status, width, "bar", "alarm" if alarm else "bar"), (" ", "bar")]


def key_lines(look: Look, keys: Iterable[tuple[Words, Words]], width: int) -> list[Line]:
    """Each key with its label, on as many lines as they need."""
    rows: list[Line] = [[]]
    for name, label in keys:
        item = [look.span(name, "key"), (f" {look.text(label)}  ", "")]
        if width_of(rows[-1]) + width_of(item) > width + 2:
            rows.append([])
        rows[-1] += item
    return rows
