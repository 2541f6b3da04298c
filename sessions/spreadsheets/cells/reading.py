"""Any table file as sheets of cells, told apart by its content and never by its name."""

from collections.abc import Callable

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells.csv_reader import read_csv
from sessions.spreadsheets.cells.grid import Sheet
from sessions.spreadsheets.cells.marks import Marked
from sessions.spreadsheets.cells.xlsx_reader import read_xlsx

_OLD_EXCEL = Msg(
    "it is an old .xls workbook, or has a password; save it as xlsx or CSV, without one",
    "这是旧版 .xls 工作簿，或设有密码；请另存为不带密码的 xlsx 或 CSV",
)


def read_sheets(data: bytes, reports: Callable[[list[str]], set[str]], marked: Marked | None = None) -> list[Sheet]:
    """`reports` picks, from the sheets' names, those that need not be read."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise CalbenchError(_OLD_EXCEL)
    return read_xlsx(data, reports) if data.startswith(b"PK\x03\x04") else [read_csv(data)]
