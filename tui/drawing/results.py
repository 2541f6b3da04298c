"""An evaluation as lines, for the results page and for `calbench evaluate`."""

from collections.abc import Sequence

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import fixed
from core.metrology.uncertainty import Budget
from core.record.session import Session
from core.results.evaluation import VERDICTS, Evaluation, budget_table
from tui.drawing.look import Line, Look
from tui.drawing.tables import grid, table_lines

SIMULATED = Msg("SIMULATED", "模拟")
_TONES = {"within-limits": "good", "outside-limits": "bad", "incomplete": "warning"}
_MOST_MISSING = 8


def listed(look: Look, title: Msg, texts: Sequence[Words], width: int, style: str = "") -> list[Line]:
    lines = [line for text in texts for line in look.wrap(text, width, style, "- ")]
    return [[look.span(title, "title")], *lines, []] if texts else []


def summary(look: Look, session: Session, evaluation: Evaluation, width: int, *, keys: bool = False) -> list[Line]:
    """The verdict, each item against its limit, and whatever qualifies them."""
    rule = Msg(" (guard band of U)", "（保护带 U）") if evaluation.guard_band else ""
    verdict = Msg("Verdict: {v}{r}", "结论：{v}{r}", v=VERDICTS[evaluation.verdict], r=rule)
    lines: list[Line] = [[look.span(verdict, _TONES.get(evaluation.verdict, "strong"))]]
    if session.simulated:
        lines[0] += [("   ", ""), look.span(SIMULATED, "warning")]
    if evaluation.items:
        heads = (Msg("Item", "校准项目"), Msg("Result", "校准结果"), "U (k=2)", Msg("Limit", "参考要求"), "")
        rows: list[Sequence[Words]] = [
            (
                item.label,
                item.with_unit,
                item.uncertainty and join((item.uncertainty, item.unit), " "),
                item.limit_shown,
                item.outcome,
            )
            for item in evaluation.items
        ]
        styles = (
            "bad" if i.passed is False else "strong" if i is evaluation.headline else "" for i in evaluation.items
        )
        lines += grid(look, [heads, *rows], width, ["faint", *styles], headers=1)
    missing: list[Words] = [*(evaluation.missing_with_keys if keys else evaluation.missing)[:_MOST_MISSING]]
    if more := len(evaluation.missing) - len(missing):
        missing.append(Msg("and {n} more", "另有 {n} 项", n=more))
    return [
        *lines,
        [],
        *listed(look, Msg("Missing", "尚缺"), missing, width),
        *listed(
            look, Msg("Deviations from the specification", "对校准规范的偏离"), evaluation.deviations, width, "warning"
        ),
        *listed(look, Msg("Notes", "提示"), evaluation.warnings, width),
    ]


def budget_bars(look: Look, budget: Budget, width: int) -> list[Line]:
    """Each component's share of the variance, largest first."""
    table = budget_table(budget)
    lines = look.wrap(table.title, width, "title")
    for part in sorted(budget.components, key=lambda part: -part.share_pct):
        share = f" {fixed(part.share_pct, 1):>5} %"
        lines.append(
            [(look.fit(part.input.label, width // 2), ""), *look.bar(part.share_pct / 100, width // 2 - 9), (share, "")]
        )
    return [*lines, [look.span(table.note)], []]


def all_tables(look: Look, evaluation: Evaluation, width: int) -> list[Line]:
    return [line for table in evaluation.tables for line in table_lines(look, table, width)]
