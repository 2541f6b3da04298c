"""An xlsx workbook as sheets of cells.

The parts are read here, not by openpyxl: this way each is measured before it is parsed, a sheet's stated size and
merged ranges allocate nothing, and one pass sees a formula, the value saved with it and whether its row is hidden.
"""

import posixpath
import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import THINNEST_PT, Area, Budget, Draft, Reports
from sessions.spreadsheets.cells.grid import Cell, Mark, check_limit
from sessions.spreadsheets.cells.number_formats import BUILT_IN, EPOCH_1900, EPOCH_1904, hides, iso_cell, number_cell
from sessions.spreadsheets.cells.package import Package, parse
from sessions.spreadsheets.cells.texts import (
    NO_VALUE,
    NOT_CALCULATED,
    PLAIN,
    Font,
    Run,
    error_cell,
    text_cell,
    with_mark,
)

_POINTS_PER_CHARACTER = 5.25  # the unit of a column's width
_LAST_ROW = 1_048_576
_NUMBER = re.compile(r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")


class _Style(NamedTuple):
    code: str = ""
    font: Font = PLAIN


def read_xlsx(package: Package, reports: Reports, budget: Budget) -> list[Draft]:
    main = dict(_links(package, "").values()).get("officeDocument", "xl/workbook.xml")
    book, links = parse(package.part(main)), _links(package, main)
    listed = book.findall("sheets/sheet")
    check_limit(len(listed), grid.MAX_SHEETS, grid.SHEETS)
    unwanted = reports([entry.attrib["name"] for entry in listed])
    linked = [(entry, *links[entry.attrib["id"]]) for entry in listed if entry.get("id")]
    wanted = [
        (entry, path) for entry, kind, path in linked if kind == "worksheet" and entry.get("name") not in unwanted
    ]
    # Every part is measured before any is parsed, so that a refusal comes at once.
    parts = [package.part(path) for _, path in wanted]
    _check_sizes(parts)
    paths = {kind: posixpath.join(posixpath.dirname(main), f"{kind}.xml") for kind in ("sharedStrings", "styles")}
    paths |= dict(links.values())
    strings, styles = package.optional(paths["sharedStrings"]), package.optional(paths["styles"])
    check_limit(strings.count(b"</si>"), grid.MAX_CELLS, grid.CELLS)
    roots = [parse(part) for part in parts]
    reader = _Reader(book, parse(strings), parse(styles), stale=_is_stale(book, roots), budget=budget)
    return [reader.sheet(entry, root) for (entry, _), root in zip(wanted, roots, strict=True)]


def _links(package: Package, path: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that the part at `path` refers to."""
    folder, name = posixpath.split(path)
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))).lstrip("/"),
        )
        for link in parse(package.optional(posixpath.join(folder, "_rels", f"{name}.rels")))
    }


def _check_sizes(parts: list[bytes]) -> None:
    check_limit(sum(part.count(b"</c>") for part in parts), grid.MAX_CELLS, grid.CELLS)
    check_limit(max((part.count(b"</row>") for part in parts), default=0), grid.MAX_ROWS, grid.ROWS)
    widths = (row.count(b"</c>") for part in parts for row in part.split(b"</row>"))
    check_limit(max(widths, default=0), grid.MAX_COLUMNS, grid.COLUMNS)


def _is_stale(book: Element, sheets: list[Element]) -> bool:
    """Whether the values saved with formulas may be placeholders, or older than the cells that they come from."""
    settings = book.find("calcPr")
    if settings is None:  # no program that calculates leaves this out, but a script may still give true values
        saved = (cell.findtext("v", "") for sheet in sheets for cell in sheet.iterfind("sheetData/row/c[f]"))
        return not any(value.strip("0. ") for value in saved)
    unsaved = settings.get("calcMode") == "manual" and not _is_on(settings.get("calcOnSave", "1"))
    return unsaved or _is_on(settings.get("fullCalcOnLoad")) or not _is_on(settings.get("calcCompleted", "1"))


class _Reader:
    def __init__(self, book: Element, strings: Element, styles: Element, *, stale: bool, budget: Budget) -> None:
        self._stale, self._budget = stale, budget
        self._strings = strings.findall("si")
        in_1904 = any(_is_on(settings.get("date1904")) for settings in book.iterfind("workbookPr"))
        self._epoch = EPOCH_1904 if in_1904 else EPOCH_1900
        own = {_index(f, "numFmtId"): f.get("formatCode", "")[:255] for f in styles.iterfind("numFmts/numFmt")}
        codes, fonts = BUILT_IN | own, dict(enumerate(map(_font, _listed(styles, "fonts", "font"))))
        self._styles = {
            n: _Style(codes.get(_index(xf, "numFmtId"), ""), fonts.get(_index(xf, "fontId"), PLAIN))
            for n, xf in enumerate(_listed(styles, "cellXfs", "xf"))
        }
        self._striking = {str(n) for n, dxf in enumerate(_listed(styles, "dxfs", "dxf")) if _strikes(dxf)}

    def sheet(self, entry: Element, root: Element) -> Draft:
        draft = Draft(entry.attrib["name"], self._budget, hidden=(entry.get("state") or "visible") != "visible")
        stale = self._stale or any(_is_on(s.get("fullCalcOnLoad")) for s in root.iterfind("sheetCalcPr"))
        column_marks, number = self._columns(draft, root), 0
        for row in root.iterfind("sheetData/row"):
            number = _index(row, "r") or number + 1
            if _is_on(row.get("hidden")) or _size(row, "ht") < THINNEST_PT:
                draft.hidden_rows.add(number)
            row_mark, column = self._style(row, "s").font.mark, -1
            for element in row.iterfind("c"):
                column = _area(element.attrib["r"]).left if element.get("r") else column + 1
                if len(element):
                    cell = self._cell(element, stale=stale)
                    inherited = None if _index(element, "s") else row_mark or column_marks.get(column)
                    draft.add(number, column, with_mark(cell, inherited))
        if stale:
            _distrust_arrays(draft, root)
        for area in self._struck_by_rules(root):
            draft.strike_by_rule(area)
        for merge in root.iterfind("mergeCells/mergeCell"):
            if merge.get("ref"):
                draft.merge(_area(merge.attrib["ref"]))
        return draft

    def _style(self, element: Element, name: str) -> _Style:
        return self._styles.get(_index(element, name), _Style())

    def _columns(self, draft: Draft, root: Element) -> dict[int, Mark | None]:
        """Notes the hidden columns, and gives the mark of each column's own style."""
        marks: dict[int, Mark | None] = {}
        for column in root.iterfind("cols/col"):
            self._budget.check_time()
            first = _index(column, "min")
            span = range(max(first - 1, 0), min(_index(column, "max") or first, grid.LAST_COLUMN))
            marks |= dict.fromkeys(span, self._style(column, "style").font.mark)
            if _is_on(column.get("hidden")) or _size(column, "width") * _POINTS_PER_CHARACTER < THINNEST_PT:
                draft.hidden_columns.update(span)
        return marks

    def _struck_by_rules(self, root: Element) -> Iterator[Area]:
        for group in root.iter("conditionalFormatting"):
            if any(rule.get("dxfId") in self._striking or _strikes(rule) for rule in group.iterfind("cfRule")):
                yield from map(_area, (group.get("sqref") or group.findtext("sqref", "")).split())

    def _cell(self, element: Element, *, stale: bool) -> Cell:
        kind, stored, style = element.get("t") or "n", element.findtext("v"), self._style(element, "s")
        inline = element.find("is")
        if element.find("f") is not None:
            if not stored and inline is None and (stale or stored is None or kind != "str"):  # it may well give ""
                return with_mark(NO_VALUE, style.font.mark)
            if stale:
                return with_mark(NOT_CALCULATED, style.font.mark)
        stored = (stored or "").strip()
        check_limit(len(stored), grid.MAX_CELL_LENGTH, grid.CHARACTERS)
        if inline is None and kind == "s" and stored:
            inline = self._strings[int(stored)]
        hidden = Mark.HIDDEN if hides(style.code) else None
        if inline is not None:
            self._budget.check_time()
            return with_mark(text_cell(_runs(inline, style.font)), hidden)
        return with_mark(self._value(kind, stored, style.code), style.font.mark or hidden)

    def _value(self, kind: str, stored: str, code: str) -> Cell:
        if not stored:
            return Cell("")
        if kind == "n" and _NUMBER.fullmatch(stored):
            return number_cell(stored, code, self._epoch)
        if kind == "d":
            return iso_cell(stored, code)
        if kind == "e":
            return error_cell(stored)
        if kind == "b":
            return Cell("true" if _is_on(stored) else "false")
        return Cell(_unescaped(stored))


def _distrust_arrays(draft: Draft, root: Element) -> None:
    """Only the first cell of an array's results carries the formula."""
    for formula in root.iterfind("sheetData/row/c/f[@t='array'][@ref]"):
        for row, column, cell in draft.within(_area(formula.attrib["ref"])):
            draft.rows[row][column] = with_mark(NOT_CALCULATED, cell.mark)


def _listed(styles: Element, group: str, tag: str) -> Iterator[Element]:
    """A group's entries. Some programs wrap one in alternatives, of which the first counts."""
    return (next(entry.iter(tag), entry) for entry in styles.iterfind(f"{group}/*"))


def _font(font: Element) -> Font:
    raised = font.find("vertAlign[@val='superscript']") is not None
    return Font(Mark.STRUCK if _strikes(font) else None, raised)


def _strikes(element: Element) -> bool:
    return any(_is_on(strike.get("val") or "1") for strike in element.iter("strike"))


def _runs(item: Element, cell_font: Font) -> Iterator[Run]:
    """A string's plain or formatted runs, without its phonetic guides."""
    runs = [item, *item.iterfind("r")]
    fonts = [None if (own := run.find("rPr")) is None else _font(own) for run in runs]
    # A struck cell none of whose runs says so is shown struck by some programs.
    inherited = None if any(font and font.mark for font in fonts) or None in fonts[1:] else cell_font.mark
    for run, font in zip(runs, fonts, strict=True):
        yield _unescaped(run.findtext("t", "")), font._replace(mark=font.mark or inherited) if font else cell_font


def _unescaped(text: str) -> str:
    return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text)


def _is_on(value: str | None) -> bool:
    return (value or "").strip().lower() in ("1", "true", "on")


def _index(element: Element, name: str) -> int:
    """An absent or empty attribute is 0."""
    return int(element.get(name, "").strip() or 0)


def _size(element: Element, name: str) -> float:
    return float(element.get(name, "").replace(",", ".").strip() or "inf")


def _area(reference: str) -> Area:
    """B2, B2:C3, whole columns as B:C or whole rows as 2:3."""
    corners = re.findall(r"(?:^|:)([A-Z]{0,3})([0-9]{0,7})(?=:|$)", reference.upper().replace("$", "").strip())
    (left, top), (right, bottom) = corners[0], corners[-1]
    return Area(int(top or 1), _column(left or "A"), int(bottom or _LAST_ROW), _column(right or "XFD"))


def _column(name: str) -> int:
    return sum((ord(letter) - ord("A") + 1) * 26**n for n, letter in enumerate(reversed(name))) - 1
