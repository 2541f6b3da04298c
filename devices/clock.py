"""The bench PC's clocks, and keeping Python from delaying a stamp."""

import gc
import sys
import threading
import time
from datetime import datetime
from functools import cache

SWITCH_INTERVAL_S = 0.0002  # how long the thread that stamps a key may have to wait for the interpreter
_BEAT_S, _MISSED_S = 0.25, 2


class Pulse:
    """Notices that the process stood still, where the clocks run on meanwhile.

    They do on Windows, in sleep and hibernation. In Modern Standby even the one that should leave sleep out runs on.
    """

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._last = time.monotonic()
        self._missed = 0.0

    def beat(self) -> float:
        """The seconds missed so far. Whoever asks also beats, since it may wake before the thread does."""
        with self._lock:
            now = time.monotonic()
            if now - self._last > _MISSED_S:
                self._missed += now - self._last
            self._last = now
            return self._missed

    def keep_beating(self) -> None:
        while True:
            time.sleep(_BEAT_S)
            self.beat()


@cache
def _pulse() -> Pulse:
    pulse = Pulse()
    threading.Thread(target=pulse.keep_beating, name="pulse", daemon=True).start()
    return pulse


class Clock:
    def __init__(self) -> None:
        self.pauses = 0  # times that the process was stopped and continued

    def now(self) -> float:
        """For intervals: setting the date does not move it. Keys and serial frames are stamped by the same clock."""
        return time.perf_counter()

    def wall(self) -> datetime:
        """The date and time of day, for the record and never for an interval."""
        return datetime.now().astimezone()

    def note_pause(self) -> None:
        self.pauses += 1

    def interruptions(self) -> float:
        """A figure that grows by a second or more whenever `now`, or the process, has stood still."""
        if sys.platform == "linux":
            return self.pauses + time.clock_gettime(time.CLOCK_BOOTTIME) - time.monotonic()
        if sys.platform == "darwin":
            return self.pauses + time.clock_gettime(time.CLOCK_MONOTONIC) - time.monotonic()
        return self.pauses + _pulse().beat()


def keep_prompt(timing: bool) -> None:
    """Call regularly. Collecting every object holds all threads for up to 100 ms, which would delay a stamp.

    So while timing, what existed before is set aside, and the few objects made since are collected in small doses.
    Young collections alone would not do: each redraw leaves cycles that outlive them, 150 MB in an hour.
    """
    if timing and gc.isenabled():
        sys.setswitchinterval(SWITCH_INTERVAL_S)
        gc.disable()
        gc.freeze()
    elif timing:
        gc.collect()
    elif not gc.isenabled():
        gc.unfreeze()
        gc.enable()


def share_the_interpreter() -> None:
    """Before slow work in a thread: let the screen's thread in quickly, and keep what exists out of collections."""
    sys.setswitchinterval(SWITCH_INTERVAL_S)
    gc.freeze()


def collect_everything_again() -> None:
    """Undo that where nobody waits, or closed sessions would never be freed."""
    gc.unfreeze()
