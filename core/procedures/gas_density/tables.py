"""The tables of the record (annex G) and of the certificate."""

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import against, fixed, significant
from core.metrology.statistics import mean
from core.procedures.gas_density.departures import why_replaced
from core.procedures.gas_density.model import DRAWS, GASES, SPREAD_LIMIT_PCT, GasSession
from core.procedures.procedure import cells
from core.record.sources import SOURCES
from core.results.evaluation import Column, Table, show_value

RUN = Msg("Run", "轮次")
WETTED = Msg("Both gases are wetted. “Air” is the dry air alternative.", "两种气体均经润湿；“空气”指干空气替代品。")


def draws_table(session: GasSession, note: Msg) -> Table:
    counting = session.counting().values()
    rows: list[tuple[Words, ...]] = []
    for n, draws in enumerate(session.draws):
        several = len(draws.times_s) > 1
        average = fixed(mean(draws.times_s), 2) if several else ""
        spread = against(draws.spread_pct, 2, SPREAD_LIMIT_PCT) if several else ""
        sources = join(SOURCES[source] for source in dict.fromkeys(draws.sources))
        remark = sources if n in counting else Msg("rejected: {r}", "已作废重测：{r}", r=why_replaced(session, n))
        rows.append((str(draws.run), GASES[draws.gas], *cells(draws.times_s, DRAWS), average, spread, remark))
    columns = (
        Column(RUN),
        Column(Msg("Gas", "气体")),
        *(Column(f"t{n}", "s") for n in range(1, DRAWS + 1)),
        Column(Msg("Mean", "平均"), "s"),
        Column(Msg("Spread", "重复性"), "%"),
        Column(Msg("Note", "备注")),
    )
    return Table(Msg("Efflux times", "排出时间"), columns, rows, note=note)


def densities_table(gas: str, runs: list[int], wet: list[float], corrections: list[float], dry: list[float]) -> Table:
    columns = (Column(RUN), Column("d_w"), Column("a"), Column("d = d_w + a"))
    rows = []
    for run, *figures in zip(runs, wet, corrections, dry, strict=True):
        rows.append((str(run), *(fixed(figure, 5) for figure in figures)))
    return Table(Msg("Relative density of {g}", "{g}相对密度测量值", g=GASES[gas]), columns, rows)


def comparison_table(measured: float, reference: float, expanded_pct: float) -> Table:
    """The two densities behind the error, and their difference (8) with its own U."""
    expanded = expanded_pct * reference / 100  # (I.3)
    columns = (
        Column(Msg("Measured d", "测量值 d"), role="measured"),
        Column(Msg("Reference d_s", "参考值 d_s"), role="reference"),
        Column(Msg("Absolute error Δd", "绝对误差 Δd"), role="error"),
        Column("U(Δd) (k = 2)", uncertainty_of=2),
    )
    figures = (show_value(figure, expanded) for figure in (measured, reference, measured - reference))
    title = Msg("Relative density of dry nitrogen", "干氮气相对密度")
    return Table(title, columns, [(*figures, significant(expanded))], certificate=True)
