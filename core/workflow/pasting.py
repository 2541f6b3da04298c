"""A block of cells, copied from a spreadsheet, as values for a grid's next empty places."""

import re
from collections.abc import Sequence
from itertools import chain

from core.base.errors import CalbenchError
from core.base.i18n import Msg, say
from core.base.parsing import tidy
from core.record.fields import Value
from core.record.session import Session
from core.workflow.steps import GridRow, Readings, Slot


def pasted_values(session: Session, step: Readings, text: str) -> list[tuple[Slot, Value]]:
    """All of the block or, with an error that names the cell, none of it."""
    lines = {number: _cells(line) for number, line in enumerate(text.splitlines(), 1) if line.strip()}
    open_rows = [row for row in step.rows if row.empty(session)]
    places = [row.empty(session) for row in open_rows]
    one_column = all(len(cells) == 1 for cells in lines.values())
    if one_column and not step.every_s:  # it runs on through the rows
        places = [[slot] for slot in chain.from_iterable(places)]
    else:
        for number, row, slots in zip(lines, open_rows, places, strict=False):
            lines[number] = _without_heads(lines[number], row, len(slots))
    if len(lines) > len(places):
        en, zh = "{a} lines were pasted, but there is room for {b}", "粘贴了 {a} 行，但只剩 {b} 行空位"
        raise CalbenchError(Msg(en, zh, a=len(lines), b=len(places)))
    values = []
    for (number, cells), slots in zip(lines.items(), places, strict=False):
        values += _line_values(number, cells, slots)
    return values


def _line_values(number: int, cells: list[str], slots: Sequence[Slot]) -> list[tuple[Slot, Value]]:
    place = Msg("pasted line {n}", "粘贴内容第 {n} 行", n=number)
    if len(cells) != len(slots):
        en, zh = "{a} cells, where the row takes {b}", "有 {a} 格，而该行需要 {b} 格"
        raise CalbenchError(Msg(en, zh, a=len(cells), b=len(slots)), place)
    values = []
    for column, (cell, slot) in enumerate(zip(cells, slots, strict=True), 1):
        try:
            values.append((slot, slot.parse(cell)))
        except CalbenchError as error:
            raise error.within(place, Msg("cell {n}", "第 {n} 格", n=column)) from None
    return values


def _cells(line: str) -> list[str]:
    if re.search(r"[\t;]", line):
        return re.split(r"[\t;]", line.strip())
    return re.split(r" +(?=[-+.\d])", line.strip())  # a terminal may turn tabs into blanks


def _without_heads(cells: list[str], row: GridRow, wanted: int) -> list[str]:
    """A block may bring the row's own number or angles along, if they are this row's."""
    extra = len(cells) - wanted
    heads = [say(head, "en") for head in row.heads if head]
    return cells[extra:] if 0 < extra <= len(heads) and list(map(tidy, cells[:extra])) == heads[-extra:] else cells
