"""A copy of a session on this bench, for as long as its own file is behind; and finding such a copy again.

Beside each copy lies a note of where it belongs. A running calbench holds the lock of its copy, so no other offers it.
"""

import contextlib
import hashlib
import os
import tempfile
from collections.abc import Callable, Iterable, Sequence
from itertools import islice
from pathlib import Path
from typing import TYPE_CHECKING

import msgspec
from msgspec import Struct

from core.base.errors import CalbenchError
from core.record.session import Session
from sessions.storage.disk import failure, patiently, read_bytes, remove, unused_paths
from sessions.storage.files import dumps, load
from sessions.storage.folders import RESCUE_NOTE, rescue_folder, rescue_notes
from sessions.storage.locks import lock_beside
from sessions.storage.store import CHANGED_OUTSIDE, NAMES_TRIED, Store

if TYPE_CHECKING:
    from filelock import BaseFileLock


class Note(Struct, frozen=True):
    origin: str  # the session's own file, as hexadecimal bytes, since a path need not be valid text
    follows: list[str]  # digests of the versions of that file to which the copy only adds
    typed: list[str]  # numbers whose keys had arrived, but were never handled


def _note_path(copy: Path) -> Path:
    return copy.with_suffix(RESCUE_NOTE)


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def _put(path: Path, data: bytes) -> None:
    """Whole and at once, without waiting for the disk: the process may be killed at any moment."""
    descriptor, name = tempfile.mkstemp(".tmp", ".", path.parent)  # which only this account can read
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(data)
        patiently(lambda: Path(name).replace(path))
    finally:
        Path(name).unlink(missing_ok=True)


class Spare:
    """The copy of one open session in one folder. For one thread at a time."""

    def __init__(self, folder: Callable[[], Path]) -> None:
        self.path: Path | None = None
        self._folder = folder  # asked only when needed: finding the temporary folder fails on a full disk
        self._lock: BaseFileLock | None = None

    def write(self, session: Session, origin: Path, follows: Iterable[bytes], typed: Sequence[str]) -> None:
        note = Note(os.fsencode(origin.absolute()).hex(), sorted(map(_digest, follows)), list(typed))
        try:
            self.path = self.path or self._claim(origin.stem)
            _put(_note_path(self.path), msgspec.json.encode(note))
            _put(self.path, dumps(session))
        except OSError as error:
            raise failure(error, self.path or origin) from None

    def _claim(self, stem: str) -> Path:
        folder = self._folder()
        folder.mkdir(0o700, parents=True, exist_ok=True)
        for path in islice(unused_paths(folder, stem, ".toml"), NAMES_TRIED):
            with contextlib.suppress(TimeoutError, PermissionError):  # another calbench has this name
                self._lock = lock_beside(path)
                return path
        raise PermissionError

    def sync(self) -> Path:
        """Make sure that it is on the disk."""
        assert self.path
        try:
            for path in (self.path, _note_path(self.path)):
                with path.open("rb+") as file:
                    os.fsync(file.fileno())
        except OSError as error:
            raise failure(error, self.path) from None
        return self.path

    def clear(self) -> None:
        if self.path:
            _discard(self.path)
        self.close()

    def close(self) -> None:
        """Leave the copy to be found."""
        if self._lock:
            self._lock.release()
        self.path = self._lock = None


def _discard(copy: Path) -> None:
    with contextlib.suppress(CalbenchError):  # one that stays is found to hold nothing new, and goes then
        remove(copy)
        remove(_note_path(copy))


class Rescued(Struct, frozen=True):
    """A copy that was left behind, compared with the session's own file."""

    path: Path
    origin: Path
    session: Session
    note: Note
    shared_entries: int  # how many of its log's entries the file has too
    contained: bool  # the file holds all that the copy does
    fits: bool  # the copy holds all that the file does

    def take_up(self, elsewhere: Path) -> tuple[Store, Session]:
        """Open the session with the copy's values. A file that has changed meanwhile stays, and gets a sibling."""
        if self.contained:
            return Store.open(self.origin)
        if self.fits:
            store = self._restore()
        else:
            folder = self.origin.parent if self.origin.parent.is_dir() else elsewhere
            store = Store.create(folder, self.origin.stem, self.session)
        if self.note.typed:  # they stay on offer until the operator has dealt with them
            with contextlib.suppress(OSError):
                note = Note(os.fsencode(store.path.absolute()).hex(), [], self.note.typed)
                _put(_note_path(self.path), msgspec.json.encode(note))
        else:
            _discard(self.path)
        return store, self.session

    def _restore(self) -> Store:
        store, _ = Store.open(self.origin)
        try:
            if not any(_digest(data) in self.note.follows for data in store.versions):
                raise CalbenchError(CHANGED_OUTSIDE, str(self.origin))
            store.save(self.session)
        except CalbenchError:
            store.close()
            raise
        return store

    def dismiss(self) -> None:
        """Offer it no more. A copy with values of its own stays in the folder."""
        if self.contained:
            remove(self.path)
        remove(_note_path(self.path))


def _compared(copy: Path, note: Note, origin: Path) -> Rescued:
    session = load(copy)
    try:
        data = read_bytes(origin)
        own = load(origin, data)
    except CalbenchError:
        return Rescued(copy, origin, session, note, 0, contained=False, fits=False)
    pairs = zip(own.log, session.log, strict=False)
    shared = next((n for n, (a, b) in enumerate(pairs) if a != b), min(len(own.log), len(session.log)))
    overtaken = 0 < shared == len(session.log) < len(own.log)
    return Rescued(copy, origin, session, note, shared, overtaken or own == session, _digest(data) in note.follows)


def find_rescued(of: Path | None = None) -> list[Rescued]:
    """The copies that hold something which their files lack, or those `of` one file. The others are removed."""
    found = []
    for note_path in rescue_notes():
        copy = note_path.with_suffix(".toml")
        with contextlib.suppress(CalbenchError, OSError, ValueError):  # in use, or damaged: it stays where it is
            note = msgspec.json.decode(read_bytes(note_path), type=Note)
            origin = Path(os.fsdecode(bytes.fromhex(note.origin)))
            if of and os.path.realpath(of) != os.path.realpath(origin):
                continue
            lock_beside(copy).release()
            rescued = _compared(copy, note, origin)
            if rescued.contained and not note.typed:
                _discard(copy)
            else:
                found.append(rescued)
    return found


def spares() -> tuple[Spare, Spare]:
    """The place for a copy, and a last resort that is not looked in again."""
    return Spare(rescue_folder), Spare(lambda: Path(tempfile.gettempdir()))
