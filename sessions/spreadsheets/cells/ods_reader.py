"""An OpenDocument spreadsheet as sheets of cells.

The XML is read here, since the libraries give neither marks nor formats, and misread: calamine and odfdo make a blank
of an error and 102 of 10², and odfdo 233 s of 1:17.30.
"""

from collections.abc import Iterator
from xml.etree.ElementTree import Element

from core.base.errors import CalbenchError
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import Area, Budget, Draft, Reports
from sessions.spreadsheets.cells.grid import Cell, Mark, check_limit
from sessions.spreadsheets.cells.number_formats import format_shown, iso_cell, number_cell
from sessions.spreadsheets.cells.ods_styles import Styles
from sessions.spreadsheets.cells.package import Package
from sessions.spreadsheets.cells.texts import ERROR, NOT_CALCULATED, PLAIN, Font, Run, error_cell, text_cell, with_mark

_VALUES = ("value", "time-value", "date-value", "boolean-value", "string-value")
_BLANKS = {"s": " ", "tab": "\t", "line-break": "\n"}


def read_ods(package: Package, reports: Reports, budget: Budget) -> list[Draft]:
    if package.optional("META-INF/manifest.xml").find(".//encryption-data") is not None:
        raise CalbenchError(grid.LOCKED)
    return read_tables(package.tree("content.xml"), reports, budget, package.optional("styles.xml"))


def read_tables(content: Element, reports: Reports, budget: Budget, *shared_styles: Element) -> list[Draft]:
    """From a package's content, or from a flat .fods file."""
    if (book := content.find("body/spreadsheet")) is None:
        raise CalbenchError(grid.DAMAGED)
    tables, styles = book.findall("table"), Styles(*shared_styles, content)
    check_limit(len(tables), grid.MAX_SHEETS, grid.SHEETS)
    unwanted = reports([table.get("name", "") for table in tables])
    return [_Table(table, styles, budget).read() for table in tables if table.get("name") not in unwanted]


class _Table:
    def __init__(self, table: Element, styles: Styles, budget: Budget) -> None:
        self._table, self._styles, self._budget = table, styles, budget
        self._draft = Draft(table.get("name", ""), budget, hidden=styles.hides(table))
        self._column_styles: list[str | None] = []

    def read(self) -> Draft:
        for column, hidden in self._lines(self._table, "table-column"):
            start = len(self._column_styles)
            span = range(start, min(start + _count(column, "number-columns-repeated"), grid.LAST_COLUMN))
            self._column_styles += [column.get("default-cell-style-name")] * len(span)
            self._draft.hidden_columns.update(span if hidden else ())
        number = 1
        for row, hidden in self._lines(self._table, "table-row"):
            repeats = _count(row, "number-rows-repeated")
            cells = list(self._cells(row, number))
            for copy in range(number, number + repeats) if cells else ():  # a million empty rows cost nothing
                self._draft.hidden_rows.update((copy,) if hidden else ())
                for place, cell in cells:
                    self._draft.add(copy, place, cell)
            number += repeats
        return self._draft

    def _lines(self, parent: Element, tag: str, hidden: bool = False) -> Iterator[tuple[Element, bool]]:
        """The rows or columns, from within their groups, and whether each is hidden."""
        for child in parent:
            if child.tag == tag:
                yield child, hidden or self._styles.hides(child)
            elif child.tag.startswith(("table-header-", tag)):
                yield from self._lines(child, tag, hidden or child.get("display") == "false")

    def _cells(self, row: Element, number: int) -> Iterator[tuple[int, Cell]]:
        column = found = 0
        for element in row:
            repeats = _count(element, "number-columns-repeated")
            height, width = _count(element, "number-rows-spanned"), _count(element, "number-columns-spanned")
            if height * width > 1:
                self._draft.merges.append(Area(number, column, number + height - 1, column + width - 1))
            self._budget.check_time()
            if _cell(element, PLAIN, self._styles).text:
                found += repeats
                check_limit(found, grid.MAX_COLUMNS, grid.COLUMNS)
                check_limit(column + repeats, grid.LAST_COLUMN, grid.COLUMNS)
                yield from ((place, self._styled(element, row, place)) for place in range(column, column + repeats))
            column += repeats

    def _styled(self, element: Element, row: Element, column: int) -> Cell:
        of_column = self._column_styles[column] if column < len(self._column_styles) else None
        style = element.get("style-name") or row.get("default-cell-style-name") or of_column
        self._draft.ruled |= self._styles.strikes_by_rule(style)
        return _cell(element, self._styles.font("table-cell", style, PLAIN), self._styles)


def _count(element: Element, name: str) -> int:
    return max(int(element.get(name) or 1), 1)


def _cell(element: Element, font: Font, styles: Styles) -> Cell:
    paragraphs = [child for child in element if child.tag in ("p", "h")]  # not those of a comment
    shown = text_cell(run for p in paragraphs for run in (*_runs(p, font, styles), ("\n", font)))
    name = next((name for name in _VALUES if element.get(name)), None)
    stored, formula = element.get(name or "", "").strip(), "formula" in element.attrib
    check_limit(len(stored), grid.MAX_CELL_LENGTH, grid.CHARACTERS)
    mark = shown.mark if shown.text else font.mark
    if element.get("value-type") == "error" or (formula and ERROR.fullmatch(shown.text)):
        return with_mark(error_cell(shown.text), mark)
    if formula and not paragraphs and not stored.strip("0."):
        return with_mark(NOT_CALCULATED, mark)
    if not name or (name == "string-value" and shown.text):
        return shown
    if paragraphs and not shown.text and stored.strip("0."):  # a format that shows nothing
        mark = Mark.HIDDEN
    return with_mark(_value(name, stored, shown.text, element.get("value-type")), mark)


def _value(name: str, stored: str, shown: str, kind: str | None) -> Cell:
    if name == "value":
        code = format_shown(stored, shown)
        return number_cell(stored, "0%" if kind == "percentage" and "%" not in code else code)
    if name == "time-value":
        return iso_cell(stored, format_shown(stored, shown))
    return iso_cell(stored, "") if name == "date-value" else Cell(stored)


def _runs(element: Element, around: Font, styles: Styles) -> Iterator[Run]:
    font = styles.font("text" if element.tag == "span" else "paragraph", element.get("style-name"), around)
    yield element.text or "", font
    for child in element:
        if child.tag in _BLANKS:
            yield _BLANKS[child.tag] * min(_count(child, "c"), 100), font
        elif child.tag != "annotation":
            yield from _runs(child, font, styles)
        yield child.tail or "", font
