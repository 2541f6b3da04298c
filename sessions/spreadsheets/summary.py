"""What was understood of a table file, in lines for the operator to check."""

from collections.abc import Iterator
from typing import Any

from core.base.i18n import COLON, Msg, Words, join
from core.record.session import Session
from core.record.tree import Node, leaves, members
from sessions.spreadsheets.cells.grid import SheetRow, excerpt, letters
from sessions.spreadsheets.columns.shapes import Scales, names_of, shapes
from sessions.spreadsheets.recognition.contents import Contents
from sessions.spreadsheets.recognition.headers import Head
from sessions.spreadsheets.recognition.layout import Layout

_SHOWN = 12


def understood(contents: Contents, session: Session) -> Iterator[Words]:
    """`session` is the one after the import, whose set-up gives the units."""
    scales = Scales(session)
    if contents.simulated:
        yield Msg("The readings are simulated, and the session is marked so.", "读数为模拟数据，记录已作相应标记。")
    if contents.details:
        yield Msg("Job and set-up: {n} values", "任务与设置：{n} 个值", n=len(contents.details))
    for shape in shapes(type(session)):
        if shape.name not in contents.tables:
            continue
        for layout in contents.layouts:
            if layout.shape is shape and layout.rows:
                yield from _columns(layout, scales)
        table = contents.tables[shape.name]
        entries = table if isinstance(table, tuple) else (table,)
        for n, entry in enumerate(entries[:_SHOWN], 1):
            name = join((shape.label, str(n) if shape.levels else ""), " ")
            yield _indented(join((name, join(_parts(entry, (shape.name,), scales), Msg("; ", "；"))), COLON))
        if len(entries) > _SHOWN:
            yield _indented(Msg("and {n} more", "另有 {n} 项", n=len(entries) - _SHOWN))
    for sheet, rows in contents.passed_over:
        if rows:
            text = Msg("Rows not read as readings: {r}", "未作为读数的行：{r}", r=_rows(rows))
            yield join((text, sheet.place()), " · ")
    for sheet in contents.unread:
        why = sheet.unread or Msg("no known header", "没有可识别的表头")
        yield Msg("Not read: {s} ({w})", "未读取：{s}（{w}）", s=sheet.place(), w=why)


def _columns(layout: Layout, scales: Scales) -> Iterator[Words]:
    span = Msg("rows {a}-{b}", "第 {a}～{b} 行", a=layout.rows[0].number, b=layout.rows[-1].number)
    yield join((f"{layout.shape.name}", join((layout.block.sheet.place(), span), Msg(", ", "，"))), COLON)
    for given in layout.given:
        yield _indented(_meaning(f"{letters(given.place)}{given.row}", given.head, scales))
    for place, head in layout.heads.items():
        yield _indented(_meaning(letters(place), head, scales))
    if layout.ignored:
        names = (f"{letters(place)} “{text}”" if text else letters(place) for place, text in layout.ignored.items())
        yield _indented(Msg("Ignored columns: {c}", "已忽略的列：{c}", c=join(names)))


def _meaning(where: str, head: Head, scales: Scales) -> Msg:
    column, given = head.column, head.heading.unit
    unit = scales.field(column.names, column.field).unit if column.field.kind == "number" else ""
    parts = (
        head.choice[0].field.show(head.choice[1]) if head.choice else "",
        column.field.label,
        Msg("(its number)", "（序号）") if column.role == "index" else str(head.heading.number or ""),
        f"({excerpt(given)} -> {unit})" if given and unit and given != unit else f"({unit})" if unit else "",
    )
    return join((f"{where} “{excerpt(head.text)}” =", *parts), " ")


def _parts(entry: Node, path: tuple[str, ...], scales: Scales) -> Iterator[Words]:
    for name, member in members(type(entry)).items():
        held: Any = getattr(entry, name)
        field = scales.field(names_of((*path, name)), member.field)
        if member.node and held:
            yield Msg("{n} x {l}", "{n} 个{l}", n=len(held), l=field.label)
        elif not field.source_of and (values := [field.show(value) for _, value in leaves(held)]):
            shown = [excerpt(value) if isinstance(value, str) else value for value in values[:_SHOWN]]
            more = Msg("… ({n} in all)", "…（共 {n} 个）", n=len(values)) if len(values) > _SHOWN else ""
            yield join((field.label, join((*shown, more), ", "), field.unit), " ")


def _rows(rows: list[SheetRow]) -> Msg:
    named = (f"{row.number} “{excerpt(next(iter(row.cells.values())).text)[:24]}”" for row in rows[:_SHOWN])
    return join((*named, "…" if len(rows) > _SHOWN else ""))


def _indented(words: Words) -> Msg:
    return join(("  ", words), "")
