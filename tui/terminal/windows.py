"""Textual's Windows driver, whose stamps come from our clock, without mouse motion."""

import sys

from textual.drivers.windows_driver import WindowsDriver

from tui.terminal.inbox import KeepsInput
from tui.terminal.mouse import ButtonsOnly

assert sys.platform == "win32"


class ConsoleDriver(KeepsInput, ButtonsOnly, WindowsDriver):
    pass
