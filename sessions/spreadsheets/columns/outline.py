"""The size and order of a procedure's tables, for templates. The worked examples supply them."""

from typing import Any

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.procedures.registry import blank_session
from core.record.session import Session
from core.record.tree import Node, members, put
from sessions.examples import examples_for
from sessions.spreadsheets.columns.shapes import shapes


def outline(procedure: Session | str, method: str = "") -> Session:
    """A session with no details but its method. Its tables hold the examples' readings, which no template may show."""
    session = blank_session(procedure) if isinstance(procedure, str) else procedure
    sources = examples_for(session) or [session]
    if method:
        member = members(type(session)).get("method")
        try:
            if not member:
                raise CalbenchError(Msg("{p} has only one method", "{p} 只有一种校准方法", p=session.procedure))
            chosen = member.field.parse(method)
        except CalbenchError as error:
            raise error.within("--method") from None
        session = put(session, ("method",), chosen)
        sources = [source for source in sources if getattr(source, "method", "") == chosen] or sources
    for shape in shapes(type(session)):
        if not shape.common:
            session = put(session, (shape.name,), _fullest([getattr(source, shape.name) for source in sources]))
    return session


def _fullest(tables: list[Any]) -> Any:
    first = tables[0]
    if isinstance(first, tuple):
        return max(tables, key=len)
    if not isinstance(first, Node):
        return first
    parts = {}
    for name in members(type(first)):
        parts[name] = _fullest([getattr(table, name) for table in tables])
    return structs.replace(first, **parts)
