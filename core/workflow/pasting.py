"""A block of cells, copied from a spreadsheet, as values for a grid's next empty places."""

import re

from core.base.errors import CalbenchError
from core.base.i18n import Msg, say
from core.base.parsing import tidy
from core.record.fields import Value
from core.record.session import Session
from core.workflow.steps import GridRow, Readings, Slot


def pasted_values(session: Session, step: Readings, text: str) -> list[tuple[Slot, Value]]:
    """All of the block or, with an error that names the cell, none of it."""
    lines = [(n, _cells(line)) for n, line in enumerate(text.splitlines(), 1) if line.strip()]
    rows = [(row, empty) for row in step.rows if (empty := row.empty(session))]
    if all(len(cells) == 1 for _, cells in lines) and not step.every_s:  # one column runs on through the rows
        places = [[slot] for _, empty in rows for slot in empty]
    else:
        lines = [
            (n, _without_heads(cells, row, len(empty))) for (n, cells), (row, empty) in zip(lines, rows, strict=False)
        ] + lines[len(rows) :]
        places = [empty for _, empty in rows]
    if len(lines) > len(places):
        raise CalbenchError(
            Msg(
                "{a} lines were pasted, but there is room for {b}",
                "粘贴了 {a} 行，但只剩 {b} 行空位",
                a=len(lines),
                b=len(places),
            )
        )
    values = []
    for (number, cells), slots in zip(lines, places, strict=False):
        place = Msg("pasted line {n}", "粘贴内容第 {n} 行", n=number)
        if len(cells) != len(slots):
            raise CalbenchError(
                Msg("{a} cells, where the row takes {b}", "有 {a} 格，而该行需要 {b} 格", a=len(cells), b=len(slots)),
                place,
            )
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
