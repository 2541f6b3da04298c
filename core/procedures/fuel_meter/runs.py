"""One run: its true quantity (7.3), and whether it has to be repeated."""

from decimal import Decimal
from typing import Any

from core.base.i18n import Msg
from core.metrology.rounding import against, significant, within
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


def measure_expansion(coefficient: Any, temperature: Any) -> Any:
    return 1 + coefficient * (temperature - 20)  # (1)


def at_the_meter(expansion: Any, warming: Any, compressibility: Any, overpressure: Any) -> Any:
    """From the liquid's volume at the standard to its volume at the meter."""
    return (1 + expansion * warming) * (1 - compressibility * overpressure)  # (2)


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
    expansion, compressibility = setup.liquid_expansion_per_c or 0, setup.liquid_compressibility_per_kpa or 0
    return float(at_standard * at_the_meter(expansion, warming, compressibility, overpressure))


def run_error(session: FuelSession, run: Run) -> float | None:
    """In %. A stalled meter's is −100, and a reversed one's is below that."""
    true = true_quantity(session, run)
    return error_pct(run.indicated, true) if true and run.indicated is not None else None  # (5)


def measured_flow(session: FuelSession, run: Run) -> float | None:
    """Per hour, by the standard; None for a run that was not timed."""
    true = true_quantity(session, run)
    return 3600 * true / float(run.duration_s) if true and run.duration_s else None


def stalled(run: Run) -> bool:
    """Whether the meter stood still, or ran backwards."""
    return run.indicated is not None and run.indicated <= 0


def counted_runs(session: FuelSession, point: Point) -> list[Run]:
    """Those that have an error and need not be repeated."""
    return [run for run in point.runs if run_error(session, run) is not None and not rejection(session, point, run)]


def named_flow(session: FuelSession, point: Point) -> str:
    """A point as texts name it: "10 L/h"."""
    return f"{point.flow_per_h:f} {session.flow_unit}" if point.flow_per_h else "?"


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
    return Decimal(measure_expansion(setup.standard_expansion_per_c or 0, run.standard_temperature_c or 0))


def rejection(session: FuelSession, point: Point, run: Run) -> Msg | None:
    """Why a run does not count."""
    if run.discarded:
        return Msg("discarded: {r}", "已舍弃：{r}", r=run.discarded)
    if run.start_temperature_c is not None and run.end_temperature_c is not None:
        change = run.end_temperature_c - run.start_temperature_c
        if not within(change, TEMPERATURE_TOLERANCE_C):
            return Msg("the liquid moved by {c} °C (limit ±0.5 °C)", "介质温度变化 {c} °C（限值 ±0.5 °C）", c=change)
    flow = measured_flow(session, run)
    if flow and point.flow_per_h:
        off = error_pct(flow, point.flow_per_h)
        if not within(off, FLOW_TOLERANCE_PCT):
            return Msg(
                "the flow was {o} % off, at {q} (limit ±5 %)",
                "实测流量 {q}，偏离 {o} %（限值 ±5 %）",
                q=f"{significant(flow, 3)} {session.flow_unit}",
                o=against(off, 1, FLOW_TOLERANCE_PCT),
            )
    return None
