"""A session to and from the bytes of its file."""

from functools import lru_cache
from pathlib import Path
from typing import Any

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.version import FORMAT
from core.procedures.registry import TITLES, folded_name, procedure_name, session_type
from core.record.binding import bind, fold_key, unbind
from core.record.seal_format_1 import as_logged
from core.record.session import BOOKKEEPING, EmbeddedDefinition, LogEntry, Session
from core.results.conditions import received_too_late
from sessions.storage.definitions import own_procedure
from sessions.storage.disk import read_bytes
from sessions.storage.toml_reader import FIRST_LINE, LAST_LINE, parse, top_value


def _embedded_type(tables: dict[str, Any], name: str) -> type[Session]:
    text = bind(EmbeddedDefinition, tables["definition"], ("definition",)).text
    try:
        own = own_procedure(text)
    except CalbenchError as error:
        raise error.within("definition") from None
    if own.definition.name != name:
        en, zh = "the embedded procedure is “{n}”", "内嵌的校准程序是“{n}”"
        raise CalbenchError(Msg(en, zh, n=own.definition.name), "procedure")
    return type(own.blank)


def _name_and_type(tables: dict[str, Any]) -> tuple[str, type[Session]]:
    named, certified = str(top_value(tables, "procedure")), tables.get("certified")
    if "definition" in tables:
        return folded_name(named), _embedded_type(tables, folded_name(named))
    if named not in TITLES and isinstance(certified, dict) and certified.get("customers_copy") is True:
        return named, Session  # of a laboratory's own procedure, whose file the customer does not get
    try:
        name = procedure_name(named)
    except CalbenchError as error:
        en = "{c}. For your own, `calbench template NAME` writes a file that holds it"
        zh = "{c}。自编程序请用 `calbench template 名称` 生成记录文件"
        raise CalbenchError(Msg(en, zh, c=error.cause), "procedure") from None
    return name, session_type(name)


def loads(data: bytes) -> Session:
    """A session that is not sealed is read as one of the newest format, which is what its next save writes."""
    tables = parse(data)
    name, kind = _name_and_type(tables)
    sealed = any(fold_key(key) == "certified" for key in tables)
    session = structs.replace(bind(kind, tables, sealed=sealed), procedure=name)
    if bool(session.definition) != bool(session.own) or (session.own and sealed and session.format == 1):
        raise CalbenchError(Msg("this table does not belong here", "此处不应有该表"), "definition")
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
