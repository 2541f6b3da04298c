"""Writing cells so that a number stays a number with its decimal places, and text stays text."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from unicodedata import east_asian_width

from openpyxl import Workbook
from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.worksheet.datavalidation import DataValidation

from core.base.i18n import Lang, Msg, Words, say
from sessions.spreadsheets.cells.grid import letters
from sessions.spreadsheets.cells.number_formats import EXCEL_DIGITS, format_for
from sessions.spreadsheets.recognition.details import SIMULATED

TEXT_FORMAT = "@"

_BOLD = Font(bold=True)
_WARNING = Font(bold=True, color="C00000")
_SHADE = PatternFill("solid", fgColor="DDE5F0")
_WRAPPED = Alignment(wrap_text=True, vertical="top")
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")
_NARROWEST, _WIDEST = 9, 60


class SheetWriter:
    def __init__(self, book: Workbook, title: Msg, lang: Lang, *, simulated: bool) -> None:
        self._sheet = book.create_sheet(re.sub(r"[][:*?/\\]", " ", say(title, lang))[:31])
        self._sheet.sheet_properties.pageSetUpPr.fitToPage = True
        self._sheet.page_setup.fitToHeight = 0
        self._lang = lang
        self._row = 0
        self._widths: dict[int, int] = {}
        if simulated:
            self.line(SIMULATED).font = _WARNING

    def line(self, words: Words = "") -> Cell:
        """A row of running text, which does not widen its column."""
        self._row += 1
        return self._write(0, words)

    def title(self, words: Words) -> None:
        self.line(words).font = _BOLD

    def header(self, headings: Iterable[Words], *, freeze: bool = False) -> None:
        for cell in self.row(headings):
            cell.font, cell.fill = _BOLD, _SHADE
        if freeze:
            self._sheet.freeze_panes = f"A{self._row + 1}"

    def row(self, values: Iterable[object]) -> list[Cell]:
        self._row += 1
        cells = [self._write(column, value) for column, value in enumerate(values)]
        for column, cell in enumerate(cells):
            width = sum(1 + (east_asian_width(c) in "WF") for c in str(cell.value or "")[: _WIDEST + 1])
            if width > _WIDEST:
                cell.alignment = _WRAPPED
            if width > self._widths.get(column, 0):
                self._widths[column] = width
                self._sheet.column_dimensions[letters(column)].width = max(min(width, _WIDEST) + 2, _NARROWEST)
        return cells

    def offer(self, cell: Cell, options: Sequence[Words]) -> None:
        """A drop-down list, which still lets another spelling be typed."""
        listed = ",".join(say(option, self._lang) for option in options)
        rule = DataValidation(type="list", formula1=f'"{listed}"', allow_blank=True, showErrorMessage=False)
        rule.add(cell.coordinate)
        self._sheet.add_data_validation(rule)

    def _write(self, column: int, value: object) -> Cell:
        cell: Cell = self._sheet.cell(self._row, column + 1)
        if isinstance(value, Decimal) and len(value.as_tuple().digits) <= EXCEL_DIGITS:
            cell.value, cell.number_format = value, format_for(value)
        elif isinstance(value, int):
            cell.value = value
        elif isinstance(value, date) and not isinstance(value, datetime):
            cell.value, cell.number_format = value, "yyyy-mm-dd"
        elif text := f"{value:f}" if isinstance(value, Decimal) else say(value or "", self._lang):
            cell.value = _NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text)
            cell.data_type = "s"  # openpyxl would make a formula of =1+1, and an error of #N/A
            cell.quotePrefix = text.startswith(("=", "+", "-", "@"))  # and so would Excel, once the cell is edited
        return cell
