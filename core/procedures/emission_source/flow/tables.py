"""The flow method's tables, after the forms of annexes B and C."""

from collections.abc import Sequence
from typing import NamedTuple

from core.base.i18n import Msg, Words
from core.metrology.rounding import significant
from core.metrology.statistics import mean, range_deviation
from core.metrology.uncertainty import Budget
from core.procedures.common_fields import NUMBER
from core.procedures.emission_source.flow.points import Point
from core.procedures.emission_source.model import EmissionSession
from core.procedures.emission_source.outcome import CONCENTRATION, EMISSION, ERROR, FLOW, RELEASE, PointError
from core.procedures.emission_source.scale import nominal_note
from core.procedures.procedure import cells
from core.record.fields import Num
from core.results.evaluation import Column, Evaluation, Plot, Series, Table, show_error

_ERROR, _PLACE = Column(Msg("Error", "示值误差"), "%", role="error"), Column(Msg("Point", "校准点"))


class Pairing(NamedTuple):
    """A flow and a concentration that occur together."""

    flow: Point
    gas: Point
    error: PointError | None
    of_emission: Budget | None


def show_points(
    out: Evaluation, name: Msg, unit: str, points: Sequence[Point], budgets: Sequence[Budget | None]
) -> None:
    """The summary of annex C, the readings of annex B, and the curve. `budgets` are those of the points' errors."""
    if not points:
        return
    standard = Column(Msg("Standard", "标准值"), unit, role="reference")
    indicated = Column(Msg("Indicated", "示值"), unit, role="measured")
    spread = Column(Msg("Repeatability", "重复性"), "%")
    columns = (_PLACE, standard, indicated, _ERROR, Column("U", "%", 3), spread, Column(Msg("u", "标准不确定度"), "%"))
    rows = [_summary(point, found) for point, found in zip(points, budgets, strict=True)]
    title, factor = Msg("{q} points", "{q}校准", q=name), points[0].factor
    en = "k = 2. The piston meter's readings are multiplied by {f}, to the controller's basis."
    zh = "k = 2。活塞式流量计示值乘以 {f}，换算到控制器的状态。"
    note = Msg(en, zh, f=significant(factor, 6)) if factor and factor != 1 else "k = 2"
    out.tables.append(Table(title, columns, rows, certificate=True, note=note))
    raw = [
        (str(point.number), *pair)
        for point in points
        for pair in zip(cells(point.standard), cells(point.indicated, len(point.standard)), strict=False)
    ]
    out.tables.append(Table(Msg("{q} readings", "{q}读数", q=name), (_PLACE, standard, indicated), raw))
    curve = sorted((point.true, point.error) for point in points if point.error is not None)
    if len(curve) > 2:
        out.plots.append(Plot(title, Column(name, unit), _ERROR, (Series(_ERROR.label, curve),)))


def _summary(point: Point, found: Budget | None) -> tuple[Words, ...]:
    expanded = found.expanded if found else None
    return (
        str(point.number),
        significant(point.true, 5),
        significant(mean(point.indicated), 5) if point.indicated else "",
        "" if point.error is None else show_error(point.error, expanded),
        significant(expanded) if expanded else "",
        significant(100 * range_deviation(point.standard) / mean(point.standard)) if point.delivers else "",
        significant(found.expanded / found.k) if found and expanded else "",
    )


def pairings_table(out: Evaluation, pairings: Sequence[Pairing], mpe: Num, overall: Budget | None) -> Table:
    """Each point of emission, judged with its own U."""
    rows: list[tuple[Words, ...]] = []
    for flow, gas, error, of_emission in pairings:
        judged: tuple[Words, ...] = ("", "", "")
        if error:
            value, expanded, *_ = error.figure
            shown_u = significant(expanded) if expanded else ""
            judged = (show_error(value, expanded, mpe), shown_u, out.outcome(error.figure, mpe))
        place = (significant(flow.true * 60 / 1000, 5), significant(gas.true, 5))
        rows.append((*place, significant(of_emission.expanded) if of_emission else "", *judged[: 3 if mpe else 2]))
    columns = (
        Column(FLOW, "m³/h"),
        Column(CONCENTRATION, "%"),
        Column(Msg("U_r of emission", "排放量 U_r"), "%"),
        _ERROR,
        Column("U", "%", 3),
        *((Column(Msg("Outcome", "结论")),) if mpe else ()),
    )
    en = "Expanded uncertainty of the calibrated emission, at its largest: U_r = {u} % (k = 2)."
    note = (
        Msg(en, "排放量校准结果扩展不确定度：U_r = {u} %（k = 2）。", u=significant(overall.expanded))
        if overall
        else ""
    )
    return Table(ERROR, columns, rows, certificate=True, note=note)


def release_table(session: EmissionSession, rates: Sequence[float]) -> Table:
    pairs = zip(session.repeatability.flow_l_min, session.repeatability.concentration_pct, strict=False)
    columns = (Column(NUMBER), Column(FLOW, "L/min"), Column(CONCENTRATION, "%"), Column(EMISSION, "kg/h"))
    rows = [(str(n + 1), *cells(pair), significant(rates[n], 5) if rates else "") for n, pair in enumerate(pairs)]
    return Table(RELEASE, columns, rows, note=nominal_note(session))
