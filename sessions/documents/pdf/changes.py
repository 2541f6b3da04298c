"""The log's entries that took something back, in the operator's words."""

from core.engine import steps
from core.evaluation import Column, Table
from core.i18n import Msg, Words
from core.session import ACTIONS, SIGNERS, LogEntry, Session
from core.tree import Node, Path, label_at, members
from sessions.documents.pdf.parts import BLANK, UNTITLED

_TAKEN_BACK = ("amended", "discarded", "voided", "reopened", "unsigned", "revised")
_OF_A_VALUE = ("amended", "discarded")


def changes_table(session: Session) -> Table:
    titles: dict[str, Words] = {**SIGNERS, **{step.key: step.title for step in steps(session).steps}}
    rows: list[tuple[Words, ...]] = []
    for entry in session.log:
        if entry.action in _TAKEN_BACK:
            path = _path(type(session), entry.key) if entry.action in _OF_A_VALUE else None
            what = label_at(type(session), path) if path else titles.get(entry.key, entry.key)
            cells = (what, entry.old, entry.value, entry.who, entry.reason)
            rows.append((f"{entry.at:%Y-%m-%d %H:%M:%S}", ACTIONS[entry.action], *(cell or BLANK for cell in cells)))
    at, action, old, who, reason = (members(LogEntry)[n].field.label for n in ("at", "action", "old", "who", "reason"))
    labels = (at, action, Msg("Of", "对象"), old, Msg("New value", "新值"), who, reason)
    return Table(UNTITLED, tuple(map(Column, labels)), rows)


def _path(root: type[Node], key: str) -> Path | None:
    """The path that a key such as draws[1].times_s[3] spells, or None: a log can be edited by hand."""
    node: type[Node] | None = root
    path: list[str | int] = []
    for part in key.replace("]", "").split("."):
        name, *places = part.split("[")
        if node is None or name not in members(node) or not all(p.isdecimal() and len(p) < 9 for p in places):
            return None
        node = members(node)[name].node
        path += [name, *(int(place) - 1 for place in places)]
    return tuple(path)
