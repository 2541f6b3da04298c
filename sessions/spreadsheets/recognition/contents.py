"""Everything that a table file holds for one session, before any of it is stored."""

import hashlib
from collections.abc import Mapping
from typing import Any

from msgspec import Struct, structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.own_procedures.computing import planned
from core.record.session import Session
from core.record.tree import KeyPath, Node, field_at, get, leaves, put
from sessions.spreadsheets.cells.grid import Sheet, excerpt
from sessions.spreadsheets.cells.marks import Marked
from sessions.spreadsheets.cells.reading import read_sheets
from sessions.spreadsheets.columns import forms
from sessions.spreadsheets.columns.headings import Vocabulary, fold
from sessions.spreadsheets.columns.shapes import Column, Scales, Shape, shapes, without_blanks
from sessions.spreadsheets.recognition.details import form_fields, marked_simulated, read_details, reports
from sessions.spreadsheets.recognition.grouping import Builder, Gatherer, Item
from sessions.spreadsheets.recognition.headers import Block, divide
from sessions.spreadsheets.recognition.labels import Labels
from sessions.spreadsheets.recognition.layout import Layout, lay_out
from sessions.spreadsheets.recognition.records import Entry, lanes
from sessions.spreadsheets.recognition.rows import reading_rows
from sessions.spreadsheets.recognition.surroundings import COMPUTED, Passed, Surroundings

_METHOD, _DUCT = ("method",), ("duct", "shape")
_KNOWN_STANDARD = Msg("standards that the session already has", "记录中已有的标准器")


class Contents(Struct):
    name: str
    sha256: str
    details: dict[KeyPath, Entry] = {}  # the readings depend on these, so the session must not differ
    form: dict[KeyPath, Entry] = {}  # what stands around a form's tables; it gives way to the session
    tables: dict[str, Any] = {}
    added: set[str] = set()  # the tables that only ever add to the session's, as a form's standards do
    cells: dict[KeyPath, Entry] = {}  # of the tables' values
    layouts: list[Layout] = []
    unread: list[Sheet] = []
    passed_over: list[Passed] = []
    simulated: bool = False

    def differing(self, session: Session) -> dict[KeyPath, Entry]:
        """The form's values for which the session has others."""
        return {path: entry for path, entry in self.form.items() if get(session, path) not in (None, entry.value)}


def contents_of(
    data: bytes,
    name: str,
    session: Session,
    mark: str = "",
    *,
    marked: Marked | None = None,
    meanings: Mapping[str, str] | None = None,
) -> Contents:
    """What a file holds for the session. `mark` is its decimal mark, if known."""
    reader = _Reader(Contents(name, hashlib.sha256(data).hexdigest()), session, mark, meanings or {})
    for sheet in read_sheets(data, reports, marked):
        reader.read(sheet)
    return reader.finish()


class _Reader:
    def __init__(self, contents: Contents, session: Session, mark: str, meanings: Mapping[str, str]) -> None:
        self._contents, self._session, self._mark, self._meanings = contents, session, mark, meanings
        self._shapes = shapes(type(session))
        self._vocabularies = [Vocabulary(shape, meanings) for shape in self._shapes]
        self._labels = Labels(form_fields(type(session)), self._vocabularies)
        self._around = Surroundings(session, self._labels, mark)
        self._blocks: list[Block] = []
        keys = dict.fromkeys(c.name for shape in self._shapes for c in shape.columns if c.role != "repeat")
        for key in meanings.values():
            if key not in keys:
                en, zh = "“{k}” is not the key of a column; the keys are: {o}", "“{k}”不是列的键；可用的键为：{o}"
                raise CalbenchError(Msg(en, zh, k=excerpt(key), o=join(keys)), "--heading")

    def read(self, sheet: Sheet) -> None:
        self._contents.simulated |= marked_simulated(sheet)
        if (details := read_details(sheet, self._session, self._mark)) is not None:
            self._contents.details |= details
        else:
            self._find_tables(sheet)

    def _find_tables(self, sheet: Sheet) -> None:
        contents, (above, blocks) = self._contents, divide(sheet, self._vocabularies, self._contents.name)
        if not blocks:
            contents.unread += [sheet._replace(rows=[])] if sheet.unread or sheet.rows else []
            return
        self._blocks += blocks
        loose = list(above)
        layouts: list[Layout] = []
        for block in blocks:
            rows = reading_rows(block, self._labels, alone=len(blocks) == 1)
            layouts += lay_out(block._replace(rows=rows), above, self._labels)
            read = {row.number for row in rows}
            above = [row for row in block.rows if row.number not in read]
            loose += above
        contents.layouts += layouts
        if len(blocks) > 1:  # on a form, rather than on a sheet of their own
            contents.added |= {layout.shape.name for layout in layouts if layout.shape.common}
        self._around.read(sheet, loose, {(g.label.row, g.label.place) for layout in layouts for g in layout.given})

    def finish(self) -> Contents:
        contents = self._contents
        self._check_meanings_used()
        flag = contents.details.pop(("simulated",), None)
        contents.simulated |= bool(flag and flag.value)
        has_details = bool(contents.details)
        contents.form = {path: entry for path, entry in self._around.values().items() if path not in contents.details}
        contents.passed_over += self._around.passed
        if _METHOD in contents.form:
            contents.details[_METHOD] = contents.form.pop(_METHOD)
        self._find_duct()
        self._prefer_readings()
        for name, table in self._tables().items():
            contents.tables[name] = _values(table)
            contents.cells |= {path: leaf for path, leaf in leaves(table, (name,)) if isinstance(leaf, Entry)}
        if not contents.tables and not has_details:
            raise self._nothing_found()
        if "standards" in contents.added and "standards" in contents.tables:
            self._drop_known_standards()
        return contents

    def _check_meanings_used(self) -> None:
        headings = {head.heading.name for block in self._blocks for head in block.header.heads.values()}
        for text in self._meanings:
            if not any(vocabulary.heading(text).name in headings for vocabulary in self._vocabularies):
                raise CalbenchError(
                    Msg("no table has the heading “{h}”", "表格中没有表头“{h}”", h=excerpt(text)), "--heading"
                )

    def _find_duct(self) -> None:
        """The pitot tube's form has tables for both shapes, and the filled ones say which it was."""
        for layout in self._contents.layouts:
            for label in (given.label for given in layout.given if layout.shape.name == "flows"):
                if (title := forms.POINT_TITLE.fullmatch(fold(label.label.text))) and title[1]:
                    shape = field_at(type(self._session), _DUCT).parse(title[1])
                    entry = Entry(shape, layout.block.sheet.name, label.row, label.place)
                    if (first := self._contents.details.setdefault(_DUCT, entry)) != entry:
                        en = "a session has one duct, but {p} is for the other shape"
                        raise CalbenchError(
                            Msg(en, "一份记录只有一种管道，但{p}为另一种形状", p=first.place), entry.place
                        )

    def _prefer_readings(self) -> None:
        """A column of results is stored only if neither the file nor the session has the readings behind it."""
        contents = self._contents
        read = {head.column.names for layout in contents.layouts for head in layout.heads.values()}
        for layout in contents.layouts:
            for place, head in list(layout.heads.items()):
                source = forms.WORKED_OUT_FROM.get(head.column.names)
                if source and (source in read or get(self._session, source)):
                    del layout.heads[place]
                    contents.passed_over.append(Passed(layout.block.sheet.name, layout.block.line, head.text, COMPUTED))
        contents.layouts = [one for one in contents.layouts if any(_holds_values(h.column) for h in one.heads.values())]

    def _tables(self) -> dict[str, Any]:
        """The set-up decides the units of some readings. Where the form's and the session's do so differently,
        the form's may not give way."""
        contents, differing = self._contents, self._contents.differing(self._session)
        agreed = {path: entry for path, entry in contents.form.items() if path not in differing}
        tables = self._gathered(contents.form | contents.details)
        if differing and tables != self._gathered(agreed | contents.details):
            contents.details |= differing
            contents.form = agreed
        return tables

    def _gathered(self, details: dict[KeyPath, Entry]) -> dict[str, Any]:
        session = self._session
        for path, entry in details.items():
            session = put(session, path, entry.value)
        scales, tables = Scales(session), {}
        for shape in self._shapes:
            layouts = [layout for layout in self._contents.layouts if layout.shape is shape]
            if layouts and any(leaves(table := _gather(shape, layouts, scales, self._mark))):
                tables[shape.name] = _as_planned(table, session) if session.own and not shape.common else table
        return tables

    def _drop_known_standards(self) -> None:
        """The session's own came from the register, with figures that a form has no column for."""
        contents, known = self._contents, {standard.identity for standard in self._session.standards}
        listed = {path: contents.cells.pop(path) for path in list(contents.cells) if path[0] == "standards"}
        new: list[Node] = []
        for n, standard in enumerate(contents.tables.pop("standards")):
            name = listed["standards", n, "name"]
            if standard.identity in known:
                contents.passed_over.append(Passed(name.sheet, name.row, excerpt(standard.title), _KNOWN_STANDARD))
                continue
            contents.cells |= {("standards", len(new), *path[2:]): e for path, e in listed.items() if path[1] == n}
            new.append(standard)
            known.add(standard.identity)
        if new:
            contents.tables["standards"] = tuple(new)

    def _nothing_found(self) -> CalbenchError:
        if self._blocks:
            cause = Msg("there are no readings under this header", "表头下没有读数")
            return CalbenchError(cause, self._blocks[0].sheet.place(self._blocks[0].line))
        headers = (
            join(c.field.label for c in shape.columns if _measured(c)) for shape in self._shapes if not shape.common
        )
        en = "no header of a table of this procedure was found; the headings are: {h}"
        return CalbenchError(
            Msg(en, "未找到本校准项目读数表的表头；可用的表头为：{h}", h=join(headers, Msg("; or ", "；或")))
        )


def _gather(shape: Shape, layouts: list[Layout], scales: Scales, mark: str) -> Any:
    root = Item(layouts[0].block.sheet.place(layouts[0].block.line))
    for layout in layouts:
        if not any(c.field.groups for c in shape.columns) and layout.block.sheet is not layouts[0].block.sheet:
            en, zh = "“{t}” is also at {p}; keep one of the two", "“{t}”也出现在{p}；请只保留一处"
            raise CalbenchError(Msg(en, zh, t=shape.label, p=root.place), layout.block.sheet.place(layout.block.line))
        start = len(root.children)
        for records in lanes(layout, scales, mark):
            gatherer = Gatherer(layout, root)
            for record in records:
                gatherer.add(record)
        root.children[start:] = sorted(root.children[start:], key=lambda item: item.line)
    return without_blanks(Builder(shape).table(root))


def _as_planned(points: tuple[Any, ...], session: Session) -> tuple[Any, ...]:
    """A laboratory's own procedure knows a point by its place, so the rows are put in the order that it gives."""
    plan = planned(session.own.definition, session)
    if not plan:
        en, zh = "the set-up decides how many points there are; enter it first", "校准点个数取决于校准设置；请先填写"
        raise CalbenchError(Msg(en, zh))
    places = {nominal: place for place, nominal in enumerate(plan) if nominal is not None}
    given = [_values(getattr(point, "nominal", None)) for point in points]
    if len(places) < len(plan) or not places.keys() >= set(given):
        return points
    return tuple(sorted(points, key=lambda point: places[point.nominal.value]))


def _values(held: Any) -> Any:
    """A gathered table with each value in place of its entry."""
    if isinstance(held, Node):
        return structs.replace(held, **{name: _values(getattr(held, name)) for name in held.__struct_fields__})
    if isinstance(held, tuple):
        return tuple(map(_values, held))
    return held.value if isinstance(held, Entry) else held


def _holds_values(column: Column) -> bool:
    return column.role in ("value", "list")


def _measured(column: Column) -> bool:
    return _holds_values(column) and (column.required or column.field.kind in ("number", "date"))
