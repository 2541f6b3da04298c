"""Storing what a table file holds in a session: all of it, or none."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any, Literal

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from core.procedures.registry import procedure_of
from core.record.session import Session
from core.record.tree import KeyPath, field_at, get, key_name, leaves, path_named, put
from core.workflow.answers import Answer, Edit
from sessions.spreadsheets.cells.grid import Sheet
from sessions.spreadsheets.cells.marks import Marked
from sessions.spreadsheets.columns.shapes import Shape, shapes, without_blanks
from sessions.spreadsheets.recognition.contents import Contents, contents_of
from sessions.spreadsheets.recognition.grouping import IMPORTED
from sessions.storage.disk import read_bytes

Mode = Literal["keep", "replace", "append"]

_VALUES_PER_ENTRY = 50  # a log entry's text is bounded, and no old value may be cut off


class Occupied(CalbenchError):
    """The session already has another value at `path`. Where that is in a list, the file could be appended."""

    def __init__(self, path: KeyPath, old: object, *place: Words) -> None:
        self.path, self.old, self.appendable = path, old, len(path) > 1 and isinstance(path[1], int)
        en = "the session already has {k} = {v}, and the table differs; --replace replaces what is there{more}"
        zh = "记录中已有 {k} = {v}，与表格不同；可用 --replace 替换原有内容{more}"
        more = Msg(", --append adds to it", "，或用 --append 追加") if self.appendable else ""
        super().__init__(Msg(en, zh, k=key_name(path), v=_spelt(old), more=more), *place)


def read_contents(
    path: Path,
    session: Session,
    mark: str = "",
    *,
    marked: Marked | None = None,
    meanings: Mapping[str, str] | None = None,
) -> Contents:
    """What the file holds for the session. The options settle what the file leaves open.

    `mark` is its decimal mark, `marked` says what becomes of struck-out and hidden cells, and `meanings` gives the key
    that a heading stands for, by the heading's text, as `--heading TEXT=KEY` does.
    """
    data = read_bytes(path)
    try:
        return contents_of(data, path.name, session, mark, marked=marked, meanings=meanings)
    except CalbenchError as error:
        raise error.within(str(path)) from None


class Import(Answer, frozen=True):
    """`mode` says what becomes of values that the session already has."""

    contents: Contents
    mode: Mode = "keep"

    def apply(self, edit: Edit) -> None:
        before, contents = edit.session, self.contents
        kept = {} if self.mode == "replace" else contents.differing(before)
        for path, entry in (contents.form | contents.details).items():
            if path in kept or (old := get(before, path)) == entry.value:
                continue
            if old is not None and self.mode != "replace":
                raise Occupied(path, old, contents.name, entry.place)
            edit.set(path, entry.value, source=IMPORTED)
        self._check_counts(edit.session)
        for shape in shapes(type(before)):
            if shape.name in contents.tables:
                self._store(edit, shape)
        if contents.simulated and not before.simulated:
            self._mark_simulated(edit, before)
        if edit.session == before:
            return
        if not before.guided:  # a template's unused blanks would count as readings still to come
            for shape in shapes(type(before)):
                edit.session = put(edit.session, (shape.name,), without_blanks(getattr(edit.session, shape.name)))
        stored = ", ".join(contents.tables)
        edit.log("imported", key=stored, value=contents.name, source=IMPORTED, raw=f"SHA-256 {contents.sha256}")

    def _check_counts(self, session: Session) -> None:
        """As strictly as for a paper record: a log excuses half-entered sets, but a table has no such excuse."""
        empty = type(session)(session.format, session.procedure)
        tables = {s.name: self.contents.tables.get(s.name, getattr(empty, s.name)) for s in shapes(type(session))}
        try:
            procedure_of(session).validate(structs.replace(session, log=(), **tables))
        except CalbenchError as error:
            path = path_named(type(session), str(error.place[0])) if error.place else None
            raise error.within(self.contents.name, *self._row_of(path or ())) from None

    def _row_of(self, path: KeyPath) -> list[Msg]:
        """Where the values at `path` begin, or else those of the nearest entry around it."""
        for end in range(len(path), 0, -1):
            for key, entry in self.contents.cells.items():
                if key[:end] == path[:end]:
                    return [Sheet(entry.sheet, []).place(entry.row)]
        return []

    def _store(self, edit: Edit, shape: Shape) -> None:
        path, session = (shape.name,), edit.session
        present, new = without_blanks(getattr(session, shape.name)), self.contents.tables[shape.name]
        had, has = _readings(session, present, path), _readings(session, new, path)
        if shape.name in self.contents.added:
            new = present + new
        elif had == has:
            return
        elif self.mode == "append" and had and shape.levels:
            self._check_new(session, shape, present, new)
            new = present + new
        elif lost := [key for key, value in had.items() if has.get(key) != value]:
            if self.mode != "replace":
                raise Occupied(lost[0], had[lost[0]], self.contents.name)
            for key, old in _by_list(present, path):
                edit.log("discarded", key=key_name(key), old=old, source=IMPORTED, reason=self.contents.name)
        else:  # the table only adds to what is there, which keeps its digits and its sources
            for key, value in leaves(present):
                new = _put_inside(new, key, value)
        edit.session = put(edit.session, path, new)

    def _check_new(self, session: Session, shape: Shape, present: tuple[Any, ...], new: tuple[Any, ...]) -> None:
        groups = [column.name for column in shape.having("value", 0) if column.field.groups]

        def identity(entry: Any) -> object:
            named = tuple(getattr(entry, name) for name in groups)
            return named or tuple(_readings(session, entry, (shape.name,)).items())

        known = set(map(identity, present))
        for n, entry in enumerate(new):
            if identity(entry) in known:
                cause = Msg("the session already has this {l}", "记录中已有该{l}", l=shape.label)
                raise CalbenchError(cause, self.contents.name, *self._row_of((shape.name, n)))

    def _mark_simulated(self, edit: Edit, before: Session) -> None:
        tables = (getattr(before, shape.name) for shape in shapes(type(before)) if not shape.common)
        if before.guided or any(any(leaves(without_blanks(table))) for table in tables):
            en, zh = (
                "its readings are simulated, and cannot join a real calibration",
                "其读数为模拟数据，不能并入真实的校准记录",
            )
            raise CalbenchError(Msg(en, zh), self.contents.name)
        edit.set(("simulated",), True, source=IMPORTED)


def _readings(session: Session, held: object, path: KeyPath) -> dict[KeyPath, object]:
    """A table's values without their sources, which say nothing about whether two tables are the same."""
    return {key: value for key, value in leaves(held, path) if not field_at(type(session), key).source_of}


def _put_inside(held: Any, path: KeyPath, value: object) -> Any:
    return held if str(get(held, path)) == str(value) else put(held, path, value)


def _by_list(held: object, path: KeyPath) -> Iterator[tuple[KeyPath, str]]:
    lists: dict[KeyPath, list[str]] = {}
    for key, value in leaves(held, path):
        lists.setdefault(key[:-1] if isinstance(key[-1], int) else key, []).append(_spelt(value))
    for key, values in lists.items():
        for start in range(0, len(values), _VALUES_PER_ENTRY):
            yield key, ", ".join(values[start : start + _VALUES_PER_ENTRY])


def _spelt(value: object) -> str:
    return f"{value:f}" if isinstance(value, Decimal) else str(value)
