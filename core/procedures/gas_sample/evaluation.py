"""Results of a measurement of fuel gas."""

from functools import partial

from core.base.i18n import Msg
from core.metrology.uncertainty import Budget
from core.procedures.evidence import ask, ask_standards
from core.procedures.gas_density import evaluation as shared
from core.procedures.gas_density.budget import with_timing
from core.procedures.gas_density.drying import drying, intermediate_table
from core.procedures.gas_density.tables import WETTED
from core.procedures.gas_sample.budget import DENSITY, WOBBE, density_budget, meter_factor, wobbe_budget
from core.procedures.gas_sample.meter import doubts
from core.procedures.gas_sample.model import AIR_OXYGEN, AT, SampleSession
from core.procedures.procedure import shown
from core.results.evaluation import Evaluation, quantities

FORMULAS = (*shared.FORMULAS[:2], "δ = 2 · |d_1 − d_2| / (d_1 + d_2) × 100 %;  d = (d_1 + d_2) / 2;  W = H / √d")
_ROOM_AIR = Msg("Both gases are wetted. “Air” is room air.", "两种气体均经润湿；“空气”指环境空气。")
_ONLY_THE_FORMULAS = Msg(
    "The measurement follows this specification's formulas (1) to (7). No conformity with GB/T 12206 is claimed.",
    "测量采用本规范的公式（1）～（7），不声明符合 GB/T 12206。",
)
_AT_ANOTHER_DENSITY = Msg(
    "The meter was calibrated with nitrogen alone; its relative error is taken to hold for this gas.",
    "密度计仅用氮气校准；假定其相对误差对该样气同样适用。",
)
_GIVEN_H = Msg(
    "The calorific value was supplied, not measured here. W has its basis and reference conditions.",
    "热值为提供的数据，非本次测得；华白数的高、低位及参比条件与之相同。",
)
_NO_U_OF_H = Msg(
    "The calorific value has no stated uncertainty, so W has none.", "未给出热值的不确定度，故不给出华白数的不确定度。"
)


def evaluate(session: SampleSession, out: Evaluation) -> None:
    out.formulas += FORMULAS
    out.subject = session.sample.point
    ask(session, out, AT.sample.point)
    sets = shared.timed_sets(session, out, _ROOM_AIR if session.against_room_air else WETTED)
    if sets is None:
        return
    ask(session, out, AT.setup.reference_gas, AT.checks.vented)
    ask_standards(session, out, *([] if session.against_room_air else ["gas"]))
    out.deviations += doubts(session)
    oxygen = AIR_OXYGEN if session.against_room_air else session.setup.oxygen_fraction
    found = drying(session, out, float(oxygen) if oxygen else None)
    if found:
        out.tables.append(intermediate_table(session, found))
    densities = shared.dry_densities(session, out, sets, found)
    _describe(session, out)
    if found and densities:
        density = with_timing(session, out, sets, partial(density_budget, session, found))
        _report_density(session, out, density)
        shared.report_repeatability(out, densities.dry)
        _report_wobbe(session, out, density)


def _describe(session: SampleSession, out: Evaluation) -> None:
    at, meter = AT.sample, AT.meter
    sample = shown(session, at.point, at.gas, at.taken, at.calorific_value_mj_m3, AT.setup.reference_gas)
    calibration = shown(session, meter.certificate, meter.calibrated, meter.due, meter.error_pct, meter.expanded_pct)
    out.tables.append(quantities(Msg("Sample", "样品"), sample, certificate=True))
    out.tables.append(quantities(Msg("Meter's calibration", "密度计的校准"), calibration, certificate=True))


def _report_density(session: SampleSession, out: Evaluation, density: Budget) -> None:
    allowed = (session.sample.lowest, session.sample.highest)
    out.headline = out.report_in_range("relative_density", DENSITY, density.value, "", density.expanded, *allowed)
    out.report_budget("expanded_uncertainty", density)
    out.warn(_ONLY_THE_FORMULAS)
    if session.meter.error_pct is not None:
        out.warn(_AT_ANOTHER_DENSITY)
    if meter_factor(session) != 1:
        en, zh = "d is corrected for the meter's error of {e} %.", "d 已按密度计的示值误差 {e} % 修正。"
        out.warn(Msg(en, zh, e=f"{session.meter.error_pct:f}"))


def _report_wobbe(session: SampleSession, out: Evaluation, density: Budget) -> None:
    calorific_value, u_rel_pct = session.sample.calorific_value_mj_m3, session.sample.calorific_u_rel_pct
    if not calorific_value or density.value <= 0:
        return
    wobbe = wobbe_budget(float(calorific_value), float(u_rel_pct or 0), density)
    out.report_value("wobbe_index_mj_m3", WOBBE, wobbe.value, wobbe.unit, wobbe.expanded if u_rel_pct else None)
    out.warn(_GIVEN_H)
    if u_rel_pct:
        out.report_budget("wobbe_expanded_uncertainty_mj_m3", wobbe)
    else:
        out.warn(_NO_U_OF_H)
