"""Cells of text, with the parts that are struck out, hidden or raised; and cells that hold an error for a value."""

import re
from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.grid import Cell, Mark, check_limit, excerpt

NO_VALUE = Cell(
    "=",
    fault=Msg(
        "the formula has no saved value; open the workbook in a spreadsheet program and save it",
        "公式没有保存计算结果；请用电子表格软件打开并重新保存",
    ),
)
RECALCULATE = Msg(
    "the workbook asks to be recalculated, so a formula's saved value may be a placeholder; "
    "recalculate and save it in a spreadsheet program, or type the value",
    "工作簿尚待重新计算，公式保存的值可能只是占位值；请用电子表格软件重新计算并保存，或直接填写数值",
)
NOT_CALCULATED = Cell("=", fault=RECALCULATE)
ERROR = re.compile(r"#(?:DIV/0!|N/A|NAME\?|NULL!|NUM!|REF!|VALUE!|SPILL!|CALC!)|Err:5\d\d|错误:5\d\d")

_SPLIT = Msg(
    "only a part of the number is struck out or hidden; type it again", "数值只有一部分被划去或隐藏；请重新填写"
)
_RAISED = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


class Font(NamedTuple):
    mark: Mark | None = None
    raised: bool = False


PLAIN = Font()
Run = tuple[str, Font]


def error_cell(shown: str) -> Cell:
    return Cell(shown or "#", fault=Msg("the cell shows the error {e}", "单元格为错误值 {e}", e=excerpt(shown)))


def text_cell(runs: Iterable[Run]) -> Cell:
    """Raised digits stay raised, or 10² and a footnote's 77.3¹ would be read as 102 and 77.31."""
    given = [run for run in runs if run[0]]
    check_limit(sum(len(text) for text, _ in given), grid.MAX_CELL_LENGTH, grid.CHARACTERS)
    partly_raised = not all(font.raised for _, font in given)
    parts = [(text.translate(_RAISED) if font.raised and partly_raised else text, font.mark) for text, font in given]
    whole = "".join(text for text, _ in parts).strip()
    mark = next((mark for text, mark in parts if mark and text.strip()), None)
    rest = "".join(text for text, mark in parts if not mark).strip()
    if not mark or not rest:
        return Cell(whole, mark=mark)
    return Cell(whole, mark=mark, rest=Cell(rest, fault=_SPLIT if _splits_a_number(parts) else None))


def _splits_a_number(parts: list[tuple[str, Mark | None]]) -> bool:
    """77.43 corrected to 77.34 is two numbers even with no blank between them. 77. and 34 are one."""
    return any(
        bool(mark) != bool(next_mark)
        and re.fullmatch(r"[-+−\d.,:][\d.,:]", text[-1] + next_text[0])
        and not all(re.search(r"\d[.,]\d", side) for side in (text, next_text))
        for (text, mark), (next_text, next_mark) in pairwise(parts)
    )


def with_mark(cell: Cell, mark: Mark | None) -> Cell:
    """The cell with a mark on all of it."""
    return cell._replace(mark=mark, rest=None) if mark else cell
