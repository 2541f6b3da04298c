"""A table as lines of a given width. Figures are never cut: text wraps, and further columns follow below."""

import re
from collections.abc import Sequence

from rich.cells import cell_len

from core.base.i18n import Words
from core.results.evaluation import Table
from tui.drawing.look import Line, Look

_FIGURE = re.compile(r"[-+±≤]? ?[\d.]+\*?")
_GAP = 2
_NARROWEST_TEXT = 10


def _widths(natural: list[int], least: list[int], width: int) -> list[int]:
    widths = list(natural)
    while sum(widths) + _GAP * (len(widths) - 1) > width:
        shrinkable = [n for n in range(len(widths)) if widths[n] > least[n]]
        if not shrinkable:
            break
        widths[max(shrinkable, key=widths.__getitem__)] -= 1
    return widths


def grid(
    look: Look, rows: Sequence[Sequence[Words]], width: int, styles: Sequence[str] = (), headers: int = 0
) -> list[Line]:
    """`rows` in aligned columns, each row in its style. The first `headers` rows do not decide the alignment."""
    cells = [[look.text(cell) for cell in row] for row in rows]
    columns = list(zip(*cells, strict=True))
    figures = [all(not cell or _FIGURE.fullmatch(cell) for cell in column[headers:]) for column in columns]
    natural = [max(map(cell_len, column)) for column in columns]
    least = [
        max((4, *map(cell_len, column[headers:]))) if figure else min(size, _NARROWEST_TEXT)
        for column, figure, size in zip(columns, figures, natural, strict=True)
    ]
    widths = _widths(natural, least, width)
    if sum(widths) + _GAP * (len(widths) - 1) > width and len(columns) > 2:
        half = (len(columns) + 2) // 2
        parts = ([row[:half] for row in cells], [[row[0], *row[half:]] for row in cells])
        return [*grid(look, parts[0], width, styles, headers), [], *grid(look, parts[1], width, styles, headers)]
    lines: list[Line] = []
    for n, row in enumerate(cells):
        wrapped = [
            [cell] if cell_len(cell) <= size else [line[0][0] for line in look.wrap(cell, size)]
            for cell, size in zip(row, widths, strict=True)
        ]
        for y in range(max(map(len, wrapped))):
            parts_of_line = (
                look.fit(pieces[y] if y < len(pieces) else "", size, ">" if figure else "<")
                for pieces, size, figure in zip(wrapped, widths, figures, strict=True)
            )
            lines.append([((" " * _GAP).join(parts_of_line).rstrip(), styles[n] if n < len(styles) else "")])
    return lines


def table_lines(look: Look, table: Table, width: int) -> list[Line]:
    """Columns that are empty throughout are left out."""
    kept = [n for n in range(len(table.columns)) if any(row[n] for row in table.rows)]
    if not kept:
        return []
    labels, units = [table.columns[n].label for n in kept], [table.columns[n].unit for n in kept]
    heads: list[Sequence[Words]] = [labels, units] if any(units) else [labels]
    body = grid(
        look, [*heads, *([row[n] for n in kept] for row in table.rows)], width, ["faint"] * len(heads), len(heads)
    )
    return [*look.wrap(table.title, width, "title"), *body, *(look.wrap(table.note, width) if table.note else ()), []]
