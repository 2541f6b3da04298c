"""The calibration certificate. The letters are those of clause 8 of the gas density specification."""

from pathlib import Path

from core.base.i18n import Lang, Msg
from core.record.places import field_of
from core.record.session import AT
from sessions.documents import statements
from sessions.documents.pdf import parts
from sessions.documents.pdf.emblems import Emblems
from sessions.documents.pdf.sheet import Sheet
from sessions.documents.source import Source

TITLE = Msg("Calibration Certificate", "校准证书")  # a
NUMBER = Msg("Certificate No.", "证书编号")  # d
_BOTH_ATTACHED = Msg(
    "The session file and the digital calibration certificate (DCC) are attached to the PDF of this certificate.",
    "本证书的 PDF 文件内附记录文件和数字校准证书（DCC）。",
)
_ACCREDITED = field_of(AT.laboratory.accreditation_no).label


def certificate(
    source: Source, langs: tuple[Lang, ...], dcc: bytes, attached: bytes | None, archive: Path | None
) -> tuple[bytes, list[Msg]]:
    """The PDF and its warnings. `attached` is the session file that goes with it, if any."""
    sheet, emblems = Sheet(source, langs), Emblems(source, archive)
    _cover(sheet, source, emblems)
    _basis(sheet, source, with_session=bool(attached))
    _results(sheet, source)
    # Fixed names, because readers disagree on the encoding of a Chinese one.
    if attached:
        sheet.attach("session.toml", attached, "application/toml", "source", Msg("Session file", "记录文件"))
    about = Msg("Digital calibration certificate", "数字校准证书")
    if dcc:
        sheet.attach("dcc.xml", dcc, "application/xml", "alternative", about)
    pdf, warnings = sheet.finish(TITLE, NUMBER, source.number or statements.NOT_GIVEN, cover=True)
    return pdf, [*emblems.warnings, *warnings]


def _cover(sheet: Sheet, source: Source, emblems: Emblems) -> None:
    session = source.session
    [(name_label, name)] = source.rows(AT.instrument.name, always=True)
    details = [
        *source.rows(AT.job.customer, AT.job.customer_address, always=True),  # e
        *([(Msg("Sampling point", "采样点"), source.evaluation.subject)] if source.is_test else []),
        (name_label, name or source.printout.title),  # f
        *source.rows(AT.instrument.model, AT.instrument.serial, AT.instrument.manufacturer, always=True),
        *source.rows(AT.instrument.range, AT.instrument.asset_no),
        *source.rows(AT.job.received),
        *source.rows(AT.job.date, always=True),  # g
    ]
    if approval := source.signatures.get("approver"):
        details.append((Msg("Date of issue", "签发日期"), approval.at.date().isoformat()))
    contact = source.rows(AT.laboratory.address, always=True) + source.rows(AT.laboratory.contact)
    sheet.add(
        "cover",
        laboratory=sheet.text(session.laboratory.name or Msg("(laboratory not given)", "（未填写实验室名称）")),  # b
        title=sheet.text(TITLE),
        number=sheet.pairs([(NUMBER, source.number or statements.NOT_GIVEN)])[0],
        notices=[sheet.text(notice) for notice in (*parts.notices(source), *emblems.lacking)],
        details=sheet.pairs(parts.filled(details)),
        columns=[sheet.text(label) for label in parts.SIGNER_COLUMNS],
        signers=[[sheet.text(cell) for cell in row] for row in reversed(parts.signers(source, "%Y-%m-%d"))],  # m, n
        stamp=sheet.text(Msg("Laboratory's stamp", "校准专用章")),
        contact=sheet.pairs(parts.filled(contact)),
        logo=emblems.logo,
        accreditation=emblems.accreditation,
        accredited=sheet.pairs([(_ACCREDITED, emblems.accreditation_no)])[0] if emblems.accreditation_no else None,
        code=emblems.code,
    )


def _attachments(*, with_session: bool, with_dcc: bool) -> list[Msg]:
    if with_session and with_dcc:
        return [_BOTH_ATTACHED]
    if with_dcc:
        en = "The digital calibration certificate (DCC) is attached to the PDF of this certificate."
        return [Msg(en, "本证书的 PDF 文件内附数字校准证书（DCC）。")]
    en, zh = "The session file is attached to the PDF of this report.", "本报告的 PDF 文件内附记录文件。"
    return [Msg(en, zh)] if with_session else []


def _basis(sheet: Sheet, source: Source, *, with_session: bool) -> None:
    session = source.session
    sheet.heading(statements.BASIS)
    sheet.paragraph(source.printout.basis)  # h
    parts.standards(sheet, source)  # i
    sheet.heading(Msg("Place and environment", "校准地点及环境条件"))
    sheet.form([(statements.PLACE, statements.place(session)), *parts.room(source)])  # c, j
    if remarks := source.rows(AT.job.remarks):
        sheet.heading(Msg("Remarks and sampling", "备注及抽样说明"))
        sheet.paragraph(remarks[0][1])
    parts.deviations(sheet, source)  # l
    sheet.heading(Msg("Statements", "声明"))
    said = source.printout.statements
    declared = filter(None, (*said.general, said.recalibration))  # o, p
    attached = _attachments(with_session=with_session, with_dcc=not source.is_test)
    sealed = [statements.seal_meaning(session)] if session.certified else []
    sheet.numbered([*(statement.text for statement in declared), *attached, *sealed])
    sheet.form(source.rows(AT.job.record_no) + parts.seals(source), across=1, label_share=0.3)


def _results(sheet: Sheet, source: Source) -> None:
    evaluation = source.evaluation
    sheet.add("title", text=sheet.text(statements.RESULTS))
    parts.results(sheet, source)  # k
    notes = source.printout.statements.on_results
    sheet.numbered([*(note.text for note in notes), *evaluation.warnings])
    sheet.tables([table for table in evaluation.tables if table.certificate], evaluation.plots)
    sheet.add("end", text=sheet.text(Msg("End of certificate", "以下空白")))
