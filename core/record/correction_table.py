"""A standard's table of corrections: what makes one sound, reading one from text, and looking a reading up in it."""

import re
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from decimal import Decimal, DecimalTuple
from itertools import pairwise
from typing import NamedTuple

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.parsing import parse_number, tidy
from core.record.fields import number
from core.record.standards import SIGN, Standard

Row = tuple[Decimal, Decimal]  # an indication and its correction

INDICATION, CORRECTION = number("Indication", "示值"), number("Correction", "修正值", hint=SIGN)
_LARGEST_SHARE = Decimal("0.2")  # of the largest indication: no standard's MPE may be more
_LARGEST_OF_A_TEMPERATURE = 5
_SPARE_PLACES = Decimal("0E-15")  # a conversion keeps only as many digits as it is given


class Corrected(Decimal):
    """A reading with its correction added."""

    raw: Decimal

    @classmethod
    def of(cls, raw: Decimal, correction: Decimal) -> "Corrected":
        value = cls(raw + correction)
        value.raw = raw
        return value

    def as_tuple(self) -> DecimalTuple:
        """The digits as read, which `last_digit` takes for the resolution: a correction makes no display finer."""
        return self.quantize(self.raw).as_tuple()


class CorrectionTable(NamedTuple):
    """In the readings' unit, by rising indication."""

    rows: Sequence[Row]
    step: Decimal  # the finest place that its corrections are given to

    def overlaps(self, other: "CorrectionTable") -> bool:
        return self.rows[0][0] <= other.rows[-1][0] and other.rows[0][0] <= self.rows[-1][0]

    def correction(self, reading: Decimal, *, interpolated: bool = True) -> Decimal | None:
        """Linear between two rows, and None beyond the first and the last."""
        n = bisect_left(self.rows, reading, key=lambda row: row[0])
        if n < len(self.rows) and self.rows[n][0] == reading:
            return self._rounded(self.rows[n][1], reading)
        if not interpolated or n in (0, len(self.rows)):
            return None
        (low, at_low), (high, at_high) = self.rows[n - 1 : n + 1]
        return self._rounded(at_low + (at_high - at_low) * (reading - low) / (high - low), reading)

    def _rounded(self, correction: Decimal, reading: Decimal) -> Decimal:
        """Two places beyond the reading and one beyond the table, so that the printed sum is the one used."""
        places = max(_places(reading) + 2, 1 - self.step.adjusted())
        trimmed = round(correction, min(places, 18)).normalize()
        return round(trimmed, max(_places(trimmed), _places(reading))) + 0  # adding 0 drops the sign of −0


def _places(value: Decimal) -> int:
    return max(-int(value.as_tuple().exponent), 0)


def rows_of(standard: Standard) -> list[Row]:
    """Its table as stored, as far as the two lists pair up."""
    return list(zip(standard.indications, standard.corrections, strict=False))


def checked_rows(rows: Iterable[Row], unit: str) -> list[Row]:
    """The rows by rising indication. It refuses a repeated indication, and true values given as corrections."""
    ordered = sorted(rows)
    for (one, _), (other, _) in pairwise(ordered):
        if one == other:
            raise CalbenchError(Msg("the indication {i} is given twice", "示值 {i} 重复出现", i=f"{one:f}"))
    largest = _LARGEST_SHARE * max((abs(indication) for indication, _ in ordered), default=0)
    for indication, correction in ordered:
        if abs(correction) > (_LARGEST_OF_A_TEMPERATURE if units.dimension(unit) == "temperature" else largest):
            en = "{c} at {i} is too large for a correction; give the true value minus the indication"
            zh = "示值 {i} 处的修正值 {c} 过大；应填实际值减去示值"
            raise CalbenchError(Msg(en, zh, c=f"{correction:f}", i=f"{indication:f}"))
    return ordered


def table_in(standard: Standard, unit: str) -> CorrectionTable:
    """Its table converted to `unit`, or an error that says why it cannot be used."""
    own = standard.own_unit
    if len(standard.indications) != len(standard.corrections):
        en, zh = "it has {a} indications and {b} corrections", "有 {a} 个示值、{b} 个修正值"
        raise CalbenchError(Msg(en, zh, a=len(standard.indications), b=len(standard.corrections)))
    if not own:
        raise CalbenchError(Msg("its unit is not given", "未给出示值单位"))

    def converted(value: Decimal) -> Decimal:
        return round(units.convert(value + _SPARE_PLACES, own, unit), 12) if abs(value) < 10**9 else _too_large(value)

    def interval(value: Decimal) -> Decimal:
        return converted(value) - converted(Decimal(0))

    rows = checked_rows(rows_of(standard), own)
    step = Decimal(1).scaleb(-max(map(_places, standard.corrections)))
    return CorrectionTable([(converted(at), interval(by)) for at, by in rows], interval(step))


def _too_large(value: Decimal) -> Decimal:
    raise CalbenchError(Msg("{v} is far out of any range", "{v} 远超任何量程", v=f"{value:f}"))


def parse_difference(text: str, unit: str) -> Decimal:
    """A difference in `unit`, converting a unit typed after it: 0.1 K is 0.1 °C."""
    value = parse_number(text, unit)
    suffix = re.search(r"[^\d\s.,]+$", tidy(text))
    return value - parse_number(f"0.000000 {suffix[0]}", unit).normalize() if suffix else value


def parse_rows(text: str, unit: str) -> list[Row]:
    """Lines of an indication and its correction. A first line with no digit is a heading, unless it heads errors."""
    lines = {n: line for n, line in enumerate(text.splitlines(), 1) if line.strip()}
    rows = []
    for n, line in lines.items():
        try:
            if len(lines) > 1 and n == min(lines) and not re.search(r"\d", line):
                _check_heading(line, unit)
            else:
                rows.append(_parse_row(line, unit))
        except CalbenchError as error:
            raise (error.within(Msg("line {n}", "第 {n} 行", n=n)) if len(lines) > 1 else error) from None
    return rows


def _check_heading(line: str, unit: str) -> None:
    if re.search(r"error|deviation|误差|偏差", line, re.IGNORECASE):
        en = "these are errors; a correction is the error with the opposite sign"
        raise CalbenchError(Msg(en, "这一列是误差；修正值与误差大小相等、符号相反"))
    for word in re.split(r"[\s;,()\[\]]+|^[^/]*?/|(?<=[\t;])[^/\t;]*/", tidy(line.replace("\t", ";"))):
        if units.canonical(word) not in (None, units.canonical(unit)):
            en, zh = "its heading says {a}, but the table is in {b}", "表头单位为 {a}，而修正表单位为 {b}"
            raise CalbenchError(Msg(en, zh, a=word, b=unit))


def _parse_row(line: str, unit: str) -> Row:
    plain = tidy(line.strip().replace("\t", ";"))
    cells = plain.split(";") if ";" in plain else re.split(r",? +(?=[-+.\d])", plain)
    if len(cells) == 1 and re.fullmatch(r"[^,]+,(?:[-+][^,]+|[^,]*\.[^,]*)", plain):  # that comma is no decimal mark
        cells = plain.split(",")
    if len(cells) != 2:
        en = "two numbers are needed, the indication and its correction, with a blank between"
        raise CalbenchError(Msg(en, "需要两个数：示值和修正值，以空格分隔"))
    indication, correction = parse_number(cells[0], unit), parse_difference(cells[1], unit)
    return Decimal(INDICATION.check(indication)), Decimal(CORRECTION.check(correction))
