"""The log's entries that took something back, in the operator's words."""

from core.base.i18n import NO, YES, Msg, Words
from core.engine import steps
from core.record.session import ACTIONS, SIGNERS, LogEntry, Session
from core.record.tree import field_at, label_at, members, path_named
from core.results.evaluation import Column, Table
from sessions.documents.pdf.parts import BLANK, UNTITLED

_TAKEN_BACK = ("amended", "discarded", "voided", "reopened", "unsigned", "revised")
_FLAGS: dict[str, Words] = {"true": YES, "false": NO}
_OF_A_VALUE = ("amended", "discarded")


def changes_table(session: Session) -> Table:
    titles: dict[str, Words] = {**SIGNERS, **{step.key: step.title for step in steps(session).steps}}
    rows: list[tuple[Words, ...]] = []
    for entry in session.log:
        if entry.action in _TAKEN_BACK:
            path = path_named(type(session), entry.key) if entry.action in _OF_A_VALUE else None
            what = label_at(type(session), path) if path else titles.get(entry.key, entry.key)
            flag = path and field_at(type(session), path).kind == "flag"
            old_value, new_value = (_FLAGS.get(text, text) if flag else text for text in (entry.old, entry.value))
            cells = (what, old_value, new_value, entry.who, entry.reason)
            rows.append((f"{entry.at:%Y-%m-%d %H:%M:%S}", ACTIONS[entry.action], *(cell or BLANK for cell in cells)))
    at, action, old, who, reason = (members(LogEntry)[n].field.label for n in ("at", "action", "old", "who", "reason"))
    labels = (at, action, Msg("Of", "对象"), old, Msg("New value", "新值"), who, reason)
    return Table(UNTITLED, tuple(map(Column, labels)), rows)
