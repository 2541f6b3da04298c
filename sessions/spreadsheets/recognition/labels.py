"""The labels of a record form and what stands beside each: in the next cells, or after a colon in its own."""

import re
from collections.abc import Iterator
from itertools import islice
from typing import Literal, NamedTuple

from core.base import units
from core.base.i18n import Msg
from core.record.fields import Field
from core.record.tree import KeyPath
from sessions.spreadsheets.cells.grid import Cell, SheetRow, check_limit
from sessions.spreadsheets.columns import forms
from sessions.spreadsheets.columns.headings import Vocabulary, fold, parse_heading, spellings

Kind = Literal["value", "group", "result", "unstored", "unknown"]

SECTION_NUMBER = re.compile(r"(?:\d{1,2}[.．、]|[一二三四五六七八九十][.．、]|[(（]\w[)）])\s*(?=[^\W\d]{2})")
_SEPARATOR = re.compile(r"[:：=＝](?![^(（]{0,20}[)）])")  # not the one in "U(k=2)"
_WORD_START = re.compile(r"(?<![^\s_;；,，])[^\s_;；,，]")
_RULING = " \t\r\n\u3000_＿;；,，$"  # what a form prints around its blanks
_LONGEST_LABEL = 40
_MOST_IN_A_CELL = 12  # labels; the gas form has six on a line
MAX_TEXTS = 10_000  # that are tried as labels; a form has a few hundred
_TEXTS = Msg("different texts around the tables", "段表格之外的不同文字")


class Label(NamedTuple):
    """A `group` label says which entry the table below it is of, as a pitot tube's nominal speed does."""

    text: str
    kind: Kind
    paths: tuple[KeyPath, ...] = ()
    unit: str = ""
    marked: bool = False  # by a colon or an equals sign


class Pair(NamedTuple):
    label: Label
    row: int
    place: int
    pieces: list[tuple[int, Cell]]  # what follows it, up to the next label


class Labels:
    """Knows the labels of `fields`, the forms' words for them, and those that say which entry of a table follows."""

    def __init__(self, fields: dict[KeyPath, Field], tables: list[Vocabulary]) -> None:
        named: dict[str, list[KeyPath]] = {}
        for path, field in fields.items():
            for name in spellings(field.label, field.aliases):
                named.setdefault(name, []).append(path)
        self._paths = {name: tuple(paths) for name, paths in named.items() if len(paths) == 1}
        for keys, names in forms.LABELS.items():
            wanted: tuple[KeyPath, ...] = tuple(tuple(key.split(".")) for key in keys.split())
            if all(path in fields for path in wanted):
                self._paths |= dict.fromkeys(spellings(names), wanted)
        self._unstored = spellings(forms.UNSTORED, *forms.LABELS.values())
        self._tables = tables
        self._tried: dict[str, Label | None] = {}

    def pairs(self, row: SheetRow) -> list[Pair]:
        """Text before the row's first label follows an empty, unknown one."""
        pairs = [Pair(Label("", "unknown"), row.number, 0, [])]
        for place, cell in row.cells.items():
            for part in () if cell.merged else self._parts(cell):
                if isinstance(part, Label):
                    pairs.append(Pair(part, row.number, place, []))
                elif part.text:
                    pairs[-1].pieces.append((place, part))
        return pairs if pairs[0].pieces else pairs[1:]

    def opening(self, cell: Cell) -> Kind | None:
        """The kind of the label that the cell begins with, if it does."""
        first = next((part for part in self._parts(cell) if part.text), None)
        return first.kind if isinstance(first, Label) else None

    def _parts(self, cell: Cell) -> Iterator[Label | Cell]:
        text, start = cell.text, 0
        if cell.numeric or cell.fault:
            yield cell
            return
        for separator in islice(_SEPARATOR.finditer(text), _MOST_IN_A_CELL):
            if found := self._label_ending(text, start, separator.start()):
                yield Cell(text[start : found[0]].strip(_RULING))
                yield found[1]._replace(marked=True)
                start = separator.end()
        rest = text[start:].strip(_RULING)
        label = self._label(rest) if not start and len(fold(rest).encode()) > 2 else None  # a bare "A" is a value
        yield label or cell._replace(text=rest)

    def _label_ending(self, text: str, start: int, end: int) -> tuple[int, Label] | None:
        """The longest known label that ends at `end`, or else the words there that look like one; and its start."""
        near = _WORD_START.finditer(text, max(start, end - _LONGEST_LABEL), end)
        starts = sorted({start, *(word.start() for word in near)})
        for begin in starts:
            if label := self._label(text[begin:end]):
                return begin, label
        if re.fullmatch(r"[\u4e00-\u9fff/]{2,12}\s*", text[starts[-1] : end]):
            return starts[-1], Label(text[starts[-1] : end], "unknown")
        if not start and not text[end + 1 :].strip(_RULING):
            return 0, Label(text[:end], "unknown")
        return None

    def _label(self, text: str) -> Label | None:
        text = text.strip(_RULING)
        if numbered := SECTION_NUMBER.match(text):
            text = text[numbered.end() :]
        if not text[:1].isalpha() or len(text) > _LONGEST_LABEL:
            return None
        if text not in self._tried:
            self._tried[text] = self._known(text)
            check_limit(len(self._tried), MAX_TEXTS, _TEXTS)
        return self._tried[text]

    def _known(self, text: str) -> Label | None:
        heading = parse_heading(text)
        names = [(fold(text), "")]
        if units.canonical(heading.unit) or text.endswith((")", "）", "]")):
            names.append((f"{heading.name}{heading.number or ''}", heading.unit))
        for name, unit in names:
            if name in self._paths:
                return Label(text, "value", self._paths[name], unit)
            if forms.RESULT.fullmatch(name):
                return Label(text, "result")
            if name in self._unstored:
                return Label(text, "unstored")
        grouping = (column.field.groups for table in self._tables for column in table.columns(heading))
        return Label(text, "group") if any(grouping) or forms.POINT_TITLE.fullmatch(fold(text)) else None
