"""The documents made from a session file. Each renderer is imported only when its kind is asked for."""

import contextlib
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING

from core.base.errors import CalbenchError
from core.base.i18n import Lang, Msg, join
from sessions.storage.disk import read_bytes, safe_name, write_durably

if TYPE_CHECKING:
    from core.record.session import Session
    from sessions.documents.source import Source

__all__ = ["KINDS", "default_name", "export"]

KINDS: dict[str, Msg] = {
    "record": Msg("Raw record (PDF)", "原始记录（PDF）"),
    "certificate": Msg("Calibration certificate (PDF)", "校准证书（PDF）"),
    "dcc": Msg("Digital calibration certificate (XML)", "数字校准证书（XML）"),
    "xlsx": Msg("Workbook of readings and results (xlsx)", "读数与结果工作簿（xlsx）"),
}
_ENDINGS = {"record": "-record.pdf", "certificate": "-certificate.pdf", "dcc": "-dcc.xml", "xlsx": ".xlsx"}
_CERTIFICATES = ("certificate", "dcc")


def default_name(session: "Session", kind: str) -> str:
    """A file name in which a draft, the approved document and each revision differ, so none blocks the next."""
    _check_kind(kind)
    job = session.job
    if kind in _CERTIFICATES and job.certificate_no:
        stem = safe_name(job.certificate_no)
    else:
        stem = safe_name(job.record_no or session.instrument.serial or session.procedure)
        stem += f"-R{session.revision.number}" if session.revision else ""
    state = "-simulated" if session.simulated else "" if session.certified else "-draft"
    return f"{stem}{state}{_ENDINGS[kind]}"


def export(
    source: Path, kind: str, langs: tuple[Lang, ...], out: Path, *, replace: bool = False, now: datetime
) -> list[Msg]:
    """Write one document of the session file `source`, in `langs` with the leading one first. Returns warnings."""
    from core.review import SEMICOLON
    from sessions.archive.revisions import replacements
    from sessions.documents.source import Source

    _check_kind(kind)
    with contextlib.suppress(OSError):  # reading or writing names the cause better
        if out.samefile(source):
            en, zh = "this is the session file itself; choose another name", "这是记录文件本身，请另选文件名"
            raise CalbenchError(Msg(en, zh), str(out))
    loaded = Source.of(source, read_bytes(source), now)
    if loaded.faults and kind in _CERTIFICATES:
        refusal = Msg("no certificate is made, because it fails verification", "未通过校验，不能生成证书")
        raise CalbenchError(join(loaded.faults, SEMICOLON), str(source), refusal)
    data, warnings = _render(loaded, kind, langs)
    write_durably(out, data, replace=replace)
    return [*loaded.faults, *replacements(loaded.session, source), *warnings]


def _check_kind(kind: str) -> None:
    if kind not in KINDS:
        en, zh = "“{k}” is not a kind of document; they are {all}", "“{k}”不是文档类型；可用的有 {all}"
        raise CalbenchError(Msg(en, zh, k=kind[:60], all=join(KINDS)))


def _render(source: "Source", kind: str, langs: tuple[Lang, ...]) -> tuple[bytes, list[Msg]]:
    if kind == "xlsx":
        from sessions.spreadsheets.workbook import workbook

        return workbook(source.session, source.evaluation, langs[0]), []
    if kind == "record":
        from sessions.documents.pdf.record import record

        return record(source, langs)

    from sessions.documents.dcc.document import dcc

    xml, warnings = dcc(source, langs)
    if kind == "dcc":
        return xml, warnings

    from sessions.documents.pdf.certificate import certificate

    pdf, more = certificate(source, langs, xml)
    return pdf, [*warnings, *more]
