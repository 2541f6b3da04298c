"""The DCC's administrative data: who, what, when, and what is declared."""

from core.base.i18n import COLON, Lang, Msg, Words, join
from core.record.places import present
from core.record.session import AT, Session
from core.record.signatures import SIGNERS
from core.results.evaluation import AS_FOUND, VERDICTS, Item, Round
from core.results.rounds import FOUND_PREFIX
from core.results.statements import Statement
from sessions.documents import statements
from sessions.documents.dcc.writer import Writer
from sessions.documents.source import Source
from sessions.documents.statements import NOT_GIVEN

COUNTRY = "CN"  # the specifications are Chinese
NO_DATE = Statement(
    Msg("Date of calibration", "校准日期"),
    Msg(
        "The date of calibration is not given. The DCC must have one, so it carries the day of export.",
        "未提供校准日期。数字校准证书必须填写日期，故以导出当日代替。",
    ),
)


def administration(data: Writer, source: Source, langs: tuple[Lang, ...]) -> None:
    session = source.session
    software(data.add("dccSoftware"), source)
    _core(data.add("coreData"), source, langs)
    _item(data.add("items"), source)
    laboratory = session.laboratory
    _contact(data.add("calibrationLaboratory"), "contact", laboratory.name, laboratory.address, laboratory.contact)
    _persons(data.add("respPersons"), source)
    _contact(data, "customer", session.job.customer, session.job.customer_address)
    _statements(data.add("statements"), source)


def software(holder: Writer, source: Source) -> None:
    holder.named("software", "calbench").add("release", source.software.replace("calbench ", "v"))


def result_id(item: Item, of: Round) -> str:
    return FOUND_PREFIX + item.key if of.name == AS_FOUND else item.key


def identification(holder: Writer, issuer: str, label: Words, value: Words) -> None:
    entry = holder.add("identification")
    entry.add("issuer", issuer)
    entry.add("value", value or NOT_GIVEN)
    entry.text("name", label)


def _core(core: Writer, source: Source, langs: tuple[Lang, ...]) -> None:
    session, job = source.session, source.session.job
    core.add("countryCodeISO3166_1", COUNTRY)
    for lang in langs:
        core.add("usedLangCodeISO639_1", lang)
    core.add("mandatoryLangCodeISO639_1", langs[0])
    core.add("uniqueIdentifier", source.number or NOT_GIVEN)
    identifications = core.add("identifications")
    for label, value in source.rows(AT.job.record_no, always=True) + source.rows(present(AT.certified).sha256):
        identification(identifications, "calibrationLaboratory", label, value)
    if job.received:
        core.add("receiptDate", job.received.isoformat())
    end = job.date or source.now.date()
    core.add("beginPerformanceDate", min(source.evaluation.begun or end, end).isoformat())
    core.add("endPerformanceDate", end.isoformat())
    core.add("performanceLocation", _location(session))
    if approval := source.signatures.get("approver"):
        core.add("issueDate", approval.at.date().isoformat())
    if revised := session.revision:
        change = core.add("reportAmendedSubstituted")
        change.add("typeOfChange", "substituted")
        change.add("replacedUniqueIdentifier", revised.replaces or NOT_GIVEN)
        previous = core.add("previousReport")
        previous.text("referral", Msg("Seal of the replaced certificate's session", "被替代证书的记录封存摘要"))
        previous.add("referralID", revised.replaces or NOT_GIVEN)
        previous.add("procedure", "SHA-256")
        previous.add("value", revised.replaces_sha256 or NOT_GIVEN)


def _location(session: Session) -> str:
    if session.job.place in ("", session.laboratory.name, session.laboratory.address):
        return "laboratory"
    return "customer" if session.job.place in (session.job.customer, session.job.customer_address) else "other"


def _item(items: Writer, source: Source) -> None:
    instrument = source.session.instrument
    item = items.named("item", instrument.name or source.printout.title)
    if instrument.range:
        item.text("description", Msg("Measuring range: {r}", "测量范围：{r}", r=instrument.range))
    item.named("manufacturer", instrument.manufacturer or NOT_GIVEN)
    if instrument.model:
        item.add("model", instrument.model)
    identifications = item.add("identifications")
    for label, value in source.rows(AT.instrument.serial, always=True):
        identification(identifications, "manufacturer", label, value)
    for label, value in source.rows(AT.instrument.asset_no):
        identification(identifications, "customer", label, value)


def _contact(holder: Writer, tag: str, name: str, address: str, contact: str = "") -> None:
    """An address is one line of free text, which only `further` can hold."""
    location = holder.named(tag, name or NOT_GIVEN).add("location")
    location.text("further", address or NOT_GIVEN)
    if contact:
        location.text("further", contact)


def _persons(persons: Writer, source: Source) -> None:
    for role, label in SIGNERS.items():
        signed = source.signatures.get(role)
        named = signed.name if signed else source.session.job.operator if role == "operator" else ""
        person = persons.add("respPerson")
        person.named("person", named or NOT_GIVEN)
        if signed:
            title = Msg(" ({t})", "（{t}）", t=signed.title) if signed.title else ""
            about = Msg("{r}{t}, signed on {d}", "{r}{t}，{d} 签字", r=label, t=title, d=signed.at.date())
        else:
            about = Msg("{r}, not signed", "{r}，未签字", r=label)
        person.text("description", about)
        person.add("role", role)
        if signed and role == "approver":
            person.add("mainSigner", "true")


def _statements(holder: Writer, source: Source) -> None:
    session, evaluation = source.session, source.evaluation

    def declare(name: Words, *texts: Words, **attributes: str) -> Writer:
        statement = holder.named("statement", name, **attributes)
        statement.text("declaration", *texts)
        return statement

    for said in (
        *statements.marks(source),
        *statements.revision(session),
        *statements.reprint(source),
        *([] if session.job.date else [NO_DATE]),
    ):
        declare(said.name, said.text)
    if evaluation.missing:
        declare(statements.MISSING, *evaluation.missing)
    declare(statements.PLACE, statements.place(session))
    for remarks in source.rows(AT.job.remarks):
        declare(*remarks)
    declare(statements.DEVIATIONS, *(statements.deviations(evaluation) or [statements.NO_DEVIATIONS]))
    if evaluation.warnings:
        declare(statements.NOTES, *evaluation.warnings)
    declared = source.printout.statements
    for said in (declared.traceability, *declared.on_results, *declared.general):
        declare(said.name, said.text)
    for of in reversed(evaluation.rounds):
        results = " ".join(result_id(item, of) for item in of.items)
        if of.name == AS_FOUND:
            found = join((AS_FOUND, VERDICTS[of.verdict]), COLON)
            conclusion = declare(AS_FOUND, found, *evaluation.adjustments, refId=results)
        else:
            conclusion = declare(
                declared.verdict.name, declared.verdict.text, refId=results, refType="basic_conformity"
            )
        if conformity := {"within-limits": "pass", "outside-limits": "fail"}.get(of.verdict):
            conclusion.add("conformity", conformity)
    if declared.recalibration:
        recalibration = declare(declared.recalibration.name, declared.recalibration.text, refType="basic_recalibration")
        if source.printout.due:
            recalibration.add("date", source.printout.due.isoformat())
        recalibration.add("period", f"P{source.printout.interval_months}M")
    if session.certified:
        declare(statements.SEAL, statements.seal_meaning(session))
