"""Wrapping and tables: chiefly the rules for which Rich's own are not used."""

import pytest

from tui.drawing.look import Look
from tui.drawing.tables import grid

LOOK = Look("en")


def texts(lines):
    return ["".join(text for text, _ in line) for line in lines]


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("一二三四五。六七", ["一二三四", "五。六七"]),
        ("一二三四（五六）", ["一二三四", "（五六）"]),
        ("error 0.30 %", ["error", "0.30 %"]),
        ("SN0123456789ABCDEFGHIJ", ["SN01234567", "89ABCDEFGH", "IJ"]),
    ],
)
def test_where_a_line_breaks(text, rows):
    assert texts(LOOK.wrap(text, 10)) == rows


@pytest.mark.parametrize("blank", ["\u00a0", "\u2003"])
def test_a_run_of_unbreakable_blanks_longer_than_the_line_is_folded(blank):
    rows = texts(LOOK.wrap(f"a{blank * 25}b", 10))
    assert "".join(rows).replace(blank, "") == "ab"
    assert max(map(len, rows)) <= 10


def test_figures_that_do_not_fit_follow_below_with_the_first_column():
    lines = grid(LOOK, [["Q1", "100.001", "200.002", "300.003", "400.004"]], 22)
    assert texts(lines) == ["Q1  100.001  200.002", "", "Q1  300.003  400.004"]
