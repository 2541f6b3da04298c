"""One open session file: its lock, and saves that never overwrite a change made elsewhere."""

import contextlib
import glob
import os
from itertools import islice
from pathlib import Path
from types import TracebackType
from typing import TYPE_CHECKING

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.session import Session
from sessions.storage.disk import failure, make_folder, read_bytes, remove, unused_path, unused_paths, write_durably
from sessions.storage.files import dumps, load
from sessions.storage.locks import lock_beside
from sessions.storage.toml_reader import FIRST_LINE

if TYPE_CHECKING:
    from filelock import BaseFileLock

NAMES_TRIED = 20  # a faulty share may report every lock as held
IN_USE = Msg("it is open in another calbench, so it can only be read here", "已在另一个 calbench 中打开，此处只能查看")
CHANGED_OUTSIDE = Msg(
    "the file was changed outside calbench, and will not be overwritten", "文件已被其他程序修改，不会覆盖"
)


class Store:
    """`refusal` says why it cannot be saved, if it cannot."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.refusal: CalbenchError | None = None
        self._on_disk: bytes | None = None
        self._attempted: bytes | None = None
        self._as_made: bytes | None = None
        self._sealed = False
        self._lock: BaseFileLock | None = None

    @property
    def versions(self) -> set[bytes]:
        """What the file holds, unless it was changed elsewhere: as last read or saved, or as a save left it."""
        return {data for data in (self._on_disk, self._attempted) if data}

    @classmethod
    def open(cls, path: Path) -> tuple["Store", Session]:
        """Read a session and take its lock. Where it cannot be locked, it opens with a `refusal`."""
        store = cls(path)
        read_bytes(path)  # no lock file for a path that is not a readable file
        store._take_lock()
        try:
            store._on_disk = read_bytes(path)
            session = load(path, store._on_disk)
            store._sealed = session.certified is not None
            return store, session
        except CalbenchError:
            store.close()
            raise

    @classmethod
    def create(cls, folder: Path, stem: str, session: Session) -> "Store":
        """Save `session` under a name that no file in `folder` has yet."""
        make_folder(folder)
        for path in islice(unused_paths(folder, stem, ".toml"), NAMES_TRIED):
            store = cls(path)
            held_elsewhere = store._take_lock()
            if not held_elsewhere and not os.path.lexists(path):
                break
            store.close()  # another bench chose the same name at the same moment
        try:
            store.save(session)
            store._as_made = store._on_disk
        except CalbenchError:
            store._as_made = store._attempted  # it may have failed after its rename, and its number will be released
            store.remove_if_new()
            store.close()
            raise
        return store

    def _take_lock(self) -> bool:
        """Whether another calbench holds it already."""
        try:
            self._lock = lock_beside(self.path)
        except TimeoutError:
            self.refusal = CalbenchError(IN_USE, str(self.path))
            return True
        except OSError as error:
            self.refusal = failure(error, self.path)
            return False
        with contextlib.suppress(OSError):
            for stale in self.path.parent.glob(f".{glob.escape(self.path.name)}.*.tmp"):  # left by a killed save
                stale.unlink(missing_ok=True)
        return False

    def save(self, session: Session) -> None:
        """Write durably, unless the file was changed elsewhere."""
        if self.refusal:
            raise self.refusal
        if self._sealed:
            raise CalbenchError(Msg("an approved file is never rewritten", "已批准的文件不会被改写"), str(self.path))
        present = read_bytes(self.path) if os.path.lexists(self.path) else None
        # A save that failed after its rename leaves our own bytes there, which are no outside change.
        if present not in (None, self._on_disk, self._attempted):
            raise CalbenchError(CHANGED_OUTSIDE, str(self.path))
        if present and self._attempted is None and b"#" in present and not present.startswith(FIRST_LINE.encode()):
            # Saving drops comments, so the file as it was typed is kept beside it.
            write_durably(unused_path(self.path.parent, self.path.name, ".bak"), present, replace=False)
        self._on_disk, self._attempted = present, dumps(session)
        write_durably(self.path, self._attempted, replace=present is not None)
        self._on_disk, self._sealed = self._attempted, session.certified is not None

    def remove_if_new(self) -> bool:
        """Remove the file if this store made it, and it is still as it was made."""
        with contextlib.suppress(CalbenchError):
            if read_bytes(self.path) == self._as_made:
                remove(self.path)
                return True
        return False

    def close(self) -> None:
        with contextlib.suppress(OSError):
            if self._lock:
                self._lock.release()

    def __enter__(self) -> "Store":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        self.close()
