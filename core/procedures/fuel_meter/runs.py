"""One run: its true quantity (7.3), and whether it has to be repeated."""

from decimal import Decimal
from typing import Any

from core.base.i18n import Msg
from core.metrology.rounding import against, within
from core.metrology.statistics import error_pct
from core.procedures.fuel_meter.model import FuelSession, Point, Run
from core.procedures.procedure import setting

FLOW_TOLERANCE_PCT = 5  # 7.2.3.1
TEMPERATURE_TOLERANCE_C = Decimal("0.5")  # 6.3.3


def air_density(session: FuelSession) -> float | None:
    entered = session.setup.air_density_kg_m3
    return float(entered) if entered else session.environment.air_density()


def buoyancy(air: Any, liquid: Any, weights: float) -> Any:
    return (1 - air / weights) / (1 - air / liquid)  # (3)


def true_quantity(session: FuelSession, run: Run) -> float | None:
    """What passed through the meter; None while a value that the method needs is absent."""
    setup = session.setup
    needed = [getattr(setup, n) for n in session.constants.split()] + [
        getattr(run, n) for n in session.run_readings.split()
    ]
    if not session.method or run.standard is None or None in needed:
        return None
    if session.method == "gravimetric":
        air, liquid = air_density(session), float(setup.liquid_density_kg_m3 or 0)
        return air and float(run.standard) * buoyancy(air, liquid, setting(setup, "weights_density_kg_m3"))
    at_meter, at_standard = (run.meter_temperature_c or 0), (run.standard_temperature_c or 0)
    master = setup.master_factor if session.method == "master-meter" else None  # (4)
    standard = master or 1 + (setup.standard_expansion_per_c or 0) * (at_standard - 20)  # (1)
    if session.by_mass:  # a mass neither expands nor compresses
        return float(run.standard * standard)
    thermal = 1 + (setup.liquid_expansion_per_c or 0) * (at_meter - at_standard)
    pressure = (run.meter_pressure_kpa or 0) - (run.standard_pressure_kpa or 0)
    return float(
        run.standard * standard * thermal * (1 - (setup.liquid_compressibility_per_kpa or 0) * pressure)
    )  # (2)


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
