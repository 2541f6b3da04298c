"""Leaving out what is marked, without letting any other value change its meaning.

A blank may stand for the value above it or, in a header, for the heading to its left. So a skipped word leaves a faulty
cell, and the place of every other skipped value is noted, for those who know what its column means.
"""

from itertools import pairwise

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells.draft import Draft
from sessions.spreadsheets.cells.grid import NOT_ALONE, Cell, Mark, Sheet, is_figure

Rows = dict[int, dict[int, Cell]]

_GAP = Cell("xxx", fault=NOT_ALONE)  # no heading, name or number
_HEADS = Msg(
    "this row cannot be skipped, since it may give the headings or units of the readings below; show it, or delete it",
    "此行可能是下方读数的表头或单位，不能跳过；请恢复显示，或将其删除",
)


def marked_rows(draft: Draft) -> dict[int, Mark]:
    """Rows that are hidden, or in which every figure is marked. A remark beside them need not be."""
    found = {}
    for row, cells in sorted(draft.rows.items()):
        own = [cell for column, cell in cells.items() if not cell.merged and column not in draft.hidden_columns]
        if row in draft.hidden_rows:
            found[row] = Mark.HIDDEN
        elif mark := _common_mark([cell for cell in own if is_figure(cell)] or own):
            found[row] = mark
    return found


def marked_columns(draft: Draft) -> dict[int, Mark]:
    """Columns that are hidden, or marked from the heading down."""
    columns: dict[int, list[Cell]] = {}
    for cells in draft.rows.values():
        for column, cell in cells.items():
            columns.setdefault(column, []).append(cell)
    marks = {
        column: Mark.HIDDEN if column in draft.hidden_columns else _common_mark(cells) if len(cells) > 1 else None
        for column, cells in sorted(columns.items())
    }
    return {column: mark for column, mark in marks.items() if mark}


def _common_mark(cells: list[Cell]) -> Mark | None:
    return cells[0].mark if cells and all(cell.mark and not cell.rest for cell in cells) else None


def without_marked(draft: Draft) -> tuple[Rows, list[tuple[int, int]]]:
    """The rows that are left, and the row and column of each value that has gone."""
    rows = {row: dict(sorted(cells.items())) for row, cells in sorted(draft.rows.items())}
    _drop_columns(rows, set(marked_columns(draft)))
    skipped = _drop_rows(rows, set(marked_rows(draft)), Sheet(draft.name, []))
    for row, cells in rows.items():
        for column, cell in list(cells.items()):
            if cell.rest:
                cells[column] = cell.rest._replace(merged=cell.merged)
            elif cell.mark and is_figure(cell):
                del cells[column]
                skipped.append((row, column))
            elif cell.mark:
                cells[column] = _GAP
    return rows, sorted(skipped)


def _drop_columns(rows: Rows, columns: set[int]) -> None:
    """A heading that also spans the next column moves there."""
    for cells, below in pairwise((*rows.values(), {})):
        for column in sorted(cells):
            while column in columns and column in cells:
                cell, column = cells.pop(column), column + 1
                if not is_figure(cell) and column not in cells and column - 1 in below and column in below:
                    cells[column] = cell


def _drop_rows(rows: Rows, numbers: set[int], sheet: Sheet) -> list[tuple[int, int]]:
    skipped: list[tuple[int, int]] = []
    below: dict[int, Cell] = {}  # the next row that is kept
    for number in reversed(list(rows)):
        if number not in numbers:
            below = rows[number]
            continue
        own = {column: cell for column, cell in rows.pop(number).items() if not cell.merged}
        under = {column: below[column] for column in own if column in below}
        if not any(map(is_figure, own.values())) and any(map(is_figure, under.values())):
            raise CalbenchError(_HEADS, sheet.place(number))
        below |= {column: cell._replace(merged=False) for column, cell in under.items()}  # a merged cell begins here
        skipped += [(number, column) for column in own]
    return skipped
