"""One evaluation from those of the rounds before and after an adjustment. The verdict is that of the last."""

from collections.abc import Sequence

from msgspec import structs

from core.base.i18n import COLON, Msg, Words, join
from core.record.session import ADJUSTMENT_KINDS, Session
from core.record.tree import members
from core.results.evaluation import AS_FOUND, AS_LEFT, Evaluation, Table, quantities

FOUND_PREFIX = "as_found_"
_UNFINISHED = Msg("The measurements before the adjustment were not completed.", "调整前的测量未全部完成。")


def _under(name: Msg, title: Msg) -> Msg:
    return join((name, title), " · ")


def _retitle(evaluation: Evaluation, name: Msg) -> None:
    evaluation.tables = [structs.replace(table, title=_under(name, table.title)) for table in evaluation.tables]
    evaluation.plots = [structs.replace(plot, title=_under(name, plot.title)) for plot in evaluation.plots]
    evaluation.budgets = [structs.replace(b, label=_under(name, b.label)) for b in evaluation.budgets]


def _conditions(before: Session) -> Table:
    """The certificate's head has only the last round's day and room."""
    rows: list[tuple[Words, Words, str]] = [(Msg("Date measured", "测量日期"), str(before.job.date or ""), "")]
    for name, member in members(type(before.environment)).items():
        rows.append((member.field.label, member.field.show(getattr(before.environment, name)), member.field.unit))
    return quantities(Msg("Date and room", "日期及环境条件"), rows, certificate=True)


def _attributed(found: list[Msg], left: list[Msg]) -> list[Msg]:
    """What holds for only one round says which."""
    only_found = [join((AS_FOUND, text), COLON) for text in found if text not in left]
    return [*only_found, *(text if text in found else join((AS_LEFT, text), COLON) for text in left)]


def _between(number: int, before: Session, evaluation: Evaluation) -> list[Table]:
    """A round between two adjustments stays in the record."""
    rows: list[tuple[Words, Words, str]] = [(i.label, i.shown or i.outcome, i.unit) for i in evaluation.items]
    tables = [_conditions(before), quantities(Msg("Results", "结果"), rows), *evaluation.tables]
    name = Msg("Before adjustment {n}", "第 {n} 次调整前", n=number)
    return [structs.replace(table, title=_under(name, table.title), certificate=False) for table in tables]


def _take_as_found(left: Evaluation, found: Evaluation) -> None:
    left.found_items, left.found_verdict, left.as_found = found.items, found.verdict, found.headline
    for key, value in found.results.items():
        left.keep(FOUND_PREFIX + key, value, found.units[key])
    left.deviations = _attributed(found.deviations, left.deviations)
    left.warnings = _attributed(found.warnings, left.warnings)
    if found.lacking:  # a broken instrument may not have allowed them
        left.deviations.append(_UNFINISHED)
    for what, key in found.unproven:
        if key.startswith(("standards", "job.", "instrument.")):
            left.asks(what, key)
        elif found.items:
            left.asks(_under(AS_FOUND, what), f"adjustments[1].{key}")
    left.budgets += found.budgets
    left.plots = [*found.plots, *left.plots]


def combine(session: Session, left: Evaluation, earlier: Sequence[tuple[Session, Evaluation]]) -> None:
    """Add the `earlier` rounds to the evaluation as `left`."""
    first, found = earlier[0]
    found.tables.insert(0, _conditions(first))
    _retitle(found, AS_FOUND)
    _retitle(left, AS_LEFT)
    _take_as_found(left, found)
    between = [table for n, round_ in enumerate(earlier[1:], 2) for table in _between(n, *round_)]
    left.tables = [*(structs.replace(table, as_found=True) for table in found.tables), *between, *left.tables]
    left.adjustments = [join((ADJUSTMENT_KINDS[a.kind], a.work), COLON) for a in session.adjustments]
    left.begun = first.job.date


def as_found_and_left(found: list[Table], left: list[Table]) -> list[Table]:
    """The tables of two rounds. One that is the same in both stands once."""
    only_found = [structs.replace(table, title=_under(AS_FOUND, table.title)) for table in found if table not in left]
    return only_found + [t if t in found else structs.replace(t, title=_under(AS_LEFT, t.title)) for t in left]
