"""Delimited text, in any of the encodings and separators that spreadsheets save, as one sheet."""

import csv
import io
import re

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.grid import Cell, Sheet, SheetRow, check_limit
from sessions.spreadsheets.cells.texts import ERROR, error_cell
from sessions.storage.disk import decode

_SEPARATORS = "\t;,，|"
_DECLARED = re.compile(r'"?sep=([^\n"])"?[\t;,]*(?=\n)', re.IGNORECASE)
_UNKNOWN = Msg(
    "it is not a CSV, TSV, xlsx, xls, et, ods or HTML file", "不是 CSV、TSV、xlsx、xls、et、ods 或 HTML 文件"
)


def read_csv(data: bytes) -> Sheet:
    text = decode(data)
    if "\0" in text:
        raise CalbenchError(_UNKNOWN)
    check_limit(text.count("\n"), grid.MAX_ROWS, grid.ROWS)
    if declared := _DECLARED.match(text):
        separator, text = declared[1], text[declared.end() :]
    else:
        separator = _separator(text)
    check_limit(text.count(separator) + text.count("\n"), grid.MAX_CELLS, grid.CELLS)
    sheet, number = Sheet("", []), 0
    # Blanks after a closing quote are harmless, but strict reading, which finds an unclosed quote, refuses them.
    text = re.sub(rf'" +(?={re.escape(separator)}|$)', '"', text, flags=re.MULTILINE) if separator != " " else text
    try:
        for number, texts in enumerate(
            csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=separator != " ", strict=True), 1
        ):
            check_limit(max(map(len, texts), default=0), grid.MAX_CELL_LENGTH, grid.CHARACTERS)
            cells = {column: _cell(cell.strip()) for column, cell in enumerate(texts) if cell.strip()}
            check_limit(len(cells), grid.MAX_COLUMNS, grid.COLUMNS)
            if cells:
                sheet.rows.append(SheetRow(number, cells))
    except csv.Error:
        cause = Msg("a quote is not closed, or a cell is far too long", "引号不成对，或单元格过长")
        raise CalbenchError(cause, sheet.place(number + 1)) from None
    except CalbenchError as error:
        raise error.within(sheet.place(number)) from None
    return sheet


def _separator(text: str) -> str:
    """A comma may be a decimal mark, so a tab or semicolon wins if it is on even half as many lines."""
    lines = re.sub(r'"[^"]*"', "", text[:100_000]).split("\n")
    counts = {mark: sum(mark in line for line in lines) for mark in _SEPARATORS}
    most = max(counts.values())
    return next(mark for mark, count in counts.items() if 2 * count >= most)


def _cell(text: str) -> Cell:
    """Programs write ="0042" to keep Excel from changing a value."""
    wrapped = re.fullmatch(r'="([^"]+)"', text)
    return error_cell(text) if ERROR.fullmatch(text) else Cell(wrapped[1] if wrapped else text)
