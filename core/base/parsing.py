"""Numbers and dates as people type them. What could mean two things is refused, never guessed."""

import re
import unicodedata
from collections.abc import Mapping
from datetime import date
from decimal import Decimal

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg

MAX_LENGTH = 60

_MARKS = str.maketrans(
    {"。": ".", "｡": ".", "−": "-", "–": "-", "—": "-", "’": "'", "‘": "'", "′": "'", "”": '"', "“": '"', "″": '"'}
)
_NUMBER = re.compile(r"([+-]?) *([0-9.,][0-9., ']*?)(?:[eE]([+-]?[0-9]{1,3}))? *((?:'[CF]|[^0-9.,+\-' :]).*)?")
_STOPWATCH = (
    re.compile(r"(?:(?P<h>[0-9]+):(?=.*[.,]))?(?P<m>[0-9]+):(?P<s>[0-9]{1,2})(?:[.,](?P<f>[0-9]+))?s?"),
    re.compile(r"""(?:(?P<m>[0-9]+)['分])?(?P<s>[0-9]+)(?:"|''|秒)(?P<f>[0-9]+)"""),
    re.compile(r"""(?P<m>[0-9]+)(?:'|分|min)(?P<s>[0-9]{1,2})(?:[.,](?P<f>[0-9]+))?(?:"|''|秒|s)?"""),
)
_MONTHS = [
    "january",
    "february",
    "march",
    "april",
    "may",
    "june",
    "july",
    "august",
    "september",
    "october",
    "november",
    "december",
]


def tidy(text: str) -> str:
    """Full-width characters and an input method's punctuation as plain ASCII, with no blanks at the ends."""
    plain = unicodedata.normalize("NFKC", text.translate(_MARKS))
    return " ".join("".join(c for c in plain if unicodedata.category(c) != "Cf").split())


def parse_number(
    text: str, unit: str = "", *, decimal_mark: str = "", factors: Mapping[str, Decimal] | None = None
) -> Decimal:
    """Read a number in `unit`, converting a unit typed after it.

    `decimal_mark` is the source's own mark where that is known, as in a table that uses it throughout.
    `factors` convert further units that only the caller can, such as mg/m³ to % for a given gas.
    """
    typed = tidy(text)
    if not typed:
        raise CalbenchError(Msg("a number is needed", "需要填写数值"))
    # NFKC would turn 10² into 102 and 1½ into 11⁄2.
    before_unit = re.split(r"[A-Za-z]", text)[0]
    has_power_or_fraction = any(unicodedata.category(c) == "No" for c in before_unit)
    if len(typed) > MAX_LENGTH or has_power_or_fraction:
        raise _not_a_number(text)
    if unit == "s" and (seconds := _stopwatch_time(typed.replace(" ", ""))) is not None:
        return seconds
    match = _NUMBER.fullmatch(typed)
    if not match:
        raise _not_a_number(text)
    sign, digits, exponent, suffix = match.groups()
    value = Decimal(f"{sign}{_plain_digits(digits.strip(), decimal_mark, text)}e{exponent or 0}")
    if abs(value.adjusted()) > 30:
        raise CalbenchError(Msg("“{t}” is far out of any range", "“{t}”远超任何量程", t=text))
    value = Decimal(f"{value:f}")
    if not suffix:
        return value
    factor = (factors or {}).get(units.canonical(suffix) or "")
    if factor:
        return units.rescale(value, factor)
    return units.convert(value, suffix, unit)


def _not_a_number(text: str) -> CalbenchError:
    return CalbenchError(Msg("“{t}” is not a number", "“{t}”不是数值", t=text[:MAX_LENGTH]))


def _ambiguous(text: str, one: str, other: str) -> CalbenchError:
    en, zh = "“{t}” is ambiguous: it could mean {a} or {b}", "“{t}”有歧义：可能是 {a}，也可能是 {b}"
    return CalbenchError(Msg(en, zh, t=text.strip(), a=one, b=other))


def _plain_digits(digits: str, decimal_mark: str, text: str) -> str:
    digits = re.sub(r" ?([.,]) ?", r"\1", digits)
    if re.fullmatch(r"[1-9][0-9]{0,2},[0-9]{3}", digits):
        if not decimal_mark:
            raise _ambiguous(text, digits.replace(",", "."), digits.replace(",", ""))
        return digits.replace(",", "." if decimal_mark == "," else "")
    if decimal_mark == "," and re.fullmatch(r"[1-9][0-9]{0,2}\.[0-9]{3}", digits):
        raise _ambiguous(text, digits, digits.replace(".", ""))
    if re.fullmatch(r"[0-9]+[.,]?[0-9]*|[.,][0-9]+|[0-9]+[.,](?:[0-9]{3} )+[0-9]{1,3}", digits):
        return digits.replace(",", ".").replace(" ", "")
    grouped = re.fullmatch(r"([1-9][0-9]{0,2}([ ,.'])[0-9]{3}(?:\2[0-9]{3})*)(?:(?!\2)[.,]([0-9]+))?", digits)
    if not grouped:
        raise _not_a_number(text)
    return f"{grouped[1].replace(grouped[2], '')}.{grouped[3] or ''}"


def _stopwatch_time(typed: str) -> Decimal | None:
    if three := re.fullmatch(r"([0-9]+):([0-9]{2}):([0-9]{2})", typed):
        raise _ambiguous(typed, f"{three[1]}:{three[2]}.{three[3]}", f"{typed}.0 (h:min:s)")
    match = next(filter(None, (pattern.fullmatch(typed) for pattern in _STOPWATCH)), None)
    if not match:
        return None
    parts = match.groupdict()
    hours, minutes, seconds = (int(parts.get(name) or 0) for name in "hms")
    if (parts["m"] and seconds >= 60) or (parts.get("h") and minutes >= 60):
        raise CalbenchError(Msg("“{t}”: minutes and seconds end at 59", "“{t}”：分、秒最大为 59", t=typed))
    return Decimal(f"{hours * 3600 + minutes * 60 + seconds}.{parts['f'] or ''}")


def parse_date(text: str) -> date:
    """Read 2026-03-18, 2026/3/18, 2026年3月18日, 20260318, 18 Mar 2026, or 18/03/2026 where the order is plain."""
    typed = re.sub(r"[ T]0?0:00(:00)?$", "", tidy(text)[:MAX_LENGTH]).lower()
    order = _year_month_day(typed, text)
    try:
        if order and 1900 <= order[0] <= 2200:
            return date(*order)
    except ValueError:
        pass
    en, zh = "“{t}” is not a date; write it like 2026-03-18", "“{t}”不是日期，请按 2026-03-18 的格式填写"
    raise CalbenchError(Msg(en, zh, t=text[:MAX_LENGTH]))


def _year_month_day(typed: str, text: str) -> tuple[int, int, int] | None:
    return _year_first(typed) or _year_last(typed, text) or _month_named(typed)


def _year_first(typed: str) -> tuple[int, int, int] | None:
    """2026-03-18, 2026年3月18日 or 20260318."""
    separated = re.fullmatch(r"([0-9]{4}) ?[-/.年] ?([0-9]{1,2}) ?[-/.月] ?([0-9]{1,2}) ?[日号]?", typed)
    match = separated or re.fullmatch(r"([0-9]{4})([0-9]{2})([0-9]{2})", typed)
    if not match:
        return None
    return int(match[1]), int(match[2]), int(match[3])


def _year_last(typed: str, text: str) -> tuple[int, int, int] | None:
    """18/3/2026 or 3/18/2026, where only one of the two can be the month."""
    match = re.fullmatch(r"([0-9]{1,2})[-/.]([0-9]{1,2})[-/.]([0-9]{4})", typed)
    if not match:
        return None
    first, second, year = map(int, match.groups())
    if first != second and max(first, second) <= 12:
        raise _ambiguous(text, f"{year}-{first:02}-{second:02}", f"{year}-{second:02}-{first:02}")
    return year, min(first, second), max(first, second)


def _month_named(typed: str) -> tuple[int, int, int] | None:
    """18 mar 2026 or march 18, 2026."""
    match = re.fullmatch(r"(?:([0-9]{1,2})[ -]([a-z]{3,9})|([a-z]{3,9})\.? ([0-9]{1,2})),?[ -]([0-9]{4})", typed)
    if not match:
        return None
    day, month_name, year = match[1] or match[4], match[2] or match[3], match[5]
    for month, name in enumerate(_MONTHS, 1):
        if name.startswith(month_name):
            return int(year), month, int(day)
    return None
