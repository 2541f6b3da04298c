"""The bench PC's clocks, and keeping Python from delaying a stamp."""

import gc
import sys
import time
from datetime import datetime

SWITCH_INTERVAL_S = 0.0002  # how long the thread that stamps a key may have to wait for the interpreter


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
        return self.pauses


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
