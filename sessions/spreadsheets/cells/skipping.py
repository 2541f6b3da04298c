"""Leaving out what is marked, without letting any other value change its meaning.

A blank may stand for the value above it or, in a header, for the heading to its left. Where a gap could be read so, it
is filled with a faulty cell, which is refused if its column turns out to be read.
"""

import re

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells.draft import Draft
from sessions.spreadsheets.cells.grid import Cell, Mark, Sheet

Rows = dict[int, dict[int, Cell]]

_GAP = "xxx"  # no heading, name or number
_UNSAFE = Msg(
    "this cell cannot be skipped alone, since a blank here could stand for the value above it; "
    "type the right value, or strike out the whole row",
    "不能只跳过此单元格，否则空白可能被当作与上一行相同；请填写正确的值，或划去整行",
)
_UNDECIDED = Msg(
    "whether the conditional format strikes this cell out is not saved in the file; remove the rule",
    "文件中没有保存条件格式是否划去了此单元格；请删除该规则",
)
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
        elif mark := _common_mark([cell for cell in own if _is_figure(cell)] or own):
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
    whole = all(cell.mark in (Mark.STRUCK, Mark.HIDDEN) and not cell.rest for cell in cells)
    return cells[0].mark if cells and whole else None


def without_marked(draft: Draft) -> Rows:
    rows = {row: dict(sorted(cells.items())) for row, cells in sorted(draft.rows.items())}
    _drop_columns(rows, set(marked_columns(draft)))
    _drop_rows(rows, set(marked_rows(draft)), Sheet(draft.name, []))
    numbers = list(rows)
    for row, next_row in zip(numbers, [*numbers[1:], 0], strict=False):
        _drop_cells(rows[row], rows.get(next_row, {}))
    return rows


def _is_figure(cell: Cell) -> bool:
    return bool(re.match(r"[-+−]?[.,]?\d", cell.text))


def _drop_columns(rows: Rows, columns: set[int]) -> None:
    """A heading that also spans the next column moves there."""
    listed = list(rows.values())
    for cells, below in zip(listed, [*listed[1:], {}], strict=False):
        for column in sorted(cells):
            while column in columns and column in cells:
                cell, column = cells.pop(column), column + 1
                if not _is_figure(cell) and column not in cells and column - 1 in below and column in below:
                    cells[column] = cell


def _drop_rows(rows: Rows, numbers: set[int], sheet: Sheet) -> None:
    dropped: Rows = {}  # since the last row that is kept
    for number in list(rows):
        if number in numbers:
            dropped[number] = rows.pop(number)
            continue
        for gone, cells in reversed(dropped.items()):
            if _heads(cells, rows[number]):
                raise CalbenchError(_HEADS, sheet.place(gone))
            _guard_blanks(gone, cells, rows[number])
        dropped = {}


def _heads(cells: dict[int, Cell], below: dict[int, Cell]) -> bool:
    own = {column: cell for column, cell in cells.items() if not cell.merged}
    return not any(map(_is_figure, own.values())) and any(_is_figure(below[c]) for c in own if c in below)


def _goes_on(cells: dict[int, Cell], below: dict[int, Cell]) -> bool:
    """Whether the row below is another row of the same table."""
    return any(_is_figure(cell) and column in below and _is_figure(below[column]) for column, cell in cells.items())


def _guard_blanks(gone: int, cells: dict[int, Cell], below: dict[int, Cell]) -> None:
    goes_on = _goes_on(cells, below)
    for column, cell in cells.items():
        if cell.merged:
            continue
        if column in below and below[column].merged:  # the merged cell now begins here
            below[column] = below[column]._replace(merged=False)
        elif column not in below and goes_on:
            en = "this blank may stand for the value in row {n}, which is skipped; fill it in, or empty that cell"
            zh = "此处空白可能表示与第 {n} 行相同，而该行已跳过；请在此填写，或清空该行的对应单元格"
            below[column] = Cell(_GAP, fault=Msg(en, zh, n=gone))


def _drop_cells(cells: dict[int, Cell], below: dict[int, Cell]) -> None:
    given = dict(cells)
    for column, cell in given.items():
        if cell.rest:
            cells[column] = cell.rest._replace(merged=cell.merged)
        elif cell.mark is Mark.CONDITIONAL:
            cells[column] = cell._replace(fault=_UNDECIDED)
        elif cell.mark and _is_reading(column, given, below):
            del cells[column]
        elif cell.mark:
            cells[column] = Cell(_GAP, fault=_UNSAFE)


def _is_reading(column: int, cells: dict[int, Cell], below: dict[int, Cell]) -> bool:
    """A figure that cannot be what names a group of rows, as a run's number or a set flow does."""
    cell = cells[column]
    if not _is_figure(cell) or cell.merged or column == min(cells):
        return False
    if _goes_on(cells, below) and (column not in below or below[column].text == cell.text):
        return False
    followed = any(other > column and not c.mark and _is_figure(c) for other, c in cells.items())
    return not (cell.text.isdecimal() and followed)
