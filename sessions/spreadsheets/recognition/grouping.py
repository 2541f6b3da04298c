"""Gathering a table's rows into its entries: sets, points, runs, positions."""

from itertools import count
from typing import Any

from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from core.record.fields import Value
from sessions.spreadsheets.columns.shapes import Column, Shape
from sessions.spreadsheets.recognition.layout import Layout, turn
from sessions.spreadsheets.recognition.records import Entry, Record

IMPORTED = "import"


class Item(Struct):
    """An entry being gathered, or the table itself."""

    place: Msg
    line: int = 0
    number: int | None = None
    values: dict[str, Entry] = {}
    lists: dict[str, dict[int, Entry]] = {}
    repeats: set[int] = set()
    children: list["Item"] = []
    numbered: dict[int, "Item"] = {}
    grouped: dict[Value, "Item"] = {}
    current: "Item | None" = None


class Gatherer:
    """Adds one layout's rows to `root`. A table that goes on under a repeated header is added to the same root."""

    def __init__(self, layout: Layout, root: Item) -> None:
        self._layout, self._shape, self._root = layout, layout.shape, root
        self._last = len(self._shape.levels) - 1
        self._indexed = [layout.has(column) for column in self._shape.having("index")]
        self._groups = {column.level: column for column in self._shape.having("value") if column.field.groups}
        self._before = Record(root.place, 0)

    def add(self, record: Record) -> None:
        """Put a row into the entry that it belongs to, beginning one where needed."""
        if record.repeat is None and record.readings:  # a pass's number stands beside its first load only
            record.repeat = self._before.repeat
        record.way = record.way or self._before.way
        item = self._root
        deepest = self._last if record.readings else max((*record.values, *record.numbers), default=-1)
        for depth in range(deepest + 1):
            item.current = self._find(item, depth, record) or self._begin(item, depth, record)
            item = item.current
            self._take_values(item, depth, record)
        if record.readings:
            self._take_readings(item, record)
        self._before = record

    def _find(self, parent: Item, depth: int, record: Record) -> Item | None:
        """The entry that this row goes on with, if it does not begin one."""
        values, group = record.values.get(depth, {}), self._groups.get(depth)
        if depth in record.numbers:
            found = parent.numbered.get(record.numbers[depth])
            name: Words = Msg("{l} {n}", "{l} {n} ", l=self._shape.levels[depth].field.label, n=record.numbers[depth])
        elif group and group.name in values and not self._indexed[depth]:
            found = parent.grouped.get(values[group.name].value)
            name = Msg("{l} {v}", "{l} {v} ", l=group.field.label, v=group.field.show(values[group.name].value))
        elif self._layout.one_row(depth) or not parent.current:
            return None
        else:
            return parent.current if self._indexed[depth] or not self._ends(parent.current, depth, record) else None
        if found and self._layout.one_row(depth) and not record.way:
            raise twice(name, record.place, found.place)
        return found

    def _ends(self, item: Item, depth: int, record: Record) -> bool:
        before = self._before.values.get(depth, {})
        for name, entry in record.values.get(depth, {}).items():
            # Written again below blank cells, even the same value begins a new group.
            restated = not entry.merged and (name not in before or before[name].merged)
            if name in item.values and (restated or entry.value != item.values[name].value):
                return True
        return self._taken(item, depth, record)

    def _taken(self, item: Item, depth: int, record: Record) -> bool:
        """Whether the row's number is one that the entry already has, so that the count has begun again."""
        if depth == self._last:
            return record.repeat in item.repeats
        inner = item.numbered.get(record.numbers.get(depth + 1, -1))
        if inner is None:
            return False
        left_behind = inner is not item.current and record.repeat is None
        return self._layout.one_row(depth + 1) or left_behind or self._taken(inner, depth + 1, record)

    def _begin(self, parent: Item, depth: int, record: Record) -> Item:
        item, values = Item(record.place, record.line, record.numbers.get(depth)), record.values.get(depth, {})
        for column in self._shape.having("value", depth):
            # A name or a count may stand once for the rows below it. A measured value may not.
            carried = column.required and (
                column.field.kind in ("choice", "integer") or not self._layout.one_row(depth)
            )
            if carried and column.name not in values and parent.current and column.name in parent.current.values:
                item.values[column.name] = parent.current.values[column.name]
            if column.field.groups and column.name in values:
                parent.grouped[values[column.name].value] = item
        if item.number is not None:
            parent.numbered[item.number] = item
        parent.children.append(item)
        return item

    def _take_values(self, item: Item, depth: int, record: Record) -> None:
        for name, entry in record.values.get(depth, {}).items():
            first = item.values.setdefault(name, entry)
            if first.value != entry.value:
                en, zh = "it differs from {p}, which belongs to the same {l}", "与同一{l}的{p}不一致"
                raise CalbenchError(Msg(en, zh, p=first.place, l=self._shape.levels[depth].field.label), entry.place)

    def _take_readings(self, item: Item, record: Record) -> None:
        own = len(item.repeats) + 1 if record.repeat is None else record.repeat
        if record.way:
            own = next(n for n in count(record.way, 2) if n not in item.repeats)
        item.repeats.add(own)
        for name, entries in record.readings.items():
            for number, entry in entries.items():
                repeat = own if number is None else turn(number, record.way)
                first = item.lists.setdefault(name, {}).setdefault(repeat, entry)
                if first is not entry:
                    raise twice(Msg("reading {n}", "第 {n} 个读数", n=repeat), entry.place, first.place)


def twice(what: Words, place: Msg, first: Msg) -> CalbenchError:
    """The error for a value given in two places."""
    return CalbenchError(Msg("{w} is given twice; see {p}", "{w}重复出现，另见{p}", w=what, p=first), place)


def _gap(what: Words, number: int, place: Msg) -> CalbenchError:
    return CalbenchError(Msg("{w} {n} is missing before this one", "在此之前缺少{w} {n}", w=what, n=number), place)


def _in_order(parent: Item) -> list[Item]:
    numbered = len(parent.numbered) == len(parent.children)
    return sorted(parent.children, key=lambda item: item.number or 0) if numbered else parent.children


class Builder:
    """Makes the session's nodes from gathered items, with an `Entry` for each value that has a cell."""

    def __init__(self, shape: Shape) -> None:
        self._shape = shape

    def table(self, root: Item) -> Any:
        return self._entries(root, 0) if self._shape.levels else self._entry(root, -1)

    def _points(self, parent: Item, depth: int) -> dict[str, Any]:
        """Lists of lists, in which only its place says which point a reading is of."""
        lists = {}
        for column in self._shape.having("list", depth):
            numbered = enumerate(_in_order(parent), 1)
            filled = [(n if it.number is None else it.number, it) for n, it in numbered if column.name in it.lists]
            for wanted, (number, item) in enumerate(filled, 1):
                if number != wanted:
                    what = self._shape.levels[depth].field.label
                    if column.name != self._shape.levels[depth].name:
                        what = column.field.label
                    raise _gap(what, wanted, item.place)
            if filled:
                lists[column.name] = tuple(self._readings(item)[column.name] for _, item in filled)
        return lists

    def _entries(self, parent: Item, depth: int) -> tuple[Any, ...]:
        entries = (self._entry(item, depth) for item in _in_order(parent))
        return tuple(entry for entry in entries if entry is not None)

    def _entry(self, item: Item, depth: int) -> Any:
        levels = self._shape.levels
        members: dict[str, Any] = item.values | self._readings(item)
        if depth + 1 < len(levels) and not levels[depth + 1].node:
            members |= self._points(item, depth + 1)
        elif depth + 1 < len(levels) and (inner := self._entries(item, depth + 1)):
            members[levels[depth + 1].name] = inner
        if not members and levels:
            return None
        for column in (c for c in self._shape.columns if c.level == depth):
            if column.field.source_of:
                members[column.name] = _sources(column, item, members)
            elif column.name not in members and (column.required or (column.field.groups and item.number is None)):
                raise CalbenchError(Msg("{f} is missing", "缺少{f}", f=column.field.label), item.place)
        return ((levels[depth].node if levels else None) or self._shape.node)(**members)

    def _readings(self, item: Item) -> dict[str, Any]:
        lists = {}
        first = min((1, *(number for entries in item.lists.values() for number in entries)))  # a series may start at 0
        for column in self._shape.having("list"):
            if column.name in item.lists and not column.field.source_of:
                entries = sorted(item.lists[column.name].items())
                for wanted, (number, entry) in enumerate(entries, first):
                    if number != wanted:
                        raise _gap(column.field.label, wanted, entry.place)
                lists[column.name] = tuple(entry for _, entry in entries)
        return lists


def _sources(column: Column, item: Item, members: dict[str, Any]) -> Any:
    """The sources that the table gives, and "import" for each time that has none."""
    timed = column.field.source_of
    if column.role == "value":
        return members.get(column.name, IMPORTED) if timed in members else ""
    given = item.lists.get(column.name, {})
    numbers = sorted(item.lists.get(timed, ()))
    return tuple(given.get(number, IMPORTED) for number in numbers)
