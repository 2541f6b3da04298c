"""Long work in a process of its own. In a thread it would hold the interpreter, and with it the screen and the keys."""

import os
import pickle
import subprocess
import sys
import threading
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from core.base.errors import CalbenchError
from core.base.i18n import Msg


class Job:
    """Calls `function` elsewhere. `ended` gets its value or its `CalbenchError`, from another thread."""

    def __init__(self, label: Msg, call: "partial[Any]", ended: Callable[["Job", Any], None]) -> None:
        self.label, self.began, self.cancelled = label, time.monotonic(), False
        self._process: subprocess.Popen[bytes] | None = None
        self._call, self._ended = call, ended
        threading.Thread(target=self._run, name="job").start()  # leaving the app waits for it

    def cancel(self) -> None:
        """A file is put in its place only when whole, so this leaves none half written."""
        self.cancelled = True
        if self._process:
            self._process.kill()

    def _run(self) -> None:
        try:
            outcome = self._outcome()
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            outcome = CalbenchError(Msg("the work was cut off: {e}", "处理中断：{e}", e=error))
        self._ended(self, outcome)

    def _outcome(self) -> Any:
        environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
        pipe, call = subprocess.PIPE, pickle.dumps(self._call)
        command = [sys.executable, "-P", "-m", "tui.worker"]
        # In a session of its own, it finishes even if the terminal hangs up.
        with subprocess.Popen(
            command, stdin=pipe, stdout=pipe, stderr=pipe, env=environment, start_new_session=True
        ) as process:
            self._process = process
            if self.cancelled:
                process.kill()
            outcome, errors = process.communicate(call)
        if not outcome:
            raise EOFError(errors.decode(errors="replace").strip().rpartition("\n")[2] or process.returncode)
        return pickle.loads(outcome)
