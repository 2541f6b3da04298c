"""Saving in the background, so that a slow disk delays no key, with a copy on this bench while the file is behind."""

import contextlib
import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.session import Session
from sessions.storage.files import dumps
from sessions.storage.rescue import Spare, spares
from sessions.storage.store import Store

COPY_AFTER_S = 0.25  # a sound disk has saved by then, and needs no copy
PATIENCE_S = 10.0
NO_ANSWER = Msg("the disk or network share does not answer", "磁盘或网络共享没有响应")


class Saver:
    """Writes the newest session that it was given. `on_change` is called, from its thread, after each attempt.

    Its threads are daemons, since a hung share must not keep the process alive. `close` does the waiting.
    """

    def __init__(self, store: Store, session: Session, on_change: Callable[[], None]) -> None:
        self.store = store
        self.saved = session  # what is known to be on disk
        self.failure: CalbenchError | None = None
        self._wanted = self._writing = session
        self._on_change = on_change
        self._guard = threading.Condition()
        self._busy: set[Store] = set()  # those that a thread is writing to
        self._closed = False
        self._spares = spares()
        self._spare_guard = threading.RLock()
        self._copy_due = False
        self._typed: Sequence[str] = ()

    @property
    def behind(self) -> bool:
        """Whether the newest session is not yet on disk."""
        return self.saved is not self._wanted

    def save(self, session: Session) -> None:
        """Returns at once. A session still waiting to be written gives way to this one."""
        with self._guard:
            self._wanted, self.failure = session, None
            if self.store not in self._busy:
                self._busy.add(self.store)
                threading.Thread(target=self._write, args=(self.store,), name="saver", daemon=True).start()
            if not self._copy_due:
                self._copy_due = True
                threading.Thread(target=self._copy_if_slow, name="spare", daemon=True).start()

    def _write(self, store: Store) -> None:
        while session := self._next_for(store):
            failure = _attempt(store, session)
            with self._guard:
                if store is self.store:
                    self.saved, self.failure = self.saved if failure else session, failure
            self._drop_needless_copy()
            self._on_change()

    def _next_for(self, store: Store) -> Session | None:
        with self._guard:
            given_up = self._closed or store is not self.store
            if self.behind and not self.failure and not given_up:
                self._writing = self._wanted
                return self._writing
            self._busy.remove(store)
            self._guard.notify_all()
        if given_up:
            store.close()
        return None

    def wait(self) -> None:
        """Until the save has landed or failed. One that takes too long counts as failed, unless it lands after all."""
        with self._guard:
            if not self._guard.wait_for(lambda: self.store not in self._busy, PATIENCE_S) and self.behind:
                self.failure = CalbenchError(NO_ANSWER, str(self.store.path))

    def move(self, folder: Path) -> None:
        """Go on in a new file in `folder`, which holds everything, saved or not."""
        moved = Store.create(folder, self.store.path.stem, self._wanted)
        with self._guard:
            left, self.store = self.store, moved
            self.saved, self._writing, self.failure = self._wanted, self._wanted, None
            idle = left not in self._busy
        if idle:
            left.close()
        self._drop_needless_copy()

    def close(self) -> Path | None:
        """Finish. Gives the copy's path if the file is still `behind`, or None if there is no copy either."""
        self._copy()  # first, in case the process does not live to see the save land
        self.wait()
        with self._spare_guard:
            copy = self.secure_copy()
            with self._guard:
                self._closed, idle = True, self.store not in self._busy
            usual, last_resort = self._spares
            if last_resort.path != copy:
                last_resort.clear()
            usual.close()
            last_resort.close()
        if idle:  # otherwise the lock stays until the hung save is over
            self.store.close()
        return copy

    # The copy. Nothing here touches the session's own disk.

    @property
    def needs_copy(self) -> bool:
        return self.behind or bool(self._typed)

    def _copy_if_slow(self) -> None:
        with self._guard:
            self._guard.wait_for(lambda: not self.behind, COPY_AFTER_S)
            self._copy_due = False
        self._copy()

    def copy_now(self, typed: Sequence[str] = ()) -> None:
        """Bring the copy up to date, with any numbers `typed` that never became answers. From any thread."""
        self._typed = typed
        self._copy()

    def _copy(self) -> None:
        with self._spare_guard:
            for spare in self._spares:
                with contextlib.suppress(Exception):  # whatever stops a copy must not stop the save
                    self._copy_to(spare)
                    break
            self._drop_needless_copy()

    def secure_copy(self) -> Path | None:
        """Where a copy is needed, have it on a disk for certain, and give its path."""
        with self._spare_guard:
            for spare in self._spares:
                with contextlib.suppress(Exception):  # the caller then prints the values
                    return spare.sync() if self._copy_to(spare) else None
        return None

    def _copy_to(self, spare: Spare) -> bool:
        with self._guard:
            if self._closed or not self.needs_copy:
                return False
            session, writing, store = self._wanted, self._writing, self.store
        spare.write(session, store.path, {*store.versions, dumps(writing)}, self._typed)
        return True

    def _drop_needless_copy(self) -> None:
        with self._spare_guard:
            if not self.needs_copy:
                for spare in self._spares:
                    spare.clear()


def _attempt(store: Store, session: Session) -> CalbenchError | None:
    try:
        store.save(session)
    except CalbenchError as error:
        return error
    except Exception as error:  # a fault of ours must show as a failed save, and not as one that never ends
        return CalbenchError(
            Msg("internal error ({e})", "程序内部错误（{e}）", e=type(error).__name__), str(store.path)
        )
    return None
