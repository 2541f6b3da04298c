"""An evaluation as lines, for the results page and for `calbench evaluate`."""

from collections.abc import Sequence

from core.base.i18n import COLON, Msg, Words, join
from core.metrology.decisions import DECISION_RULES, SIMPLE
from core.record.session import Session
from core.results.evaluation import AS_FOUND, VERDICTS, Evaluation, Item, Table
from tui.drawing.look import Line, Look
from tui.drawing.tables import grid, table_lines
from tui.drawing.terms import term

SIMULATED = Msg("SIMULATED", "模拟")
NO_MODEL = Msg(
    "Monte Carlo needs the readings, and an edition of the method that gives the issued figures.",
    "蒙特卡洛验证需要读数，且现行版次的方法须给出与签发时相同的结果。",
)
_TONES = {"within-limits": "good", "outside-limits": "bad", "undecided": "warning", "incomplete": "warning"}
_MOST_MISSING = 8


def listed(look: Look, title: Msg, texts: Sequence[Words], width: int, style: str = "") -> list[Line]:
    lines = [line for text in texts for line in look.wrap(text, width, style, "- ")]
    return [[look.span(title, "title")], *lines, []] if texts else []


def _item_lines(look: Look, procedure: str, evaluation: Evaluation, items: list[Item], width: int) -> list[Line]:
    if not items:
        return []
    u_heading = evaluation.u_heading.replace(" = ", "=")
    what, result = term(procedure, Msg("Item", "校准项目")), term(procedure, Msg("Result", "校准结果"))
    heads = (what, result, u_heading, Msg("Limit", "参考要求"), "")
    rows = [(item.label, item.with_unit, item.stated_uncertainty, item.limit_shown, item.outcome) for item in items]
    styles = ("bad" if i.passed is False else "strong" if i == evaluation.headline else "" for i in items)
    return grid(look, [heads, *rows], width, ["faint", *styles], headers=1)


def summary(look: Look, session: Session, evaluation: Evaluation, width: int, *, keys: bool = False) -> list[Line]:
    """The verdict, each item against its limit, and whatever qualifies them."""
    named = DECISION_RULES.get(evaluation.decision_rule, "")
    rule = "" if evaluation.decision_rule == SIMPLE else Msg(" ({r})", "，判定规则：{r}", r=named)
    left = Msg(", as left", "（调整后）") if evaluation.adjustments else ""
    verdict = Msg("Verdict{l}: {v}{r}", "结论{l}：{v}{r}", l=left, v=VERDICTS[evaluation.verdict], r=rule)
    lines: list[Line] = [[look.span(verdict, _TONES.get(evaluation.verdict, "strong"))]]
    if session.simulated:
        lines[0] += [("   ", ""), look.span(SIMULATED, "warning")]
    for found in evaluation.rounds[::-1]:
        if found.name == AS_FOUND:
            lines += [[], *(line for work in evaluation.adjustments for line in look.wrap(work, width))]
            lines.append([look.span(join((found.name, VERDICTS[found.verdict]), COLON), "title")])
        lines += _item_lines(look, session.procedure, evaluation, found.items, width)
    missing: list[Words] = [*(evaluation.missing_with_keys if keys else evaluation.missing)[:_MOST_MISSING]]
    if more := len(evaluation.missing) - len(missing):
        missing.append(Msg("and {n} more", "另有 {n} 项", n=more))
    unproven = [join((what, f"({key})" * keys), " ") for what, key in evaluation.unproven]
    to_be_signed = not (missing or session.simulated or session.void)
    return [
        *lines,
        [],
        *listed(look, Msg("Missing", "尚缺"), missing, width),
        *listed(
            look, Msg("Deviations from the specification", "对校准规范的偏离"), evaluation.deviations, width, "warning"
        ),
        *listed(look, Msg("Signing still needs", "签字前还需要"), unproven if to_be_signed else [], width),
        *listed(look, Msg("Notes", "提示"), evaluation.warnings, width),
    ]


def budget_bars(look: Look, budget: Table, width: int) -> list[Line]:
    """Each component's share of the variance, largest first, from the budget as printed."""
    lines = look.wrap(budget.title, width, "title")
    for label, *_, share in sorted(budget.rows, key=lambda row: -float(str(row[-1]))):
        bar = look.bar(float(str(share)) / 100, width // 2 - 9)
        lines.append([(look.fit(label, width // 2), ""), *bar, (f" {share:>5} %", "")])
    return [*lines, [look.span(budget.note)], []]


def all_tables(look: Look, evaluation: Evaluation, width: int) -> list[Line]:
    return [line for table in evaluation.tables for line in table_lines(look, table, width)]
