"""One run: its true quantity (7.3), and whether it has to be repeated."""

from decimal import Decimal
from typing import Any

from core.base.i18n import Msg
from core.metrology.rounding import against, within
from core.metrology.statistics import error_pct
from core.procedures.fuel_meter.model import AT, FuelSession, Point, Run
from core.procedures.procedure import setting
from core.record.places import value_at

FLOW_TOLERANCE_PCT = 5  # 7.2.3.1
TEMPERATURE_TOLERANCE_C = Decimal("0.5")  # 6.3.3


def air_density(session: FuelSession) -> float | None:
    entered = session.setup.air_density_kg_m3
    return float(entered) if entered else session.environment.air_density()


def buoyancy(air: Any, liquid: Any, weights: float) -> Any:
    return (1 - air / weights) / (1 - air / liquid)  # (3)


def true_quantity(session: FuelSession, run: Run) -> float | None:
    """What passed through the meter; None while a value that the method needs is absent."""
    constants = [value_at(session, place) for place in session.constants]
    if not session.method or run.standard is None or None in (*constants, *session.run_readings(run)):
        return None
    if session.method == "gravimetric":
        return _weighed(session, run.standard)
    at_standard = run.standard * _standards_factor(session, run)
    if session.by_mass:  # a mass neither expands nor compresses
        return float(at_standard)
    setup = session.setup
    warming = (run.meter_temperature_c or 0) - (run.standard_temperature_c or 0)
    overpressure = (run.meter_pressure_kpa or 0) - (run.standard_pressure_kpa or 0)
    expansion = 1 + (setup.liquid_expansion_per_c or 0) * warming
    compression = 1 - (setup.liquid_compressibility_per_kpa or 0) * overpressure
    return float(at_standard * expansion * compression)  # (2)


def _weighed(session: FuelSession, scale_reading: Decimal) -> float | None:
    air = air_density(session)
    if air is None:
        return None
    liquid = float(session.setup.liquid_density_kg_m3 or 0)
    return float(scale_reading) * float(buoyancy(air, liquid, setting(session, AT.setup.weights_density_kg_m3)))


def _standards_factor(session: FuelSession, run: Run) -> Decimal:
    """From the standard's reading to what it really held."""
    setup = session.setup
    if session.method == "master-meter" and setup.master_factor:
        return setup.master_factor  # (4)
    return Decimal(1) + (setup.standard_expansion_per_c or 0) * ((run.standard_temperature_c or 0) - 20)  # (1)


def rejection(session: FuelSession, point: Point, run: Run) -> Msg | None:
    """Why a run does not count."""
    if run.discarded:
        return Msg("discarded: {r}", "已舍弃：{r}", r=run.discarded)
    if run.start_temperature_c is not None and run.end_temperature_c is not None:
        change = run.end_temperature_c - run.start_temperature_c
        if not within(change, TEMPERATURE_TOLERANCE_C):
            return Msg("the liquid moved by {c} °C (limit ±0.5 °C)", "介质温度变化 {c} °C（限值 ±0.5 °C）", c=change)
    true = true_quantity(session, run)
    if true and run.duration_s and point.flow_per_h:
        off = error_pct(3600 * true / float(run.duration_s), point.flow_per_h)
        if not within(off, FLOW_TOLERANCE_PCT):
            return Msg(
                "the flow was {o} % off (limit ±5 %)",
                "流量偏离 {o} %（限值 ±5 %）",
                o=against(off, 1, FLOW_TOLERANCE_PCT),
            )
    return None
