"""Scanning the archive in the background."""

import threading
import time
from collections.abc import Callable

from core.errors import CalbenchError
from sessions.archive import Archive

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

    def start(self) -> None:
        if self.progress is None:
            self.stop()
            self._stopping.clear()
            self.progress, self.failure = (0, 0), None
            self._thread = threading.Thread(target=self._scan, name="indexer", daemon=True)
            self._thread.start()

    def stop(self) -> None:
        """What was read so far stays in the index."""
        self._stopping.set()
        if self._thread:
            self._thread.join()

    def _scan(self) -> None:
        reported = 0.0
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
        finally:
            self.progress = None
            self._on_change()
