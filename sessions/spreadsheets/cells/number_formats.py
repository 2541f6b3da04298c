"""What a workbook's number means under its format: decimal places, a percentage, a date or a time."""

import re
from datetime import date, timedelta
from decimal import Decimal

from core.base import units
from core.base.i18n import Msg
from sessions.spreadsheets.cells.grid import Cell

EXCEL_DIGITS = 15
EPOCH_1900 = date(1899, 12, 30)
EPOCH_1904 = date(1904, 1, 1)
BUILT_IN = {  # ECMA-376 part 1, 18.8.30, with its Chinese formats
    **dict.fromkeys((2, 4, 39, 40, 43), "0.00"),
    9: "0%",
    10: "0.00%",
    **dict.fromkeys((14, 15, 16, 17, 22, 27, 28, 29, 30, 31, 36, 50, 51, 52, 53, 54, 57, 58), "yyyy-mm-dd"),
    **dict.fromkeys((18, 20, 32, 34, 55), "h:mm"),
    **dict.fromkeys((19, 21, 33, 35, 46, 56), "h:mm:ss"),
    45: "mm:ss",
    47: "mm:ss.0",
}

_LITERALS = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|g/通用格式')
_HOURS = Msg(
    "the cell holds hours and minutes, which may stand for minutes and seconds; write it in seconds",
    "单元格存的是时、分，但原意可能是分、秒；请改用秒填写",
)


def number_cell(stored: str, code: str, epoch: date) -> Cell:
    """The format only ever adds zeros: digits that it hides are kept."""
    value = Decimal(f"{float(stored):.{EXCEL_DIGITS}g}")  # drops the binary noise that a formula leaves
    if not value.is_finite() or abs(value.adjusted()) > 30:
        return Cell(str(value), numeric=True)
    pattern = _LITERALS.sub("", code.lower()).split(";")[0]
    decimals = re.search(r"\.(0+)(?![0#]*e)", pattern)
    places = len(decimals[1]) if decimals else 0
    if re.search("[yd]", pattern) and 0 < value < 200_000:
        return Cell((epoch + timedelta(days=int(value))).isoformat())
    if re.search("[hms]", pattern):
        seconds = Decimal(f"{value * 86400:.6f}")
        # Excel takes a typed 1:17 for 1 h 17 min, and 1:17:34 for 1 h 17 min 34 s.
        doubtful = "s" not in pattern or (seconds >= 3600 and not places)
        return Cell(f"{_padded(seconds, places)} s", numeric=True, fault=_HOURS if doubtful else None)
    if "%" in pattern:
        return Cell(f"{_padded(value.scaleb(2), places)} %", numeric=True)
    if re.fullmatch("00+", pattern):  # a serial number shown with its leading zeros
        return Cell(_padded(value, 0).zfill(len(pattern)), numeric=True)
    literal = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)', code.split(";")[0]))
    return Cell(f"{_padded(value, places)} {units.canonical(literal) or ''}".strip(), numeric=True)


def _padded(value: Decimal, places: int) -> str:
    whole, _, fraction = f"{value:f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(min(places, EXCEL_DIGITS), '0')}".rstrip(".")


def format_for(value: Decimal) -> str:
    """The format that shows a number with its own decimal places."""
    return f"0.{'0' * len(f'{value:f}'.partition('.')[2])}".rstrip(".")
