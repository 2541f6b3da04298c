"""What a workbook's number means under its format: decimal places, a percentage, a date or a time."""

import re
from datetime import date, timedelta
from decimal import Decimal

from core.base import units
from core.base.i18n import Msg
from sessions.spreadsheets.cells.grid import Cell

EXCEL_DIGITS = 15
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
_PART = r"\d{1,12}(?:[.,]\d{1,30})?"
_DURATION = re.compile(
    rf"-?P(?:0+Y)?(?:0+M)?(?:(?P<d>{_PART})D)?(?:T(?:(?P<h>{_PART})H)?(?:(?P<m>{_PART})M)?(?:(?P<s>{_PART})S)?)?"
)
_CLOCK = re.compile(  # some programs put a time on the day from which dates are counted
    rf"(?:1899-12-3[01]|1900-01-00|1904-01-01)?T?(?P<h>\d\d):(?P<m>\d\d)(?::(?P<s>{_PART}))?(?:Z|[-+]00:?00)?"
)
_SHOWN_CLOCK = re.compile(r"(\d+):(\d+)(:\d+)?(?:[.,](\d+))?")
_SHOWN_NUMBER = re.compile(r"[-+−(]?([.,]?\d[\d.,'\s]*)\)?(\D.*)?")
_HOURS = Msg(
    "the cell holds hours and minutes, which may stand for minutes and seconds; write it in seconds",
    "单元格存的是时、分，但原意可能是分、秒；请改用秒填写",
)


def hides(code: str) -> bool:
    """The format ;;; shows nothing."""
    return bool(code) and not code.strip('; "')


def number_cell(stored: str, code: str, *, in_1904: bool = False) -> Cell:
    """The format only ever adds zeros: digits that it hides are kept."""
    value = Decimal(f"{float(stored):.{EXCEL_DIGITS}g}")  # drops the binary noise that a formula leaves
    if not value.is_finite() or abs(value.adjusted()) > 30:
        return Cell(str(value), numeric=True)
    pattern = _LITERALS.sub("", code.lower()).split(";")[0]
    decimals = re.search(r"\.(0+)(?![0#]*e)", pattern)
    places = len(decimals[1]) if decimals else 0
    if re.search("[yd]", pattern) and 0 < value < 200_000:
        epoch = date(1904, 1, 1) if in_1904 else date(1899, 12, 30)
        return Cell((epoch + timedelta(days=int(value))).isoformat())
    if re.search("[hms]", pattern):
        return _time(value * 86400, places, shows_seconds="s" in pattern)
    if "%" in pattern:
        return Cell(f"{_padded(value.scaleb(2), places)} %", numeric=True)
    if re.fullmatch("00+", pattern):  # a serial number shown with its leading zeros
        return Cell(_padded(value, 0).zfill(len(pattern)), numeric=True)
    literal = "".join(quoted or escaped for quoted, escaped in re.findall(r'"([^"]*)"|\\(.)', code.split(";")[0]))
    return Cell(f"{_padded(value, places)} {units.canonical(literal) or ''}".strip(), numeric=True)


def _time(seconds: Decimal, places: int, *, shows_seconds: bool) -> Cell:
    seconds = Decimal(f"{seconds:.6f}")
    # Excel takes a typed 1:17 for 1 h 17 min, and 1:17:34 for 1 h 17 min 34 s.
    doubtful = not shows_seconds or (seconds >= 3600 and not places)
    return Cell(f"{_padded(seconds, places)} s", numeric=True, fault=_HOURS if doubtful else None)


def iso_cell(stored: str, code: str) -> Cell:
    """An ISO 8601 date, time of day or duration. What is none of these stays text."""
    seconds = _iso_seconds(stored)
    if seconds is None:
        dated = re.match(r"\d{4}-\d\d-\d\d(?=T|$)", stored)
        return Cell(dated[0] if dated else stored)
    pattern = _LITERALS.sub("", code.lower()).split(";")[0]
    fraction = re.search(r"[.,](\d+)", stored)
    shown = re.search(r"s\]?\.(0+)", pattern)
    places = len(shown[1]) if shown else len(fraction[1].rstrip("0")) if fraction else 0
    return _time(seconds, places, shows_seconds="s" in pattern or "h" not in pattern)


def _iso_seconds(stored: str) -> Decimal | None:
    match = _CLOCK.fullmatch(stored) or _DURATION.fullmatch(stored)
    if not match or not any(match.groups()):
        return None
    parts = match.groupdict()
    lengths = {"d": 86400, "h": 3600, "m": 60, "s": 1}
    seconds = sum((Decimal((parts.get(k) or "0").replace(",", ".")) * n for k, n in lengths.items()), Decimal(0))
    return -seconds if stored.startswith("-") else seconds


def format_shown(stored: str, shown: str) -> str:
    """The format under which a value is shown so; empty if the text is something else, such as a date.

    ods and HTML files keep each cell's text beside its value.
    """
    seconds = _iso_seconds(stored)
    if clock := _SHOWN_CLOCK.match(shown[:100]):
        total = float(stored) * 86400 if seconds is None else float(seconds)
        in_minutes = abs(int(clock[1]) * 60 + int(clock[2]) - total) <= 1
        return f"mm:ss.{'0' * len(clock[4] or '')}" if clock[3] or clock[4] or in_minutes else "h:mm"
    number = _SHOWN_NUMBER.fullmatch(shown[:100])
    if seconds is not None or not number:
        return ""
    digits, suffix = number[1].strip(), (number[2] or "").replace('"', "")
    if re.match(r"[eE][-+]?\d", suffix):
        return "General"
    places = _places_shown(digits, abs(float(stored)) * (100 if suffix == "%" else 1))
    if places is None:
        return ""
    if re.fullmatch(r"0\d+", digits) and not suffix:
        return "0" * len(digits)
    return f"0.{'0' * places}" + ("%" if suffix == "%" else f'"{suffix}"')


def _places_shown(digits: str, value: float) -> int | None:
    """The value tells whether the last mark in 1,200 or 1.200 is the decimal one. None if it fits neither."""
    last, whole = re.search(r"[.,](\d+)$", digits), int(re.sub(r"\D", "", digits))
    candidates = (len(last[1]), 0) if last else (0,)
    return next((places for places in candidates if abs(whole - value * 10**places) < 1), None)


def _padded(value: Decimal, places: int) -> str:
    whole, _, fraction = f"{value:f}".partition(".")
    return f"{whole}.{fraction.rstrip('0').ljust(min(places, EXCEL_DIGITS), '0')}".rstrip(".")


def format_for(value: Decimal) -> str:
    """The format that shows a number with its own decimal places."""
    return f"0.{'0' * len(f'{value:f}'.partition('.')[2])}".rstrip(".")
