"""What both parts ask: the level to set, whether it is the one named, and the equipment's figures."""

from collections.abc import Callable
from decimal import Decimal
from functools import partial

from core.base.i18n import Msg
from core.metrology.rounding import Real, significant
from core.procedures.evidence import off_nominal
from core.procedures.pitot_tube.model import AT, levels
from core.record.fields import Num
from core.record.places import Place
from core.workflow.steps import Changes, Form, Slot, optional, slot

_AT = AT.auxiliary
TUBE_GAUGE = (_AT.gauge_resolution_pa, _AT.gauge_mpe_pa, _AT.gauge_mpe_pct)
REFERENCE_GAUGE = (_AT.reference_resolution_pa, _AT.reference_mpe_pa, _AT.reference_mpe_pct)
AIR = (_AT.thermometer_mpe_c, _AT.thermometer_resolution_c, _AT.barometer_mpe_pct, _AT.hygrometer_mpe_pct)

Question = Callable[[Decimal], Msg | None]


def equipment(key: str, group: Msg, *places: Place) -> Form:
    return Form(
        key=key,
        group=group,
        title=Msg("Gauges and other equipment", "配套设备的计量特性"),
        instruction=Msg(
            "These enter the uncertainty. One left empty is left out of it.", "以下各项计入不确定度；留空则不计入。"
        ),
        clause="6.2",
        slots=optional(*places),
    )


def band(least: Num, greatest: Num, place: int, unit: str) -> Msg:
    """What to set for the point at `place`."""
    bands = levels(least, greatest)
    if place >= len(bands):
        return Msg("the level agreed", "约定的校准点")
    return Msg("{a}~{b} {u}", " {a}～{b} {u}", a=bands[place][0], b=bands[place][1], u=unit)


def nominal_slot(at: Place, least: Num, greatest: Num, place: int, seeds: Changes) -> Slot:
    """It suggests the middle of its band, and questions a value in none of the three, which may come in any order."""
    bands = levels(least, greatest)
    if place >= len(bands):
        return slot(at, seeds=seeds, tolerance=None)
    middle = (sum(bands[place]) / Decimal(2)).normalize() + 0
    return slot(at, seeds=seeds, suggestion=middle, tolerance=None, question=partial(_outside, bands))


def _outside(bands: list[tuple[Decimal, Decimal]], value: Decimal) -> Msg | None:
    if any(low <= value <= high for low, high in bands):
        return None
    return Msg("{v} is at none of the three levels", "{v} 不在规定的三个校准区间内", v=f"{value:f}")


def not_as_named(nominal: Decimal, unit: str, measured: Real) -> Msg | None:
    if not off_nominal(measured, nominal):
        return None
    en, zh = "{m} {u} is over 10 % from the {n} {u} named", "实测 {m} {u}，与标称的 {n} {u} 相差超过 10 %"
    shown = f"{measured:f}" if isinstance(measured, Decimal) else significant(measured, 3)
    return Msg(en, zh, m=shown, n=f"{nominal:f}", u=unit)
