"""Saving in the background, so that a slow disk delays no key."""

import threading
from collections.abc import Callable
from pathlib import Path

from core.base.errors import CalbenchError
from core.record.session import Session
from sessions.storage.store import Store


class Saver:
    """Writes the newest session that it was given. `on_change` is called, from its thread, after each attempt."""

    def __init__(self, store: Store, session: Session, on_change: Callable[[], None]) -> None:
        self.store = store
        self.saved = session  # what is known to be on disk
        self.failure: CalbenchError | None = None
        self._wanted = session
        self._on_change = on_change
        self._thread: threading.Thread | None = None
        self._guard = threading.Lock()

    @property
    def behind(self) -> bool:
        """Whether the newest session is not yet on disk."""
        return self.saved is not self._wanted

    def save(self, session: Session) -> None:
        """Returns at once. A session still waiting to be written gives way to this one."""
        with self._guard:
            self._wanted, self.failure = session, None
            if self._thread is None:
                self._thread = threading.Thread(target=self._write, name="saver")
                self._thread.start()

    def _write(self) -> None:
        while True:
            with self._guard:
                session = self._wanted
                if session is self.saved or self.failure:
                    self._thread = None
                    return
            try:
                self.store.save(session)
                self.saved = session
            except CalbenchError as error:
                self.failure = error
            self._on_change()

    def wait(self) -> None:
        while thread := self._thread:
            thread.join()

    def move(self, folder: Path) -> None:
        """Go on in a new file in `folder`, which holds everything, saved or not."""
        self.wait()
        moved = Store.create(folder, self.store.path.stem, self._wanted)
        self.store.close()
        self.store, self.saved, self.failure = moved, self._wanted, None

    def close(self) -> None:
        self.wait()
        self.store.close()
