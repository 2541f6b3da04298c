"""What a person struck out or hid: refused, unless the operator says to skip it or to take it."""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Literal, NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from sessions.spreadsheets.cells.draft import Draft
from sessions.spreadsheets.cells.grid import Cell, Mark, Sheet, SheetRow, letters
from sessions.spreadsheets.cells.skipping import marked_columns, marked_rows, without_marked

Marked = Literal["skip", "take"]

_NAMED = 8  # in a refusal
_LISTED = 40  # as skipped
_STATES = {
    Mark.STRUCK: Msg("struck out", "已划去"),
    Mark.HIDDEN: Msg("hidden", "已隐藏"),
    Mark.RULED: Msg(
        "under a conditional format or style rule that may strike out or hide cells",
        "设有可能划去或隐藏单元格的条件格式或样式规则",
    ),
}
_UNDECIDED = Msg(
    "the file does not say which cells its conditional format or style rule strikes out or hides; remove the rule",
    "文件中没有保存条件格式或样式规则划去、隐藏了哪些单元格；请删除该规则",
)


class MarkedCells(CalbenchError):
    """Values are struck out or hidden. Reading the file again with `marked` goes either way."""

    def __reduce__(self) -> tuple[type[CalbenchError], tuple[Words, ...]]:
        return MarkedCells, (self.cause, *self.place)

    def within(self, *outer: Words) -> "MarkedCells":
        return MarkedCells(self.cause, *outer, *self.place)


class _Found(NamedTuple):
    """A marked sheet, row, column or cell."""

    mark: Mark
    row: int | None = None
    column: int | None = None
    partly: bool = False

    @property
    def place(self) -> Words:
        if self.row is None or self.column is None:
            return Sheet("", []).place(self.row, self.column)
        return f"{letters(self.column)}{self.row}"

    @property
    def state(self) -> Msg:
        return Msg("partly {s}", "部分内容{s}", s=_STATES[self.mark]) if self.partly else _STATES[self.mark]


def settled(drafts: list[Draft], marked: Marked | None) -> list[Sheet]:
    """The sheets with every mark dealt with as `marked` says."""
    if marked is None:
        _refuse_any(drafts)
    return [sheet for draft in drafts for sheet in _sheets(draft, skip=marked == "skip")]


def _found(draft: Draft) -> Iterator[_Found]:
    if draft.rows and (draft.hidden or draft.ruled):
        yield _Found(Mark.HIDDEN if draft.hidden else Mark.RULED)
    rows, columns = marked_rows(draft), marked_columns(draft)
    yield from (_Found(mark, row=row) for row, mark in rows.items())
    yield from (_Found(mark, column=column) for column, mark in columns.items())
    for row in sorted(draft.rows.keys() - rows.keys()):
        for column, cell in sorted(draft.rows[row].items()):
            if cell.mark and column not in columns and not cell.merged:
                yield _Found(cell.mark, row, column, partly=bool(cell.rest))


def _refuse_any(drafts: list[Draft]) -> None:
    everything = ((Sheet(draft.name, []), found) for draft in drafts for found in _found(draft))
    named = list(islice(everything, _NAMED + 1))
    if not named:
        return
    (sheet, first), *others = named
    cause = Msg("it is {s}, but holds values", "{s}，但其中有内容", s=first.state)
    if others:
        places = [join(("" if own == sheet else own.place(), found.place), " ") for own, found in others]
        cause = Msg(
            "{c} (also struck out or hidden: {o})",
            "{c}（其他划去或隐藏处：{o}）",
            c=cause,
            o=_listed(places, _NAMED - 1),
        )
    raise MarkedCells(cause, sheet.place(first.row, first.column))


def _listed(items: Sequence[Words], most: int) -> Msg:
    return join((*items[:most], "…" if len(items) > most else ""))


def _sheets(draft: Draft, *, skip: bool) -> Iterator[Sheet]:
    """What is skipped follows as an unread sheet of the same name, so that it is listed with all else left out."""
    found = list(_found(draft)) if skip else []
    if found and draft.hidden:
        yield Sheet(draft.name, [], Msg("it is hidden", "已隐藏"))
        return
    if found and draft.ruled:
        raise CalbenchError(_UNDECIDED, Sheet(draft.name, []).place())
    cells, skipped = without_marked(draft) if found else (draft.rows, [])
    rows = [SheetRow(number, _unmarked(cells[number])) for number in sorted(cells) if cells[number]]
    yield Sheet(draft.name, rows, skipped=skipped)
    for state in dict.fromkeys(one.state for one in found):
        yield Sheet(draft.name, [], state, _listed([one.place for one in found if one.state == state], _LISTED))


def _unmarked(cells: dict[int, Cell]) -> dict[int, Cell]:
    return {column: c._replace(mark=None, rest=None) if c.mark else c for column, c in sorted(cells.items())}
