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

assert sys.platform != "win32"


class StampingDriver(LinuxDriver):
    def run_input_thread(self) -> None:
        parser, stamp = XTermParser(self._debug), 0.0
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
                    os.kill(os.getpid(), signal.SIGHUP)
                    return
                if text := decode(data):
                    events += parser.feed(text)
            for event in (*events, *parser.tick()):  # the parser holds a key back for a while after Esc
                event.time = stamp
                self.process_message(event)
