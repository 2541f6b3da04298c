"""A session as an xlsx workbook, whose details and readings can be imported again."""

import io
import re
from collections.abc import Iterator
from decimal import Decimal
from itertools import zip_longest
from typing import Any

from openpyxl import Workbook

from core.base.i18n import COLON, NO, YES, Lang, Msg, Words, join, ranged
from core.base.version import VERSION
from core.engine import heading
from core.record.fields import Field
from core.record.session import LogEntry, Session
from core.record.signatures import SIGNERS
from core.record.tree import get, key_name, label_at, leaves, members
from core.results.evaluation import VERDICTS, Evaluation, Table
from core.results.printout import Printout
from core.results.statements import REPRINT
from sessions.spreadsheets.columns.headings import WAYS, Vocabulary
from sessions.spreadsheets.columns.outline import outline
from sessions.spreadsheets.columns.shapes import Column, Scales, Shape, names_of, shapes
from sessions.spreadsheets.recognition import details
from sessions.spreadsheets.sheet_writer import TEXT_FORMAT, SheetWriter

_ITEM = Msg("Item", "项目")
_FIGURE = re.compile(r"[-+]?(0|[1-9][0-9]*)(\.[0-9]+)?")

Line = dict[tuple[str, tuple[str, ...]], Any]
"""One row of a reading table, by `Column.key`."""


def workbook(session: Session, printout: Printout, lang: Lang) -> bytes:
    evaluation = printout.evaluation
    book = _Book(session, lang, blank=False)
    book.inputs()
    book.results(evaluation, printout.basis)
    book.tables(details.WORKINGS, evaluation.tables)
    book.tables(details.BUDGET, evaluation.budget_tables)
    book.remarks(evaluation)
    book.log()
    return book.saved()


def empty_workbook(procedure: Session | str, method: str, lang: Lang) -> bytes:
    """A procedure's sheets with their rows laid out, and no readings."""
    book = _Book(outline(procedure, method), lang, blank=True)
    book.inputs()
    return book.saved()


class _Book:
    def __init__(self, session: Session, lang: Lang, *, blank: bool) -> None:
        self._session, self._lang, self._blank = session, lang, blank
        self._scales = Scales(session)
        self._book = Workbook()
        self._book.remove(self._book.worksheets[0])
        self._book.properties.creator = f"calbench {VERSION}"

    def saved(self) -> bytes:
        self._book.save(data := io.BytesIO())
        return data.getvalue()

    def _sheet(self, title: Msg) -> SheetWriter:
        return SheetWriter(self._book, title, self._lang, simulated=bool(self._session.simulated))

    def inputs(self) -> None:
        self._details()
        for shape in shapes(type(self._session)):
            if any(leaves(getattr(self._session, shape.name))) or (self._blank and shape.common):
                self._readings(shape)

    def _details(self) -> None:
        session, sheet = self._session, self._sheet(details.DETAILS)
        sheet.title(heading(session))
        allowed = (Msg("Allowed", "允许值"),) if self._blank else ()
        sheet.header((_ITEM, details.VALUE, details.UNIT, details.KEY, *allowed), freeze=True)
        for path, declared in details.detail_fields(type(session)):
            field, value = self._scales.field(names_of(path), declared), get(session, path)
            if value is None and (not self._blank or path in (("simulated",), details.ISSUED)):
                continue
            options = _options(field)
            more = (join(options) or ranged(field.possible_range()),) if self._blank else ()
            cells = sheet.row((label_at(type(session), path), _stored(field, value), field.unit, key_name(path), *more))
            if field.kind == "text":
                cells[1].number_format = TEXT_FORMAT  # so that a typed 0042 keeps its zeros
            if options and self._blank:
                sheet.offer(cells[1], options)

    def _readings(self, shape: Shape) -> None:
        lines = list(_lines(shape, getattr(self._session, shape.name)))
        longest = max((len(held) for line in lines for held in line.values() if isinstance(held, tuple)), default=0)
        columns: list[tuple[Column, int | None]] = []
        for column in sorted(shape.columns, key=lambda column: column.role != "repeat"):
            if self._wanted(shape, column, lines):
                wide = column.role == "list" and shape.levels
                columns += [(column, n) for n in range(longest)] if wide else [(column, None)]
        sheet, vocabulary = self._sheet(shape.label), Vocabulary(shape)
        sheet.title(shape.label)
        sheet.header((self._heading(vocabulary, column, n) for column, n in columns), freeze=True)
        for line in lines:
            sheet.row(
                self._cell(column, line.get(column.key) if n is None else get(line.get(column.key) or (), (n,)))
                for column, n in columns
            )

    def _wanted(self, shape: Shape, column: Column, lines: list[Line]) -> bool:
        if column.role == "index" and shape.common:
            return False
        if self._blank and shape.by_point(column):
            return False
        if self._blank and shape.levels and column.role != "repeat":
            return (not column.field.source_of and column.field.default is None) or shape.common
        return column.field.groups or any(line.get(column.key) not in (None, "", ()) for line in lines)

    def _heading(self, vocabulary: Vocabulary, column: Column, repeat: int | None) -> Words:
        unit = self._scales.field(column.names, column.field).unit if column.role in ("value", "list") else ""
        which: Words = "" if repeat is None else str(repeat + 1)
        if repeat is not None and self._session.own and vocabulary.shape.up_down:
            which = join((WAYS[repeat % 2 + 1], str(repeat // 2 + 1)), " ")
        ending = join((which, f"({unit})" if unit else ""), " ")
        label = join((column.field.label, ending), " ")
        # A label that would be read back as another column gives way to the key.
        mistaken = vocabulary.columns(vocabulary.heading(label.zh if self._lang == "zh" else label.en)) != [column]
        return join((column.name, ending), " ") if mistaken else label

    def _cell(self, column: Column, value: object) -> object:
        shown = not self._blank or column.required or column.role in ("index", "repeat")
        return _stored(column.field, value) if shown else None

    def results(self, evaluation: Evaluation, basis: Msg) -> None:
        session, sheet = self._session, self._sheet(details.RESULTS)
        sheet.title(heading(session))
        sheet.line(basis)
        sheet.header(
            (
                _ITEM,
                Msg("Result", "结果"),
                details.UNIT,
                evaluation.u_heading,
                Msg("Limit", "限值"),
                Msg("Outcome", "判定"),
            )
        )
        for found in evaluation.rounds:
            if found.name:
                sheet.title(join((found.name, VERDICTS[found.verdict]), COLON))
            for item in found.items:
                figures = (_figure(item.shown), item.unit, _figure(item.uncertainty))
                sheet.row((item.label, *figures, item.limit_shown, item.outcome, item.k and f"k = {item.k}"))
        for work in evaluation.adjustments:
            sheet.line(work)
        sheet.line()
        sheet.title(join((Msg("Verdict", "结论"), VERDICTS[evaluation.verdict]), COLON))
        for signature in session.signatures:
            sheet.line(join((SIGNERS[signature.role], f"{signature.name}  {signature.at:%Y-%m-%d}"), COLON))
        if session.certified and session.format == 1:
            sheet.line(REPRINT.text)
        if session.certified:
            sheet.line(f"SHA-256: {session.certified.sha256}")
        else:
            sheet.line(Msg("Draft: not yet approved.", "草稿：尚未批准。"))

    def tables(self, title: Msg, tables: list[Table]) -> None:
        if not tables:
            return
        sheet = self._sheet(title)
        for table in tables:
            sheet.title(table.title)
            sheet.header(column.heading for column in table.columns)
            for row in table.rows:
                sheet.row(map(_figure, row))
            if table.note:
                sheet.line(table.note)
            sheet.line()

    def remarks(self, evaluation: Evaluation) -> None:
        sheet = self._sheet(details.DEVIATIONS)
        sheet.header((Msg("Kind", "类别"), Msg("Text", "内容")))
        kinds = (
            (Msg("Deviation", "偏离"), evaluation.deviations or [Msg("None.", "无。")]),
            (Msg("Warning", "提示"), evaluation.warnings),
            (Msg("Missing", "缺少"), evaluation.missing),
        )
        for kind, texts in kinds:
            for text in texts:
                sheet.row((kind, text))

    def log(self) -> None:
        sheet, fields = self._sheet(details.LOG), {name: member.field for name, member in members(LogEntry).items()}
        sheet.header((field.label for field in fields.values()), freeze=True)
        for entry in self._session.log:
            sheet.row(field.show(getattr(entry, name)) for name, field in fields.items())


def _lines(shape: Shape, held: Any, depth: int = 0) -> Iterator[Line]:
    if not shape.levels:
        lists = shape.having("list")
        for n, values in enumerate(zip_longest(*(getattr(held, column.name) for column in lists)), 1):
            yield {shape.having("repeat")[0].key: n} | {c.key: v for c, v in zip(lists, values, strict=True)}
        return
    for n, entry in enumerate(held, 1):
        own = [column for column in shape.columns if column.level == depth and column.role in ("value", "list")]
        line: Line = {c.key: getattr(entry, c.name) if shape.levels[depth].node else entry[c.name] for c in own}
        line[shape.having("index", depth)[0].key] = n
        inner = _inner(shape, entry, depth + 1) if depth + 1 < len(shape.levels) else ()
        yield from (line | below for below in _lines(shape, inner, depth + 1)) if inner else (line,)


def _inner(shape: Shape, entry: Any, depth: int) -> Any:
    """The entries of the level below; for lists of lists, each point's readings by name."""
    if shape.levels[depth].node:
        return getattr(entry, shape.levels[depth].name)
    names = [column.name for column in shape.having("list", depth)]
    points = zip_longest(*(getattr(entry, name) for name in names), fillvalue=())
    return [dict(zip(names, point, strict=True)) for point in points]


def _options(field: Field) -> list[Words]:
    return [YES, NO] if field.kind == "flag" else list((field.choices or {}).values())


def _stored(field: Field, value: object) -> object:
    return field.show(value) if field.kind in ("flag", "choice") else value


def _figure(shown: Words) -> object:
    """A figure of the evaluation as a number, rounded as it is everywhere else."""
    return Decimal(shown) if isinstance(shown, str) and _FIGURE.fullmatch(shown) else shown
