"""Reading a table file for the app. It runs in another process, which also lays out the preview."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Literal, NamedTuple

from msgspec import Struct, structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.engine import record
from core.record.session import Session
from core.record.tree import field_at, label_at, placed_by_label
from core.workflow.answers import Answer, Stamp
from tui.drawing.look import Line, Look
from tui.drawing.tables import grid

if TYPE_CHECKING:
    from sessions.spreadsheets.importing import Occupied
    from sessions.spreadsheets.preview import Change
    from sessions.spreadsheets.recognition.contents import Contents

_WIDTH = 78
_HEADER = (
    Msg("Item", "项目"),
    Msg("Value", "值"),
    Msg("Unit", "单位"),
    Msg("Cell", "单元格"),
    Msg("Old value", "原值"),
)
_REMOVED = Msg("removed", "删除")


class Request(Struct, frozen=True):
    """The file, and the operator's answers so far."""

    path: Path
    marked: Literal["skip", "take"] | None = None
    meanings: dict[str, str] = {}
    mode: Literal["keep", "replace", "append"] = "keep"


class Question(NamedTuple):
    text: Words
    options: list[tuple[Words, Request]]


class Preview(NamedTuple):
    answer: Answer | None  # None if nothing would change
    changed: int
    lines: list[Line]
    differs: bool  # the form has values that give way to the session's


def read(request: Request, session: Session, stamp: Stamp, look: Look) -> Preview | Question:
    """What would be stored, or what must be settled first."""
    from sessions.spreadsheets.cells.marks import MarkedCells
    from sessions.spreadsheets.importing import Occupied
    from sessions.spreadsheets.recognition.layout import AmbiguousHeading

    try:
        return _preview(request, session, stamp, look)
    except MarkedCells as error:
        skip, take = (structs.replace(request, marked=marked) for marked in ("skip", "take"))
        options: list[tuple[Words, Request]] = [
            (Msg("Leave them out", "略过这些内容"), skip),
            (Msg("Take them", "照常导入"), take),
        ]
        return Question(join((*error.place[1:], error.cause), Msg(": ", "：")), options)
    except AmbiguousHeading as error:
        en, zh = "{p}: what does the column “{h}” hold?", "{p}：“{h}”一列填的是哪一种？"
        options = [
            (
                join((field.label, field.unit), " / "),
                structs.replace(request, meanings=request.meanings | {error.heading: key}),
            )
            for key, field in error.choices.items()
        ]
        return Question(Msg(en, zh, p=error.place[-1], h=error.heading), options)
    except Occupied as error:
        return _replace_or_append(request, error, type(session))
    except CalbenchError as error:
        raise placed_by_label(error, type(session)) from None


def _replace_or_append(request: Request, error: "Occupied", session_type: type[Session]) -> Question:
    en, zh = "The session already has {k} = {v}, and the file differs.", "记录中已有“{k}”= {v}，与文件不同。"
    old = field_at(session_type, error.path).show(error.old)
    replace = Msg("Replace what differs; old values stay in the log", "替换不同的内容；原值保留在日志中")
    options: list[tuple[Words, Request]] = [(replace, structs.replace(request, mode="replace"))]
    if error.appendable:
        append = Msg("Add the file's entries after those already there", "将文件中的条目追加到已有条目之后")
        options.append((append, structs.replace(request, mode="append")))
    return Question(Msg(en, zh, k=label_at(session_type, error.path), v=old), options)


def _preview(request: Request, before: Session, stamp: Stamp, look: Look) -> Preview:
    from sessions.spreadsheets.importing import Import, read_contents
    from sessions.spreadsheets.preview import changes
    from sessions.storage.files import dumps, load

    contents = read_contents(request.path, before, marked=request.marked, meanings=request.meanings)
    after = record(before, Import(contents, request.mode), stamp)
    load(request.path, dumps(after))  # a session grown past the limits of a file could be saved, but never opened
    found = list(changes(contents, before, after))
    lines = [*_notes(contents, before, after, look), *_table(found, look)]
    # The cells have served, and would only slow the way back.
    answer = Import(structs.replace(contents, cells={}, layouts=[], passed_over=[]), request.mode)
    return Preview(answer if after != before else None, len(found), lines, bool(contents.differing(after)))


def _notes(contents: "Contents", before: Session, after: Session, look: Look) -> Iterator[Line]:
    """Above the values, where a long table cannot hide them."""
    from sessions.spreadsheets.summary import ignored_columns, kept_values, left_out

    warnings = [Msg("Kept: {v}", "保留原值：{v}", v=kept) for kept in kept_values(contents, after)]
    if before.signatures and not after.signatures:
        warnings.append(Msg("Storing this withdraws the signatures.", "保存后原签字将撤销。"))
    if contents.simulated:
        warnings.append(
            Msg("The readings are simulated, and the session is marked so.", "读数为模拟数据，记录将作相应标记。")
        )
    ignored = dict.fromkeys(ignored_columns(layout) for layout in contents.layouts if layout.ignored)
    for style, notes in (("warning", warnings), ("faint", [*left_out(contents), *ignored])):
        for note in notes:
            yield from look.wrap(note, _WIDTH, style, "· ")


def _table(found: "list[Change]", look: Look) -> Iterator[Line]:
    replaces = any(change.old for change in found)
    columns = len(_HEADER) if replaces else len(_HEADER) - 1
    sheets: dict[str, list[Change]] = {}
    sheet = ""
    for change in found:
        sheet = change.entry.sheet if change.entry else sheet
        sheets.setdefault(sheet, []).append(change)
    for name, listed in sheets.items():
        yield []
        if len(sheets) > 1 and name:
            yield from look.wrap(Msg("Sheet “{s}”", "工作表“{s}”", s=name), _WIDTH, "title")
        rows: list[tuple[Words, ...]] = [_HEADER]
        rows += [(c.label, c.value or _REMOVED, c.unit, c.entry.address if c.entry else "", c.old) for c in listed]
        styles = ["faint", *("warning" if change.old else "" for change in listed)]
        yield from grid(look, [row[:columns] for row in rows], _WIDTH, styles, headers=1)
