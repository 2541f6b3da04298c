"""The installed command on a real pseudo-terminal, with pyte as its screen."""

import fcntl
import os
import select
import signal
import struct
import subprocess
import sys
import termios
import time
from pathlib import Path

import pyte

COMMAND = str(Path(sys.executable).with_name("calbench"))
PATIENCE_S = 60


class Terminal:
    def __init__(self, *arguments, command=(COMMAND,), size=(80, 24), before=lambda: None, **environment):
        def take_terminal():
            fcntl.ioctl(0, termios.TIOCSCTTY, 0)
            before()

        self.master, slave = os.openpty()
        self.screen = pyte.Screen(*size)
        self.output = bytearray()
        self._stream, self._fed = pyte.ByteStream(self.screen), 0
        self.resize(*size)
        inherited = {name: value for name, value in os.environ.items() if name not in ("COLUMNS", "LINES")}
        self.process = subprocess.Popen(
            [*command, *map(str, arguments)],
            stdin=slave,
            stdout=slave,
            stderr=slave,
            env=inherited | environment,
            start_new_session=True,
            preexec_fn=take_terminal,
        )
        os.close(slave)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill()
        self.hang_up()

    def resize(self, columns, rows):
        self.screen.resize(rows, columns)
        fcntl.ioctl(self.master, termios.TIOCSWINSZ, struct.pack("4H", rows, columns, 0, 0))

    def send(self, keys):
        os.write(self.master, keys.encode() if isinstance(keys, str) else keys)

    def read(self, seconds):
        """Take the output of the next `seconds`, or until the program has gone."""
        deadline = time.perf_counter() + seconds
        while select.select([self.master], [], [], max(deadline - time.perf_counter(), 0))[0]:
            try:
                self.output += os.read(self.master, 65536)
            except OSError:
                return
            if time.perf_counter() > deadline:
                return

    @property
    def text(self):
        self._stream.feed(bytes(self.output[self._fed :]))
        self._fed = len(self.output)
        return "\n".join(
            "".join(row[x].data for x in range(self.screen.columns))
            for row in map(self.screen.buffer.__getitem__, range(self.screen.lines))
        )

    def unmarked_text(self):
        """The screen without what is underlined, which is the field being typed."""
        assert self.text
        rows = (sorted(row.items()) for row in self.screen.buffer.values())
        return "\n".join("".join(" " if cell.underscore else cell.data for _, cell in row) for row in rows)

    def expect(self, *texts):
        deadline = time.monotonic() + PATIENCE_S
        while not all(text in self.text for text in texts):
            assert time.monotonic() < deadline, f"no {texts} on:\n{self.text}"
            self.read(0.02)
        return self

    def kill(self, number=signal.SIGKILL):
        self.process.send_signal(number)
        return self.wait()

    def wait(self):
        deadline = time.monotonic() + PATIENCE_S
        while self.process.poll() is None:
            assert time.monotonic() < deadline, "it does not end"
            time.sleep(0.005) if self.master is None else self.read(0.02)
        if self.master is not None:
            self.read(0.02)
        return self.process.returncode

    def hang_up(self):
        if self.master is not None:
            os.close(self.master)
            self.master = None
