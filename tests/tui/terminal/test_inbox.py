"""Which of the keys that were never handled are kept."""

import pytest
from textual._xterm_parser import XTermParser

from tui.terminal.inbox import Inbox


def inbox(sent):
    made = Inbox()
    made.waiting.extend(XTermParser(False).feed(sent))
    return made


@pytest.mark.parametrize(
    ("sent", "kept"),
    [
        ("77.34\r-0.5\r1:17.3\r", ["77.34", "-0.5", "1:17.3"]),
        ("77.34\r77.3", ["77.34"]),
        ("77.35\x7f4\r9\x1512\r", ["77.34", "12"]),
        ("yy\r 75。3\r", ["75.3"]),
        ("\x1b[200~60.000\t60.006\r\x1b[201~", ["60.000", "60.006"]),
        ("1\rOperator A\r12345678\r", ["1"]),
        ("1\r\x1bOQ\r12345678\r", ["1"]),  # F2 leads to a page that may ask for a passphrase
    ],
)
def test_only_finished_numbers_before_any_other_text(sent, kept):
    assert inbox(sent).numbers() == kept


def test_a_number_that_was_partly_handled_is_kept_whole():
    keys = inbox("1\r77.34\r")
    for _ in "1\r7":
        keys.take()
    assert keys.numbers() == ["77.34"]
