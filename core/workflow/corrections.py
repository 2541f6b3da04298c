"""Applying the standards' tables of corrections to what was read from them."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import date
from decimal import Decimal
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.metrology.rounding import with_unit
from core.record.correction_table import CORRECTION, Corrected, CorrectionTable, rows_of, table_in
from core.record.fields import Field
from core.record.places import Place, field_of, path_of
from core.record.session import AT, Session
from core.record.standards import SIGN, STATIONS, Standard, in_force
from core.record.tree import KeyPath, field_at, get, label_at, leaves, put
from core.results.evaluation import Column, Evaluation, Table

T = TypeVar("T")


class Read(NamedTuple):
    """Readings of one quantity, taken from the picked standard of one use."""

    use: str
    places: Sequence[Place]  # each a value or a list, in one unit; empty ones are passed over
    unit: str = ""  # where their field has none of its own
    stations: tuple[str, ...] = ("",)  # whose they are, the best claim first; "" is a standard that names none
    day: date | None = None  # where it is not the date of calibration
    corrected_by: Place | None = None  # a value that corrects them already
    interpolated: bool = True  # weights have nothing between two rows


ReadFrom = Callable[[Any], Iterable[Read]]


class _Reading(NamedTuple):
    path: KeyPath
    field: Field
    unit: str
    raw: Decimal
    correction: Decimal | None  # None where the table does not reach it


def room_readings(session: Session, stations: tuple[str, ...] = ("room", "")) -> Iterator[Read]:
    """The room's thermometer and barometer."""
    room = AT.environment
    yield Read("thermometer", [room.temperature_c], stations=stations)
    entered = room.pressure_correction_pa if session.environment.pressure_correction_pa else None
    yield Read("barometer", [room.pressure_kpa], corrected_by=entered)


def corrected(session: Session, out: Evaluation, read_from: ReadFrom | None) -> Session:
    """The session with each standard's readings corrected. `out` gets what was applied, and what is amiss."""
    if not any(standard.has_table for standard in session.standards):
        return session
    reads = list(read_from(session)) if read_from else []
    _note_idle_tables(session, out, reads)
    taken: dict[Standard, list[_Reading]] = {}
    for read in reads:
        for standard, reading in _looked_up(session, out, read):
            taken.setdefault(standard, []).append(reading)
    for standard, readings in taken.items():
        _report(session, out, standard, readings)
        for path, _, _, raw, correction in readings:
            if correction is not None:
                session = put(session, path, Corrected.of(raw, correction))
    return session


def on_corrected(function: Callable[[Any], T], read_from: ReadFrom) -> Callable[[Any], T]:
    """`function`, given the readings as the evaluation sees them. It must store none of them back."""
    return lambda session: function(corrected(session, Evaluation(session.procedure, 0), read_from))


def marking_corrected(evaluate: Callable[[Any, Evaluation], None]) -> Callable[[Any, Evaluation], None]:
    """`evaluate`, with a note under each of its tables that may hold a corrected value: any in such a value's unit."""

    def marking(session: Session, out: Evaluation) -> None:
        first = len(out.tables)
        evaluate(session, out)
        if not any(standard.has_table for standard in session.standards):
            return
        paths = (path for path, value in leaves(structs.replace(session, log=())) if isinstance(value, Corrected))
        fields = {field.label: field.unit for field in (field_at(type(session), path) for path in paths)}
        out.tables[first:] = [_marked(table, fields) for table in out.tables[first:]]

    return marking


def _marked(table: Table, fields: dict[Msg, str]) -> Table:
    shown = {column.unit for column in table.columns} | {row[-1] for row in table.rows}
    labels = [label for label, unit in fields.items() if not unit or unit in shown]
    if not labels:
        return table
    note = Msg("Taken after correction, not as read: {f}.", "以下量取修正后的值，并非原始读数：{f}。", f=join(labels))
    ended = not table.note or not isinstance(table.note, str)
    return structs.replace(table, note=join((table.note, note), " " if ended else ". "))


def _deviate(out: Evaluation, deviation: Msg) -> None:
    if deviation not in out.deviations:
        out.deviations.append(deviation)


def _station(standard: Standard) -> str:
    return standard.station if standard.station in STATIONS.get(standard.use, ()) else ""


def _claimants(standards: Iterable[Standard], read: Read) -> list[Standard]:
    """Those with the best claim to have given these readings."""
    of_use = [standard for standard in standards if standard.use == read.use]
    return next(filter(None, ([s for s in of_use if _station(s) == station] for station in read.stations)), [])


def _note_idle_tables(session: Session, out: Evaluation, reads: Sequence[Read]) -> None:
    claiming = {standard for read in reads for standard in _claimants(session.standards, read)}
    for standard in session.standards:
        if standard.has_table and standard not in claiming:
            en = "The table of corrections of {s} was not applied: no reading here is taken from it."
            out.warn(Msg(en, "{s} 的修正表未使用：本记录中没有取自它的读数。", s=standard.title))


def _looked_up(session: Session, out: Evaluation, read: Read) -> Iterator[tuple[Standard, _Reading]]:
    standards = _claimants(in_force(session.standards, read.day or session.job.date), read)
    if not any(standard.has_table for standard in standards):
        return
    values = [leaf for path in map(path_of, read.places) for leaf in leaves(get(session, path), path)]
    unit = (read.unit or field_of(read.places[0]).unit) if values else ""
    tables = _usable_tables(out, read, standards, unit) if unit else {}
    for path, raw in values if tables else ():
        field = field_at(type(session), path)
        found = ((s, table.correction(raw, interpolated=read.interpolated)) for s, table in tables.items())
        standard, correction = next(((s, c) for s, c in found if c is not None), (next(iter(tables)), None))
        if correction is not None and not _possible(field, raw + correction):
            correction = None
        yield standard, _Reading(path, field, unit, raw, correction)


def _possible(field: Field, value: Decimal) -> bool:
    try:
        field.check(value)
    except CalbenchError:
        return False
    return True


def _usable_tables(
    out: Evaluation, read: Read, standards: Sequence[Standard], unit: str
) -> dict[Standard, CorrectionTable]:
    """Empty, with the reason in `out`, where applying one would correct twice or would be a guess."""
    tabled = [standard for standard in standards if standard.has_table]
    if read.corrected_by is not None:
        en = "The table of corrections of {s} was not applied: “{f}” corrects its readings already."
        zh = "{s} 的修正表未使用：其读数已按“{f}”修正。"
        out.warn(Msg(en, zh, s=join(s.title for s in tabled), f=field_of(read.corrected_by).label))
        return {}
    tables = {}
    for standard in tabled:
        try:
            tables[standard] = table_in(standard, unit)
        except CalbenchError as error:
            en, zh = "The table of corrections of {s} was not applied: {e}.", "{s} 的修正表未使用：{e}。"
            _deviate(out, Msg(en, zh, s=standard.title, e=error.message))
            en, zh = "A usable table of corrections for {s} ({e})", "{s} 的可用修正表（{e}）"
            out.asks(Msg(en, zh, s=standard.title, e=error.message), "standards")
            return {}
    # Tables that share no indication tell their standards apart. Two thermometers or gauges need their stations.
    overlap = any(one.overlaps(other) for one, other in combinations(tables.values(), 2))
    if overlap or (read.use in STATIONS and len(standards) > len(tabled)):
        _report_rivals(out, read, standards)
        return {}
    return tables


def _report_rivals(out: Evaluation, read: Read, standards: Sequence[Standard]) -> None:
    names = join(standard.title for standard in standards)
    en = "No correction was applied for {s}: the record does not show which of them gave each reading."
    _deviate(out, Msg(en, "未按 {s} 的修正表修正：记录未表明各读数取自哪一台。", s=names))
    if read.use in STATIONS:
        en, zh = "“Where it is read” for each of {s} (F2)", "{s} 各自的“使用位置”（F2）"
    else:
        en, zh = "Only the one that was read, of {s}", "在 {s} 中只选用实际读数的一台"
    out.asks(Msg(en, zh, s=names), "standards")


def _report(session: Session, out: Evaluation, standard: Standard, readings: Sequence[_Reading]) -> None:
    """The certificate's note and deviations, and the record's table for each unit."""
    certificate = Msg(" (certificate {c})", "（证书 {c}）", c=standard.certificate) if standard.certificate else ""
    name = join((standard.title, certificate), "")
    if applied := [reading for reading in readings if reading.correction is not None]:
        en = "Corrections of {s} were applied to: {f}. The results use the corrected values; the record has the raw."
        zh = "已按 {s} 的修正表修正：{f}。校准结果采用修正后的值，原始读数见原始记录。"
        out.warn(Msg(en, zh, s=name, f=join(dict.fromkeys(reading.field.label for reading in applied))))
    for _, field, unit, raw, correction in applied:
        value = raw + (correction or 0)
        if field.unusual(value) and not field.unusual(raw):
            en, zh = "{f} is {v} once corrected; the specification asks for {r}.", "{f}修正后为 {v}，规范要求 {r}。"
            _deviate(out, Msg(en, zh, f=field.label, v=with_unit(f"{value:f}", unit), r=field.usual_words()))
    for unit in dict.fromkeys(reading.unit for reading in readings):
        of_unit = [reading for reading in readings if reading.unit == unit]
        if outside := [reading.raw for reading in of_unit if reading.correction is None]:
            _deviate(out, _outside(name, outside, unit))
        out.tables.append(_table(session, standard, name, of_unit))


def _outside(name: Msg, values: Sequence[Decimal], unit: str) -> Msg:
    span = join(dict.fromkeys((f"{min(values):f}", f"{max(values):f}")), Msg(" to ", "～"))
    en = "Readings outside the table of corrections of {s} were used uncorrected: {n}, at {v} {u}."
    return Msg(en, "有 {n} 个读数（{v} {u}）不在 {s} 的修正表范围内，未作修正。", s=name, n=len(values), v=span, u=unit)


def _table(session: Session, standard: Standard, name: Msg, readings: Sequence[_Reading]) -> Table:
    unit = readings[0].unit
    rows: list[tuple[Words, ...]] = []
    for path, _, _, raw, by in readings:
        applied = (Msg("outside the table", "超出修正表"), "/") if by is None else (f"{by:+f}", f"{raw + by:f}")
        rows.append((label_at(type(session), path), f"{raw:f}", *applied))
    columns = (
        Column(Msg("Reading", "读数")),
        Column(Msg("Raw", "原始读数"), unit),
        Column(CORRECTION.label, unit),
        Column(Msg("Corrected", "修正后"), unit),
    )
    listed = "; ".join(f"{at:f}: {by:+f}" for at, by in rows_of(standard))
    en, zh = "{s} Its table, in {u} (indication: correction): {t}.", "{s}修正表（示值: 修正值，单位 {u}）：{t}。"
    note = Msg(en, zh, s=SIGN, u=standard.own_unit, t=listed)
    return Table(Msg("Corrections: {s}", "标准器读数修正：{s}", s=name), columns, rows, note=note)
