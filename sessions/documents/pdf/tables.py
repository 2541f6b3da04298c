"""Fitting a table to the page: column widths, type size, folding a long one and splitting a wide one."""

import re
import unicodedata
from collections.abc import Iterator
from math import ceil
from typing import Any

from msgspec import structs

from core.base.i18n import Msg, Words
from core.results.evaluation import Table
from sessions.documents.pdf.lettering import Lettering

PAGE_WIDTH_PT = 482  # A4 less the margins of page.typ
LARGEST_PT, FOLDED_PT, SMALLEST_PT = 9.5, 8, 6.5
FOLDED_ROWS = range(41, 91)  # too long for one page, and short enough for one in two halves
KEPT_ROWS, KEPT_EM = 16, 900  # a table this small is never broken across pages
PADDING_EM, WRAPPED_EM, WIDEST_EM, PROSE_EM = 0.8, 5.6, 20, 14

_UNBROKEN = re.compile(r"[\u2e80-\uffff]{1,4}|[^\s/\u2e80-\uffff]+")


def table_blocks(table: Table, lettering: Lettering) -> Iterator[dict[str, Any]]:
    least, natural = _widths(table, lettering)
    for kept in _column_groups(least):
        part = structs.replace(
            table,
            columns=tuple(table.columns[n] for n in kept),
            rows=[tuple(row[n] for n in kept) for row in table.rows],
        )
        yield _block(part, [least[n] for n in kept], [natural[n] for n in kept], lettering)


def _em(text: str) -> float:
    """A close upper estimate of a text's width."""
    return sum(
        1 if unicodedata.east_asian_width(c) in "WF" else 0.28 if c in " .,:il" else 0.68 if c.isupper() else 0.49
        for c in text
    )


def _widths(table: Table, lettering: Lettering) -> tuple[list[float], list[float]]:
    """For each column, the least width in which it reads well, and the width in which nothing wraps."""

    def widest(words: Words) -> float:
        return max(map(_em, lettering.spellings(words)))

    least, natural = [], []
    for n, column in enumerate(table.columns):
        cells = max((widest(row[n]) for row in table.rows), default=0)
        words = [word for text in lettering.spellings(column.label) for word in _UNBROKEN.findall(text)]
        heading = max(_em(f"/ {column.unit}"), *map(_em, words or [""]))
        least.append(max(min(cells, WRAPPED_EM), heading) + PADDING_EM)
        natural.append(max(min(max(cells, widest(column.heading)), WIDEST_EM) + PADDING_EM, least[-1]))
    return least, natural


def _column_groups(least: list[float]) -> list[list[int]]:
    """The columns of each part of a table too wide to read. Every part repeats the first."""
    groups = [[0]]
    for n in range(1, len(least)):
        if sum(least[kept] for kept in (*groups[-1], n)) * SMALLEST_PT > PAGE_WIDTH_PT:
            groups.append([0])
        groups[-1].append(n)
    return groups


def _shares(least: list[float], natural: list[float], room: float) -> list[float]:
    """Spare room goes first to the columns that would wrap, then to all alike."""
    spare, wanted = room - sum(least), sum(natural) - sum(least)
    if spare >= wanted:
        return [width + (spare - wanted) / len(natural) for width in natural]
    return [low + (high - low) * spare / wanted for low, high in zip(least, natural, strict=True)] if wanted else least


def _block(table: Table, least: list[float], natural: list[float], lettering: Lettering) -> dict[str, Any]:
    rows = [[lettering.text(cell) for cell in row] for row in table.rows]
    ink = [[max(map(_em, lettering.spellings(cell))) for cell in row] for row in table.rows]
    one_line_each = all(width <= WRAPPED_EM for row in ink for width in row)
    folded = len(rows) in FOLDED_ROWS and one_line_each and 2 * sum(least) * SMALLEST_PT <= PAGE_WIDTH_PT
    room = PAGE_WIDTH_PT / 2 if folded else PAGE_WIDTH_PT
    comfortable = max(room / sum(natural), FOLDED_PT)
    size = min(FOLDED_PT if folded else LARGEST_PT, comfortable, room / sum(least))
    labelled = all(isinstance(row[0], Msg) for row in table.rows) and not one_line_each
    half = ceil(len(rows) / 2)
    return {
        "kind": "table",
        "title": lettering.text(table.title),
        "columns": [
            {
                "label": lettering.symbols(column.label),
                "unit": column.unit,
                "share": share,
                "prose": any(row[n] > PROSE_EM for row in ink) or (n == 0 and labelled),
            }
            for n, (column, share) in enumerate(zip(table.columns, _shares(least, natural, room / size), strict=True))
        ],
        "parts": [rows[:half], rows[half:]] if folded else [rows],
        "size": size,
        "whole": folded or (len(rows) <= KEPT_ROWS and sum(map(sum, ink)) <= KEPT_EM),
        "with-next": False,
        "note": lettering.text(table.note) if isinstance(table.note, Msg) else lettering.symbols(table.note),
    }
