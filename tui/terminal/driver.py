"""Textual's POSIX driver with another input loop: keys are stamped on arrival, and no byte can end the app."""

import codecs
import os
import select
import signal
import sys
import time

from textual._xterm_parser import XTermParser
from textual.drivers.linux_driver import LinuxDriver
from textual.message import Message

from tui.terminal.inbox import KeepsInput
from tui.terminal.mouse import ButtonsOnly, WholeReports

assert sys.platform != "win32"


class _CellParser(XTermParser):
    def parse_mouse_code(self, code: str) -> Message | None:
        self.mouse_pixels = False  # Textual assumes pixels of any terminal that reports its size in them
        return super().parse_mouse_code(code)


class StampingDriver(KeepsInput, ButtonsOnly, LinuxDriver):
    _quiet_turns = 0  # of the input loop, on which the terminal had nothing more
    _gone = False

    def read_to_the_end(self) -> None:
        enough, deadline = self._quiet_turns + 2, time.monotonic() + 1  # the turn under way may have looked too soon
        while self._quiet_turns < enough and not self._gone and time.monotonic() < deadline:
            time.sleep(0.01)

    def run_input_thread(self) -> None:
        parser, stamp = _CellParser(self._debug), 0.0
        reports, released = WholeReports(), False
        # A byte that is not UTF-8 stays as U+FFFD: dropping it would turn a GBK "75。3" into 753.
        decode = codecs.getincrementaldecoder("utf-8")("replace").decode
        while not self.exit_event.is_set():
            events: list[Message] = []
            if select.select([self.fileno], [], [], 0.05)[0]:
                stamp = time.perf_counter()
                try:
                    data = os.read(self.fileno, 4096)
                except OSError:
                    data = b""
                if not data:  # the terminal is gone, whether or not a SIGHUP says so
                    self._gone = True
                    os.kill(os.getpid(), signal.SIGHUP)
                    return
                if text := decode(reports.feed(data, stamp, escape_released=released)):
                    events += parser.feed(text)
                released = False
            else:
                self._quiet_turns += 1
            late = list(parser.tick())  # the parser holds a key back for a while after Esc
            released = released or bool(late)
            for event in (*events, *late):
                event.time = stamp
                self.process_message(event)
