"""A withdrawn certificate. Its approved file is never rewritten, so a notice named after its seal says so.

The notice lies in `withdrawn/`, in the file's folder or any above it, so the file may be renamed or filed away.
"""

import datetime as dt
import os
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.binding import bind, unbind
from core.record.fields import integer, moment, text
from core.record.session import Session
from core.record.tree import Node
from sessions.archive.summary import NOTICES_FOLDER, notice_name
from sessions.storage.disk import make_folder, read_bytes, write_durably
from sessions.storage.toml_reader import FIRST_LINE, LAST_LINE, parse


class Withdrawal(Node, frozen=True):
    format: Annotated[int, integer("File format", "文件格式", 1, 10**6)]
    certificate_no: Annotated[str, text("Certificate number", "证书编号")]
    sha256: Annotated[str, text("Seal (SHA-256)", "封存摘要（SHA-256）")]
    by: Annotated[str, text("By", "操作人")]
    at: Annotated[dt.datetime, moment("Time", "时间")]
    reason: Annotated[str, text("Reason", "原因")]


def write_notice(withdrawal: Withdrawal, folder: Path) -> None:
    """It never replaces another, so of two benches that withdraw at once, one is told."""
    from sessions.storage.toml_writer import table_lines

    path = folder / NOTICES_FOLDER / notice_name(withdrawal.certificate_no, withdrawal.sha256)
    lines = (FIRST_LINE, *table_lines(unbind(withdrawal)), "", LAST_LINE, "")
    make_folder(path.parent)
    write_durably(path, "\n".join(lines).encode(), replace=False)


def find_notice(session: Session, path: Path, archives: Iterable[Path] = ()) -> Path | None:
    """The notice for the session in `path`. `archives` serve a file that lies elsewhere, such as a customer's copy."""
    if not session.certified:
        return None
    name = notice_name(session.job.certificate_no, session.certified.sha256)
    folders = (*path.absolute().parents, *path.resolve().parents, *archives)
    return next(filter(os.path.lexists, (folder / NOTICES_FOLDER / name for folder in folders)), None)


def withdrawal_warning(session: Session, path: Path, archives: Iterable[Path] = ()) -> Msg | None:
    """Who withdrew the certificate, when and why, if it is withdrawn. A damaged notice still withdraws it."""
    notice, number = find_notice(session, path, archives), session.job.certificate_no
    if notice is None:
        return None
    try:
        found = bind(Withdrawal, parse(read_bytes(notice)))
    except CalbenchError as error:
        en, zh = "Certificate {c} was withdrawn, but {f} cannot be read: {e}", "证书 {c} 已撤销，但 {f} 无法读取：{e}"
        return Msg(en, zh, c=number, f=notice.name, e=error.cause)
    en, zh = "Certificate {c} was withdrawn by {n} on {d}: {r}", "证书 {c} 已由 {n} 于 {d} 撤销：{r}"
    return Msg(en, zh, c=number, n=found.by, d=found.at.date(), r=found.reason)
