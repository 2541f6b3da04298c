"""A session to and from the bytes of its file."""

from functools import lru_cache
from pathlib import Path

from msgspec import structs

from core.base.errors import CalbenchError
from core.procedures.registry import procedure, procedure_name
from core.record.binding import bind, unbind
from core.record.session import BOOKKEEPING, LogEntry, Session
from sessions.storage.disk import read_bytes
from sessions.storage.toml_reader import FIRST_LINE, LAST_LINE, parse, top_value


def loads(data: bytes) -> Session:
    tables = parse(data)
    named = top_value(tables, "procedure")
    try:
        name = procedure_name(str(named))
    except CalbenchError as error:
        raise error.within("procedure") from None
    session = structs.replace(bind(procedure(name).session_type, tables), procedure=name)
    procedure(name).validate(session)
    return session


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
