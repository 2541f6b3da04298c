"""Time and memory to the first frame, beside an empty Textual app."""

import time
from statistics import median

from tests.tui.process.terminal import COMMAND, Terminal

from .measuring import python, row, status

EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("New calibration")
Empty().run()
"""


def run(folder, suncal):
    def first_frame(command):
        began = time.perf_counter()
        with Terminal(command=command) as terminal:
            while b"New calibration" not in terminal.output:
                terminal.read(0.001)
            seconds = time.perf_counter() - began
            terminal.read(0.5)
            return seconds, status(terminal, "VmHWM")

    pairs = [(first_frame((COMMAND,)), first_frame(python(EMPTY_APP))) for _ in range(11)]
    ours, empty = (median(pair[side][0] for pair in pairs) for side in (0, 1))
    memory = max(pair[0][1] for pair in pairs)
    row(
        "Launch to first frame",
        f"{1000 * ours:.0f} ms, {memory:.0f} MB",
        f"{1000 * empty:.0f} ms",
        f"{ours / empty:.2f}×",
        "≤ 1.3×; < 80 MB",
        ours <= 1.3 * empty and memory < 80,
    )
