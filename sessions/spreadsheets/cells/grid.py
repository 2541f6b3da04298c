"""A sheet as rows of cells, whichever file it came from, and the limits on its size."""

import re
from collections.abc import Sequence
from enum import Enum, auto
from typing import NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join

MAX_SHEETS = 64
MAX_ROWS = 20_000
MAX_COLUMNS = 500
MAX_CELLS = 100_000
MAX_CELL_LENGTH = 4000
MAX_MARKUP = 750_000  # tags and attributes, or an xls file's records
MAX_SECONDS = 30
LAST_COLUMN = 16_384  # XFD

SHEETS = Msg("sheets", "个工作表")
ROWS = Msg("rows", "行")
COLUMNS = Msg("cells in a row", "列")
CELLS = Msg("cells", "个单元格")
CHARACTERS = Msg("characters in a cell", "个字符（单个单元格）")
MARKUP = Msg("XML or HTML tags and attributes", "个 XML 或 HTML 标记和属性")

DAMAGED = Msg(
    "it is damaged, or is not an xlsx, xls, et or ods workbook; save it as xlsx or CSV",
    "文件已损坏，或不是 xlsx、xls、et、ods 工作簿；请另存为 xlsx 或 CSV",
)
LOCKED = Msg("it has a password; save a copy without one", "文件设有密码；请另存一份不带密码的副本")
NOT_ALONE = Msg(
    "this cell cannot be skipped alone, since a blank here could stand for the value above it; "
    "type the right value, or strike out the whole row",
    "不能只跳过此单元格，否则空白可能被当作与上一行相同；请填写正确的值，或划去整行",
)


class Mark(Enum):
    STRUCK = auto()
    HIDDEN = auto()
    RULED = auto()  # of a sheet: a rule may mark its cells, and only a spreadsheet program or a browser can tell which


class Cell(NamedTuple):
    text: str
    numeric: bool = False  # stored as a number, so its decimal mark is a point
    merged: bool = False  # a copy of the cell above, with which it is merged
    fault: Msg | None = None  # why it has no usable value; this matters only in a column that is read
    mark: Mark | None = None  # this and `rest` are settled before a sheet leaves this package
    rest: "Cell | None" = None  # what is left without the marked part, if only a part is marked


class SheetRow(NamedTuple):
    number: int
    cells: dict[int, Cell]  # by column from 0, left to right, without the empty ones


class Sheet(NamedTuple):
    name: str  # empty for a text file
    rows: list[SheetRow]  # without the empty ones
    unread: Msg | None = None  # why its rows were left out
    part: Words = ""  # the rows, columns or cells that this stands for, if not all
    skipped: Sequence[tuple[int, int]] = ()  # the row and column of each marked value that was left out, in order

    def place(self, row: int | None = None, column: int | None = None) -> Msg:
        """The sheet, row and column in words, for an error."""
        parts: list[Words] = [Msg("sheet “{s}”", "工作表“{s}”", s=excerpt(self.name)) if self.name else ""]
        parts.append(self.part)
        if row is not None:
            parts.append(Msg("row {n}", "第 {n} 行", n=row))
        if column is not None:
            parts.append(Msg("column {c}", "{c} 列", c=letters(column)))
        return join(parts, Msg(", ", "，"))


def is_figure(cell: Cell) -> bool:
    return bool(re.match(r"[-+−]?[.,]?\d", cell.text))


def letters(column: int) -> str:
    """A column's name in a spreadsheet: 0 is A, and 26 is AA."""
    last = chr(ord("A") + column % 26)
    if column < 26:
        return last
    return letters(column // 26 - 1) + last


def excerpt(text: str) -> str:
    """A cell's text on one short line that is safe to print."""
    return "".join(c if c.isprintable() else "?" for c in " ".join(text[:60].split()))


def check_limit(count: int, limit: int, what: Msg) -> None:
    if count > limit:
        raise CalbenchError(Msg("it is over the limit of {n} {w}", "超过 {n} {w}的上限", n=limit, w=what))


_SURELY_COMMA = re.compile(r"[-+]?(?![1-9]\d{0,2},\d{3}$)[\d. ]*\d,\d+")
_SURELY_POINT = re.compile(r"[-+]?(?![1-9]\d{0,2}\.\d{3}$)[\d, ]*\d\.\d+")


def decimal_mark(texts: list[str]) -> str:
    """The mark that these numbers use throughout; empty if none of them shows it, or they show both."""
    short = [text for text in texts if len(text) < 40]
    comma, point = (any(map(pattern.fullmatch, short)) for pattern in (_SURELY_COMMA, _SURELY_POINT))
    return "" if comma == point else "," if comma else "."
