"""An Excel 95 to 2003 workbook, or WPS's .et, which is the same inside, as sheets of cells."""

import io
from collections.abc import Iterator
from itertools import pairwise

import xlrd
from xlrd.biffh import XLRDError
from xlrd.book import Book
from xlrd.sheet import Sheet

from core.base.errors import CalbenchError
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import THINNEST_PT, Area, Budget, Draft, Reports
from sessions.spreadsheets.cells.grid import Cell, Mark
from sessions.spreadsheets.cells.number_formats import BUILT_IN, EPOCH_1900, EPOCH_1904, hides, number_cell
from sessions.spreadsheets.cells.texts import NOT_CALCULATED, PLAIN, Font, Run, error_cell, text_cell, with_mark
from sessions.spreadsheets.cells.xls_records import Survey, survey, workbook_stream

_THINNEST_ROW = THINNEST_PT * 20  # in twips
_THINNEST_COLUMN = THINNEST_PT / 5.25 * 256  # in 256ths of a character
_DEFAULT_STYLE = 15


def read_xls(data: bytes, reports: Reports, budget: Budget) -> list[Draft]:
    stream = workbook_stream(data)
    surveys = survey(stream)
    # Libraries that cannot calculate give every formula the value 0, or empty text.
    stale = not any(part.calculated for part in surveys)
    try:
        book = xlrd.open_workbook(
            file_contents=bytes(stream), logfile=io.StringIO(), formatting_info=True, on_demand=True, ragged_rows=True
        )
        unwanted, drafts = reports(book.sheet_names()), []
        for index, (name, part) in enumerate(zip(book.sheet_names(), surveys, strict=True)):
            if name not in unwanted:
                drafts.append(_Reader(book, book.sheet_by_index(index)).read(part, budget, stale=stale or part.stale))
                book.unload_sheet(index)
    except (XLRDError, AssertionError, AttributeError, TypeError):  # xlrd meets damage with any of these
        raise CalbenchError(grid.DAMAGED) from None
    return drafts


class _Reader:
    def __init__(self, book: Book, sheet: Sheet) -> None:
        self._book, self._sheet = book, sheet

    def read(self, part: Survey, budget: Budget, *, stale: bool) -> Draft:
        sheet = self._sheet
        draft = Draft(sheet.name, budget, hidden=bool(sheet.visibility))
        for row in sorted(part.rows):
            info = sheet.rowinfo_map.get(row)
            if info and (info.hidden or ((info.height or 0) < _THINNEST_ROW and info.height_mismatch)):
                draft.hidden_rows.add(row + 1)
            for column, kind in enumerate(sheet.row_types(row)):
                if kind != xlrd.XL_CELL_EMPTY:
                    draft.add(row + 1, column, self._cell(row, column, stale and (row + 1, column) in part.formulas))
        draft.hidden_columns = {n for n, c in sheet.colinfo_map.items() if c.hidden or c.width < _THINNEST_COLUMN}
        for area in part.struck_by_rules:
            draft.strike_by_rule(area)
        for top, below, left, beyond in sheet.merged_cells:
            draft.merge(Area(top + 1, left, below, beyond - 1))
        return draft

    def _cell(self, row: int, column: int, uncalculated: bool) -> Cell:
        kind, value = self._sheet.cell_type(row, column), self._sheet.cell_value(row, column)
        style = self._sheet.cell_xf_index(row, column)
        font, code = self._style_font(style), self._code(style)
        if style == _DEFAULT_STYLE or self._book.xf_list[style].font_index == 0:
            font = font._replace(mark=font.mark or self._line_mark(row, column))
        if uncalculated:
            return with_mark(NOT_CALCULATED, font.mark)
        if kind == xlrd.XL_CELL_TEXT:
            return with_mark(text_cell(self._runs(str(value), row, column, font)), Mark.HIDDEN if hides(code) else None)
        if kind == xlrd.XL_CELL_ERROR:
            return with_mark(error_cell(xlrd.error_text_from_code.get(int(value), "#")), font.mark)
        if kind == xlrd.XL_CELL_BOOLEAN:
            return Cell("true" if value else "false", mark=font.mark)
        return with_mark(number_cell(str(value), code, EPOCH_1904 if self._book.datemode else EPOCH_1900), font.mark)

    def _line_mark(self, row: int, column: int) -> Mark | None:
        """That of the row's or the column's style, for a cell with no font of its own."""
        lines = (self._sheet.rowinfo_map.get(row), self._sheet.colinfo_map.get(column))
        return next(filter(None, (self._style_font(line.xf_index).mark for line in lines if line)), None)

    def _code(self, style: int) -> str:
        key = self._book.xf_list[style].format_key
        own = self._book.format_map.get(key)
        return (own and own.format_str) or BUILT_IN.get(key, "")

    def _style_font(self, style: int | None) -> Font:
        if style is None or not 0 <= style < len(self._book.xf_list):
            return PLAIN
        return self._font(self._book.xf_list[style].font_index)

    def _font(self, index: int) -> Font:
        if index >= len(self._book.font_list):
            return PLAIN
        font = self._book.font_list[index]
        return Font(Mark.STRUCK if font.struck_out else None, raised=font.escapement == 1)

    def _runs(self, text: str, row: int, column: int, cell_font: Font) -> Iterator[Run]:
        changes = [(start, self._font(n)) for start, n in self._sheet.rich_text_runlist_map.get((row, column), ())]
        for (start, font), (end, _) in pairwise([(0, cell_font), *changes, (len(text), PLAIN)]):
            yield text[start:end], font
