"""Checking a table's columns as a whole, with the values above its header that hold for all of its rows."""

import sys
from bisect import bisect_left
from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.record.fields import Field
from sessions.spreadsheets.cells.grid import NOT_ALONE, Cell, SheetRow, is_figure
from sessions.spreadsheets.columns import forms
from sessions.spreadsheets.columns.headings import Heading, fold, parse_heading, way_of
from sessions.spreadsheets.columns.shapes import WAY, Column, Shape
from sessions.spreadsheets.recognition.headers import OR, Block, Head
from sessions.spreadsheets.recognition.labels import Label, Labels, Pair


class AmbiguousHeading(CalbenchError):
    """A heading could name several columns. `choices` has each by its key, for `meanings`."""

    def __init__(self, heading: str, choices: dict[str, Field], *place: Words) -> None:
        self.heading, self.choices = heading, choices
        options = (f'--heading "{heading}={key}"' for key in choices)
        en, zh = "“{h}” could be {n}; say which with {o}", "“{h}”可能是{n}；请用 {o} 指明"
        names = join(
            (Msg("{n} ({u})", "{n}（{u}）", n=Msg(key, f.label.zh), u=f.unit) for key, f in choices.items()), OR
        )
        super().__init__(Msg(en, zh, h=heading, n=names, o=join(options, Msg(" or ", " 或 "))), *place)

    def __reduce__(self) -> tuple[Any, ...]:
        return AmbiguousHeading, (self.heading, self.choices, *self.place)

    def within(self, *outer: Words) -> "AmbiguousHeading":
        return AmbiguousHeading(self.heading, self.choices, *outer, *self.place)


class Given(NamedTuple):
    """A value above the header that holds for the whole table, such as the speed on a pitot tube's form."""

    head: Head
    label: Pair
    place: int
    cell: Cell


class Layout(NamedTuple):
    block: Block
    heads: dict[int, Head]  # the columns that are read; side by side, each repeat has its number
    ignored: dict[int, str]
    given: list[Given]
    wide: bool

    @property
    def shape(self) -> Shape:
        return self.block.header.vocabulary.shape

    def one_row(self, depth: int) -> bool:
        """Whether each entry of this level has a row to itself."""
        return depth == len(self.shape.levels) - 1 and (self.wide or not self.shape.having("list"))

    def has(self, column: Column) -> bool:
        heads = (*self.heads.values(), *(given.head for given in self.given))
        return any(column.key in (head.column.key, head.choice and head.choice[0].key) for head in heads)


def lay_out(block: Block, above: list[SheetRow], labels: Labels) -> Iterator[Layout]:
    """Each filled table under the block's header. Its rows are all readings, and the rows `above` are none."""
    for part, titles in _side_by_side(block, above):
        known = part.header.known
        # A blank form already has its positions and their angles.
        filled = {p for p, h in known.items() if h.column.role in ("value", "list") and not h.column.required}
        if not any(part.header.vocabulary.shape.common or filled & row.cells.keys() for row in part.rows):
            continue
        heads, wide = _numbered(part, _with_direction(part))
        heads |= _read_at_each_point(part, heads, wide)
        layout = Layout(part, heads, _ignored(part, heads), [], wide)
        layout.given.extend(_given(layout, [pair for row in titles for pair in labels.pairs(row)]))
        layout.given.extend(_direction_above(layout, titles))
        _check_complete(layout)
        _check_skipped(layout)
        yield layout


def _side_by_side(block: Block, above: list[SheetRow]) -> Iterator[tuple[Block, list[SheetRow]]]:
    """A table begins again wherever its first column, which numbers the rows, does. A title may span several."""
    known = block.header.known
    first = known[min(known)].column
    starts = [place for place, head in known.items() if head.column == first and first.role == "index"]
    titles = above
    for start, end in pairwise((0, *starts[1:], sys.maxsize)):
        rows = [row._replace(cells=cells) for row in block.rows if (cells := _between(row.cells, start, end))]
        header = block.header._replace(heads=_between(block.header.heads, start, end))
        titles = [
            row._replace(cells=_between(row.cells, start, end) or (left.cells if start else {}))
            for row, left in zip(above, titles, strict=True)
        ]
        yield block._replace(header=header, rows=rows), titles


def _between(by_place: dict[int, Any], start: int, end: int) -> dict[int, Any]:
    return {place: held for place, held in by_place.items() if start <= place < end}


def _with_direction(block: Block) -> dict[int, Head]:
    """The known columns. One that says up or down is told by its cells, and takes the place of the passes' numbers."""
    known = block.header.known
    for place, head in block.header.heads.items() if block.header.vocabulary.shape.up_down else ():
        ways = [bool(way_of(row.cells[place].text)) for row in block.rows if place in row.cells]
        if (place not in known or head.column.role == "repeat") and 2 * sum(ways) > len(ways):
            kept = {p: h for p, h in known.items() if h.column.role != "repeat"}
            return dict(sorted((kept | {place: Head(head.text, Heading(""), [WAY])}).items()))
    return known


def _numbered(block: Block, heads: dict[int, Head]) -> tuple[dict[int, Head], bool]:
    """The columns, each repeat with its number, and whether repeats lie side by side."""
    twins: dict[object, list[int]] = {}
    for place, head in heads.items():
        if len(head.candidates) > 1:
            choices = {c.name: c.field for c in head.candidates}
            text = head.text.removesuffix(f" {head.heading.number}")
            raise AmbiguousHeading(text, choices, block.sheet.place(block.line, place))
        twins.setdefault((head.column.key, head.choice and head.choice[1], head.heading.way), []).append(place)
    lists = [places for places in twins.values() if heads[places[0]].column.role == "list"]
    firsts = [heads[places[0]].heading for places in lists]
    wide = any(len(places) > 1 for places in lists) or any(h.number is not None or h.way for h in firsts)
    wide |= block.header.vocabulary.shape.common  # a standard has one row, with or without its corrections
    for places in lists if wide else ():
        counted = all(heads[place].heading.number is None for place in places)
        for n, place in enumerate(places, 1):
            heading = heads[place].heading
            number = n if counted else heading.number
            heads[place] = heads[place]._replace(heading=heading._replace(number=number and turn(number, heading.way)))
    _check_distinct(block, heads)
    return {place: head for place, head in heads.items() if not (wide and head.column.role == "repeat")}, wide


def turn(number: int, way: int) -> int:
    """Which reading it is, where `number` counts only those of one direction."""
    return 2 * (number - 1) + way if way else number


def _check_distinct(block: Block, heads: dict[int, Head]) -> None:
    """No two columns may hold the same value. Where some are of one gas, say, every one must tell of which."""
    chosen = {head.column.key: head.choice[0].field for head in heads.values() if head.choice}
    seen: dict[object, list[int | None]] = {}
    for place, head in heads.items():
        where, number = block.sheet.place(block.line, place), head.heading.number
        if not head.choice and (field := chosen.get(head.column.key)):
            en, zh = "“{h}” does not say which it is of: {o}", "“{h}”未指明属于哪一种：{o}"
            raise CalbenchError(Msg(en, zh, h=head.text, o=join((field.choices or {}).values())), where)
        numbers = seen.setdefault((head.column.key, head.choice and head.choice[1]), [])
        if numbers and (number in numbers or None in (numbers[0], number)):
            en, zh = "“{h}” is a second column for {f}", "“{h}”与另一列重复，都是{f}"
            raise CalbenchError(Msg(en, zh, h=head.text, f=head.column.field.label), where)
        numbers.append(number)


def _read_at_each_point(block: Block, heads: dict[int, Head], wide: bool) -> dict[int, Head]:
    """Heads for the values that could hold for a group of points, but here were read at one point after another."""
    shape, found = block.header.vocabulary.shape, {}
    numbering = [p for p, h in heads.items() if h.column.role == "index" and h.column.level == len(shape.levels) - 1]
    for place, head in heads.items():
        if numbering and (column := shape.by_point(head.column)):
            given = [(row.cells.get(numbering[0]), row.cells[place]) for row in block.rows if place in row.cells]
            numbered = [(int(n.text), cell.text) for n, cell in given if n and n.text.isdecimal() and not cell.merged]
            steps = [(old, new) for (earlier, old), (later, new) in pairwise(numbered) if later == earlier + 1]
            # Left of the points' numbers, a value that is only repeated is the group's.
            if any(old != new or place > numbering[0] for old, new in steps):
                heading = head.heading._replace(number=1 if wide else None)
                found[place] = head._replace(heading=heading, candidates=[column])
    return found


def _ignored(block: Block, heads: dict[int, Head]) -> dict[int, str]:
    ignored = {place: head.text for place, head in block.header.heads.items() if place not in heads}
    for place in ignored:
        head = block.header.heads[place]
        if not head.candidates and (meant := block.header.vocabulary.misspelt(head.heading)):
            en, zh = "the heading “{h}” is unknown; did you mean “{m}”?", "无法识别表头“{h}”；是否应为“{m}”？"
            raise CalbenchError(Msg(en, zh, h=head.text, m=meant.field.label), block.sheet.place(block.line, place))
    first = min(block.header.heads)
    for row in block.rows:
        for place, cell in row.cells.items():
            if place not in block.header.heads:
                if place > first and is_figure(cell):
                    en = "this number has no heading; is a heading missing, or did a decimal comma split a number?"
                    zh = "该数值没有表头；是否漏写表头，或小数逗号把数值分成了两格？"
                    raise CalbenchError(Msg(en, zh), block.sheet.place(row.number, place))
                ignored[place] = ""
    return ignored


def _given(layout: Layout, pairs: list[Pair]) -> list[Given]:
    """From the last label that says which entry the table is of."""
    shape, vocabulary = layout.shape, layout.block.header.vocabulary
    found: list[Given] = []
    for pair in (pair for pair in pairs if pair.label.kind == "group"):
        heading, text = parse_heading(pair.label.text), pair.label.text
        columns = vocabulary.columns(heading)
        if (title := forms.POINT_TITLE.fullmatch(fold(text))) and shape.levels:
            number = Cell(str(forms.NUMERALS.find(title[2]) + 1 or title[2]))
            found = [Given(Head(text, Heading(""), shape.having("index", 0)), pair, pair.place, number)]
            heading, columns = Heading(""), [column for column in shape.having("value", 0) if column.field.groups]
        if len(columns) == 1 and columns[0].field.groups and pair.pieces:
            (place, cell), *after = pair.pieces
            if after and units.canonical(after[0][1].text):
                heading = heading._replace(unit=after[0][1].text)
            if is_figure(cell) or cell.fault:
                numbers = [given for given in found if given.head.column.role == "index"]
                found = [*numbers, Given(Head(text, heading, columns), pair, place, cell)]
    return [given for given in found if not layout.has(given.head.column)]


def _direction_above(layout: Layout, titles: list[SheetRow]) -> Iterator[Given]:
    """A title that says only up or down."""
    if layout.shape.up_down and titles and len(titles[-1].cells) == 1:
        ((place, cell),) = titles[-1].cells.items()
        if way_of(cell.text) and not any(head.heading.way or head.column is WAY for head in layout.heads.values()):
            title = Pair(Label(cell.text, "group"), titles[-1].number, place, [])
            yield Given(Head(cell.text, Heading(""), [WAY]), title, place, cell)


def _check_skipped(layout: Layout) -> None:
    """Where a column says which entry a row is of, a blank stands for the value above: never for a skipped one."""
    sheet, rows = layout.block.sheet, layout.block.rows
    naming = {place for place, head in layout.heads.items() if _names_entries(layout, head.column)}
    start, end = (bisect_left(sheet.skipped, (line, 0)) for line in (layout.block.line + 1, rows[-1].number + 1))
    for gone, place in sheet.skipped[start:end]:
        row = rows[bisect_left(rows, gone, key=lambda row: row.number)]
        if place in naming and place not in row.cells:
            en = "this blank may stand for the value in row {n}, which is skipped; fill it in, or empty that cell"
            zh = "此处空白可能表示与第 {n} 行相同，而该行已跳过；请在此填写，或清空该行的对应单元格"
            raise CalbenchError(
                NOT_ALONE if gone == row.number else Msg(en, zh, n=gone), sheet.place(row.number, place)
            )


def _names_entries(layout: Layout, column: Column) -> bool:
    if column.role == "value":
        return column.required or column.field.groups or not layout.one_row(column.level)
    return column.role != "list"


def _check_complete(layout: Layout) -> None:
    shape, where = layout.shape, layout.block.sheet.place(layout.block.line)
    titled = any(given.head.column.role == "index" for given in layout.given)  # "the second point" needs no value
    for column in shape.having("value"):
        if (column.required or (column.field.groups and not titled)) and not layout.has(column):
            en, zh = (
                'the column “{c}” ({k}) is missing; if it has another heading, give --heading "HEADING={k}"',
                '缺少“{c}”（{k}）列；若该列用了别的表头，请给出 --heading "表头={k}"',
            )
            raise CalbenchError(Msg(en, zh, c=column.field.label, k=column.name), where)
    for depth, level in enumerate(shape.levels):
        telling = [c for c in shape.columns if c.level == depth and c.role != "list"]
        telling += [twin for c in telling if (twin := shape.by_point(c))]  # the points' numbers then begin again
        if not layout.one_row(depth) and not any(map(layout.has, telling)):
            en, zh = (
                "nothing says which rows belong together; add a column “{c}”",
                "无法判断哪些行属于同一组；请增加“{c}”列",
            )
            raise CalbenchError(Msg(en, zh, c=level.field.label), where)
