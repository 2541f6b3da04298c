"""Scanning the archive in the background."""

import threading
import time
from collections.abc import Callable

from core.base.errors import CalbenchError
from sessions.archive.index import Archive

_REPORT_S = 0.1


class Indexer:
    """`on_change` is called from the scanning thread, whenever there is more to show."""

    def __init__(self, archive: Archive, on_change: Callable[[], None]) -> None:
        self.progress: tuple[int, int] | None = None  # files read and files to read, while it scans
        self.failure: CalbenchError | None = None
        self._archive = archive
        self._on_change = on_change
        self._stopping = threading.Event()
        self._thread: threading.Thread | None = None
        self._lock = threading.Lock()
        self._again = False

    def start(self) -> None:
        """A scan under way has already listed the folder, so another follows it."""
        with self._lock:
            if self.progress:
                self._again = True
                return
        self.stop()
        self._stopping.clear()
        self.progress, self._again = (0, 0), False
        self._thread = threading.Thread(target=self._work, name="indexer", daemon=True)
        self._thread.start()

    def stop(self) -> None:
        """What was read so far stays in the index."""
        self._stopping.set()
        if self._thread:
            self._thread.join()

    def _work(self) -> None:
        try:
            while self.progress:
                self._scan()
                with self._lock:
                    self.progress = (0, 0) if self._again and not self._stopping.is_set() else None
                    self._again = False
        finally:
            self.progress = None
            self._on_change()

    def _scan(self) -> None:
        reported, self.failure = 0.0, None
        try:
            for progress in self._archive.scan():
                self.progress = progress
                if self._stopping.is_set():
                    break
                if time.monotonic() - reported > _REPORT_S:
                    reported = time.monotonic()
                    self._on_change()
        except CalbenchError as error:
            self.failure = error
