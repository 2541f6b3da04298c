"""A table's cells as checked values, row by row."""

import dataclasses
import re
from collections.abc import Iterator, Mapping
from decimal import Decimal

from msgspec import Struct

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.parsing import tidy
from core.record.fields import Field, Value
from sessions.spreadsheets.cells.grid import Cell, Sheet, SheetRow, decimal_mark, excerpt, letters
from sessions.spreadsheets.columns.headings import way_of
from sessions.spreadsheets.columns.shapes import Scales
from sessions.spreadsheets.recognition.headers import Head
from sessions.spreadsheets.recognition.layout import Layout

NOTHING = ("/", "-", "--", "—", "——", "–", "／")  # how a form marks a cell that does not apply


@dataclasses.dataclass(frozen=True, slots=True)
class Entry:
    """A value and its cell. Entries are equal if their values are."""

    value: Value
    sheet: str = dataclasses.field(compare=False)
    row: int = dataclasses.field(compare=False)
    column: int | None = dataclasses.field(compare=False)
    merged: bool = dataclasses.field(compare=False, default=False)

    @property
    def place(self) -> Msg:
        return Sheet(self.sheet, []).place(self.row, self.column)

    @property
    def address(self) -> str:
        return f"{letters(self.column or 0)}{self.row}"


class Record(Struct):
    """One row. Keys are levels and members' names."""

    place: Msg
    line: int
    numbers: dict[int, int] = {}
    values: dict[int, dict[str, Entry]] = {}
    readings: dict[str, dict[int | None, Entry]] = {}  # by repeat, or under None for one to a row
    repeat: int | None = None
    way: int = 0


def cell_value(
    cell: Cell, field: Field, unit: str, mark: str, factors: Mapping[str, Decimal] | None = None
) -> Value | None:
    """`unit` is the heading's, and holds unless the cell names its own."""
    if cell.fault:
        raise CalbenchError(cell.fault)
    text = cell.text
    if field.kind != "text" and _is_blank(text, field.unit):
        return None
    if field.kind == "integer" and (counted := re.fullmatch(r"第 ?(\d+) ?[次轮组]", text)):
        text = counted[1]
    if field.kind == "number" and unit and not _same_unit(unit, field.unit) and re.search(r"\d[.,]?$", text):
        text = f"{text} {unit}"
    return field.parse(text, decimal_mark="." if cell.numeric else mark, factors=factors)


def _is_blank(text: str, unit: str) -> bool:
    """Whether it is only what the form printed there: a stroke, the dots for "and so on", or the unit."""
    return text in NOTHING or not text.strip(".…") or units.canonical(text) == unit


def _same_unit(one: str, other: str) -> bool:
    return (units.canonical(one) or one) == other


def lanes(layout: Layout, scales: Scales, mark: str) -> Iterator[list[Record]]:
    """The rows' values: once, or once for each choice that heads columns of its own, as air and nitrogen do."""
    _check_units(layout, scales)
    texts = [c.text for row in layout.block.rows for p, c in row.cells.items() if p in layout.heads and not c.numeric]
    reader = _Reader(layout, scales, mark or decimal_mark(texts))
    for key in dict.fromkeys(head.choice[1] for head in layout.heads.values() if head.choice) or (None,):
        heads = {place: head for place, head in layout.heads.items() if not head.choice or head.choice[1] == key}
        yield [reader.record(row, heads) for row in layout.block.rows]


def _check_units(layout: Layout, scales: Scales) -> None:
    used = {place for row in layout.block.rows for place in row.cells}
    for place, head in layout.heads.items():
        column, unit = head.column, head.heading.unit
        if not unit or place not in used or column.field.kind != "number":
            continue
        where, target = (
            layout.block.sheet.place(layout.block.line, place),
            scales.field(column.names, column.field).unit,
        )
        if not target:
            en = "“{h}” is in {u}, but the session's set-up has no unit for it yet; enter that first"
            zh = "“{h}”的单位是 {u}，但记录的校准设置中尚未选定单位；请先填写"
            raise CalbenchError(Msg(en, zh, h=head.text, u=excerpt(unit)), where)
        if units.canonical(unit) not in (scales.factors(column.names) or {}):
            try:
                units.convert(Decimal(1), excerpt(unit), target)
            except CalbenchError as error:
                raise error.within(where) from None


class _Reader:
    def __init__(self, layout: Layout, scales: Scales, mark: str) -> None:
        self._layout, self._scales, self._mark = layout, scales, mark
        self._sheet = layout.block.sheet

    def record(self, row: SheetRow, heads: dict[int, Head]) -> Record:
        record = Record(self._sheet.place(row.number), row.number)
        for given in self._layout.given:
            self._add(record, given.head, given.cell, given.label.row, given.place)
        for place, head in heads.items():
            if head.choice:
                record.values.setdefault(0, {})[head.choice[0].name] = Entry(
                    head.choice[1], self._sheet.name, self._layout.block.line, place, merged=True
                )
            if place in row.cells:
                self._add(record, head, row.cells[place], row.number, place)
        return record

    def _add(self, record: Record, head: Head, cell: Cell, row: int, place: int) -> None:
        column = head.column
        if column.role != "value" and (cell.merged or not (cell.fault or cell.text.strip(".…"))):
            return
        try:
            if column.role == "index":
                record.numbers[column.level] = _ordinal(cell)
                return
            if column.role == "repeat":
                record.repeat = _ordinal(cell)
                return
            if column.role == "way":
                record.way = _way(cell)
                return
            field, factors = self._scales.field(column.names, column.field), self._scales.factors(column.names)
            value = cell_value(cell, field, head.heading.unit, self._mark, factors)
        except CalbenchError as error:
            raise error.within(self._sheet.place(row, place)) from None
        if value is None:
            return
        entry = Entry(value, self._sheet.name, row, place, cell.merged)
        if column.role == "value":
            record.values.setdefault(column.level, {})[column.name] = entry
        else:
            record.readings.setdefault(column.name, {})[head.heading.number] = entry


def _way(cell: Cell) -> int:
    if not (way := way_of(cell.text)):
        raise CalbenchError(
            cell.fault or Msg("“{t}” is neither up nor down", "“{t}”不是上行或下行", t=excerpt(cell.text))
        )
    return way


def _ordinal(cell: Cell) -> int:
    if cell.fault:
        raise CalbenchError(cell.fault)
    match = re.fullmatch(r"[^\d.,+-]*([0-9]{1,6})(?:[.,]0*)?[^\d.,]*", tidy(cell.text[:60]))
    if not match:
        en, zh = "this column numbers the rows, but “{t}” is not a whole number", "此列为序号，但“{t}”不是整数"
        raise CalbenchError(Msg(en, zh, t=excerpt(cell.text)))
    return int(match[1])
