"""A sheet as a reader collects it, marks and all, within the limits that hold for every format."""

import time
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator
from typing import NamedTuple

from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.grid import Cell, Mark, check_limit
from sessions.spreadsheets.cells.texts import with_mark

Reports = Callable[[list[str]], set[str]]  # picks, from the sheets' names, those that need not be read

THINNEST_PT = 1.5  # a row or column that is thinner shows nothing

_SECONDS = Msg("seconds to read", "秒读取时间")


class Area(NamedTuple):
    """Rows count from 1 and columns from 0. Both ends belong to it."""

    top: int
    left: int
    bottom: int
    right: int


class Budget:
    """What one file has used of the limits."""

    def __init__(self) -> None:
        self._cells = self._markup = 0
        self._start = time.thread_time()  # not the clock's, which a busy or sleeping computer would use up

    def count_cell(self) -> None:
        self._cells += 1
        check_limit(self._cells, grid.MAX_CELLS, grid.CELLS)
        self.check_time()

    def count_markup(self, data: bytes) -> None:
        self._markup += data.count(b"<") + data.count(b"=")
        check_limit(self._markup, grid.MAX_MARKUP, grid.MARKUP)

    def check_time(self) -> None:
        check_limit(int(time.thread_time() - self._start), grid.MAX_SECONDS, _SECONDS)


class Draft:
    def __init__(self, name: str, budget: Budget, *, hidden: bool = False) -> None:
        self.name, self.hidden = name, hidden
        self.rows: dict[int, dict[int, Cell]] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self._budget = budget
        self._numbers: list[int] = []

    def add(self, row: int, column: int, cell: Cell) -> None:
        if not cell.text:
            return
        self._budget.count_cell()
        cells = self.rows.setdefault(row, {})
        cells[column] = cell
        check_limit(len(cell.text), grid.MAX_CELL_LENGTH, grid.CHARACTERS)
        check_limit(len(cells), grid.MAX_COLUMNS, grid.COLUMNS)
        check_limit(len(self.rows), grid.MAX_ROWS, grid.ROWS)

    def merge(self, area: Area) -> None:
        """The first cell is copied down. Any other value in the area lies hidden behind it."""
        first = self.rows.get(area.top, {}).get(area.left)
        for row, column, cell in self.within(area):
            if not first or cell.text != first.text:
                self.rows[row][column] = with_mark(cell, Mark.HIDDEN)
        if first:
            for row in self._rows_between(area.top + 1, area.bottom):
                self.add(row, area.left, first._replace(merged=True))

    def strike_by_rule(self, area: Area) -> None:
        for row, column, cell in self.within(area):
            self.rows[row][column] = cell if cell.mark else with_mark(cell, Mark.CONDITIONAL)

    def within(self, area: Area) -> Iterator[tuple[int, int, Cell]]:
        """Only cells with values are visited, so an area's size costs nothing."""
        for row in self._rows_between(area.top, area.bottom):
            self._budget.check_time()
            yield from [(row, column, c) for column, c in self.rows[row].items() if area.left <= column <= area.right]

    def _rows_between(self, top: int, bottom: int) -> list[int]:
        if len(self._numbers) != len(self.rows):
            self._numbers = sorted(self.rows)
        return self._numbers[bisect_left(self._numbers, top) : bisect_right(self._numbers, bottom)]
