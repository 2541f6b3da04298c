"""What a record form says around its tables: the job, the room, the set-up and the checks."""

import re
from collections.abc import Iterator
from itertools import takewhile
from typing import NamedTuple

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.record.fields import Field, Value
from core.record.session import Session
from core.record.tree import KeyPath, field_at, members
from sessions.spreadsheets.cells.grid import Cell, Sheet, SheetRow, excerpt
from sessions.spreadsheets.columns import forms
from sessions.spreadsheets.columns.headings import fold, is_summary
from sessions.spreadsheets.columns.shapes import Scales, names_of
from sessions.spreadsheets.recognition.labels import Labels, Pair
from sessions.spreadsheets.recognition.records import NOTHING, Entry, cell_value

TEXT = Msg("titles and other text", "标题及其他文字")
COMPUTED = Msg("computed results, which are worked out again", "计算结果，将由读数重新计算")
_NO_PLACE = Msg("values that an import does not store", "不予导入的栏目")
_DISAGREE = Msg("values given twice, and differently", "重复出现且不一致的值")

_ONE_OF_SEVERAL = re.compile(r"([-+−]?\d+(?:[.,]\d+)?)\s*([^\s\d/×xX*,，;；、+−-]*)")
_TIME_OF_DAY = re.compile(r"[ T]*\d{1,2}[:：]\d\d([:：]\d\d)?$")


class Passed(NamedTuple):
    """Something on a sheet that is not stored."""

    sheet: str
    row: int
    text: str
    why: Msg


class Surroundings:
    """A value that cannot be taken is passed over with its reason, since the readings do not depend on it."""

    def __init__(self, session: Session, labels: Labels, mark: str) -> None:
        self._type, self._scales, self._labels, self._mark = type(session), Scales(session), labels, mark
        self._found: dict[KeyPath, list[tuple[str, Entry]]] = {}
        self.passed: list[Passed] = []

    def read(self, sheet: Sheet, rows: list[SheetRow], taken: set[tuple[int, int]]) -> None:
        """`taken` has the row and column of each label that a table has used."""
        paired = [(row, self._labels.pairs(row)) for row in rows]
        used = {place for row, pairs in paired if any(pair.label.paths for pair in pairs) for place in row.cells}
        for row, pairs in paired:
            if _heads_columns(pairs):
                self._pass(sheet, row.number, " ".join(cell.text for cell in row.cells.values()), TEXT)
                continue
            worked_out = any(pair.label.kind == "result" for pair in pairs)
            for pair in pairs:
                if pair.label.paths:
                    self._value(sheet, pair, used)
                elif (pair.row, pair.place) not in taken or pair.label.kind != "group":
                    self._other(sheet, pair, worked_out=worked_out)

    def values(self) -> dict[KeyPath, Entry]:
        """Where two sheets disagree, as on the room at two speeds, neither is taken."""
        agreed = {}
        for path, found in self._found.items():
            if len({entry for _, entry in found}) == 1:
                agreed[path] = found[0][1]
            else:
                self.passed += [Passed(entry.sheet, entry.row, text, _DISAGREE) for text, entry in found]
        return agreed

    def _pass(self, sheet: Sheet, row: int, text: str, why: Msg) -> None:
        self.passed.append(Passed(sheet.name, row, excerpt(text), why))

    def _other(self, sheet: Sheet, pair: Pair, *, worked_out: bool) -> None:
        label, cells = pair.label, [cell for _, cell in pair.pieces]
        if label.kind == "result" or any(is_summary(cell.text) for cell in cells):
            self._pass(sheet, pair.row, label.text or _joined(cells), COMPUTED)
        elif label.text and cells:
            self._pass(sheet, pair.row, _joined([Cell(label.text), *cells]), _NO_PLACE)
        elif cells and (title := forms.METHOD_TITLE.fullmatch(fold(cells[0].text))) and "method" in members(self._type):
            self._take(sheet, pair._replace(label=label._replace(paths=(("method",),))), [Cell(title[1])])
        elif cells and not (worked_out and _joined(cells).isdigit()):  # the number of the run that results are of
            self._pass(sheet, pair.row, _joined(cells), TEXT)

    def _value(self, sheet: Sheet, pair: Pair, used: set[int]) -> None:
        cells = [cell for _, cell in pair.pieces]
        if not cells:
            return
        # A gap is the rest of a wide label, unless other rows write there: then it is this label's empty box.
        beside = not any(place in used for place in range(pair.place + 1, pair.pieces[0][0]))
        numeric = field_at(self._type, pair.label.paths[0]).kind in ("number", "integer", "date")
        count = 1 + numeric * len(list(takewhile(_goes_on, cells[1:]))) if beside else 0
        blank = numeric and all(not cell.fault and _goes_on(cell) and not re.search(r"\d", cell.text) for cell in cells)
        if count and not blank and cells[0].text not in NOTHING:
            self._take(sheet, pair, cells[:count])
        if cells[count:] and not blank:
            self._pass(sheet, pair.row, _joined(cells[count:]), TEXT)

    def _take(self, sheet: Sheet, pair: Pair, cells: list[Cell]) -> None:
        cell = next((cell for cell in cells if cell.fault), cells[0]._replace(text=_joined(cells)))
        text = excerpt(f"{pair.label.text} {'' if cell.fault else cell.text}")
        fields = [self._scales.field(names_of(path), field_at(self._type, path)) for path in pair.label.paths]
        try:
            values = list(self._parsed(cell, fields, pair.label.unit))
        except CalbenchError as error:
            self._pass(sheet, pair.row, text, error.cause)
            return
        for path, value in zip(pair.label.paths, values, strict=True):
            if value is not None:
                self._found.setdefault(path, []).append((text, Entry(value, sheet.name, pair.row, pair.pieces[0][0])))

    def _parsed(self, cell: Cell, fields: list[Field], unit: str) -> Iterator[Value | None]:
        """One value for each field."""
        kind, labels = fields[0].kind, join(field.label for field in fields)
        if kind == "number" and len(fields) > 1 and not cell.fault:
            figures = _ONE_OF_SEVERAL.findall(cell.text)
            if len(figures) != len(fields):
                raise CalbenchError(Msg("one figure is needed for each of: {f}", "应分别给出{f}", f=labels))
            alike = fields[0].unit == fields[1].unit  # two sides, as in 800×1200 mm, of which the long one is first
            shared = (figures[-1][1] or unit) if alike else ""
            cells = (Cell(" ".join(figure).strip()) for figure in figures)
            values = [cell_value(c, field, shared, self._mark) for c, field in zip(cells, fields, strict=True)]
            yield from sorted(values, reverse=True) if alike else values  # type: ignore[type-var]
            return
        value = cell_value(cell._replace(text=_plain(cell.text, kind)), fields[0], unit, self._mark)
        if value is False and len(fields) > 1:
            raise CalbenchError(Msg("it does not say which check failed; enter them", "未说明哪一项不合格；请手工录入"))
        yield from [value] * len(fields)


def _plain(text: str, kind: str) -> str:
    """A form's way of writing a value, as its field would take it."""
    if kind == "date":
        return _TIME_OF_DAY.sub("", text)
    if kind == "flag":
        return {"√": "是", "✓": "是", "×": "否"}.get(text, text.removesuffix("要求"))
    return forms.GAS_NAMES.get(text, text) if kind == "choice" else text


def _goes_on(cell: Cell) -> bool:
    """Whether the cell could be part of a number or a date: a figure, or the units printed between blanks."""
    words = cell.text.replace("_", " ").split()
    return all(units.canonical(word.lstrip("/")) or len(word) == 1 or re.search(r"\d", word) for word in words)


def _heads_columns(pairs: list[Pair]) -> bool:
    """Labels with no box between them, or among other words with no figure, are the headings of some other table."""
    if any(pair.label.marked or re.search(r"\d", cell.text) for pair in pairs for _, cell in pair.pieces):
        return False
    bare = [pair for pair in pairs if pair.label.paths and not pair.label.marked]
    places = {pair.place for pair in pairs if pair.label.text}
    crowded = any(len(pair.pieces) > 1 or (not pair.pieces and pair.place + 1 in places) for pair in bare)
    return crowded or (bool(bare) and not pairs[0].label.text and len(pairs[0].pieces) > 1)


def _joined(cells: list[Cell]) -> str:
    return " ".join(cell.text for cell in cells)
