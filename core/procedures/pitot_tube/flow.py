"""The flow part (7.3.5 to 7.3.8)."""

from decimal import Decimal
from math import pi

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed, significant, within
from core.metrology.statistics import error_pct, mean, range_deviation, type_a_pct, worst
from core.metrology.uncertainty import Budget, normal, ratio_budget
from core.procedures.pitot_tube.model import AT, FLOW_CLASSES, THREE, TRAVERSE_POINTS, Duct, Flow, PitotSession
from core.procedures.procedure import cells, need, need_count
from core.results.evaluation import Column, Evaluation, Figure, Plot, Series, Table, show_error, show_value

COEFFICIENT = Msg("Flow coefficient", "流量校准系数")
FLOW = Column(Msg("Flow", "流量校准点"), "m³/h")


def sizes(duct: Duct) -> list[Decimal]:
    """The diameter, or the two sides; nothing while one is absent."""
    if duct.shape == "round" and duct.diameter_m:
        return [duct.diameter_m]
    if duct.shape == "rectangular" and duct.width_m and duct.height_m:
        return [duct.width_m, duct.height_m]
    return []


def depths_mm(duct: Duct) -> list[str]:
    """Where each point of a traverse lies, from the port or from the two walls."""
    return [
        " : ".join(
            fixed(1000 * size * Decimal(fraction), 0)
            for size, fraction in zip(sorted(sizes(duct), reverse=True), point, strict=False)
        )
        for point in TRAVERSE_POINTS.get(duct.shape, ())
    ]


def _area_and_hydraulic_diameter(duct: Duct) -> tuple[float, float]:
    a, b = float(sizes(duct)[0]), float(sizes(duct)[-1])
    return (pi * a * a / 4, a) if duct.shape == "round" else (a * b, 2 * a * b / (a + b))


def mean_velocity(duct: Duct, flow_m3_h: Decimal | None) -> Decimal | None:
    """What a traverse should find on average."""
    if not flow_m3_h or not sizes(duct):
        return None
    return Decimal(significant(float(flow_m3_h) / 3600 / _area_and_hydraulic_diameter(duct)[0], 3))


def _coefficients(session: PitotSession, place: int, out: Evaluation) -> list[float]:
    """K of each whole traverse of one flow."""
    need(session, out, AT.flows[place].nominal_m3_h)
    need_count(session, out, AT.flows[place].traverses, THREE)
    found = []
    for n, traverse in enumerate(session.flows[place].traverses):
        at = AT.flows[place].traverses[n]
        every_point = need_count(session, out, at.velocity_m_s, len(TRAVERSE_POINTS.get(session.duct.shape, ())))
        read = [need_count(session, out, at.velocity_m_s[p], THREE) for p in range(len(traverse.velocity_m_s))]
        if need(session, out, at.standard_m3_h) and every_point and all(read) and sizes(session.duct):
            area, _ = _area_and_hydraulic_diameter(session.duct)
            velocity = mean([mean(point) for point in traverse.velocity_m_s])  # (13): the areas are equal
            found.append(float(traverse.standard_m3_h or 0) / (3600 * area * velocity))  # (14)
    return found


def _budget(duct: Duct, repeatability: float) -> Budget | None:
    if not duct.standard_u_rel_pct or not duct.standard_k:
        return None
    above = (
        normal(Msg("Repeatability of the traverses", "流量测量重复性"), repeatability, "%"),
        normal(Msg("Flow standard", "流量标准装置"), duct.standard_u_rel_pct / duct.standard_k, "%"),
    )
    area = (normal(Msg("Duct's area", "管道截面积"), duct.area_u_rel_pct / 2, "%"),) if duct.area_u_rel_pct else ()
    return ratio_budget(Msg("flow coefficient", "流量校准系数"), 0, above, area)


def evaluate_flow(session: PitotSession, out: Evaluation) -> None:
    duct = session.duct
    need(
        session,
        out,
        AT.duct.shape,
        *duct.dimensions,
        AT.duct.flow_coefficient,
        AT.duct.standard_u_rel_pct,
        AT.duct.standard_k,
    )
    need_count(session, out, AT.flows, duct.flow_count or THREE)
    found = [_coefficients(session, n, out) for n in range(len(session.flows))]
    points = [(flow, ks) for flow, ks in zip(session.flows, found, strict=True) if len(ks) > 1]
    if points:
        out.keep("point_flow_coefficient", [mean(ks) if len(ks) > 1 else None for ks in found], "")
        _overall(duct, [ks for _, ks in points], out)
        _summary(duct, points, out)
    out.tables += [_readings(duct, flow, ks) for flow, ks in zip(session.flows, found, strict=True) if flow.traverses]
    if sizes(duct) and not within(1, _area_and_hydraulic_diameter(duct)[1]):
        out.deviations.append(
            Msg("The duct's hydraulic diameter is under 1 m (table 3).", "试验管道的水力直径小于 1 m（表 3）。")
        )
    if duct.accuracy_class and duct.standard_u_rel_pct and 3 * duct.standard_u_rel_pct > duct.accuracy_class:
        en, zh = (
            "The flow standard's U is over a third of the tube's MPE (table 3).",
            "流量标准装置的扩展不确定度超过被校皮托管允许误差的 1/3（表 3）。",
        )
        out.deviations.append(Msg(en, zh))


def _overall(duct: Duct, points: list[list[float]], out: Evaluation) -> None:
    uncertainty, mpe = _budget(duct, max(map(type_a_pct, points))), duct.accuracy_class
    expanded = uncertainty.expanded if uncertainty else None
    coefficient = mean([mean(ks) for ks in points])  # (15)
    out.report_value("flow_coefficient", COEFFICIENT, coefficient, "", expanded and coefficient * expanded / 100)
    error = (
        worst(error_pct(duct.flow_coefficient, mean(ks)) for ks in points) if duct.flow_coefficient else None
    )  # (16), (17)
    if error is not None:
        item = out.report_error("flow_error_pct", Msg("Error of flow", "流量示值误差"), error, "%", expanded, mpe)
        out.headline = out.headline or item
    repeatability = max(100 * range_deviation(ks) / mean(ks) for ks in points)  # (18), (19)
    out.report(
        "flow_repeatability_pct",
        Msg("Repeatability of flow", "流量测量重复性"),
        repeatability,
        "%",
        limit=mpe and mpe / 3,
    )
    if uncertainty:
        if "expanded_uncertainty_pct" not in out.results:
            out.keep("expanded_uncertainty_pct", uncertainty.expanded, "%")
        out.report_budget("flow_expanded_uncertainty_pct", uncertainty)
    if error is not None:
        met = (
            c
            for c in FLOW_CLASSES
            if out.class_holds([Figure(error, expanded)], Decimal(c)) and within(repeatability, Decimal(c) / 3)
        )
        out.report_class("flow_best_class", Msg("Best class met, flow", "流量满足的最高等级"), next(met, None))


def _summary(duct: Duct, points: list[tuple[Flow, list[float]]], out: Evaluation) -> None:
    rows: list[tuple[Words, ...]] = []
    for flow, ks in points:
        expanded = uncertainty.expanded if (uncertainty := _budget(duct, type_a_pct(ks))) else None
        error = (
            show_error(error_pct(duct.flow_coefficient, mean(ks)), expanded, duct.accuracy_class)
            if duct.flow_coefficient
            else ""
        )
        coefficient = show_value(mean(ks), expanded and mean(ks) * expanded / 100)
        spread = significant(100 * range_deviation(ks) / mean(ks))
        rows.append(
            (f"{flow.nominal_m3_h or 0:f}", coefficient, error, spread, significant(expanded) if expanded else "")
        )
    columns = (
        FLOW,
        Column(COEFFICIENT),
        Column(Msg("Error", "示值误差"), "%"),
        Column(Msg("Repeatability", "重复性"), "%"),
        Column("U (k = 2)", "%", 2),
    )
    title = Msg("Flow coefficient at each flow", "各流量点的流量校准系数")
    out.tables.append(Table(title, columns, rows, certificate=True))
    if len(points) > 1:
        curve = sorted((float(flow.nominal_m3_h or 0), mean(ks)) for flow, ks in points)
        out.plots.append(Plot(title, FLOW, Column("K"), (Series(COEFFICIENT, curve),)))


def _readings(duct: Duct, flow: Flow, coefficients: list[float]) -> Table:
    traverses, depths = flow.traverses, depths_mm(duct)
    rows: list[tuple[Words, ...]] = [
        (str(p + 1), depth, *(" ".join(cells(t.velocity_m_s[p])) if p < len(t.velocity_m_s) else "" for t in traverses))
        for p, depth in enumerate(depths)
    ]
    rows.append(("Q", "m³/h", *(f"{t.standard_m3_h:f}" if t.standard_m3_h else "" for t in traverses)))
    if len(coefficients) == len(traverses):
        rows.append(("K", "", *(fixed(k, 4) for k in coefficients)))
    passes = (Column(Msg("Traverse {n}", "第 {n} 轮", n=n + 1), "m/s") for n in range(len(traverses)))
    columns = (Column(Msg("No.", "位置")), Column(Msg("Depth", "距离"), "mm"), *passes)
    return Table(Msg("Traverses at {q} m³/h", "{q} m³/h 时的流速读数", q=flow.nominal_m3_h or "?"), columns, rows)
