"""A session to and from the bytes of its file."""

from functools import lru_cache
from pathlib import Path

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.version import FORMAT
from core.procedures.registry import procedure_name, session_type
from core.record.binding import bind, fold_key, unbind
from core.record.seal_format_1 import as_logged
from core.record.session import BOOKKEEPING, LogEntry, Session
from core.results.conditions import received_too_late
from sessions.storage.disk import read_bytes
from sessions.storage.toml_reader import FIRST_LINE, LAST_LINE, parse, top_value


def loads(data: bytes) -> Session:
    """A session that is not sealed is read as one of the newest format, which is what its next save writes."""
    tables = parse(data)
    named = top_value(tables, "procedure")
    try:
        name = procedure_name(str(named))
    except CalbenchError as error:
        raise error.within("procedure") from None
    sealed = any(fold_key(key) == "certified" for key in tables)
    session = structs.replace(bind(session_type(name), tables, sealed=sealed), procedure=name)
    if not sealed:
        from core import engine  # with the steps and formulas, which an approved file does not need

        engine.validate(session)
        if not session.log and (late := received_too_late(session)):  # one that the app wrote must open, to be mended
            raise CalbenchError(late, "job.received")
        return structs.replace(session, format=FORMAT)
    return as_logged(session) if session.format == 1 else session


def load(path: Path, data: bytes | None = None) -> Session:
    """Read a session file, or the `data` already read from it. An error names the file."""
    data = read_bytes(path) if data is None else data
    try:
        return loads(data)
    except CalbenchError as error:
        raise error.within(str(path)) from None


def dumps(session: Session) -> bytes:
    from sessions.storage.toml_writer import table_lines

    tables = unbind(structs.replace(session, log=()))
    ordered = dict(sorted(tables.items(), key=lambda item: item[0] in BOOKKEEPING))
    return "\n".join((FIRST_LINE, *table_lines(ordered), *map(_log_text, session.log), "", LAST_LINE, "")).encode()


@lru_cache(maxsize=8192)
def _log_text(entry: LogEntry) -> str:
    """The log only grows, so each entry is spelt once and a late save costs little more than an early one."""
    from sessions.storage.toml_writer import table_lines

    return "\n".join(table_lines({"log": [unbind(entry)]}))
