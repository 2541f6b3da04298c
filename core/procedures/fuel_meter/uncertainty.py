"""The budget of one point's error: annexes C and D, and the terms beyond them that the session gives."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from decimal import Decimal
from typing import Any

from core.base.i18n import Msg
from core.metrology.statistics import mean
from core.metrology.uncertainty import Budget, Input, budget, normal, rectangular, scatter, triangular
from core.procedures.fuel_meter.model import AT, FuelSession, Point, Run
from core.procedures.fuel_meter.runs import (
    air_density,
    at_the_meter,
    buoyancy,
    counted_runs,
    measure_expansion,
    named_flow,
)
from core.procedures.procedure import setting
from core.record.fields import Num
from core.record.places import field_of
from core.record.standards import registered

Term = tuple[str, Input]  # the quantity of the model that an input shifts, and that input
Shifts = Mapping[str, Any]  # by that name; zero where no input shifts it

_ENDS = {"meter": Msg("at the meter", "油耗仪处"), "standard": Msg("at the standard", "标准器处")}


def standard_resolution(session: FuelSession) -> Num:
    """As entered, or else as registered. Only a measure, filled to its mark, can have none."""
    entered = session.setup.standard_resolution
    if entered or (entered is not None and session.method == "volumetric"):
        return entered
    return registered(session.standards, "quantity", "resolution", session.setup.unit)


def thermometer_figures(session: FuelSession) -> tuple[Num, Num]:
    """The thermometers' MPE and resolution, as entered or else as registered. A mass depends on neither."""
    if session.by_mass:
        return None, None
    return (
        session.setup.thermometer_mpe_c or registered(session.standards, "thermometer", "mpe", "°C"),
        session.setup.thermometer_resolution_c or registered(session.standards, "thermometer", "resolution", "°C"),
    )


def meter_step(session: FuelSession, step: Decimal) -> Input:
    """The meter is read at the start and at the end (annex D, 3.2)."""
    return triangular(field_of(AT.setup.resolution).label, step, session.setup.unit)


def standard_step(session: FuelSession, step: Decimal) -> Input:
    """A master meter is read twice too; a tared scale or a drained measure only once."""
    label, unit = field_of(AT.setup.standard_resolution).label, session.setup.unit
    return triangular(label, step, unit) if session.method == "master-meter" else rectangular(label, step / 2, unit)


def point_budget(session: FuelSession, point: Point, errors: list[float], quantity: float) -> Budget | None:
    """`quantity` is the mean true quantity. None while the standard's U is unknown."""
    setup, runs = session.setup, counted_runs(session, point)
    if not setup.standard_u_rel_pct or not setup.standard_k:
        return None
    terms: list[Term] = [
        ("error", scatter(Msg("Repeatability", "重复性"), errors, "%")),
        ("standard", normal(Msg("Standard", "标准器"), setup.standard_u_rel_pct / setup.standard_k, "%")),
        *(_weighing_terms(session) if session.method == "gravimetric" else ()),
        *_resolution_terms(session),
        *(() if session.by_mass else _volume_terms(session)),
    ]
    read, nominal = _mean_of(runs, "standard"), _correction(session, runs, defaultdict(float))

    def error(*values: Any) -> Any:
        shift: dict[str, Any] = defaultdict(float)
        for (name, _), value in zip(terms, values, strict=True):
            shift[name] = shift[name] + value
        standard = (1 + shift["standard"] / 100) * (1 + shift["standard_reading"] / read)
        true = standard * _correction(session, runs, shift) / nominal
        # Laid about a ratio of 1, as in the annexes, whose sensitivity to the standard is −1.
        return shift["error"] + 100 * ((1 + shift["meter_reading"] / quantity) / true - 1)

    label = Msg("error at {q}", "{q} 点示值误差", q=named_flow(session, point))
    return budget(label, "%", error, [term for _, term in terms])


def _weighing_terms(session: FuelSession) -> Iterator[Term]:
    liquid, air = (
        setting(session, AT.setup.liquid_density_u_rel_pct),
        setting(session, AT.setup.air_density_half_width_pct),
    )
    yield "liquid_density", normal(Msg("Liquid density", "液体密度"), liquid / 2, "%")
    yield "air_density", rectangular(Msg("Air density", "空气密度"), air, "%")


def _resolution_terms(session: FuelSession) -> Iterator[Term]:
    if session.setup.resolution:
        yield "meter_reading", meter_step(session, session.setup.resolution)
    if step := standard_resolution(session):
        yield "standard_reading", standard_step(session, step)


def _volume_terms(session: FuelSession) -> Iterator[Term]:
    """The two ends have an instrument each, so their errors are independent."""
    setup, (mpe, step) = session.setup, thermometer_figures(session)
    for end, where in _ENDS.items():
        if mpe:
            yield f"{end}_temperature", rectangular(Msg("Thermometer {w}", "{w}温度计", w=where), mpe, "°C")
        if step:
            label = Msg("Thermometer's resolution {w}", "{w}温度计分辨力", w=where)
            yield f"{end}_temperature", rectangular(label, step / 2, "°C")
        open_to_air = end == "standard" and session.method == "volumetric"  # 7.3.1
        if setup.gauge_mpe_kpa and setup.liquid_compressibility_per_kpa and not open_to_air:
            yield f"{end}_pressure", rectangular(Msg("Gauge {w}", "{w}压力表", w=where), setup.gauge_mpe_kpa, "kPa")
    if width := setup.liquid_expansion_half_width_pct:
        yield "liquid_expansion", rectangular(field_of(AT.setup.liquid_expansion_per_c).label, width, "%")
    if session.method == "volumetric" and (width := setup.standard_expansion_half_width_pct):
        yield "standard_expansion", rectangular(field_of(AT.setup.standard_expansion_per_c).label, width, "%")
    if setup.liquid_compressibility_per_kpa and (width := setup.compressibility_half_width_pct):
        yield "compressibility", rectangular(field_of(AT.setup.liquid_compressibility_per_kpa).label, width, "%")


def _correction(session: FuelSession, runs: list[Run], shift: Shifts) -> Any:
    """What formulas (1) to (3) multiply the standard's reading by, at the runs' mean conditions."""
    setup = session.setup

    def scaled(value: Num | float, name: str) -> Any:
        return float(value or 0) * (1 + shift[name] / 100)

    if session.method == "gravimetric":
        air, liquid = scaled(air_density(session), "air_density"), scaled(setup.liquid_density_kg_m3, "liquid_density")
        return buoyancy(air, liquid, setting(session, AT.setup.weights_density_kg_m3))
    if session.by_mass:
        return 1
    t_m, t_s = (_mean_of(runs, f"{end}_temperature_c") + shift[f"{end}_temperature"] for end in _ENDS)
    p_m, p_s = (_mean_of(runs, f"{end}_pressure_kpa") + shift[f"{end}_pressure"] for end in _ENDS)
    expansion = scaled(setup.liquid_expansion_per_c, "liquid_expansion")
    compressibility = scaled(setup.liquid_compressibility_per_kpa, "compressibility")
    of_liquid = at_the_meter(expansion, t_m - t_s, compressibility, p_m - p_s)
    if session.method == "master-meter":
        return of_liquid
    return of_liquid * measure_expansion(scaled(setup.standard_expansion_per_c, "standard_expansion"), t_s)


def _mean_of(runs: list[Run], name: str) -> float:
    return mean([getattr(run, name) or 0 for run in runs])
