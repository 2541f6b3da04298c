"""An Excel 95 to 2003 workbook, or WPS's .et, which is the same inside, as sheets of cells."""

import io
from itertools import pairwise
from typing import Any

import xlrd
from xlrd.biffh import XLRDError

from core.base.errors import CalbenchError
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import THINNEST_CHARACTERS, THINNEST_PT, Area, Budget, Draft, Reports
from sessions.spreadsheets.cells.grid import Cell, Mark
from sessions.spreadsheets.cells.number_formats import BUILT_IN, hides, number_cell
from sessions.spreadsheets.cells.texts import NOT_CALCULATED, PLAIN, Font, error_cell, text_cell, with_mark
from sessions.spreadsheets.cells.xls_records import Survey, survey, workbook_stream

_THINNEST_ROW = THINNEST_PT * 20  # in twips
_THINNEST_COLUMN = THINNEST_CHARACTERS * 256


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
                drafts.append(_draft(book.sheet_by_index(index), part, budget, stale=stale or part.stale))
                book.unload_sheet(index)
    except XLRDError:
        raise CalbenchError(grid.DAMAGED) from None
    return drafts


def _draft(sheet: Any, part: Survey, budget: Budget, *, stale: bool) -> Draft:
    draft = Draft(sheet.name, budget, hidden=bool(sheet.visibility), ruled=part.ruled)
    draft.hidden_columns = {n for n, c in sheet.colinfo_map.items() if c.hidden or c.width < _THINNEST_COLUMN}
    draft.merges = [Area(top + 1, left, below, beyond - 1) for top, below, left, beyond in sheet.merged_cells]
    for row in sorted(part.rows):
        info = sheet.rowinfo_map.get(row)
        if info and (info.hidden or ((info.height or 0) < _THINNEST_ROW and info.height_mismatch)):
            draft.hidden_rows.add(row + 1)
        for column, kind in enumerate(sheet.row_types(row)):
            if kind != xlrd.XL_CELL_EMPTY:
                draft.add(row + 1, column, _cell(sheet, row, column, stale and (row + 1, column) in part.formulas))
    return draft


def _cell(sheet: Any, row: int, column: int, uncalculated: bool) -> Cell:
    book, kind, value = sheet.book, sheet.cell_type(row, column), sheet.cell_value(row, column)
    style = book.xf_list[sheet.cell_xf_index(row, column)]
    own, font = book.format_map.get(style.format_key), _font(book, style.font_index)
    code = (own and own.format_str) or BUILT_IN.get(style.format_key, "")
    hidden = Mark.HIDDEN if hides(code) else None
    if uncalculated:
        cell = NOT_CALCULATED
    elif kind == xlrd.XL_CELL_TEXT:
        changes = [(start, _font(book, n)) for start, n in sheet.rich_text_runlist_map.get((row, column), ())]
        runs = pairwise([(0, font), *changes, (len(value), PLAIN)])
        return with_mark(text_cell((value[start:end], its) for (start, its), (end, _) in runs), hidden)
    elif kind == xlrd.XL_CELL_ERROR:
        cell = error_cell(xlrd.error_text_from_code.get(value, "#"))
    elif kind == xlrd.XL_CELL_BOOLEAN:
        cell = Cell("true" if value else "false")
    else:
        cell = number_cell(str(value), code, in_1904=bool(book.datemode))
    return with_mark(cell, font.mark or hidden)


def _font(book: Any, index: int) -> Font:
    if index >= len(book.font_list):
        return PLAIN
    font = book.font_list[index]
    return Font(Mark.STRUCK if font.struck_out else None, raised=font.escapement == 1)
