"""All that a session's documents print besides its stored values, and how an approved file keeps it."""

from datetime import date

from msgspec import Struct, structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, say
from core.base.version import VERSION
from core.record.seal import digest
from core.record.session import Certified
from core.results import plain_data
from core.results.evaluation import VERDICTS, Evaluation, Table
from core.results.statements import Statements

DAMAGED = Msg("the issued results are damaged; restore the approved file", "签发结果已损坏，请恢复批准时的文件")
TOO_LARGE = Msg(
    "the results are too large for one approved file; divide the points between several jobs",
    "结果过多，无法存入一个批准文件；请将校准点分到几个任务中",
)
MAX_MARKS = 700_000  # of punctuation in the stored text; a file with many more would not open again


class Printout(Struct, frozen=True):
    title: Msg  # the kind of instrument
    basis: Msg  # the specification followed
    interval_months: int
    due: date | None
    statements: Statements
    evaluation: Evaluation
    set_up: list[Table] = []  # for the record only, like the changes
    changes: Table | None = None


class _RecordOnly(Struct, frozen=True):
    tables: list[tuple[int, Table]]  # each with its place among all the tables
    set_up: list[Table]
    changes: Table | None


def seen_digest(evaluation: Evaluation) -> str:
    """Of the results as a signer reads them. Unrounded numbers stay out: their last bits differ between computers."""
    shown = (*evaluation.found_items, *evaluation.items)
    items = [(i.key, say(i.with_unit, "en"), i.uncertainty, i.limit_shown, i.passed) for i in shown]
    rows = [[say(cell, "en") for cell in row] for table in evaluation.tables for row in table.rows]
    deviations = [deviation.en for deviation in evaluation.deviations]
    return digest([evaluation.edition, evaluation.verdict, items, rows, deviations])


def to_certified(printout: Printout) -> Certified:
    """What approval stores, still without its seal."""
    evaluation = printout.evaluation
    for_customer = structs.replace(
        evaluation,
        tables=[table for table in evaluation.tables if table.certificate],
        budgets=[structs.replace(budget, model=None) for budget in evaluation.budgets],
        issued_verdict=evaluation.verdict,
    )
    certificate = structs.replace(printout, evaluation=for_customer, set_up=[], changes=None)
    others = [(n, table) for n, table in enumerate(evaluation.tables) if not table.certificate]
    stored = plain_data.dumps(certificate), plain_data.dumps(_RecordOnly(others, printout.set_up, printout.changes))
    if sum(text.count(mark) for text in stored for mark in '\n,[]{}#"') > MAX_MARKS:
        raise CalbenchError(TOO_LARGE)
    return Certified(
        f"calbench {VERSION}",
        evaluation.verdict,
        edition=evaluation.edition,
        certificate=stored[0],
        record=stored[1],
    )


def from_certified(certified: Certified) -> Printout:
    """The printout exactly as it was approved. A customer's copy lacks what only the record prints."""
    try:
        printout = plain_data.loads(Printout, certified.certificate)
        if certified.record:
            record = plain_data.loads(_RecordOnly, certified.record)
            for place, table in record.tables:
                printout.evaluation.tables.insert(place, table)
            printout = structs.replace(printout, set_up=record.set_up, changes=record.changes)
        _check_shape(printout)
    except ValueError:
        raise CalbenchError(DAMAGED, "certified") from None
    return printout


def _check_shape(printout: Printout) -> None:
    evaluation = printout.evaluation
    tables = (*evaluation.tables, *evaluation.budget_tables, *printout.set_up)
    ragged = any(len(row) != len(table.columns) for table in tables for row in table.rows)
    if ragged or evaluation.verdict not in VERDICTS or len(evaluation.budgets) != len(evaluation.budget_tables):
        raise ValueError
