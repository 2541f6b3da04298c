"""What one stored value is: its label, unit and range. Forms, files, tables and documents all read it from here."""

import re
from collections.abc import Mapping
from datetime import date, datetime
from decimal import Decimal
from typing import Any, Literal

from msgspec import Struct, structs

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import NO, YES, Msg, Words, join, ranged, say
from core.base.parsing import parse_date, parse_number, tidy

Kind = Literal["number", "integer", "text", "flag", "choice", "date", "time", "section", "verbatim"]
Value = Decimal | int | str | bool | date | datetime
Num = Decimal | None

MAX_TEXT = 2000
MAX_DIGITS = 20
SMALLEST_POSITIVE = Decimal("1e-12")

_TRUE = {"true", "yes", "y", "1", "pass", "ok", "是", "合格", "符合"}
_FALSE = {"false", "no", "n", "0", "fail", "否", "不合格", "不符合"}
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


class Field(Struct, frozen=True):
    kind: Kind
    label: Msg
    unit: str = ""
    low: Num = None  # outside low..high a value is impossible, and is refused
    high: Num = None
    positive: bool = False
    stalls: bool = False  # a faulty instrument can show zero or less, which is questioned once and kept
    usual: tuple[str | None, str | None] | None = None  # the specification's range; outside it is a deviation
    expected: bool = False  # a condition that the specification sets; "no" is a deviation
    choices: Mapping[str, Words] | None = None
    allowed: tuple[str, ...] = ()  # the only numbers that may stand here, such as accuracy classes
    default: Value | None = None
    role: str = ""  # the device role that can supply it
    remember: bool = False  # offered again in the bench's next session
    carry: bool = False  # belongs to the instrument, so "calibrate again" keeps it
    standard: tuple[str, str] | None = None  # (use, figure) of a registered standard that fills it
    hint: Msg | None = None
    aliases: str = ""  # other headings that its column has in laboratories' tables, with "|" between them
    synonyms: Mapping[str, str] | None = None  # other names of each choice, with "|" between them
    dates_readings: bool = False  # a day on which something was measured
    groups: bool = False  # in a table, rows with the same value here belong together
    source_of: str = ""  # the member beside it whose source it records

    def parse(self, text: str, *, decimal_mark: str = "", factors: Mapping[str, Decimal] | None = None) -> Value:
        """The one way from typed text to a checked value."""
        if self.kind in ("number", "integer"):
            return self.check(parse_number(text, self.unit, decimal_mark=decimal_mark, factors=factors))
        if self.kind == "date":
            return parse_date(text)
        if self.kind == "time":
            return _parse_time(text)
        if self.kind == "flag":
            return _parse_flag(text)
        if self.kind == "choice":
            return self._parse_choice(text)
        if len(text) > MAX_TEXT:
            raise CalbenchError(Msg("the text is longer than {n} characters", "文字超过 {n} 个字符", n=MAX_TEXT))
        if _CONTROL.search(plain := text.replace("\r\n", "\n").strip()):
            raise CalbenchError(Msg("the text holds a control character", "文字中含有控制字符"))
        return plain

    def check(self, value: Decimal) -> Decimal | int:
        """Refuse an impossible number, naming the likely slip."""
        if not value.is_finite():
            raise CalbenchError(Msg("“{v}” is not a finite number", "“{v}”不是有限数值", v=str(value).lower()))
        if len(value.as_tuple().digits) > MAX_DIGITS or abs(value.adjusted()) > 30:
            raise CalbenchError(Msg("the number has too many digits", "数值位数过多"))
        if self.allowed and value not in map(Decimal, self.allowed):
            raise _not_one_of(str(value), join(self.allowed))
        if not self._possible(value):
            en, zh = "{v} is impossible here (allowed: {r}){slip}", "{v} 超出允许范围（{r}）{slip}"
            shown, allowed = f"{value:f} {self.unit}".strip(), ranged(self.possible_range(whole=True))
            raise CalbenchError(Msg(en, zh, v=shown, r=allowed, slip=self._likely_slip(value)))
        if self.kind != "integer":
            return value
        if value != value.to_integral_value():
            raise CalbenchError(Msg("{v} is not a whole number", "{v} 不是整数", v=value))
        return int(value)

    def without_limits(self) -> "Field":
        """For reading a sealed file, which today's entry ranges must not keep shut."""
        if self.kind == "choice":
            return structs.replace(self, kind="text")
        return structs.replace(self, low=None, high=None, positive=False, allowed=())

    def _possible(self, value: Decimal) -> bool:
        low = SMALLEST_POSITIVE if self.positive and self.low is None else self.low
        return (low is None or value >= low) and (self.high is None or value <= self.high)

    def _likely_slip(self, value: Decimal) -> Words:
        if value < 0 and self._possible(-value):
            return Msg("; is the minus sign a slip?", "；是否误输了负号？")
        for name, unit in units.UNITS.items():
            if value > 0 and unit.dimension == units.dimension(self.unit):
                meant = units.convert(value, name, self.unit)
                if self._possible(meant) and name in ("hPa", "Pa", "K", "%", "mm", "g/cm³", "µmol/mol"):
                    en, zh = "; if it is in {u}, write {m}", "；若单位是 {u}，应为 {m}"
                    return Msg(en, zh, u=name, m=f"{meant:f}")
        if value > 0 and any(self._possible(value.scaleb(shift)) for shift in (-1, -2, -3)):
            return Msg("; is the decimal point missing?", "；是否漏输了小数点？")
        return ""

    def _parse_choice(self, text: str) -> str:
        typed = _fold(text)
        for key, label in (self.choices or {}).items():
            names = (label.en, label.zh) if isinstance(label, Msg) else (label,)
            if typed in map(_fold, (key, *names, *(self.synonyms or {}).get(key, key).split("|"))):
                return key
        named = (self.choices or {}).items()
        raise _not_one_of(text, join(Msg(key, say(label, "zh")) for key, label in named))

    def unusual(self, value: object) -> bool:
        """Whether a value lies outside the specification's range."""
        if isinstance(value, bool):
            return self.expected and not value
        if not self.usual or not isinstance(value, Decimal | int):
            return False
        low, high = self.usual
        return (low is not None and value < Decimal(low)) or (high is not None and value > Decimal(high))

    def possible_range(self, *, whole: bool = False) -> str:
        """Unless `whole`, an upper limit that no real value comes near is left out."""
        if self.allowed:
            return " ".join(self.allowed)
        if self.stalls and not whole:
            return ""
        if self.positive and self.low is None:
            return "> 0" if self.high is None or (self.high >= 10**5 and not whole) else f"> 0, ≤ {self.high:f}"
        return _span(*(None if limit is None else f"{limit:f}" for limit in (self.low, self.high)))

    def usual_range(self) -> str:
        return _span(*self.usual) if self.usual else ""

    def usual_words(self) -> Msg:
        """The specification's range with its unit, for a sentence."""
        return ranged(f"{self.usual_range()} {self.unit}".strip())

    def show(self, value: object) -> Words:
        """A value for display. A number keeps its decimal places."""
        if value is None:
            return ""
        if isinstance(value, bool):
            return YES if value else NO
        if isinstance(value, Decimal):
            return f"{value:f}"
        if isinstance(value, datetime):
            return f"{value:%Y-%m-%d %H:%M:%S}"
        return (self.choices or {}).get(str(value), str(value))


def storable(words: str) -> str:
    """Any text as a file can hold it and give it back unchanged, with control characters spelt out."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], words)[:MAX_TEXT].strip()


def _span(low: str | None, high: str | None) -> str:
    if low is None or high is None:
        return f"≥ {low}" if low else f"≤ {high}" if high else ""
    return f"{low}~{high}"


def _fold(text: str) -> str:
    return re.sub(r"[ _-]", "", tidy(text).casefold())


def _not_one_of(text: str, options: Words) -> CalbenchError:
    return CalbenchError(Msg("“{t}” is not one of: {o}", "“{t}”不在可选值中：{o}", t=text[:60], o=options))


def _parse_flag(text: str) -> bool:
    if _fold(text) not in _TRUE | _FALSE:
        raise _not_one_of(text, Msg("true, false", "是、否"))
    return _fold(text) in _TRUE


def _parse_time(text: str) -> datetime:
    try:
        return datetime.fromisoformat(tidy(text))
    except ValueError:
        raise CalbenchError(Msg("“{t}” is not a date and time", "“{t}”不是日期时间", t=text[:60])) from None


def number(en: str, zh: str, unit: str = "", low: float | None = None, high: float | None = None, **more: Any) -> Field:
    limits = (None if limit is None else Decimal(str(limit)) for limit in (low, high))
    if "default" in more:
        more["default"] = Decimal(more["default"])
    return Field("number", Msg(en, zh), unit, next(limits), next(limits), **more)


def positive(en: str, zh: str, unit: str = "", high: float = 10**9, **more: Any) -> Field:
    return number(en, zh, unit, None, high, positive=True, **more)


def reading(en: str, zh: str, unit: str = "", high: float = 10**9, **more: Any) -> Field:
    """What the instrument under test shows. It is positive unless that is faulty."""
    return number(en, zh, unit, -high, high, stalls=True, **more)


def integer(en: str, zh: str, low: int, high: int, **more: Any) -> Field:
    return Field("integer", Msg(en, zh), "", Decimal(low), Decimal(high), **more)


def text(en: str, zh: str, **more: Any) -> Field:
    return Field("text", Msg(en, zh), **more)


def flag(en: str, zh: str, **more: Any) -> Field:
    return Field("flag", Msg(en, zh), **more)


def condition(en: str, zh: str) -> Field:
    return flag(en, zh, expected=True)


def choice(en: str, zh: str, choices: Mapping[str, Words], **more: Any) -> Field:
    return Field("choice", Msg(en, zh), choices=choices, **more)


def day(en: str, zh: str, **more: Any) -> Field:
    return Field("date", Msg(en, zh), **more)


def moment(en: str, zh: str) -> Field:
    return Field("time", Msg(en, zh))


def verbatim(en: str, zh: str) -> Field:
    """Text that only the program writes, of any length, kept exactly."""
    return Field("verbatim", Msg(en, zh))


def section(en: str, zh: str, **more: Any) -> Field:
    return Field("section", Msg(en, zh), **more)
