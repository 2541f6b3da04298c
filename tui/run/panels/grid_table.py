"""The rows of a readings grid around its cursor, as lines."""

from collections.abc import Sequence

from rich.cells import cell_len

from core.base.i18n import Words
from core.record.tree import get
from core.workflow.outliers import doubt
from core.workflow.steps import Readings, Slot
from tui.drawing.look import Line
from tui.pages.session.work import Work
from tui.parts.entry import Entry
from tui.parts.picker import window

_NARROWEST, _WIDEST = 6, 12


def grid_table(work: Work, step: Readings, index: int, entry: Entry | None, width: int, height: int) -> list[Line]:
    """`index` is the cursor's cell, and `entry` what is being typed there. Columns scroll if they do not all fit."""
    look = work.shell.look
    heads, per_row = len(step.rows[0].heads), len(step.rows[0].cells)
    at_row, at_column = divmod(index, per_row)
    rows = window(len(step.rows), at_row - 1, height - 1)

    def widest(texts: Sequence[Words]) -> int:
        return max(cell_len(look.text(words)) for words in texts)

    head_sizes = [widest([step.headers[n], *(row.heads[n] for row in step.rows)]) for n in range(heads)]
    room = width - sum(head_sizes) - heads
    values = [work.displayed(slot) for r in rows for slot in step.rows[r].cells]
    size = max(_NARROWEST, min(room // per_row - 1, _WIDEST), widest([*step.headers[heads:], *values]))
    columns = window(per_row, at_column, max(room // (size + 1), 1))

    def opening(words: Sequence[Words], style: str) -> Line:
        return [(look.fit(word, cells, ">") + " ", style) for word, cells in zip(words, head_sizes, strict=False)]

    def cell(slot: Slot) -> Line:
        if entry and slot.path == entry.slot.path:
            return [(" ", ""), *entry.edit.line(look, size)]
        odd = isinstance(slot.path[-1], int) and doubt(work.session, slot, get(work.session, slot.path))
        return [("!" if odd else " ", "warning"), (look.fit(work.displayed(slot), size), "")]

    header = opening(step.headers, "faint") + [
        (" " + look.fit(step.headers[heads + c], size), "faint") for c in columns
    ]
    lines = [header]
    for r in rows:
        row = step.rows[r]
        lines.append(
            opening(row.heads, "key" if r == at_row else "") + [span for c in columns for span in cell(row.cells[c])]
        )
    return lines
