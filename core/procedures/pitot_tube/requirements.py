"""The text's requirements on the laboratory: each is shown by the record, or is a deviation, or signing asks for it."""

from collections.abc import Sequence
from decimal import Decimal
from math import sqrt

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import Real, significant, with_unit, within
from core.metrology.statistics import last_digit, mean
from core.metrology.uncertainty import COVERAGE_FACTOR
from core.procedures.evidence import ask, ask_resolution, ask_standards, not_the_one_named, off_nominal
from core.procedures.pitot_tube.auxiliary import Auxiliary
from core.procedures.pitot_tube.budget import figure
from core.procedures.pitot_tube.duct import area_and_hydraulic_diameter, sizes
from core.procedures.pitot_tube.flow import FlowResult
from core.procedures.pitot_tube.model import AT, MOUNTING, THREE, TRAVERSE_POINTS, PitotSession, levels
from core.procedures.pitot_tube.positions import Measured
from core.procedures.pitot_tube.velocity import SpeedResult
from core.record.fields import Num
from core.record.places import Place
from core.record.tree import members
from core.results.evaluation import Evaluation

_NAMED = 4  # positions that a note lists


def check_conditions(session: PitotSession, out: Evaluation) -> None:
    """6.1 and table 4. An entered figure outside its range is a deviation already; one of a standard's is made one."""
    ask(session, out, AT.checks.undisturbed, AT.checks.climate, AT.checks.facility)
    for name, member in members(Auxiliary).items():
        field, value = member.field, figure(session, getattr(AT.auxiliary, name))
        if getattr(session.auxiliary, name) is None and field.unusual(value):
            en, zh = "{f} is {v}; the specification asks for {r}.", "{f}为 {v}，规范要求 {r}。"
            had, wanted = (with_unit(text, field.unit) for text in (f"{value:f}", field.usual_range()))
            out.deviations.append(Msg(en, zh, f=field.label, v=had, r=wanted))


def check_velocity(session: PitotSession, speeds: list[SpeedResult], out: Evaluation) -> None:
    setup = session.setup
    ask(session, out, *MOUNTING, AT.setup.min_m_s, AT.setup.max_m_s)
    ask_standards(session, out, "velocity")
    expanded = _at_k_2(setup.reference_u_rel_pct, setup.reference_k)
    if expanded > 1:
        en = "The reference's U is {u} % (k = 2); table 3 asks for ≤ 1 %."
        zh = "流速标准器的扩展不确定度为 {u} %（k = 2），表 3 要求 ≤ 1 %。"
        out.deviations.append(Msg(en, zh, u=significant(expanded, 3)))
    if setup.accuracy_class and 2 * expanded > setup.accuracy_class:
        en = "The reference's U is over half of the tube's MPE (table 3)."
        out.deviations.append(Msg(en, "流速标准器的不确定度超过被校皮托管允许误差的 1/2（表 3）。"))
    _check_levels(out, [speed.nominal for speed in speeds], setup.min_m_s, setup.max_m_s, "m/s", "7.2.3.1")
    for n, speed in enumerate(speeds, 1):
        name = Msg("Speed {n}", "流速点 {n}", n=n)
        _check_nominal(out, name, speed.tunnel_speeds, speed.nominal, "m/s")
        _note_no_pressure(out, name, speed.positions)
    for place, readings, power in (
        (AT.auxiliary.gauge_resolution_pa, "tube_pa", 0.5),
        (AT.auxiliary.reference_resolution_pa, "reference_pa", 0.5),
        (AT.auxiliary.laser_resolution_m_s, "reference_m_s", 1),
    ):
        if not figure(session, place):
            _ask_if_coarse(out, place, speeds, readings, power)


def check_flow(session: PitotSession, flows: list[FlowResult], out: Evaluation) -> None:
    duct, at = session.duct, AT.duct
    ask(session, out, at.upstream_d, at.downstream_d, at.min_m3_h, at.max_m3_h)
    ask_standards(session, out, "flow")
    if sizes(duct) and not within(1, area_and_hydraulic_diameter(duct)[1]):
        en = "The duct's hydraulic diameter is under 1 m (table 3)."
        out.deviations.append(Msg(en, "试验管道的水力直径小于 1 m（表 3）。"))
    if duct.accuracy_class and 3 * _at_k_2(duct.standard_u_rel_pct, duct.standard_k) > duct.accuracy_class:
        en = "The flow standard's U is over a third of the tube's MPE (table 3)."
        out.deviations.append(Msg(en, "流量标准装置的扩展不确定度超过被校皮托管允许误差的 1/3（表 3）。"))
    _check_levels(out, [flow.nominal_m3_h for flow in session.flows], duct.min_m3_h, duct.max_m3_h, "m³/h", "7.2.4.2")
    for n, result in enumerate(flows, 1):
        name, flow = Msg("Flow {n}", "流量点 {n}", n=n), result.flow
        _check_nominal(out, name, [q for t in flow.traverses for q in t.standard_flows], flow.nominal_m3_h, "m³/h")
        velocities = [v for traverse in flow.traverses for point in traverse.velocity_m_s for v in point]
        if stalled := sum(v <= 0 for v in velocities):
            en, zh = "{f}: {n} of the tube's readings are zero or less.", "{f}：皮托管有 {n} 个读数不大于零。"
            out.warn(Msg(en, zh, f=name, n=stalled))
        if result.expanded and not session.auxiliary.velocity_resolution_m_s and mean(velocities) > 0:
            from_digit = _from_digit(last_digit(velocities), velocities)
            ask_resolution(out, AT.auxiliary.velocity_resolution_m_s, from_digit, result.expanded)
    _check_read_at_each_point(session, flows, out)


def _at_k_2(expanded: Num, k: Num) -> Decimal:
    return COVERAGE_FACTOR * (expanded or Decimal(0)) / (k or COVERAGE_FACTOR)


def _check_levels(out: Evaluation, nominals: list[Num], least: Num, greatest: Num, unit: str, clause: str) -> None:
    named = [value for value in nominals if value]
    if len(named) < THREE:
        return
    empty = [(low, high) for low, high in levels(least, greatest) if not any(low <= value <= high for value in named)]
    for low, high in empty:
        en, zh = "No point lies in {a}~{b} {u} ({c}).", "没有位于 {a}～{b} {u} 的校准点（{c}）。"
        out.deviations.append(Msg(en, zh, a=low, b=high, u=unit, c=clause))
    if not empty and len(set(named)) < THREE:
        en, zh = "Fewer than three of the points differ ({c}).", "不同的校准点少于 3 个（{c}）。"
        out.deviations.append(Msg(en, zh, c=clause))


def _check_nominal(out: Evaluation, name: Words, measured: Sequence[float], nominal: Num, unit: str) -> None:
    """By the farthest, so that a mean does not hide a stretch at another speed."""
    if not nominal or not measured:
        return
    farthest = max(measured, key=lambda value: abs(value - float(nominal)))
    if off_nominal(farthest, nominal):
        out.deviations.append(not_the_one_named(name, farthest, nominal, unit))


def _listed(positions: list[Measured]) -> Msg:
    more = Msg(" and {n} more", "及另外 {n} 个位置", n=len(positions) - _NAMED)
    return join((join(m.where for m in positions[:_NAMED]), more if positions[_NAMED:] else ""), "")


def _note_no_pressure(out: Evaluation, name: Msg, positions: list[Measured]) -> None:
    if stalled := [m for m in positions if m.error is not None and not m.coefficient]:
        en = "{s}: the tube showed a pressure of zero or less at {p}. There is no coefficient, and the velocity is 0."
        zh = "{s}：被校皮托管差压不大于零（{p}），该处无校准系数，流速按 0 计。"
        out.warn(Msg(en, zh, s=name, p=_listed(stalled)))
    if unreferenced := [m for m in positions if m.error is None]:
        en = "{s}: the reference showed zero or less at {p}. There is no coefficient and no error (7.2.3.2)."
        zh = "{s}：标准器读数不大于零（{p}），该处无校准系数和示值误差（7.2.3.2）。"
        out.deviations.append(Msg(en, zh, s=name, p=_listed(unreferenced)))


def _from_digit(step: Real, readings: Sequence[Decimal]) -> float:
    """The relative U, in %, that a resolution of `step` gives their mean."""
    return COVERAGE_FACTOR * 100 * float(step) / sqrt(12) / mean(readings)


def _ask_if_coarse(out: Evaluation, place: Place, speeds: list[SpeedResult], member: str, power: float) -> None:
    """Velocity goes as the readings to that `power`. The note gives the axis's figures, if it is coarse there too."""
    coarse = []
    for speed in speeds:
        taken = [(m, readings) for m in speed.positions if m.expanded and (readings := getattr(m.position, member))]
        step = last_digit(value for _, readings in taken for value in readings) if taken else 0
        found = ((not m.steepness, power * _from_digit(step, readings), m.expanded or 0) for m, readings in taken)
        coarse += [(on_axis, from_digit, stated) for on_axis, from_digit, stated in found if from_digit > stated]
    if coarse:
        ask_resolution(out, place, *max(coarse)[1:])


def _check_read_at_each_point(session: PitotSession, flows: list[FlowResult], out: Evaluation) -> None:
    points = len(TRAVERSE_POINTS.get(session.duct.shape, ()))
    pairs = (pair for result in flows for pair in zip(result.flow.traverses, result.traverses, strict=True))
    counts = [len(traverse.standard_flows) for traverse, whole in pairs if whole]
    if short := sum(count < points for count in counts):
        en = "In {n} of the {t} traverses the standard flow was not read at each point (7.2.4.3 c)."
        zh = "{t} 轮测量中有 {n} 轮未在每个测点读取标准流量（7.2.4.3 c）。"
        out.deviations.append(Msg(en, zh, n=short, t=len(counts)))
