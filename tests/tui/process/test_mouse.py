"""The mouse on a real pseudo-terminal."""

import signal
import sys

import pytest

from tests.tui.process.terminal import Terminal

COMMAND = (sys.executable, "-m", "tui")


def click(terminal, text):
    row, line = [(n, line) for n, line in enumerate(terminal.text.splitlines(), 1) if text in line][-1]
    terminal.send("\x1b[<0;{0};{1}M\x1b[<0;{0};{1}m".format(line.index(text) + 1, row))


@pytest.mark.parametrize("ending", [None, signal.SIGTERM])
def test_the_mouse_works_types_nothing_and_is_given_back(ending):
    with Terminal(command=COMMAND) as terminal:
        terminal.expect("▶ 1").send("\x1b[<65;9;9M")
        click(terminal.expect("▶ 2"), "1  ")
        click(terminal.expect("▶ 1"), "Enter open")
        terminal.expect("Operator").send(b"ab\x1b[<64;9;9M\x1b[M\x22\xc3\xa9\x1b[<2;1")
        terminal.read(0.3)  # longer than Textual waits for the rest of a sequence
        terminal.send("0;9Mcd")
        terminal.expect(" abcd ")
        if ending:
            terminal.kill(ending)
        else:
            terminal.send("\x11")
            assert terminal.wait() == 0
    assert b"\x1b[?1003h" not in terminal.output
    for mode in (b"1000", b"1006"):
        assert terminal.output.rindex(b"\x1b[?%bl" % mode) > terminal.output.rindex(b"\x1b[?%bh" % mode)
