"""The evaluation of a 0.1.0 approval: what was certified, and of today's only what agrees with that."""

from collections.abc import Sequence

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.format_1.deviations import deviations
from core.format_1.figures import certified_figures
from core.format_1.tables import certified_tables, reading_tables
from core.record.session import Session
from core.results.differences import differing_figures
from core.results.evaluation import VERDICTS, Evaluation
from core.results.printout import DAMAGED

LEFT_OUT = Msg(
    "Today's edition of the method gives other figures for these readings. Only those certified are shown; "
    "budgets, plots and tables that the file does not hold are left out.",
    "现行版次的方法对这些读数给出不同的数值。此处只列出当时签发的结果；文件中未保存的不确定度分量、图和表从略。",
)


def as_certified(session: Session, today: Evaluation | None, short_waits: Sequence[Msg]) -> Evaluation:
    """`today` is the present edition's evaluation, if it can give one."""
    try:
        issued = certified_figures(session)
        issued.deviations += [*deviations(session, issued), *short_waits]
        fallback = [*certified_tables(session, issued.results), *reading_tables(session)]
    except (ArithmeticError, LookupError, TypeError, ValueError):  # only a file changed after approval comes here
        raise CalbenchError(DAMAGED, "certified") from None
    if issued.verdict not in VERDICTS:
        raise CalbenchError(DAMAGED, "certified")
    if today is None or differing_figures(issued, today):
        return structs.replace(issued, tables=fallback, warnings=[LEFT_OUT])
    workings = ("budgets", "budget_tables", "tables", "plots", "formulas")
    return structs.replace(issued, **{name: getattr(today, name) for name in workings})
