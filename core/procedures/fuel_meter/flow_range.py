"""The meter's flow range (3.1, 3.2), within which its error is defined (5.5)."""

import re
from decimal import Decimal
from typing import NamedTuple

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.parsing import tidy
from core.metrology.rounding import exact
from core.procedures.fuel_meter.model import FuelSession
from core.record.fields import Num

_NUMBER, _UNIT = r"(\d{1,9}(?:\.\d{1,9})?)", r"([^\W\d][^\s()~-]*?/[^\W\d]+?)"
_SPAN = re.compile(rf"\(? ?{_NUMBER} ?{_UNIT}? ?(?:[-~〜–—−至到]|to|\.\.\.?) ?{_NUMBER} ?\)? ?{_UNIT} ?\)?")


class FlowRange(NamedTuple):
    """In the session's unit per hour. One end may be unknown."""

    least: Num
    greatest: Num

    def holds(self, flow: Decimal) -> bool:
        return (self.least or 0) <= flow <= (self.greatest or flow)

    @property
    def shown(self) -> Msg:
        if self.least is None:
            return Msg("≤ {b}", "≤ {b}", b=self.greatest)
        if self.greatest is None:
            return Msg("≥ {a}", "≥ {a}", a=self.least)
        return Msg("{a} to {b}", "{a}～{b}", a=self.least, b=self.greatest)


def meters_range(session: FuelSession) -> FlowRange | None:
    """Each end as the set-up has it, or else as the instrument's entry reads."""
    setup = session.setup
    read = range_in_text(session.instrument.range, session.flow_unit) or FlowRange(None, None)
    least = read.least if setup.flow_min_per_h is None else setup.flow_min_per_h
    greatest = setup.flow_max_per_h or read.greatest
    return None if least is None and greatest is None else FlowRange(least, greatest)


def range_in_text(text: str, unit: str) -> FlowRange | None:
    """Only a text that is one span with a unit that converts, such as "(1~50) L/h". Nothing is guessed."""
    match = _SPAN.fullmatch(tidy(text))
    if not match:
        return None
    least, first_unit, greatest, last_unit = match.groups()
    try:
        ends = _converted(least, first_unit or last_unit, unit), _converted(greatest, last_unit, unit)
    except CalbenchError:
        return None
    return FlowRange(*ends) if ends[0] < ends[1] else None


def _converted(number: str, source: str, target: str) -> Decimal:
    """A nameplate's figure is exact, so it is padded against the rounding that suits a reading."""
    converted = units.convert(Decimal(number) * Decimal("1.000000000000"), source, target)
    return Decimal(f"{exact(float(converted)).normalize():f}")


def outside_range(session: FuelSession, flow: Decimal) -> Msg | None:
    """Says so if `flow` is outside the meter's range, as far as that is known."""
    span = meters_range(session)
    if not span or span.holds(flow):
        return None
    en, zh = "{q} {u} is outside the meter's range, {r} {u}", "{q} {u} 超出油耗仪的流量范围（{r} {u}）"
    return Msg(en, zh, q=flow, r=span.shown, u=session.flow_unit)
