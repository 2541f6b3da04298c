"""An xlsx workbook as sheets of cells, through openpyxl."""

import warnings
from collections.abc import Iterator
from typing import Any

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.utils.cell import range_boundaries
from openpyxl.utils.escape import unescape

from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import THINNEST_CHARACTERS, THINNEST_PT, Area, Budget, Draft, Reports
from sessions.spreadsheets.cells.grid import Cell, Mark
from sessions.spreadsheets.cells.number_formats import hides, iso_cell, number_cell
from sessions.spreadsheets.cells.package import Package
from sessions.spreadsheets.cells.texts import NO_VALUE, NOT_CALCULATED, Font, Run, error_cell, text_cell, with_mark
from sessions.spreadsheets.cells.xlsx_mending import ISO, RAW, STALE, UNSAVED, Withheld, mended


def read_xlsx(package: Package, reports: Reports, budget: Budget) -> list[Draft]:
    data, withheld = mended(package, reports)
    with warnings.catch_warnings(action="ignore"):  # of the styles that mending took out
        book = openpyxl.load_workbook(data, data_only=True, rich_text=True)
    return [_draft(sheet, rest, budget) for sheet, rest in zip(book.worksheets, withheld, strict=True)]


def _draft(sheet: Any, withheld: Withheld, budget: Budget) -> Draft:
    draft = Draft(withheld.name, budget, hidden=sheet.sheet_state != "visible", ruled=withheld.ruled)
    struck_rows, struck_columns = set[int](), set[int]()
    for number, row in sheet.row_dimensions.items():
        if row.hidden or (row.height is not None and row.height < THINNEST_PT):
            draft.hidden_rows.add(number)
        if row.font.strike:
            struck_rows.add(number)
    for column in sheet.column_dimensions.values():
        span = range(column.min - 1, min(column.max or column.min, grid.LAST_COLUMN))
        if column.hidden or column.width < THINNEST_CHARACTERS:
            draft.hidden_columns.update(span)
        if column.font.strike:
            struck_columns.update(span)
    for source in sheet._cells.values():  # iter_rows would make a cell for every blank between them
        if source.value is not None:
            row, column = source.row, source.column - 1
            inherits = not source.has_style and (row in struck_rows or column in struck_columns)
            draft.add(row, column, with_mark(_cell(source), Mark.STRUCK if inherits else None))
    for left, top, right, bottom in map(range_boundaries, withheld.merges):
        draft.merges.append(Area(top or 1, (left or 1) - 1, bottom or sheet.max_row, (right or grid.LAST_COLUMN) - 1))
    return draft


def _cell(source: Any) -> Cell:
    value, code, font = source.value, source.number_format.removeprefix(RAW), _font(source.font)
    hidden = Mark.HIDDEN if hides(code) else None
    if source.data_type == "s":
        return with_mark(text_cell(_runs(value, font)), hidden)
    if source.data_type == "n":
        cell = number_cell(str(value), code, in_1904=source.base_date.year == 1904)
    elif source.data_type == "b":
        cell = Cell("true" if value else "false")
    elif value.startswith(ISO):
        cell = iso_cell(value.removeprefix(ISO), code)
    else:
        cell = {UNSAVED: NO_VALUE, STALE: NOT_CALCULATED}.get(value) or error_cell(value)
    return with_mark(cell, font.mark or hidden)


def _font(font: Any) -> Font:
    return Font(Mark.STRUCK if font.strike else None, raised=font.vertAlign == "superscript")


def _runs(text: str | CellRichText, cell_font: Font) -> Iterator[Run]:
    runs = [text] if isinstance(text, str) else list(text)
    # A struck cell none of whose runs says so is shown struck by some programs.
    silent = all(isinstance(run, TextBlock) and not run.font.strike for run in runs)
    for run in runs:
        font = _font(run.font) if isinstance(run, TextBlock) else cell_font
        yield unescape(str(run)), font._replace(mark=cell_font.mark) if silent else font
