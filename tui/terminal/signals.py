"""Hearing that the process must end, even while the main thread is stuck in a call to a share."""

import os
import signal
import sys
import threading
from collections.abc import Callable

_NAMES = ("SIGHUP", "SIGTERM", "SIGINT", "SIGQUIT", "SIGBREAK")
HANG_UP = 1  # SIGHUP's number, which Windows lacks


def on_end_signal(heard: Callable[[int], None]) -> None:
    """`heard` gets each signal's number, and must return at once. The signals no longer end the process."""
    numbers = {getattr(signal, name) for name in _NAMES if hasattr(signal, name)}
    if sys.platform == "win32":
        for number in numbers:
            signal.signal(number, lambda number, frame: heard(number))
        return
    # Python's handlers wait for the main thread. Its wake-up pipe is written at once, by whichever thread is hit.
    reading, writing = os.pipe()
    os.set_blocking(writing, False)
    signal.set_wakeup_fd(writing, warn_on_full_buffer=False)
    for number in numbers:
        signal.signal(number, lambda number, frame: None)

    def listen() -> None:
        signal.pthread_sigmask(signal.SIG_UNBLOCK, numbers)
        while data := os.read(reading, 1):
            if data[0] in numbers:
                heard(data[0])

    threading.Thread(target=listen, name="signals", daemon=True).start()
    signal.pthread_sigmask(signal.SIG_BLOCK, numbers)  # the system would leave a signal with a thread that is stuck
