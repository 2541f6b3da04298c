"""A revision's file lies beside the one that it replaces, which stays untouched and so cannot know of it."""

import contextlib
import glob
from pathlib import Path

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.session import Session
from sessions.archive.withdrawals import withdrawal_warning
from sessions.storage.disk import safe_name
from sessions.storage.files import load


def revision_stem(session: Session, number: int | str) -> str:
    return f"{safe_name(session.job.record_no)[:50]}-R{number}"


def replacements(session: Session, path: Path) -> list[Msg]:
    """A warning if this session's certificate is withdrawn, and for each approved revision that replaces it."""
    withdrawn = withdrawal_warning(session, path)
    found = [withdrawn] if withdrawn else []
    for sibling in path.parent.glob(f"{glob.escape(revision_stem(session, ''))}*.toml") if session.certified else ():
        with contextlib.suppress(CalbenchError):  # the archive lists a damaged file
            other = load(sibling)
            if other.certified and other.revision and other.revision.replaces == session.job.certificate_no:
                en, zh = "Certificate {a} has been replaced by {b}.", "证书 {a} 已被 {b} 替代。"
                found.append(Msg(en, zh, a=session.job.certificate_no, b=other.job.certificate_no))
    return found
