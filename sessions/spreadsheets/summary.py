"""What was understood of a table file, in lines for the operator to check."""

from collections.abc import Iterator
from typing import Any

from core.base.i18n import COLON, Msg, Words, join
from core.record.fields import Field
from core.record.session import Session
from core.record.tree import Node, field_at, get, leaves, members
from sessions.spreadsheets.cells.grid import Sheet, excerpt, letters
from sessions.spreadsheets.columns.shapes import Scales, names_of, shapes
from sessions.spreadsheets.recognition.contents import Contents
from sessions.spreadsheets.recognition.headers import Head
from sessions.spreadsheets.recognition.layout import Layout

_SHOWN = 12


def understood(contents: Contents, session: Session) -> Iterator[Words]:
    """`session` is the one after the import, whose set-up gives the units."""
    scales = Scales(session)
    if contents.details:
        yield Msg("Job and set-up: {n} values", "任务与设置：{n} 个值", n=len(contents.details))
    if taken := {path: entry for path, entry in contents.form.items() if get(session, path) == entry.value}:
        yield Msg("From the rest of the form:", "记录表其他栏目：")
        for path, entry in taken.items():
            field = scales.field(names_of(path), field_at(type(session), path))
            yield _indented(join((entry.address, field.label, "=", _shown(field, entry.value)), " "))
    for shape in shapes(type(session)):
        if shape.name not in contents.tables:
            continue
        for layout in contents.layouts:
            if layout.shape is shape:
                yield from _columns(layout, scales)
        table = contents.tables[shape.name]
        entries = table if isinstance(table, tuple) else (table,)
        for n, entry in enumerate(entries[:_SHOWN], 1):
            name = join((shape.label, str(n) if shape.levels else ""), " ")
            yield _indented(join((name, join(_parts(entry, (shape.name,), scales), Msg("; ", "；"))), COLON))
        if len(entries) > _SHOWN:
            yield _indented(Msg("and {n} more", "另有 {n} 项", n=len(entries) - _SHOWN))
    yield from left_out(contents, _SHOWN)
    if kept := list(kept_values(contents, session)):
        yield Msg(
            "The session's values are kept; --replace takes the form's:",
            "以下各项保留记录中的值；可用 --replace 改用表格的值：",
        )
        yield from map(_indented, kept)
    if contents.simulated:
        yield Msg("The readings are simulated, and the session is marked so.", "读数为模拟数据，记录已作相应标记。")


def kept_values(contents: Contents, session: Session) -> Iterator[Msg]:
    """Each value of the form that gives way to the session's."""
    for path, entry in contents.differing(session).items():
        field = field_at(type(session), path)
        own, other = _shown(field, get(session, path)), _shown(field, entry.value)
        yield Msg(
            "{l}: {a}, where {c} has {b}", "{l}：{a}，而 {c} 为 {b}", l=field.label, a=own, b=other, c=entry.address
        )


def ignored_columns(layout: Layout) -> Msg:
    names = (f"{letters(place)} “{text}”" if text else letters(place) for place, text in layout.ignored.items())
    return Msg("Ignored columns: {c}", "已忽略的列：{c}", c=join(names))


def left_out(contents: Contents, most: int | None = None) -> Iterator[Msg]:
    """The rows and sheets that were passed over, by reason, with at `most` so many rows for each."""
    by_reason: dict[tuple[str, Msg], list[Words]] = {}
    for passed in contents.passed_over:
        named = Msg("row {n} “{t}”", "第 {n} 行“{t}”", n=passed.row, t=passed.text[:40])
        by_reason.setdefault((passed.sheet, passed.why), []).append(named)
    several = len({sheet for sheet, _ in by_reason} | {layout.block.sheet.name for layout in contents.layouts}) > 1
    for (name, why), rows in by_reason.items():
        shown = join((*rows[:most], "…" if most and len(rows) > most else ""))
        where = Sheet(name if several else "", []).place()
        yield Msg("Passed over: {r} ({w})", "已略过：{r}（{w}）", r=join((where, shown), " "), w=why)
    for sheet in contents.unread:
        why = sheet.unread or Msg("no known header", "没有可识别的表头")
        yield Msg("Not read: {s} ({w})", "未读取：{s}（{w}）", s=sheet.place(), w=why)


def _columns(layout: Layout, scales: Scales) -> Iterator[Words]:
    span = Msg("rows {a}-{b}", "第 {a}～{b} 行", a=layout.block.rows[0].number, b=layout.block.rows[-1].number)
    yield join(
        (Msg(layout.shape.name, layout.shape.label.zh), join((layout.block.sheet.place(), span), Msg(", ", "，"))),
        COLON,
    )
    for given in layout.given:
        yield _indented(_meaning(f"{letters(given.place)}{given.label.row}", given.head, scales))
    for place, head in layout.heads.items():
        yield _indented(_meaning(letters(place), head, scales))
    if layout.ignored:
        yield _indented(ignored_columns(layout))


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


def _shown(field: Field, value: object) -> Msg:
    words = field.show(value)
    return join((excerpt(words) if isinstance(words, str) else words, field.unit), " ")


def _indented(words: Words) -> Msg:
    return join(("  ", words), "")
