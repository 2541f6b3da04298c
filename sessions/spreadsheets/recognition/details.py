"""The sheet of job and set-up values in calbench's own workbooks, and the names of their other sheets."""

from collections.abc import Iterator

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.binding import fold_key
from core.record.fields import Field
from core.record.session import BOOKKEEPING, IDENTITY, Session
from core.record.tree import KeyPath, key_name, single_fields
from sessions.spreadsheets.cells.grid import Sheet, SheetRow, decimal_mark, excerpt
from sessions.spreadsheets.columns.headings import fold, spellings
from sessions.spreadsheets.recognition.grouping import twice
from sessions.spreadsheets.recognition.records import Entry, cell_value

DETAILS = Msg("Job and set-up", "任务与设置")
RESULTS = Msg("Results", "校准结果")
WORKINGS = Msg("Evaluation", "数据处理")
BUDGET = Msg("Budget", "不确定度")
DEVIATIONS = Msg("Deviations", "偏离与提示")
LOG = Msg("Log", "日志")
SIMULATED = Msg("SIMULATED: not a real calibration", "模拟数据：非真实校准")

VALUE, UNIT, KEY = Msg("Value", "值"), Msg("Unit", "单位"), Msg("Key", "键")

ISSUED: KeyPath = ("job", "certificate_no")  # given at approval, to one session only
_ACCREDITED: KeyPath = ("laboratory", "accreditation_no")  # without its scope, it would be claimed for everything


def detail_fields(session_type: type[Session]) -> Iterator[tuple[KeyPath, Field]]:
    """The single values that a person gives."""
    for path, field in single_fields(session_type):
        if path[0] not in (*BOOKKEEPING, "format") and field.kind != "verbatim" and path != _ACCREDITED:
            yield path, field


def form_fields(session_type: type[Session]) -> dict[KeyPath, Field]:
    """Those that a label on a record form may fill."""
    fields = detail_fields(session_type)
    return {path: field for path, field in fields if path != ISSUED and path[0] not in (*IDENTITY, "laboratory")}


def reports(names: list[str]) -> set[str]:
    """The sheets of calbench's own workbook that hold nothing to import. In any other, "Results" may."""
    own = any(name in (DETAILS.en, DETAILS.zh) for name in names)
    return {name for title in (RESULTS, WORKINGS, BUDGET, DEVIATIONS, LOG) for name in (title.en, title.zh) if own}


def marked_simulated(sheet: Sheet) -> bool:
    return any(cell.text in (SIMULATED.en, SIMULATED.zh) for row in sheet.rows[:5] for cell in row.cells.values())


def _column(row: SheetRow, title: Msg) -> int | None:
    return next((place for place, cell in row.cells.items() if fold(cell.text) in spellings(title)), None)


def read_details(sheet: Sheet, session: Session, mark: str) -> dict[KeyPath, Entry] | None:
    """The values beside their keys, or None if this is not such a sheet."""
    for start, header in enumerate(sheet.rows[:5], 1):
        keys, values = _column(header, KEY), _column(header, VALUE)
        if keys is not None and values is not None:
            rows = [row for row in sheet.rows[start:] if values in row.cells]
            return _entries(sheet._replace(rows=rows), session, (keys, values, _column(header, UNIT)), mark)
    return None


def _entries(sheet: Sheet, session: Session, columns: tuple[int, int, int | None], mark: str) -> dict[KeyPath, Entry]:
    keys, values, units = columns
    known = {key_name(path): (path, field) for path, field in detail_fields(type(session))}
    mark = mark or decimal_mark([row.cells[values].text for row in sheet.rows if not row.cells[values].numeric])
    found: dict[KeyPath, Entry] = {}
    for row in sheet.rows:
        key, place = fold_key(row.cells[keys].text) if keys in row.cells else "", sheet.place(row.number, values)
        if key not in known:
            cause = Msg("“{k}” is not a key of this procedure", "“{k}”不是本校准项目的键", k=excerpt(key))
            raise CalbenchError(cause, sheet.place(row.number, keys))
        path, field = known[key]
        unit = row.cells[units].text if units in row.cells and field.unit else ""
        try:
            value = cell_value(row.cells[values], field, unit, mark)
        except CalbenchError as error:
            raise error.within(place) from None
        if path == ("procedure",) and value != session.procedure:
            en, zh = "the workbook is for {a}, but the session is for {b}", "工作簿属于 {a}，而记录属于 {b}"
            raise CalbenchError(Msg(en, zh, a=excerpt(str(value)), b=session.procedure), place)
        if path in found:
            raise twice(f"{key} ", place, found[path].place)
        if value is not None and path not in (("procedure",), ISSUED):
            found[path] = Entry(value, sheet.name, row.number, values)
    return found
