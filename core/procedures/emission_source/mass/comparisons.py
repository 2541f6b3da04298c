"""The balance against weights (7.2.2) and the timer against the standard timer (7.2.3)."""

from collections.abc import Sequence
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

from msgspec import structs

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed, significant
from core.metrology.statistics import last_digit, mean, range_deviation
from core.metrology.uncertainty import Input, budget, rectangular, scatter, triangular
from core.procedures.common_fields import NUMBER
from core.procedures.emission_source.model import AT, TEN, EmissionSession, Numbers
from core.procedures.emission_source.outcome import check_working
from core.procedures.evidence import ask, completed
from core.procedures.procedure import cells, need, need_count
from core.results.evaluation import Column, Evaluation, Figure, Plot, Series, Table, show_error

TIMER_LIMIT_S, TIMER_STEP_S = Decimal("0.01"), Decimal("0.001")  # 5.4
DIRECTIONS = (Msg("loading", "加载"), Msg("unloading", "卸载"))  # of the odd and the even passes
BALANCE_ERROR, TIMER_ERROR = Msg("Error of the balance", "天平示值误差"), Msg("Error of the timer", "计时器示值误差")
WEIGHTS, BALANCE_STEP = Msg("Weights", "标准砝码"), Msg("Balance's resolution", "天平分辨力")
STANDARD_TIMER = Msg("Standard timer", "标准计时器")
_LOAD = Column(Msg("Load", "加载值"), "kg", role="reference")
_ERROR = Column(Msg("Error", "示值误差"), "%", role="error")
_TITLE = Msg("Balance", "天平校准")


class Comparison(NamedTuple):
    """A mean relative error in %, as a sum of inputs: the first is that mean, and the rest are corrections of zero."""

    inputs: tuple[Input, ...]

    @property
    def error(self) -> float:
        return self.inputs[0].value


class Weighing(NamedTuple):
    """One load in one direction, so that hysteresis is not averaged away."""

    load: Decimal
    direction: Msg
    readings: Numbers
    found: Comparison

    @property
    def where(self) -> Msg:
        return Msg("{l} kg, {d}", "{l} kg，{d}", l=f"{self.load:f}", d=self.direction)


def _expanded(session: EmissionSession, out: Evaluation, label: Msg, found: Comparison) -> float:
    return completed(session, out, budget(label, "%", lambda *terms: sum(terms), found.inputs)).expanded


def weighings(session: EmissionSession, out: Evaluation, known: bool) -> list[Weighing]:
    """Reports the balance. `known` is whether the figures that its U needs are there."""
    need_count(session, out, AT.balance_points, session.setup.load_count or TEN)
    for n in range(len(session.balance_points)):
        need(session, out, AT.balance_points[n].load_kg)
        need_count(session, out, AT.balance_points[n].indicated_kg, session.setup.pass_count or TEN)
    loads = [(p.load_kg, p.indicated_kg) for p in session.balance_points if p.load_kg and p.indicated_kg]
    found = [
        Weighing(load, direction, readings[first::2], _weighed(session, load, readings[first::2]))
        for load, readings in loads
        for first, direction in enumerate(DIRECTIONS[: len(readings)])
    ]
    if not found:
        return []
    expanded = [_expanded(session, out, BALANCE_ERROR, one.found) if known else None for one in found]
    figures = [Figure(one.found.error, u) for one, u in zip(found, expanded, strict=True)]
    figures.sort(key=lambda figure: -figure.value)  # of two that are equally large, the positive one is given
    out.report_errors("balance_error_pct", BALANCE_ERROR, figures, "%", None)
    check_working(out, *(mean(one.readings) for one in found))
    _check_spread([load for load, _ in loads], out)
    _show_errors(out, found, expanded)
    _show_passes(out, loads)
    return found


def _weighed(session: EmissionSession, load: Decimal, readings: Numbers) -> Comparison:
    errors = [float(100 * (reading - load) / load) for reading in readings]
    step_pct = 100 * (session.setup.balance_resolution_kg or 0) / load  # once at zero and once at the load
    # The worst of twenty means lies high, which s/√n does not cover; so the s of a single pass is taken.
    passes = structs.replace(
        scatter(Msg("Repeatability of a pass", "天平示值重复性"), errors, "%"), u=range_deviation(errors)
    )
    weights = rectangular(WEIGHTS, session.setup.weights_mpe_pct or 0, "%")
    return Comparison((passes, weights, triangular(BALANCE_STEP, step_pct, "%")))


def _check_spread(loads: Sequence[Decimal], out: Evaluation) -> None:
    """The text gives no tolerance: no load may come twice, and no gap be over twice the even one."""
    gaps = [heavier - lighter for lighter, heavier in pairwise(sorted(loads))]
    if len(loads) >= TEN and (not min(gaps) or max(gaps) * len(gaps) > 2 * sum(gaps)):
        out.deviations.append(Msg("The loads are not spread evenly (7.2.2).", "加载点不是均匀分布的（7.2.2）。"))


def _show_errors(out: Evaluation, found: Sequence[Weighing], expanded: Sequence[float | None]) -> None:
    rows: list[tuple[Words, ...]] = []
    for one, u in zip(found, expanded, strict=True):
        average = fixed(mean(one.readings), 1 - last_digit(one.readings).adjusted())
        rows.append(
            (f"{one.load:f}", one.direction, average, show_error(one.found.error, u), significant(u) if u else "")
        )
    average_column = Column(Msg("Mean reading", "示值平均值"), "kg", role="measured")
    columns = (_LOAD, Column(Msg("Direction", "方向")), average_column, _ERROR, Column("U (k = 2)", "%", 3))
    out.tables.append(Table(_TITLE, columns, rows, certificate=True))
    curves = (
        Series(way, sorted((float(one.load), one.found.error) for one in found if one.direction == way))
        for way in DIRECTIONS
    )
    out.plots.append(Plot(_TITLE, _LOAD, _ERROR, tuple(curve for curve in curves if curve.points)))


def _show_passes(out: Evaluation, loads: Sequence[tuple[Decimal, Numbers]]) -> None:
    passes = max(len(readings) for _, readings in loads)
    for first in range(0, passes, 5):
        last = min(first + 5, passes)
        columns = (_LOAD, *(Column(f"{n + 1}{'↓' if n % 2 else '↑'}", "kg") for n in range(first, last)))
        rows = [(f"{kg:f}", *cells(readings, passes)[first:last]) for kg, readings in loads]
        title = Msg("Balance readings, passes {a} to {b}", "天平示值（第 {a}～{b} 次）", a=first + 1, b=last)
        out.tables.append(Table(title, columns, rows))


def timing(session: EmissionSession, out: Evaluation, known: bool) -> Comparison | None:
    """Reports the timer."""
    timer, setup = session.timer, session.setup
    pairs = list(zip(timer.standard_s, timer.indicated_s, strict=False))
    need_count(session, out, AT.timer.indicated_s, max(TEN, len(timer.standard_s)), pairs)
    if not pairs:
        return None
    if last_digit(timer.indicated_s) > TIMER_STEP_S:  # readings to 0.001 s would themselves show 5.4 to be met
        ask(session, out, AT.setup.timer_resolution_s)
    errors, interval = [float(100 * (read - true) / true) for true, read in pairs], mean(timer.standard_s)
    step = setup.timer_resolution_s or last_digit(timer.indicated_s)
    inputs = (
        scatter(Msg("Repeatability of the timer", "计时器示值重复性"), errors, "%"),
        rectangular(STANDARD_TIMER, 100 * float(setup.standard_timer_mpe_s or 0) / interval, "%"),
        triangular(Msg("Timers' resolution", "计时器分辨力"), 100 * float(step) / interval, "%"),
    )
    found = Comparison(inputs)
    expanded = _expanded(session, out, TIMER_ERROR, found) if known else None
    out.report_error("timer_error_pct", TIMER_ERROR, found.error, "%", expanded, None)
    largest, label = max(abs(read - true) for true, read in pairs), Msg("Largest timer difference", "计时器最大差值")
    out.report("timer_difference_s", label, float(largest), "s", limit=TIMER_LIMIT_S)
    columns = (
        Column(NUMBER),
        Column(Msg("Standard", "标准计时器"), "s"),
        Column(Msg("Facility", "装置计时器"), "s"),
        Column(Msg("Difference", "差值"), "s"),
    )
    rows = [(str(n), *cells((true, read, read - true))) for n, (true, read) in enumerate(pairs, 1)]
    out.tables.append(Table(Msg("Timer", "计时器校准"), columns, rows))
    return found
