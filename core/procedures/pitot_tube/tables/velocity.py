"""Tables and plots of the velocity part."""

from core.base.i18n import Msg, Words
from core.metrology.rounding import fixed, significant
from core.metrology.statistics import mean, worst
from core.metrology.uncertainty import COVERAGE_FACTOR
from core.procedures.common_fields import NUMBER
from core.procedures.evidence import off_nominal
from core.procedures.pitot_tube.budget import of_value
from core.procedures.pitot_tube.fit import term_name
from core.procedures.pitot_tube.model import VELOCITY_CLASSES, PitotSession, Speed
from core.procedures.pitot_tube.tables.definitions import (
    ERROR,
    NONE,
    OF_K,
    REPEATABILITY,
    STANDARD_U,
    summary_note,
    two_digits,
)
from core.procedures.pitot_tube.velocity import SpeedResult, axis_coefficient
from core.procedures.procedure import cells
from core.record.fields import Num
from core.results.evaluation import Column, Evaluation, Plot, Series, Table, show_error, show_value

PLACE = (Column(NUMBER), Column(Msg("Pitch", "俯仰角"), "°"), Column(Msg("Yaw", "偏航角"), "°"))
LINES = (  # the four lines of table 6, each as the multiples of an angle that give pitch and yaw
    (Msg("pitch", "俯仰角"), (1, 0)),
    (Msg("yaw", "偏航角"), (0, 1)),
    (Msg("pitch = yaw", "俯仰角 = 偏航角"), (1, 1)),
    (Msg("pitch = -yaw", "俯仰角 = -偏航角"), (1, -1)),
)


def show_velocity(session: PitotSession, speeds: list[SpeedResult], out: Evaluation) -> None:
    if measured := [speed for speed in speeds if speed.tunnel_speeds]:
        out.tables += [table for table in (_summary(measured, out), _classes(out)) if table.rows]
    out.tables += [_coefficients(speed, session.setup.accuracy_class) for speed in measured]
    out.plots += [plot for plot in map(_plot, measured) if plot.series]
    if any(speed.fit for speed in speeds):
        out.tables.append(_fits(speeds))
    out.tables += [_readings(speed) for speed in session.speeds if speed.positions]


def _named(speed: SpeedResult) -> Words:
    """A speed that is not the one named says so wherever it heads results."""
    measured = mean(speed.tunnel_speeds)
    if speed.nominal and off_nominal(measured, speed.nominal):
        en, zh = "{m} m/s (nominally {v})", "{m} m/s（标称 {v}）"
        return Msg(en, zh, m=significant(measured, 3), v=speed.nominal)
    return Msg("{v} m/s", "{v} m/s ", v=speed.nominal or "?")


def _summary(speeds: list[SpeedResult], out: Evaluation) -> Table:
    """Annex B's table."""
    rows: list[tuple[Words, ...]] = []
    for speed in speeds:
        k, expanded = axis_coefficient(speed.positions) or (None, None)
        spreads = [m.repeatability for m in speed.positions if not m.steepness and m.repeatability is not None]
        rows.append(
            (
                f"{speed.nominal or '?'}",
                significant(mean(speed.tunnel_speeds), 4),
                show_value(k, of_value(expanded, k)) if k else NONE,
                two_digits(max(spreads, default=None)),
                two_digits(expanded and expanded / COVERAGE_FACTOR),
                two_digits(of_value(expanded, k or 0)),
            )
        )
    columns = (
        *(Column(Msg("Speed", "校准点"), "m/s"), Column(Msg("Measured", "实测流速"), "m/s")),
        *(Column(Msg("Coefficient K", "校准系数 K")), REPEATABILITY, STANDARD_U, Column("U (k = 2)", "", 2)),
    )
    title = Msg("Coefficient on the axis at each speed", "各流速点的校准系数（0°/0°）")
    return Table(title, columns, rows, True, summary_note(OF_K, out.results.get("expanded_uncertainty_pct")))


def _classes(out: Evaluation) -> Table:
    reach = zip(VELOCITY_CLASSES, out.results["class_holds_within_deg"], strict=True)
    rows = [(name, f"±{angle:g}" if angle else "0") for name, angle in reach if angle is not None]
    columns = (Column(Msg("Class", "准确度等级")), Column(Msg("Pitch and yaw within", "俯仰角和偏航角范围"), "°"))
    title = Msg("Angles within which a class holds, with K₀", "按原校准系数，各等级成立的角度范围")
    return Table(title, columns, rows, certificate=True)


def _coefficients(speed: SpeedResult, mpe: Num) -> Table:
    residuals = iter(speed.fit.residuals_pct if speed.fit else ())
    rows: list[tuple[Words, ...]] = [
        (
            str(n),
            *cells((m.position.pitch_deg, m.position.yaw_deg)),
            show_value(m.coefficient, of_value(m.expanded, m.coefficient)) if m.coefficient else NONE,
            two_digits(m.expanded),
            NONE if m.error is None else show_error(m.error, m.error_expanded, mpe),
            two_digits(m.error_expanded),
            two_digits(m.repeatability),
            fixed(next(residuals), 2) if speed.fit and m.coefficient else NONE,
        )
        for n, m in enumerate(speed.positions, 1)
    ]
    columns = (
        *(*PLACE, Column("K"), Column("U_rel", "%"), ERROR, Column("U", "%", 5)),
        *(Column(Msg("Repeat.", "重复性"), "%"), Column(Msg("Residual", "拟合残差"), "%")),
    )
    note = Msg(
        "U_rel is K's and U the error's (k = 2). The error is the worst single reading's; U has the scatter of a mean.",
        "U_rel 属于 K，U 属于示值误差（k = 2）。示值误差取单次测量的最大值；U 中的重复性按平均值评定。",
    )
    return Table(Msg("Coefficients at {v}", "{v}时的校准系数", v=_named(speed)), columns, rows, True, note)


def _plot(speed: SpeedResult) -> Plot:
    series = []
    for label, (pitch, yaw) in LINES:
        on_line: dict[float, list[float]] = {}
        for m in speed.positions:
            angle = m.angles[0 if pitch else 1]
            if m.coefficient and m.angles == (pitch * angle, yaw * angle):
                on_line.setdefault(angle, []).append(m.coefficient)
        if on_line:
            series.append(Series(label, sorted((angle, mean(values)) for angle, values in on_line.items())))
    title = Msg("K against angle at {v}", "{v}时校准系数随角度的变化", v=_named(speed))
    return Plot(title, Column(Msg("Angle", "角度"), "°"), Column("K"), tuple(series))


def _fits(speeds: list[SpeedResult]) -> Table:
    fits = [(speed.nominal, speed.fit) for speed in speeds if speed.fit]
    terms = [dict(zip(fit.powers, fit.coefficients, strict=True)) for _, fit in fits]
    powers = dict.fromkeys(power for of_speed in terms for power in of_speed)
    rows: list[tuple[Words, ...]] = [
        (term_name(power), *(fixed(of_speed.get(power, 0), 5) for of_speed in terms)) for power in powers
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
