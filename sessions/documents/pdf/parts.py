"""The parts that the record and the certificate share."""

from core.base.i18n import COLON, Msg, Words, join
from core.record.places import present
from core.record.session import AT
from core.record.signatures import SIGNERS
from core.record.standards import Standard
from core.record.tree import members
from core.results.evaluation import AS_FOUND, VERDICTS, Column, Evaluation, Round, Table
from core.workflow.account import BLANK
from sessions.documents import statements
from sessions.documents.pdf.sheet import Sheet
from sessions.documents.source import Labelled, Source

UNTITLED = Msg("", "")
SIGNER_COLUMNS = (Msg("Role", "签字人"), Msg("Name", "姓名"), Msg("Position", "职务"), Msg("Date", "日期"))

_STANDARD_COLUMNS = ("name", "number", "range", "accuracy", "certificate", "traceable_to", "valid_until")


def filled(rows: list[Labelled]) -> list[Labelled]:
    return [(label, value or BLANK) for label, value in rows]


def room(source: Source) -> list[Labelled]:
    always = source.rows(
        AT.environment.temperature_c, AT.environment.humidity_pct, AT.environment.pressure_kpa, always=True
    )
    return filled(always + source.rows(AT.environment.pressure_correction_pa))


def notices(source: Source) -> list[Msg]:
    """What a reader must know before anything else."""
    marked = [join((mark.name, mark.text), COLON) for mark in statements.marks(source)]
    others = (*statements.reprint(source), *statements.revision(source.session))
    return [*marked, *source.faults, *(said.text for said in others)]


def signers(source: Source, time_format: str) -> list[tuple[Words, ...]]:
    """A row for each role. One that has not signed stays empty."""
    rows: list[tuple[Words, ...]] = []
    for role, label in SIGNERS.items():
        signed = source.signatures.get(role)
        details = (signed.name, signed.title or BLANK, signed.at.strftime(time_format)) if signed else ("", "", "")
        rows.append((label, *details))
    return rows


def standards(sheet: Sheet, source: Source) -> None:
    used = source.standards
    names = [name for name in _STANDARD_COLUMNS if name != "traceable_to" or any(s.traceable_to for s in used)]
    fields = {name: members(Standard)[name].field for name in names}
    rows = [tuple(field.show(getattr(s, name)) or BLANK for name, field in fields.items()) for s in used]
    sheet.heading(statements.STANDARDS)
    sheet.tables([Table(UNTITLED, tuple(Column(field.label) for field in fields.values()), rows)])
    sheet.paragraph(source.printout.statements.traceability.text)


def results(sheet: Sheet, source: Source) -> None:
    for found in source.evaluation.rounds:
        sheet.tables([_items_table(source.evaluation, found)])
        if found.name == AS_FOUND:
            sheet.paragraph(join((AS_FOUND, VERDICTS[found.verdict]), COLON), strong=True)
            for work in source.evaluation.adjustments:
                sheet.paragraph(work)
    sheet.paragraph(source.printout.statements.verdict.text, strong=True)
    if source.evaluation.missing:
        sheet.paragraph(statements.MISSING, strong=True)
        sheet.numbered(source.evaluation.missing)


def _items_table(evaluation: Evaluation, found: Round) -> Table:
    u = evaluation.u_heading
    columns = (
        Column(Msg("Item", "校准项目")),
        Column(Msg("Result", "校准结果")),
        Column(Msg(f"Uncertainty {u}", "扩展不确定度 " + u.replace(" (", "（").replace(")", "）"))),
        Column(statements.LIMIT),
        Column(Msg("Outcome", "符合情况")),
    )
    rows: list[tuple[Words, ...]] = []
    for item in found.items:
        cells = (item.with_unit, item.stated_uncertainty, item.limit_shown, item.outcome)
        rows.append((item.label, *(cell or BLANK for cell in cells)))
    used = [n for n in range(len(columns)) if any(row[n] != BLANK for row in rows)]
    return Table(join([found.name]), tuple(columns[n] for n in used), [tuple(row[n] for n in used) for row in rows])


def deviations(sheet: Sheet, source: Source) -> None:
    sheet.heading(statements.DEVIATIONS)
    if found := statements.deviations(source.evaluation):
        sheet.numbered(found)
    else:
        sheet.paragraph(statements.NO_DEVIATIONS)


def seals(source: Source) -> list[Labelled]:
    """The session's own seal, and that of the certificate which it replaces."""
    return source.rows(present(AT.certified).sha256, present(AT.revision).replaces_sha256)
