"""The documents made from a session file. Each renderer is imported only when its kind is asked for."""

import contextlib
import os
from collections.abc import Sequence
from datetime import datetime
from itertools import product
from pathlib import Path
from typing import TYPE_CHECKING

from core.base.errors import CalbenchError
from core.base.i18n import SEMICOLON, Lang, Msg, join
from core.procedures.registry import is_test
from core.record.seal import customers_copy
from sessions.documents.issuer import Issuer
from sessions.storage.disk import make_folder, read_bytes, safe_name, unused_path, write_durably
from sessions.storage.files import dumps, load

if TYPE_CHECKING:
    from core.record.session import Session
    from sessions.documents.source import Source

__all__ = ["ISSUED", "KINDS", "Issuer", "default_name", "export", "issue", "issue_all", "kinds_for", "unissued"]

KINDS: dict[str, Msg] = {
    "record": Msg("Raw record (PDF)", "原始记录（PDF）"),
    "certificate": Msg("Calibration certificate (PDF)", "校准证书（PDF）"),
    "dcc": Msg("Digital calibration certificate (XML)", "数字校准证书（XML）"),
    "xlsx": Msg("Workbook of readings and results (xlsx)", "读数与结果工作簿（xlsx）"),
}
_REPORT = Msg("Test report (PDF)", "检测报告（PDF）")
_ENDINGS = {"record": "-record.pdf", "certificate": "-certificate.pdf", "dcc": "-dcc.xml", "xlsx": ".xlsx"}
ISSUED = ("record", "certificate")  # what approval writes
WHOLE_LOG = Msg(
    "This was approved with calbench 0.1.0, whose seal needs the whole log. So the attached session file shows the "
    "customer every slip and deleted remark. --no-attachment leaves it out.",
    "本记录由 calbench 0.1.0 批准，其封存摘要须含完整日志，客户可从所附记录文件中看到全部更正和已删除的备注。"
    "可用 --no-attachment 不附该文件。",
)
_CERTIFICATES = ("certificate", "dcc")
_NO_LABORATORY = Issuer()


def kinds_for(procedure: str) -> dict[str, Msg]:
    """A test has a report in the certificate's place, and no DCC."""
    if not is_test(procedure):
        return KINDS
    return {kind: name for kind, name in KINDS.items() if kind != "dcc"} | {"certificate": _REPORT}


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
    ending = "-report.pdf" if kind == "certificate" and is_test(session.procedure) else _ENDINGS[kind]
    return f"{stem}{state}{ending}"


def export(
    source: Path,
    kind: str,
    langs: tuple[Lang, ...],
    out: Path,
    *,
    replace: bool = False,
    attach: bool = True,
    now: datetime,
    issuer: Issuer = _NO_LABORATORY,
) -> list[Msg]:
    """Write one document of the session file `source`, in `langs` with the leading one first. Returns warnings."""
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
    if loaded.session.void and kind in _CERTIFICATES:
        raise CalbenchError(Msg("it is void, so it gets no certificate", "记录已作废，不能生成证书"), str(source))
    if loaded.session.is_copy and kind not in _CERTIFICATES:
        en, zh = (
            "a customer's copy holds no readings; export the laboratory's file",
            "客户副本不含读数，请导出实验室的原文件",
        )
        raise CalbenchError(Msg(en, zh), str(source))
    data, warnings = _render(loaded, kind, langs, issuer.archive, attach=attach)
    if kind == "certificate" and loaded.issued:
        data, more = issuer.signed(data, now)
        warnings += more
    write_durably(out, data, replace=replace)
    return [*loaded.faults, *replacements(loaded.session, source), *warnings]


def unissued(session: "Session", folder: Path) -> list[str]:
    """The documents of an approved session that are not in the folder of issued documents."""
    return [kind for kind in ISSUED if not os.path.lexists(folder / default_name(session, kind))]


def issue(
    source: Path,
    kinds: Sequence[str],
    langs: tuple[Lang, ...],
    folder: Path,
    now: datetime,
    attach: bool = True,
    issuer: Issuer = _NO_LABORATORY,
) -> tuple[list[Path], list[Msg]]:
    """Write documents under their default names, or the next free ones. Returns their paths and any warnings."""
    session, written, warnings = load(source), [], []
    make_folder(folder)
    for kind in kinds:
        name = Path(default_name(session, kind))
        written.append(unused_path(folder, name.stem, name.suffix))
        warnings += export(source, kind, langs, written[-1], attach=attach, now=now, issuer=issuer)
    return written, list(dict.fromkeys(warnings))


def issue_all(
    sources: Sequence[Path], kinds: Sequence[str], langs: tuple[Lang, ...], folder: Path, now: datetime, issuer: Issuer
) -> tuple[list[Path], list[Msg], list[Msg]]:
    """What approval writes, for each session: the paths, warnings and failures. A failure stops no other."""
    written, warnings, failures = [], [], []
    for source, kind in product(sources, kinds):
        try:
            paths, more = issue(source, [kind], langs, folder, now, issuer=issuer)
        except CalbenchError as error:
            failures.append((error.within(source.name) if len(sources) > 1 else error).message)
        else:
            written += paths
            warnings += more
    return written, list(dict.fromkeys(warnings)), list(dict.fromkeys(failures))


def _attachment(source: "Source") -> bytes | None:
    """The customer's copy. A draft has no seal to check, and the seal of format 1 needs the whole file."""
    if not source.session.certified:
        return None
    return source.data if source.session.format == 1 else dumps(customers_copy(source.session))


def _check_kind(kind: str) -> None:
    if kind not in KINDS:
        en, zh = "“{k}” is not a kind of document; they are {all}", "“{k}”不是文档类型；可用的有 {all}"
        raise CalbenchError(Msg(en, zh, k=kind[:60], all=join(KINDS)))


def _render(
    source: "Source", kind: str, langs: tuple[Lang, ...], archive: Path | None, *, attach: bool
) -> tuple[bytes, list[Msg]]:
    if kind == "xlsx":
        from sessions.spreadsheets.workbook import workbook

        return workbook(source.session, source.printout, langs[0]), []
    if kind == "record":
        from sessions.documents.pdf.record import record

        return record(source, langs)

    from sessions.documents.dcc.document import dcc

    if source.is_test and kind == "dcc":
        raise CalbenchError(
            Msg("a test is no calibration, so it has no DCC", "检测不是校准，没有数字校准证书"), str(source.path)
        )
    xml, warnings = (b"", []) if source.is_test else dcc(source, langs)
    if kind == "dcc":
        return xml, warnings

    from sessions.documents.pdf.certificate import certificate

    attached = _attachment(source) if attach else None
    if attached and source.session.format == 1:
        warnings.append(WHOLE_LOG)
    pdf, more = certificate(source, langs, xml, attached, archive)
    return pdf, [*warnings, *more]
