"""Any table file as sheets of cells, told apart by its content and never by its name."""

import re
import struct
import zipfile
import zlib
from xml.etree.ElementTree import ParseError

from core.base.errors import CalbenchError
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.csv_reader import read_csv
from sessions.spreadsheets.cells.draft import Budget, Draft, Reports
from sessions.spreadsheets.cells.grid import Sheet
from sessions.spreadsheets.cells.marks import Marked, settled
from sessions.spreadsheets.cells.ods_reader import read_ods, read_tables
from sessions.spreadsheets.cells.package import Package, parse

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_MARKUP = re.compile(  # a declaration first, or a page's tags anywhere: servers put their own lines before them
    rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*<(?:[!?]|office:|head|meta|style)|.*?<(?:html|table|tr)[\s>]",
    re.IGNORECASE | re.DOTALL,
)
_FAULTS = (
    *(zipfile.BadZipFile, zlib.error, struct.error, ParseError),
    *(EOFError, OSError, LookupError, ValueError, ArithmeticError, RuntimeError),
    *(AssertionError, AttributeError, TypeError),  # openpyxl and xlrd meet damage with any of these
)


def read_sheets(data: bytes, reports: Reports, marked: Marked | None = None) -> list[Sheet]:
    """`reports` picks, from the sheets' names, those that need not be read.

    Values that are struck out or hidden raise `MarkedCells`, unless `marked` says what to do with them.
    """
    if not data.startswith((_ZIP, _COMPOUND)) and not _MARKUP.match(_start(data)):
        return [read_csv(data)]
    try:
        drafts = _drafts(data, reports, Budget())
    except _FAULTS:
        raise CalbenchError(grid.DAMAGED) from None
    for draft in drafts:
        draft.merge()
    return settled(drafts, marked)


def _start(data: bytes) -> bytes:
    """Without its zeros, markup in UTF-16 or UTF-32 looks like any other."""
    return data[:4096].replace(b"\0", b"")


def _drafts(data: bytes, reports: Reports, budget: Budget) -> list[Draft]:
    """The libraries are heavy, so each is imported only for its own files."""
    if data.startswith(_ZIP):
        package = Package(data, budget)
        if "content.xml" in package or "encrypted-package" in package:
            return read_ods(package, reports, budget)
        from sessions.spreadsheets.cells.xlsx_reader import read_xlsx

        return read_xlsx(package, reports, budget)
    if data.startswith(_COMPOUND):
        from sessions.spreadsheets.cells.xls_reader import read_xls

        return read_xls(data, reports, budget)
    if b"<office:document" in _start(data):
        return read_tables(parse(data.lstrip(), budget), reports, budget)
    from sessions.spreadsheets.cells.html_reader import read_html

    return read_html(data, budget)
