"""Work that may take longer than a frame, in a thread, while the screen shows how far it has come."""

import math
import threading
import time
from collections.abc import Callable

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from tui.drawing.look import Line, Look

CANCELLED = Msg("Cancelled.", "已取消。")
_UNNOTICED_S = 0.1  # work that is done by then shows no progress
_SPINNER = "|/-\\"


def progress_line(look: Look, label: Words, began: float, share: float | None = None) -> Line:
    """A bar where the end is known, and otherwise the time so far."""
    seconds = time.monotonic() - began
    line: Line = [look.span(join((_SPINNER[int(8 * seconds) % len(_SPINNER)], label), " "))]
    if share is None:
        return [*line, (f"  {seconds:.0f} s" if seconds >= 1 else "", "faint")]
    return [*line, ("  ", ""), *look.bar(share, 20), (f" {100 * share:.0f} %", "faint")]


class SlowWork:
    def __init__(self, label: Words, action: Callable[[], object], ended: Callable[[], None]) -> None:
        self.label, self.began = label, time.monotonic()
        # On the clock of the keys' stamps. Before it is shown, Esc is typed ahead like any other key.
        self.shown_at, self.ended_at = time.perf_counter() + _UNNOTICED_S, math.inf
        self.share: float | None = None
        self.cancelled = False
        self.error: BaseException | None = None
        self.thread = threading.Thread(target=self._run, args=(action, ended), name="slow", daemon=True)

    @property
    def is_shown(self) -> bool:
        return time.perf_counter() > self.shown_at

    @property
    def done(self) -> bool:
        return self.ended_at < math.inf

    def _run(self, action: Callable[[], object], ended: Callable[[], None]) -> None:
        try:
            action()
        except BaseException as error:  # it is raised again on the app's own thread
            self.error = error
        self.ended_at = time.perf_counter()
        ended()


class Turns:
    """One action at a time has the pages. While a slow one has them, keys and messages wait in order."""

    def __init__(self, failed: Callable[[CalbenchError], None], wake: Callable[[], None]) -> None:
        self._failed, self._wake = failed, wake
        self._slow: SlowWork | None = None
        self._next: SlowWork | None = None  # asked for by the action in hand
        self._latest: SlowWork | None = None  # under way or ended
        self._waiting: list[Callable[[], object]] = []
        self._depth = 0

    @property
    def _within_slow(self) -> bool:
        return self._slow is not None and threading.current_thread() is self._slow.thread

    def take(self, action: Callable[[], object]) -> None:
        """Do `action` now, or after the slow work."""
        if not self._within_slow and self.running():
            self._waiting.append(action)
            return
        self._depth += 1
        try:
            action()
        except CalbenchError as error:
            self._failed(error)
        finally:
            self._depth -= 1
        if not self._within_slow:
            self.running()

    def slowly(self, label: Words, action: Callable[[], object]) -> None:
        if self._within_slow:
            action()
        else:
            self._next = SlowWork(label, action, self._wake)

    def running(self) -> SlowWork | None:
        """The slow work under way. This starts what was asked for, and winds up what has ended."""
        if self._slow and self._slow.done:
            error, waiting = self._slow.error, self._waiting
            self._slow, self._waiting = None, []
            if isinstance(error, CalbenchError):
                self._failed(error)
            elif error:
                raise error
            for action in waiting:
                self.take(action)
        if self._next and not self._slow and not self._depth:
            self._slow, self._next = self._next, None
            self._latest = self._slow
            self._slow.thread.start()
        return self._slow

    def takes_escape(self, stamp: float) -> bool:
        """Whether an Esc was pressed to cancel. It arrives late, and must not close the page if the work is over."""
        work = self._latest
        if work is None or not work.shown_at < stamp < work.ended_at:
            return False
        work.cancelled = True
        return True

    def report(self, done: int, total: int) -> None:
        """For slow work to call wherever it could stop with nothing half done. It raises once Esc is pressed."""
        if self._slow and self._within_slow:
            self._slow.share = done / total if done < total else None
            if self._slow.cancelled:
                raise CalbenchError(CANCELLED)

    def wait(self, *, cancel: bool = False) -> None:
        """Until no slow work is left, and whatever waited for it is done."""
        while not self._within_slow and (slow := self.running()):
            slow.cancelled |= cancel
            slow.thread.join()
