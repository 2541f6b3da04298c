"""Long work in a process of its own. In a thread it would hold the interpreter, and with it the screen and the keys."""

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from core.base.errors import CalbenchError
from core.base.i18n import Msg


class Job:
    """Calls `function` elsewhere. `ended` gets its value or its `CalbenchError`, from another thread."""

    def __init__(self, label: Msg, call: "partial[Any]", ended: Callable[["Job", Any], None]) -> None:
        self.label = label
        self._call, self._ended = call, ended
        threading.Thread(target=self._run, name="job").start()  # leaving the app waits for it

    def _run(self) -> None:
        try:
            outcome = self._outcome()
        except (OSError, EOFError, pickle.UnpicklingError) as error:
            outcome = CalbenchError(Msg("the work was cut off: {e}", "处理中断：{e}", e=error))
        self._ended(self, outcome)

    def _outcome(self) -> Any:
        environment = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1])}
        done = subprocess.run(
            [sys.executable, "-P", "-m", "tui.worker"],
            input=pickle.dumps(self._call),
            capture_output=True,
            env=environment,
            start_new_session=True,  # it finishes even if the terminal hangs up
            check=False,
        )
        if not done.stdout:
            raise EOFError(done.stderr.decode(errors="replace").strip().rpartition("\n")[2] or done.returncode)
        return pickle.loads(done.stdout)
