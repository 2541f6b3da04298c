"""Tables and plots of the velocity part."""

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed, significant
from core.metrology.statistics import mean, worst
from core.procedures.common_fields import NUMBER
from core.procedures.pitot_tube.fit import term_name
from core.procedures.pitot_tube.model import VELOCITY_CLASSES, Speed
from core.procedures.pitot_tube.velocity import SpeedResult
from core.procedures.procedure import cells
from core.results.evaluation import Column, Evaluation, Plot, Series, Table, show_value

PLACE = (Column(NUMBER), Column(Msg("Pitch", "俯仰角"), "°"), Column(Msg("Yaw", "偏航角"), "°"))
LINES = (  # the four lines of table 6, each as the multiples of an angle that give pitch and yaw
    (Msg("pitch", "俯仰角"), (1, 0)),
    (Msg("yaw", "偏航角"), (0, 1)),
    (Msg("pitch = yaw", "俯仰角 = 偏航角"), (1, 1)),
    (Msg("pitch = -yaw", "俯仰角 = -偏航角"), (1, -1)),
)


def show_velocity(raw: tuple[Speed, ...], speeds: list[SpeedResult], out: Evaluation) -> None:
    measured = [speed for speed in speeds if speed.positions]
    if measured:
        reach = zip(VELOCITY_CLASSES, out.results["class_holds_within_deg"], strict=True)
        rows: list[tuple[Words, ...]] = [
            (name, f"±{angle:g}" if angle else "0") for name, angle in reach if angle is not None
        ]
        columns = (Column(Msg("Class", "准确度等级")), Column(Msg("Pitch and yaw within", "俯仰角和偏航角范围"), "°"))
        if rows:
            out.tables.append(
                Table(
                    Msg("Angles within which a class holds, with K₀", "按原校准系数，各等级成立的角度范围"),
                    columns,
                    rows,
                    True,
                )
            )
    out.tables += map(_coefficients, measured)
    out.plots += map(_plot, measured)
    if any(speed.fit for speed in speeds):
        out.tables.append(_fits(speeds))
    out.tables += [_readings(speed) for speed in raw if speed.positions]


def _coefficients(speed: SpeedResult) -> Table:
    rows: list[tuple[Words, ...]] = [
        (
            str(n + 1),
            *cells((m.position.pitch_deg, m.position.yaw_deg)),
            show_value(m.coefficient, m.expanded and m.coefficient * m.expanded / 100),
            significant(m.expanded) if m.expanded else "",
            fixed(m.error, 2),
            significant(m.repeatability),
            fixed(speed.fit.residuals_pct[n], 2) if speed.fit else "",
        )
        for n, m in enumerate(speed.positions)
    ]
    figures = (
        Column("K"),
        Column("U_rel", "%"),
        Column(Msg("Error", "示值误差"), "%"),
        Column(Msg("Repeat.", "重复性"), "%"),
    )
    title = Msg("Coefficients at {v} m/s", "{v} m/s 时的校准系数", v=speed.nominal or "?")
    return Table(
        title, (*PLACE, *figures, Column(Msg("Residual", "拟合残差"), "%")), rows, certificate=True, note="k = 2"
    )


def _plot(speed: SpeedResult) -> Plot:
    series = []
    for label, (pitch, yaw) in LINES:
        on_line: dict[float, list[float]] = {}
        for m in speed.positions:
            angle = m.angles[0 if pitch else 1]
            if m.angles == (pitch * angle, yaw * angle):
                on_line.setdefault(angle, []).append(m.coefficient)
        if on_line:
            series.append(Series(label, sorted((angle, mean(values)) for angle, values in on_line.items())))
    title = Msg("K against angle at {v} m/s", "{v} m/s 时校准系数随角度的变化", v=speed.nominal or "?")
    return Plot(title, Column(Msg("Angle", "角度"), "°"), Column("K"), tuple(series))


def _fits(speeds: list[SpeedResult]) -> Table:
    fits = [(speed.nominal, speed.fit) for speed in speeds if speed.fit]
    terms = [dict(zip(fit.powers, fit.coefficients, strict=True)) for _, fit in fits]
    rows: list[tuple[Words, ...]] = [
        (term_name(power), *(fixed(of_speed.get(power, 0), 5) for of_speed in terms)) for power in terms[0]
    ]
    rows.append((Msg("Worst residual / %", "最大残差 / %"), *(fixed(worst(fit.residuals_pct), 1) for _, fit in fits)))
    columns = (Column(Msg("Term", "项")), *(Column(f"{nominal} m/s") for nominal, _ in fits))
    note = Msg(
        "x = pitch/45°, y = yaw/45°. The table of coefficients is the result; the fit is an aid.",
        "x = 俯仰角/45°，y = 偏航角/45°。校准结果以系数表为准，拟合仅供参考。",
    )
    return Table(Msg("Fit of K", "校准系数曲线拟合"), columns, rows, certificate=True, note=note)


def _readings(speed: Speed) -> Table:
    width = max(max(len(p.tube_pa), len(p.reference_pa or p.reference_m_s)) for p in speed.positions)
    unit = "m/s" if any(p.reference_m_s for p in speed.positions) else "Pa"
    rows: list[tuple[Words, ...]] = [
        (
            str(n),
            *cells((p.pitch_deg, p.yaw_deg)),
            *cells(p.tube_pa, width),
            *cells(p.reference_pa or p.reference_m_s, width),
        )
        for n, p in enumerate(speed.positions, 1)
    ]
    tube = (Column(Msg("S{n}", "被校{n}", n=n + 1), "Pa") for n in range(width))
    reference = (Column(Msg("Ref{n}", "标准{n}", n=n + 1), unit) for n in range(width))
    return Table(
        Msg("Readings at {v} m/s", "{v} m/s 时的读数", v=speed.nominal_m_s or "?"), (*PLACE, *tube, *reference), rows
    )
