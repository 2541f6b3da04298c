"""From the wet gases' relative density to the dry one's: formulas (4) to (6)."""

from typing import Any

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed
from core.procedures.gas_density import properties
from core.procedures.gas_density.model import AT, GasSession
from core.procedures.procedure import need, need_room, shown
from core.results.evaluation import Evaluation, Table, quantities

WATER = Msg("Water temperature", "水温")
_ROOMS_FOR_WATER = Msg("Water temperature (the room's)", "水温（取环境温度）")
_SWAPPED = Msg(
    "The head at the lower mark is the smaller; are the two swapped?", "下部刻线的水位差小于上部刻线；两者是否填反？"
)


def correction(wet: Any, vapour: Any, saturation_pa: Any, barometer_pa: Any, head_pa: Any) -> Any:
    return vapour * saturation_pa / (barometer_pa + head_pa - saturation_pa) * (wet - 1)  # (5)


class Drying(Struct, frozen=True):
    """What formula (5) needs."""

    oxygen: float
    vapour: float  # d′ₛ
    water_c: float
    saturation_pa: float
    barometer_pa: float
    head_pa: float

    def correction(self, wet: float) -> float:
        return float(correction(wet, self.vapour, self.saturation_pa, self.barometer_pa, self.head_pa))


def drying(session: GasSession, out: Evaluation, oxygen: float | None) -> Drying | None:
    """Reports each value that it is made of, as far as the record goes. `oxygen` is the air's mole fraction."""
    need_room(session, out)
    need(session, out, *([] if oxygen else [AT.setup.oxygen_fraction]), AT.setup.head_lower_mm, AT.setup.head_upper_mm)
    setup, barometer = session.setup, session.environment.pressure_pa()
    if barometer is None or oxygen is None:
        return None
    by_formula = setup.vapour_density == "formula"
    vapour = (properties.vapour_by_formula if by_formula else properties.vapour_by_table)(oxygen, barometer)
    out.keep("vapour_relative_density", vapour, "")
    water = session.environment.temperature_c if setup.water_temperature_c is None else setup.water_temperature_c
    coldest, warmest = properties.SATURATION_RANGE_C
    if water is None or not coldest <= float(water) <= warmest:
        need(session, out, AT.setup.water_temperature_c)
        return None
    saturation = properties.saturation_pressure(float(water))
    out.keep("saturation_pressure_pa", saturation, "Pa")
    if setup.head_lower_mm is None or setup.head_upper_mm is None:
        return None
    if setup.head_lower_mm < setup.head_upper_mm:
        out.warn(_SWAPPED)
    head = 9.81 * float(setup.head_lower_mm + setup.head_upper_mm) / 2  # (6)
    return Drying(oxygen, vapour, float(water), saturation, barometer, head)


def intermediate_table(session: GasSession, found: Drying, *more: tuple[Words, Words, str]) -> Table:
    at, water = AT.setup, session.setup.water_temperature_c
    annex = "E" if session.setup.vapour_density == "formula" else "B"
    rows: list[tuple[Words, Words, str]] = [
        *shown(session, at.oxygen_fraction, at.nitrogen_purity_pct, at.head_lower_mm, at.head_upper_mm),
        (_ROOMS_FOR_WATER, f"{session.environment.temperature_c:f}", "°C")
        if water is None
        else (WATER, f"{water:f}", "°C"),
        *shown(session, AT.environment.pressure_correction_pa),
        (Msg("Mean gas pressure P_p", "气体平均压力 P_p"), fixed(found.head_pa, 0), "Pa"),
        (Msg("Corrected barometer B", "修正后大气压 B"), fixed(found.barometer_pa, 0), "Pa"),
        (Msg("Saturation pressure S (annex C)", "饱和水蒸气压 S（附录 C）"), fixed(found.saturation_pa, 0), "Pa"),
        (Msg("Vapour d′_s (annex {a})", "水蒸气相对密度 d′_s（附录 {a}）", a=annex), fixed(found.vapour, 5), ""),
    ]
    return quantities(Msg("Intermediate values", "中间量"), [*rows, *more])
