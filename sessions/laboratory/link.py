"""A bench's link to `laboratory.toml`: reading it, changing it under a lock, and the copy for when it is away."""

import contextlib
import json
import os
import platform
from collections.abc import Callable, Iterator
from datetime import datetime
from pathlib import Path
from typing import Any

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.binding import unbind
from sessions.laboratory.settings import Shared, checked, from_bytes, to_bytes
from sessions.storage.disk import failure, make_empty, make_folder, patiently, read_bytes, remove, write_durably
from sessions.storage.folders import LABORATORY_FILE, local_folder
from sessions.storage.locks import lock_beside

LOCK_WAIT_S = 10
_LONGEST_LOGGED = 200  # keys and signatures are longer, and a key under an old passphrase must not live on in the log


class Link:
    """`shared` is None where the archive has no such file. `away` says why it is only this bench's copy, if it is."""

    def __init__(self, archive: Path) -> None:
        self.path = archive / LABORATORY_FILE
        self.shared: Shared | None = None
        self.away: CalbenchError | None = None
        self._copy = local_folder(archive) / LABORATORY_FILE
        self._read: bytes | None = None

    def read(self) -> None:
        """Bring `shared` up to date. A file that was seen once, and is gone or damaged now, is away."""
        self.away = None
        if not os.path.lexists(self.path) and not self._copy.exists():
            self.shared = self._read = None
            return
        try:
            self._take(read_bytes(self.path), self.path)
            self._keep_copy()
        except CalbenchError as error:
            self.away = error
            with contextlib.suppress(CalbenchError):
                self._take(read_bytes(self._copy), self._copy)

    def _take(self, data: bytes, path: Path) -> None:
        if data != self._read:
            self.shared, self._read = from_bytes(Shared, data, path), data

    def _keep_copy(self) -> None:
        with contextlib.suppress(CalbenchError):  # then this bench merely cannot work alone
            if self._read and not (self._copy.exists() and read_bytes(self._copy) == self._read):
                make_folder(self._copy.parent)
                write_durably(self._copy, self._read, replace=True)

    def forget(self) -> None:
        """Stop waiting for a file that is gone for good."""
        remove(self._copy)
        self.read()

    def check_present(self) -> None:
        """Refuse what only the file itself can allow."""
        if self.away:
            en, zh = "this needs the laboratory's file, which is out of reach", "此操作需要实验室文件，但目前无法读取"
            raise self.away.within(Msg(en, zh))

    def change(self, change: Callable[[Shared | None], Shared], who: str) -> None:
        """Change the file as it is once the lock is held, so that no other bench's change is lost."""
        self.read()
        self.check_present()
        with self._locked():
            self.read()
            self.check_present()
            before, after = self.shared, checked(change(self.shared))
            if after != before:
                write_durably(self.path, to_bytes(after), replace=before is not None)
                self._log(before, after, who)
        self.read()

    @contextlib.contextmanager
    def _locked(self) -> Iterator[None]:
        make_folder(self.path.parent)
        try:
            lock = lock_beside(self.path, LOCK_WAIT_S)
        except TimeoutError:
            cause = Msg("another bench is changing it; try again", "另一个工作台正在修改，请重试")
            raise CalbenchError(cause, str(self.path)) from None
        except OSError as error:
            raise failure(error, self.path) from None
        try:
            yield
        finally:
            lock.release()

    def _log(self, before: Shared | None, after: Shared, who: str) -> None:
        head = {"at": datetime.now().astimezone().isoformat(timespec="seconds"), "bench": platform.node(), "who": who}
        changes = _changes("", unbind(before) if before else {}, unbind(after))
        lines = [json.dumps(head | change, ensure_ascii=False, default=str) + "\n" for change in changes]
        path = self.path.with_suffix(".log")
        try:
            with contextlib.suppress(FileExistsError):
                make_empty(path)
            with patiently(lambda: path.open("a", encoding="utf-8")) as log:
                log.writelines(lines)
        except OSError as error:
            raise failure(error, path).within(Msg("saved, but not logged", "已保存，但未能写入日志")) from None


def _changes(key: str, old: Any, new: Any) -> Iterator[dict[str, Any]]:
    """Each value that differs, and each entry that a list lost or gained."""
    if old == new:
        return
    if isinstance(old or new, dict):
        old, new = old or {}, new or {}
        for name in old | new:
            yield from _changes(f"{key}.{name}".lstrip("."), old.get(name), new.get(name))
    elif isinstance(old or new, list):
        old, new = old or [], new or []
        yield from ({"key": key, "old": _brief(entry), "new": None} for entry in old if entry not in new)
        yield from ({"key": key, "old": None, "new": _brief(entry)} for entry in new if entry not in old)
    else:
        yield {"key": key, "old": _brief(old), "new": _brief(new)}


def _brief(value: Any) -> Any:
    if isinstance(value, dict):
        return {name: _brief(inner) for name, inner in value.items()}
    return "…" if isinstance(value, str) and (len(value) > _LONGEST_LOGGED or value.endswith("\n")) else value
