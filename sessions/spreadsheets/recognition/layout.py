"""Checking a table's columns as a whole, and telling its rows of readings from the text around them."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from sessions.spreadsheets.cells.grid import Cell, SheetRow, excerpt
from sessions.spreadsheets.columns.headings import is_extreme, is_row_number, is_summary, parse_heading
from sessions.spreadsheets.columns.shapes import Column, Shape
from sessions.spreadsheets.recognition.headers import OR, Block, Head


class Given(NamedTuple):
    """A value above the header that holds for the whole table, such as the speed on a pitot tube's form."""

    head: Head
    row: int
    place: int
    cell: Cell


class Layout(NamedTuple):
    block: Block
    heads: dict[int, Head]  # the columns that are read; side by side, each repeat has its number
    ignored: dict[int, str]
    given: list[Given]
    rows: list[SheetRow]
    skipped: list[SheetRow]
    wide: bool

    @property
    def shape(self) -> Shape:
        return self.block.header.vocabulary.shape

    def has(self, column: Column) -> bool:
        heads = (*self.heads.values(), *(given.head for given in self.given))
        return any(column.key in (head.column.key, head.choice and head.choice[0].key) for head in heads)


def lay_out(block: Block, above: list[SheetRow]) -> Layout:
    """A block's columns and rows of readings, with the values given in the rows `above` it."""
    heads, wide = _numbered(block)
    rows, skipped = _split_rows(block, heads)
    heads |= _read_at_each_point(block, heads, rows, wide)
    layout = Layout(block, heads, _ignored(block, heads, rows), [], rows, skipped, wide)
    layout.given.extend(_given(layout, above))
    if rows:
        _check_complete(layout)
    return layout


def _numbered(block: Block) -> tuple[dict[int, Head], bool]:
    """The known columns, and whether repeats lie side by side."""
    heads = block.header.known
    twins: dict[object, list[int]] = {}
    for place, head in heads.items():
        if len(head.candidates) > 1:
            names = join((f"{c.name} ({c.field.unit})" for c in head.candidates), OR)
            en, zh = "“{h}” could be {n}; head it with one of these", "“{h}”可能是 {n}；请改用其中之一作表头"
            raise CalbenchError(Msg(en, zh, h=head.text, n=names), block.sheet.place(block.line, place))
        twins.setdefault((head.column.key, head.choice and head.choice[1]), []).append(place)
    lists = [places for places in twins.values() if heads[places[0]].column.role == "list"]
    wide = any(len(places) > 1 or heads[places[0]].heading.number is not None for places in lists)
    for places in twins.values():
        if wide and places in lists and all(heads[place].heading.number is None for place in places):
            for number, place in enumerate(places, 1):
                heads[place] = heads[place]._replace(heading=heads[place].heading._replace(number=number))
        numbers = [heads[place].heading.number for place in places]
        for n, place in enumerate(places[1:], 1):
            if numbers[n] in numbers[:n] or None in (numbers[0], numbers[n]):
                en, zh = "“{h}” is a second column for {f}", "“{h}”与另一列重复，都是{f}"
                cause = Msg(en, zh, h=heads[place].text, f=heads[place].column.field.label)
                raise CalbenchError(cause, block.sheet.place(block.line, place))
    return {place: head for place, head in heads.items() if not (wide and head.column.role == "repeat")}, wide


def _read_at_each_point(block: Block, heads: dict[int, Head], rows: list[SheetRow], wide: bool) -> dict[int, Head]:
    """Heads for the values that could hold for a group of points, but here change from one point to the next."""
    shape, found = block.header.vocabulary.shape, {}
    numbering = [p for p, h in heads.items() if h.column.role == "index" and h.column.level == len(shape.levels) - 1]
    for place, head in heads.items():
        if numbering and (column := shape.by_point(head.column)):
            given = [(row.cells.get(numbering[0]), row.cells[place].text) for row in rows if place in row.cells]
            numbered = [(int(point.text), text) for point, text in given if point and point.text.isdecimal()]
            if any(later == earlier + 1 and new != old for (earlier, old), (later, new) in pairwise(numbered)):
                heading = head.heading._replace(number=1 if wide else None)
                found[place] = head._replace(heading=heading, candidates=[column])
    return found


def _ignored(block: Block, heads: dict[int, Head], rows: list[SheetRow]) -> dict[int, str]:
    ignored = {place: head.text for place, head in block.header.heads.items() if place not in heads}
    for place in ignored:
        head = block.header.heads[place]
        if not head.candidates and (meant := block.header.vocabulary.misspelt(head.heading)):
            en, zh = "the heading “{h}” is unknown; did you mean “{m}”?", "无法识别表头“{h}”；是否应为“{m}”？"
            raise CalbenchError(Msg(en, zh, h=head.text, m=meant.field.label), block.sheet.place(block.line, place))
    first = min(block.header.heads)
    for row in rows:
        for place, cell in row.cells.items():
            if place not in block.header.heads:
                if place > first and _is_figure(cell):
                    en = "this number has no heading; is a heading missing, or did a decimal comma split a number?"
                    zh = "该数值没有表头；是否漏写表头，或小数逗号把数值分成了两格？"
                    raise CalbenchError(Msg(en, zh), block.sheet.place(row.number, place))
                ignored[place] = ""
    return ignored


def _is_figure(cell: Cell) -> bool:
    return bool(re.match(r"[-+−]?[.,]?\d", cell.text))


def _split_rows(block: Block, heads: dict[int, Head]) -> tuple[list[SheetRow], list[SheetRow]]:
    """Rows of means are passed over, and so is text below the table. Text among the readings is left to be refused."""
    summed = any(is_summary(label) for row in block.rows for _, label in _labels(row, heads))
    rows = [
        row
        for row in block.rows
        if not any(is_summary(label) or (summed and is_extreme(label)) for _, label in _labels(row, heads))
    ]
    while rows and _is_prose(block, rows[-1], heads):
        rows.pop()
    numbering = [place for place, head in block.header.heads.items() if is_row_number(head.heading)]
    for row in rows:
        for place, label in _labels(row, heads):
            unnumbered = place in numbering and label[0].isalpha() and not any(map(str.isdigit, label))
            if place not in heads and (unnumbered or is_extreme(label)):
                en = "“{t}” may head a row of readings or of results; number the row, or delete it"
                zh = "无法判断“{t}”这一行是读数还是计算结果；请改为序号，或删除该行"
                raise CalbenchError(Msg(en, zh, t=excerpt(label)), block.sheet.place(row.number, place))
    kept = {row.number for row in rows}
    return rows, [row for row in block.rows if row.number not in kept]


def _labels(row: SheetRow, heads: dict[int, Head]) -> Iterator[tuple[int, str]]:
    """The words that could say what kind of row this is. A remark beside the readings is not among them."""
    last, begun = max(heads), False
    for place, cell in row.cells.items():
        if place >= last or (place in heads and heads[place].column.field.kind == "text"):
            return
        if _is_figure(cell):
            begun = True
        elif place in heads or not begun:
            yield place, cell.text


def _is_prose(block: Block, row: SheetRow, heads: dict[int, Head]) -> bool:
    place, first = next(iter(row.cells.items()))
    if _is_figure(first) or first.fault or (place in heads and heads[place].column.field.kind == "text"):
        return False
    if not any(_is_figure(cell) or cell.fault for p, cell in row.cells.items() if p in heads):
        return first.text[0].isalpha() or len(row.cells) == 1
    if place in heads and heads[place].column.field.kind == "choice":
        return False
    own = block.header.heads.get(place)
    counts = place in heads or (own is not None and is_row_number(own.heading))
    labels = bool(block.header.vocabulary.columns(heading := parse_heading(first.text))) and heading.number is None
    return counts and (labels or first.text.endswith((":", "：")))


def _given(layout: Layout, above: list[SheetRow]) -> list[Given]:
    found = {}
    for row in above:
        cells = list(row.cells.items())
        for n, (place, cell) in enumerate(cells):
            label, _, own = cell.text.replace("：", ":").partition(":")
            if not label:
                continue
            heading = parse_heading(label)
            columns = layout.block.header.vocabulary.columns(heading)
            if len(columns) != 1 or not columns[0].field.groups or layout.has(columns[0]):
                continue
            at, value = place, Cell(own.strip())
            if not own.strip() and n + 1 < len(cells):  # the value stands in the next cell
                at, value = cells[n + 1]
            if _is_figure(value):
                found[columns[0].key] = Given(Head(label, heading, columns), row.number, at, value)
    return list(found.values())


def _check_complete(layout: Layout) -> None:
    shape, where = layout.shape, layout.block.sheet.place(layout.block.line)
    for column in shape.having("value"):
        if (column.required or column.field.groups) and not layout.has(column):
            en, zh = "the column “{c}” ({k}) is missing", "缺少“{c}”（{k}）列"
            raise CalbenchError(Msg(en, zh, c=column.field.label, k=column.name), where)
    for depth, level in enumerate(shape.levels):
        last = depth == len(shape.levels) - 1
        telling = [c for c in shape.columns if c.level == depth and c.role != "list"]
        telling += [twin for c in telling if (twin := shape.by_point(c))]  # the points' numbers then begin again
        if not (last and (layout.wide or not shape.having("list"))) and not any(map(layout.has, telling)):
            en, zh = (
                "nothing says which rows belong together; add a column “{c}”",
                "无法判断哪些行属于同一组；请增加“{c}”列",
            )
            raise CalbenchError(Msg(en, zh, c=level.field.label), where)
