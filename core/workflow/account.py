"""What the raw record tells of how the work was done: the set-up, and whatever was taken back."""

from collections.abc import Sequence
from functools import cache

from core.base.i18n import NO, YES, Msg, Words, join
from core.record.fields import Field
from core.record.session import ACTIONS, LogEntry, Session
from core.record.signatures import SIGNERS
from core.record.tree import KeyPath, Node, field_at, get, label_at, members, path_named, single_fields
from core.results.evaluation import Column, Table, quantities
from core.workflow.steps import Hold, Step

BLANK = "/"  # how a Chinese form shows that a box is empty on purpose
_TAKEN_BACK = ("amended", "discarded", "voided", "reopened", "unsigned", "revised", "closed", "adjusted")
_FLAGS: dict[str, Words] = {"true": YES, "false": NO}
_OF_A_VALUE = ("entered", "amended", "discarded")
_SKIPPED = Msg("skipped", "跳过")
_FORMER_STEP = Msg("a step that the job no longer has", "已取消的步骤")


def set_up_tables(session: Session, steps: Sequence[Step]) -> list[Table]:
    """The procedure's own single values by section: the settings, and the answer to each check."""
    asked = {slot.path for step in steps for slot in step.slots}
    sections: dict[Msg, list[tuple[Words, Words, str]]] = {}
    for path, field in single_fields(type(session)):
        if path[0] in members(Session) or len(path) > 2:  # deeper values are readings, which the tables hold
            continue
        if value := _set_value(get(session, path), field, asked=path in asked):
            sections.setdefault(_section(session, path), []).append((field.label, value, ""))
    return [quantities(title, rows) for title, rows in sections.items()]


def _section(session: Session, path: KeyPath) -> Msg:
    return field_at(type(session), path[:1]).label if len(path) > 1 else Msg("Set-up", "校准设置")


def _set_value(value: object, field: Field, *, asked: bool) -> Words:
    if value is not None:
        return join((field.show(value), field.unit), " ")
    # A default count or flag only guides the steps, and another method's default was not used.
    if field.default is None or field.kind in ("integer", "flag") or not asked:
        return ""
    return Msg("{v} (default)", "{v}（默认）", v=join((field.show(field.default), field.unit), " "))


class LogReader:
    """A session's log in the operator's words. The log itself spells keys, which no screen or page shows."""

    def __init__(self, session: Session, steps: Sequence[Step]) -> None:
        self._root = type(session)
        self._steps = {step.key: step for step in steps}

    def action(self, entry: LogEntry) -> Msg:
        never_timed = isinstance(self._steps.get(entry.key), Hold) and not entry.value
        return _SKIPPED if entry.action == "finished" and never_timed else ACTIONS[entry.action]

    def subject(self, entry: LogEntry) -> Words:
        """The value, signer or step that an entry is about."""
        if entry.action in (*_OF_A_VALUE, "adjusted"):
            return self._label(entry.key)
        if entry.action == "imported":
            return join(map(self._label, entry.key.split(", ")))
        if step := self._steps.get(entry.key):
            return step.title
        return SIGNERS.get(entry.key, _FORMER_STEP) if entry.key else ""

    def values(self, entry: LogEntry) -> tuple[Words, Words]:
        """The old and the new."""
        if entry.action in _OF_A_VALUE and (path := path_named(self._root, entry.key)):
            return logged_value(self._root, path, entry.old), logged_value(self._root, path, entry.value)
        return entry.old, entry.value

    def _label(self, key: str) -> Words:
        path = path_named(self._root, key)
        return label_at(self._root, path) if path else key


def changes_table(session: Session, steps: Sequence[Step]) -> Table:
    """The log's entries that took something back, in the operator's words."""
    reader = LogReader(session, steps)
    rows = [_change(reader, entry) for entry in session.log if _is_a_change(entry)]
    at, action, old, who, reason = (members(LogEntry)[n].field.label for n in ("at", "action", "old", "who", "reason"))
    labels = (at, action, Msg("Of", "对象"), old, Msg("New value", "新值"), who, reason)
    return Table(Msg("", ""), tuple(map(Column, labels)), rows)


def _is_a_change(entry: LogEntry) -> bool:
    """An entry that needed a reason is one too: a set begun afresh, or a value added afterwards."""
    return entry.action in _TAKEN_BACK or (entry.action == "entered" and bool(entry.reason))


def _change(reader: LogReader, entry: LogEntry) -> tuple[Words, ...]:
    cells = (reader.subject(entry), *reader.values(entry), entry.who, entry.reason)
    return (f"{entry.at:%Y-%m-%d %H:%M:%S}", reader.action(entry), *(cell or BLANK for cell in cells))


def logged_value(root: type[Session], path: KeyPath, text: str) -> Words:
    """What the log spelt for a value, or for a whole entry of a list, with choices in the operator's words."""
    names = _names_of_choices(root, tuple(part for part in path if isinstance(part, str)))
    return join((names.get(piece, piece) for piece in text.split(", ")), ", ") if names else text


@cache
def _names_of_choices(root: type[Node], names: tuple[str, ...]) -> dict[str, Words]:
    member = members(root)[names[0]]
    if member.node and names[1:]:
        return _names_of_choices(member.node, names[1:])
    if member.node:
        return {k: v for name in members(member.node) for k, v in _names_of_choices(member.node, (name,)).items()}
    return _FLAGS if member.field.kind == "flag" else dict(member.field.choices or {})
