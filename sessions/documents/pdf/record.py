"""The raw record: the head of the specifications' forms, then everything that was read, computed and changed."""

from core.base.i18n import Lang, Msg
from core.record.laboratory import ClockCheck
from core.record.session import AT
from core.record.tree import members
from core.results.evaluation import Column, Table
from sessions.documents import statements
from sessions.documents.pdf import parts
from sessions.documents.pdf.sheet import Sheet
from sessions.documents.source import Source

NUMBER = Msg("Record No.", "记录编号")


def record(source: Source, langs: tuple[Lang, ...]) -> tuple[bytes, list[Msg]]:
    session, sheet = source.session, Sheet(source, langs)
    title = Msg("{p}: Calibration Record", "{p}校准原始记录", p=source.printout.title)
    if source.is_test:
        title = Msg("{p}: Test Record", "{p}原始记录", p=source.printout.title)
    sheet.add("title", text=sheet.text(title))
    sheet.add("notices", items=[sheet.text(notice) for notice in parts.notices(source)])
    _head(sheet, source)
    parts.standards(sheet, source)
    for table in source.printout.set_up:
        sheet.heading(table.title)
        sheet.form([(label, value) for label, value, _ in table.rows], label_share=2)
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
        (statements.BASIS, source.printout.basis),
        *source.rows(AT.job.remarks),
    ]
    sheet.form(parts.filled(rows))


def _measurements(sheet: Sheet, source: Source) -> None:
    evaluation = source.evaluation
    if any(table.rows for table in evaluation.tables):
        sheet.heading(Msg("Readings and their processing", "校准数据及其处理"))
        sheet.tables(evaluation.tables, evaluation.plots)
    if evaluation.formulas:
        sheet.heading(Msg("Formulas", "计算公式"))
        sheet.formulas(evaluation.formulas)
    if evaluation.budgets:
        sheet.heading(statements.UNCERTAINTY)
        sheet.tables(evaluation.budget_tables)
    sheet.heading(statements.RESULTS)
    parts.results(sheet, source)
    sheet.numbered([*(said.text for said in source.printout.statements.on_results), *evaluation.warnings])


def _accountability(sheet: Sheet, source: Source) -> None:
    if source.session.clock_check:
        sheet.heading(Msg("Check of the computer's clock", "计算机时钟核查"))
        sheet.form(source.rows(*(getattr(AT.clock_check, name) for name in members(ClockCheck))), label_share=2)
    sheet.heading(Msg("Amendments, discards and voids", "更正、舍弃和作废记录"))
    changes = source.printout.changes
    if changes and changes.rows:
        sheet.tables([changes])
    else:
        sheet.paragraph(Msg("The log holds none.", "日志中无此类记录。"))
    sheet.heading(Msg("Signatures", "签字"))
    columns = tuple(map(Column, parts.SIGNER_COLUMNS))
    sheet.tables([Table(parts.UNTITLED, columns, parts.signers(source, "%Y-%m-%d %H:%M"))])
    sheet.form(parts.seals(source), across=1, label_share=0.3)
