"""Ending on a signal or a closed console, without relying on the app's thread, the terminal or the archive."""

import contextlib
import os
import threading
import time
from collections.abc import Callable

from tui.terminal.app import BenchApp
from tui.terminal.console import on_console_closing
from tui.terminal.signals import HANG_UP, on_end_signal

LONGEST_S = 12.0  # a little more than a save is waited for
_COPY_EVERY_S, _LAST_COPY_S = 0.2, 5
_TERMINAL_S = 2  # Textual can block for ever on a terminal that takes no more output


def _started(action: Callable[[], object]) -> threading.Thread:
    thread = threading.Thread(target=action, name="ending", daemon=True)
    thread.start()
    return thread


class Ending:
    """`say_farewell` prints what the operator must know, once the terminal is back to normal."""

    def __init__(self, app: BenchApp, say_farewell: Callable[[], None]) -> None:
        self.code: int | None = None  # the exit code, once the end has begun
        self._app, self._say_farewell = app, say_farewell
        self._begun = threading.Lock()
        self._safe = threading.Event()

    def listen(self) -> None:
        on_end_signal(self._begin)
        on_console_closing(self._console_closing)

    def _console_closing(self) -> None:
        self._begin(HANG_UP)
        self._safe.wait()

    def _begin(self, number: int) -> None:
        """A second signal changes nothing: a closed terminal often sends two."""
        if number == HANG_UP:
            for descriptor in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        if self._begun.acquire(blocking=False):
            self.code = 128 + number
            _started(self._end)

    def _end(self) -> None:
        _started(self._save).join(LONGEST_S + _LAST_COPY_S)  # the bench's own disk can hang too
        self._safe.set()
        self._leave()

    def _save(self) -> None:
        """The copies come first, and again and again, because a SIGKILL may follow at any moment."""
        app, shell, deadline = self._app, self._app.shell, time.monotonic() + LONGEST_S
        shell.copy_unsaved(app.unhandled_numbers())
        finishing = _started(self._finish)
        while finishing.is_alive() and time.monotonic() < deadline:
            finishing.join(_COPY_EVERY_S)
            shell.copy_unsaved(app.unhandled_numbers())
        shell.give_up_saving()

    def _finish(self) -> None:
        with contextlib.suppress(Exception):  # a fault here leaves the copies, which are what matters now
            self._app.finish()

    def _leave(self) -> None:
        """The main thread normally ends the process well before this does."""
        time.sleep(_TERMINAL_S)
        _started(self._restore_terminal).join(_TERMINAL_S)
        os._exit(self.code or 1)

    def _restore_terminal(self) -> None:
        with contextlib.suppress(Exception):  # it may be gone
            self._app.leave_terminal()
            self._say_farewell()
