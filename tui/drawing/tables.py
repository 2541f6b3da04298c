"""A table as lines of a given width. Figures are never cut: text wraps, and further columns follow below.

Rich's Table cannot move columns below, and takes twenty times as long to draw.
"""

import re
from collections.abc import Sequence
from itertools import zip_longest
from typing import NamedTuple

from rich.cells import cell_len

from core.base.i18n import Words
from core.results.evaluation import Table
from tui.drawing.look import Line, Look

_FIGURE = re.compile(r"[-+±≤]? ?[\d.]+\*?")
_GAP = 2
_NARROWEST_TEXT = 10
_NARROWEST_FIGURE = 4


class _Column(NamedTuple):
    figures: bool
    natural_width: int
    least_width: int


def _measure(cells: Sequence[str], headers: int) -> _Column:
    body = [cell for cell in cells[headers:] if cell]
    natural = max(map(cell_len, cells))
    if all(map(_FIGURE.fullmatch, body)):
        longest_figure = max(map(cell_len, body), default=0)
        return _Column(figures=True, natural_width=natural, least_width=max(longest_figure, _NARROWEST_FIGURE))
    return _Column(figures=False, natural_width=natural, least_width=min(natural, _NARROWEST_TEXT))


def _total(widths: list[int]) -> int:
    return sum(widths) + _GAP * (len(widths) - 1)


def _widths(columns: list[_Column], width: int) -> list[int]:
    """The widest column gives way, a cell at a time, until all fit or none can shrink."""
    widths = [column.natural_width for column in columns]
    while _total(widths) > width:
        shrinkable = [n for n, column in enumerate(columns) if widths[n] > column.least_width]
        if not shrinkable:
            break
        widths[max(shrinkable, key=widths.__getitem__)] -= 1
    return widths


def _cell_rows(look: Look, cell: str, width: int) -> list[str]:
    if cell_len(cell) <= width:
        return [cell]
    return [text for line in look.wrap(cell, width) for text, _ in line]


def _row_lines(look: Look, row: list[str], columns: list[_Column], widths: list[int], style: str) -> list[Line]:
    wrapped = [_cell_rows(look, cell, width) for cell, width in zip(row, widths, strict=True)]
    lines: list[Line] = []
    for pieces in zip_longest(*wrapped, fillvalue=""):
        fitted = []
        for piece, column, width in zip(pieces, columns, widths, strict=True):
            fitted.append(look.fit(piece, width, ">" if column.figures else "<"))
        lines.append([((" " * _GAP).join(fitted).rstrip(), style)])
    return lines


def grid(
    look: Look, rows: Sequence[Sequence[Words]], width: int, styles: Sequence[str] = (), headers: int = 0
) -> list[Line]:
    """`rows` in aligned columns, each row in its style. The first `headers` rows do not decide the alignment."""
    cells = [[look.text(cell) for cell in row] for row in rows]
    columns = [_measure(column, headers) for column in zip(*cells, strict=True)]
    widths = _widths(columns, width)
    if _total(widths) > width and len(columns) > 2:
        half = (len(columns) + 2) // 2
        left = [row[:half] for row in cells]
        right = [[row[0], *row[half:]] for row in cells]  # the first column names the row, so it is repeated
        return [*grid(look, left, width, styles, headers), [], *grid(look, right, width, styles, headers)]
    lines: list[Line] = []
    for n, row in enumerate(cells):
        style = styles[n] if n < len(styles) else ""
        lines += _row_lines(look, row, columns, widths, style)
    return lines


def table_lines(look: Look, table: Table, width: int) -> list[Line]:
    """Columns that are empty throughout are left out."""
    kept = [n for n in range(len(table.columns)) if any(row[n] for row in table.rows)]
    if not kept:
        return []
    heads: list[Sequence[Words]] = [[table.columns[n].label for n in kept]]
    units = [table.columns[n].unit for n in kept]
    if any(units):
        heads.append(units)
    body = [[row[n] for n in kept] for row in table.rows]
    lines = look.wrap(table.title, width, "title")
    lines += grid(look, [*heads, *body], width, ["faint"] * len(heads), len(heads))
    if table.note:
        lines += look.wrap(table.note, width)
    return [*lines, []]
