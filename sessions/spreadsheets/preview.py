"""Every value that an import would store or remove, with the cell that it comes from."""

from collections.abc import Iterator
from typing import NamedTuple

from core.base.i18n import Msg, Words
from core.record.session import Session
from core.record.tree import KeyPath, field_at, label_at, leaves
from sessions.spreadsheets.columns.shapes import Scales, given_members, names_of, without_blanks
from sessions.spreadsheets.recognition.contents import Contents
from sessions.spreadsheets.recognition.records import Entry


class Change(NamedTuple):
    label: Msg
    value: Words  # empty for one that is removed
    unit: str
    entry: Entry | None
    old: Words


def changes(contents: Contents, before: Session, after: Session) -> Iterator[Change]:
    old, new, scales = _values(before), _values(after), Scales(after)
    entries = contents.form | contents.details | dict(_placed(contents, after))
    for path in new | old:
        field = scales.field(names_of(path), field_at(type(after), path))
        if old.get(path) != new.get(path) and not field.source_of:
            entry = entries.get(path) if path in new else None
            yield Change(
                label_at(type(after), path), field.show(new.get(path)), field.unit, entry, field.show(old.get(path))
            )


def _values(session: Session) -> dict[KeyPath, object]:
    parts = (leaves(without_blanks(getattr(session, name)), (name,)) for name in given_members(type(session)))
    return {path: value for part in parts for path, value in part}


def _placed(contents: Contents, after: Session) -> Iterator[tuple[KeyPath, Entry]]:
    """The tables' cells by their places in the session, where appended entries follow those that it had."""
    stored = {name: without_blanks(getattr(after, name)) for name in contents.tables}
    for (name, first, *rest), entry in contents.cells.items():
        earlier = len(stored[str(name)]) - len(contents.tables[str(name)]) if isinstance(first, int) else 0
        yield (name, first + earlier if isinstance(first, int) else first, *rest), entry
