"""A sheet as a reader collects it, marks and all, within the limits that hold for every format."""

import time
from bisect import bisect_left, bisect_right
from collections.abc import Callable
from typing import NamedTuple

from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.grid import Cell, Mark, check_limit
from sessions.spreadsheets.cells.texts import with_mark

Reports = Callable[[list[str]], set[str]]  # picks, from the sheets' names, those that need not be read

THINNEST_PT = 1.5  # a row or column that is thinner shows nothing
THINNEST_CHARACTERS = THINNEST_PT / 5.25  # Excel's unit for a column's width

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

    def count_markup(self, data: bytes) -> None:
        self._markup += data.count(b"<") + data.count(b"=")
        check_limit(self._markup, grid.MAX_MARKUP, grid.MARKUP)

    def check_time(self) -> None:
        check_limit(int(time.thread_time() - self._start), grid.MAX_SECONDS, _SECONDS)


class Draft:
    def __init__(self, name: str, budget: Budget, *, hidden: bool = False, ruled: bool = False) -> None:
        self.name, self.hidden, self.ruled = name, hidden, ruled
        self.rows: dict[int, dict[int, Cell]] = {}
        self.hidden_rows: set[int] = set()
        self.hidden_columns: set[int] = set()
        self.merges: list[Area] = []
        self._budget = budget

    def add(self, row: int, column: int, cell: Cell) -> None:
        self._budget.check_time()
        if not cell.text:
            return
        self._budget.count_cell()
        cells = self.rows.setdefault(row, {})
        cells[column] = cell
        check_limit(len(cell.text), grid.MAX_CELL_LENGTH, grid.CHARACTERS)
        check_limit(len(cells), grid.MAX_COLUMNS, grid.COLUMNS)
        check_limit(len(self.rows), grid.MAX_ROWS, grid.ROWS)

    def merge(self) -> None:
        """Each merged area's first cell is copied down. Any other value in the area lies hidden behind it."""
        numbers = sorted(self.rows)  # only rows with values are visited, so an area's size costs nothing
        for area in self.merges:
            first = self.rows.get(area.top, {}).get(area.left)
            for row in numbers[bisect_left(numbers, area.top) : bisect_right(numbers, area.bottom)]:
                self._budget.check_time()
                for column, cell in self.rows[row].items():
                    if area.left <= column <= area.right and (not first or cell.text != first.text):
                        self.rows[row][column] = with_mark(cell, Mark.HIDDEN)
                if first and row > area.top:
                    self.add(row, area.left, first._replace(merged=True))
