"""The raw record: the head of the specifications' forms, then everything that was read, computed and changed."""

from core.base.i18n import Lang, Msg, Words, join
from core.engine import designation, steps
from core.procedures.registry import TITLES
from core.record.laboratory import ClockCheck
from core.record.session import AT, Session
from core.record.tree import get, members, single_fields
from core.results.evaluation import Column, Table, budget_table
from sessions.documents import statements
from sessions.documents.pdf import parts
from sessions.documents.pdf.changes import changes_table
from sessions.documents.pdf.sheet import Sheet
from sessions.documents.source import Labelled, Source

NUMBER = Msg("Record No.", "记录编号")


def record(source: Source, langs: tuple[Lang, ...]) -> tuple[bytes, list[Msg]]:
    session, sheet = source.session, Sheet(source, langs)
    title = Msg("{p}: Calibration Record", "{p}校准原始记录", p=TITLES[session.procedure])
    sheet.add("title", text=sheet.text(title))
    sheet.add("notices", items=[sheet.text(notice) for notice in parts.notices(source)])
    _head(sheet, source)
    parts.standards(sheet, source)
    for label, rows in _set_up(session).items():
        sheet.heading(label)
        sheet.form(rows, label_share=2)
    _measurements(sheet, source)
    parts.deviations(sheet, source)
    _accountability(sheet, source)
    sheet.add("end", text=sheet.text(Msg("End of record", "以下空白")))
    return sheet.finish(title, NUMBER, session.job.record_no or statements.NOT_GIVEN, cover=False)


def _head(sheet: Sheet, source: Source) -> None:
    rows = [
        *source.rows(AT.job.record_no, AT.job.certificate_no, AT.job.customer, AT.job.customer_address, always=True),
        *source.rows(
            AT.instrument.name,
            AT.instrument.manufacturer,
            AT.instrument.model,
            AT.instrument.serial,
            AT.instrument.range,
            AT.instrument.made,
            AT.instrument.asset_no,
            always=True,
        ),
        *source.rows(AT.job.received, AT.job.date, AT.job.place, AT.job.operator, always=True),
        *parts.room(source),
        (statements.BASIS, designation(source.session)),
        *source.rows(AT.job.remarks),
    ]
    sheet.form(parts.filled(rows))


def _set_up(session: Session) -> dict[Msg, list[Labelled]]:
    """The procedure's own single values by section: the settings, and the answer to each check."""
    asked = {slot.path for step in steps(session).steps for slot in step.slots}
    own = members(type(session))
    sections: dict[Msg, list[Labelled]] = {}
    for path, field in single_fields(type(session)):
        if path[0] in members(Session) or len(path) > 2:  # deeper values are readings, which the tables hold
            continue
        value: Words = join((field.show(get(session, path)), field.unit), " ")
        if get(session, path) is None:
            # A default count or flag only guides the steps, and another method's default was not used.
            if field.default is None or field.kind in ("integer", "flag") or path not in asked:
                continue
            value = Msg("{v} (default)", "{v}（默认）", v=join((field.show(field.default), field.unit), " "))
        section = own[str(path[0])].field.label if len(path) > 1 else Msg("Set-up", "校准设置")
        sections.setdefault(section, []).append((field.label, value))
    return sections


def _measurements(sheet: Sheet, source: Source) -> None:
    evaluation = source.evaluation
    if any(table.rows for table in evaluation.tables):
        sheet.heading(Msg("Readings and their processing", "校准数据及其处理"))
        sheet.tables(evaluation.tables, evaluation.plots)
    if evaluation.formulas:
        sheet.heading(Msg("Formulas", "计算公式"))
        sheet.formulas(evaluation.formulas)
    if evaluation.budgets:
        sheet.heading(statements.UNCERTAINTY.name)
        sheet.tables([budget_table(budget) for budget in evaluation.budgets])
    sheet.heading(statements.RESULTS)
    parts.results(sheet, source)
    sheet.numbered([statements.decision_rule(source.session).text, *evaluation.warnings])


def _accountability(sheet: Sheet, source: Source) -> None:
    if source.session.clock_check:
        sheet.heading(Msg("Check of the computer's clock", "计算机时钟核查"))
        sheet.form(source.rows(*(getattr(AT.clock_check, name) for name in members(ClockCheck))), label_share=2)
    sheet.heading(Msg("Amendments, discards and voids", "更正、舍弃和作废记录"))
    changes = changes_table(source.session)
    sheet.tables([changes])
    if not changes.rows:
        sheet.paragraph(Msg("The log holds none.", "日志中无此类记录。"))
    sheet.heading(Msg("Signatures", "签字"))
    columns = tuple(map(Column, parts.SIGNER_COLUMNS))
    sheet.tables([Table(parts.UNTITLED, columns, parts.signers(source, "%Y-%m-%d %H:%M"))])
    sheet.form(parts.seals(source), across=1, label_share=0.3)
