"""Everything that a table file holds for one session, before any of it is stored."""

import hashlib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, Literal

from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.procedures.registry import TITLES
from core.record.session import Session
from core.record.tree import KeyPath, Node, leaves, put
from sessions.spreadsheets.cells.csv_reader import read_csv
from sessions.spreadsheets.cells.grid import Sheet, SheetRow
from sessions.spreadsheets.cells.xlsx_reader import read_xlsx
from sessions.spreadsheets.columns.headings import Vocabulary
from sessions.spreadsheets.columns.shapes import Column, Scales, Shape, shapes, without_blanks
from sessions.spreadsheets.recognition.details import marked_simulated, read_details, reports
from sessions.spreadsheets.recognition.grouping import Builder, Gatherer, Item
from sessions.spreadsheets.recognition.headers import find_blocks
from sessions.spreadsheets.recognition.layout import Layout, lay_out
from sessions.spreadsheets.recognition.records import Entry, lanes
from sessions.storage.disk import read_bytes

_OLD_EXCEL = Msg(
    "it is an old .xls workbook, or has a password; save it as xlsx or CSV, without one",
    "这是旧版 .xls 工作簿，或设有密码；请另存为不带密码的 xlsx 或 CSV",
)


class Contents(Struct):
    name: str
    sha256: str
    details: dict[KeyPath, Entry] = {}
    tables: dict[str, Any] = {}
    origins: dict[KeyPath, Msg] = {}  # where each entry of a table began
    layouts: list[Layout] = []
    unread: list[Sheet] = []
    passed_over: list[tuple[Sheet, list[SheetRow]]] = []  # titles, means and footers
    simulated: bool = False


def read_contents(path: Path, session: Session, mark: str = "") -> Contents:
    """`mark` is the decimal mark, for a table whose numbers do not show it."""
    data = read_bytes(path)
    try:
        return contents_of(data, path.name, session, mark)
    except CalbenchError as error:
        raise error.within(str(path)) from None


def contents_of(
    data: bytes,
    name: str,
    session: Session,
    mark: str = "",
    *,
    marked: Literal["skip", "take"] | None = None,
    meanings: Mapping[str, str] | None = None,
) -> Contents:
    """What a CSV, TSV or xlsx file holds for the session. `mark` is its decimal mark, if known."""
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise CalbenchError(_OLD_EXCEL)
    sheets = read_xlsx(data, reports) if data.startswith(b"PK\x03\x04") else [read_csv(data)]
    contents = Contents(name, hashlib.sha256(data).hexdigest())
    vocabularies = [Vocabulary(shape, meanings) for shape in shapes(type(session))]
    for sheet in sheets:
        contents.simulated |= marked_simulated(sheet)
        if (details := read_details(sheet, session, mark)) is not None:
            contents.details |= details
        else:
            _find_tables(contents, sheet, vocabularies)
    flag = contents.details.pop(("simulated",), None)
    contents.simulated |= bool(flag and flag.value)
    for path, entry in contents.details.items():  # the set-up decides the units of some readings
        session = put(session, path, entry.value)
    scales = Scales(session)
    for shape in shapes(type(session)):
        _gather(contents, shape, scales, mark)
    if not contents.tables and not contents.details:
        raise _nothing_found(contents, session)
    return contents


def _find_tables(contents: Contents, sheet: Sheet, vocabularies: list[Vocabulary]) -> None:
    above, blocks = find_blocks(sheet, vocabularies, contents.name)
    if not blocks:
        if sheet.rows or sheet.unread:
            contents.unread.append(sheet)
        return
    passed = list(above)
    for block in blocks:
        layout = lay_out(block, above)
        contents.layouts.append(layout)
        above = layout.skipped
        passed += above
    contents.passed_over.append((sheet, passed))


def _gather(contents: Contents, shape: Shape, scales: Scales, mark: str) -> None:
    layouts = [layout for layout in contents.layouts if layout.shape is shape and layout.rows]
    if not layouts:
        return
    root = Item(layouts[0].block.sheet.place(layouts[0].block.line))
    for layout in layouts:
        if layout.block.sheet is not layouts[0].block.sheet and not any(c.field.groups for c in shape.columns):
            en, zh = "“{t}” is also at {p}; keep one of the two", "“{t}”也出现在{p}；请只保留一处"
            raise CalbenchError(Msg(en, zh, t=shape.label, p=root.place), layout.block.sheet.place(layout.block.line))
        start = len(root.children)
        for records in lanes(layout, scales, mark):
            gatherer = Gatherer(layout, root)
            for record in records:
                gatherer.add(record)
        root.children[start:] = sorted(root.children[start:], key=lambda item: item.line)
    builder = Builder(shape)
    built = builder.table(root)
    if any(leaves(table := without_blanks(built))):
        contents.tables[shape.name] = table
        _note_origins(contents, builder.origins, built, table, (shape.name,))


def _note_origins(contents: Contents, places: dict[int, Msg], built: Any, kept: Any, path: KeyPath) -> None:
    """Blank entries have been dropped from `kept`, so its positions are not those of `built`."""
    if isinstance(built, Node):
        contents.origins[path] = places[id(built)]
        for name in built.__struct_fields__:
            _note_origins(contents, places, getattr(built, name), getattr(kept, name), (*path, name))
    elif isinstance(built, tuple) and built and isinstance(built[0], Node):
        remaining = iter(built)
        for n, entry in enumerate(kept):
            twin = next(candidate for candidate in remaining if without_blanks(candidate) == entry)
            _note_origins(contents, places, twin, entry, (*path, n))


def _nothing_found(contents: Contents, session: Session) -> CalbenchError:
    if contents.layouts:
        block = contents.layouts[0].block
        return CalbenchError(
            Msg("there are no readings under this header", "表头下没有读数"), block.sheet.place(block.line)
        )
    headers = (
        join(column.field.label for column in shape.columns if column.role in ("value", "list") and _measured(column))
        for shape in shapes(type(session))
        if not shape.common
    )
    en, zh = (
        "no header of a table for “{p}” was found; the headings are: {h}",
        "未找到“{p}”读数表的表头；可用的表头为：{h}",
    )
    return CalbenchError(Msg(en, zh, p=TITLES[session.procedure], h=join(headers, Msg("; or ", "；或"))))


def _measured(column: Column) -> bool:
    return column.required or column.field.kind in ("number", "date")
