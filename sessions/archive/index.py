"""The archive: a folder of session files, and a local index of them that can be deleted at any time."""

import contextlib
import hashlib
import os
from collections.abc import Callable, Iterable, Iterator
from datetime import date
from pathlib import Path
from unicodedata import normalize

import msgspec
from msgspec import Struct, structs

from core.base.errors import CalbenchError
from core.base.version import VERSION
from sessions.archive.many import summaries
from sessions.archive.summary import NOTICE_ENDING, NOTICES_FOLDER, FileVersion, Summary, notice_name
from sessions.storage.disk import failure, make_folder, write_durably
from sessions.storage.folders import LABORATORY_FILE, PROCEDURES_FOLDER, cache_folder

_ENDINGS, _NOT_SESSIONS = (".toml", NOTICE_ENDING), (LABORATORY_FILE, PROCEDURES_FOLDER)


def fold(text: str) -> str:
    return normalize("NFKC", text).casefold().strip()


def fold_number(number: str) -> str:
    """A standard's number, however it is cased or spaced."""
    return "".join(fold(number).split())


def _age(entry: Summary) -> tuple[date, int]:
    return entry.day or date.max, entry.stamp[0]


class Query(Struct, frozen=True):
    text: str = ""
    procedure: str = ""
    state: str = ""
    verdict: str = ""
    since: date | None = None
    until: date | None = None
    standard: str = ""  # the whole number of one that was used

    def admits(self, entry: Summary) -> bool:
        """The filters alone, not the text."""
        chosen = ((self.procedure, entry.procedure), (self.state, entry.state), (self.verdict, entry.verdict))
        if any(wanted and wanted != found for wanted, found in chosen):
            return False
        if self.standard and fold_number(self.standard) not in (fold_number(n) for _, n, _ in entry.standards if n):
            return False
        if not self.since and not self.until:
            return True
        return entry.day is not None and (self.since or date.min) <= entry.day <= (self.until or date.max)


class Archive:
    """`entries` is replaced, never changed, so one thread may read it while another scans."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.entries: list[Summary] = []  # newest first
        self.on_progress: Callable[[int, int], None] = lambda read, to_read: None  # of `refresh`, which it may stop
        self._known: dict[str, Summary] | None = None
        self._notices: set[str] = set()  # of withdrawal, by name
        self._search_texts: dict[str, tuple[FileVersion, str]] = {}

    def move_to(self, folder: Path) -> None:
        """Follow another folder. No scan may be under way."""
        if folder != self.folder:
            self.folder, self.entries, self._known = folder, [], None

    @property
    def _index_file(self) -> Path:
        name = hashlib.sha256(
            os.fsencode(f"{VERSION} {Summary.__struct_fields__} {self.folder.absolute()}")
        ).hexdigest()[:20]
        return cache_folder() / f"{name}.index"

    def _add_files(self, files: dict[str, FileVersion], folder: str, prefix: str = "") -> None:
        """Sessions and notices. This loop is half of what it costs to open a large archive, so it does little."""
        with os.scandir(folder) as found:
            for item in found:
                name = item.name
                if name[0] == "." or (name in _NOT_SESSIONS and not prefix):
                    continue
                try:
                    if name.lower().endswith(_ENDINGS) and item.is_file():
                        status = item.stat()
                        files[prefix + name] = (status.st_mtime_ns, status.st_ctime_ns, status.st_size)
                    elif item.is_dir(follow_symlinks=False):
                        self._add_files(files, item.path, f"{prefix}{name}/")
                except OSError:  # gone since it was listed, or a folder closed to us
                    continue

    def _listed(self) -> dict[str, FileVersion]:
        """The session files. The notices of withdrawal among them are noted."""
        files: dict[str, FileVersion] = {}
        try:
            if self.folder.exists():
                self._add_files(files, str(self.folder))
        except OSError as error:
            raise failure(error, self.folder) from None
        notices = [name for name in files if not name.endswith(".toml") and name.lower().endswith(NOTICE_ENDING)]
        self._notices = {Path(name).name for name in notices if Path(name).parent.name == NOTICES_FOLDER}
        for name in notices:
            del files[name]
        return files

    def scan(self) -> Iterator[tuple[int, int]]:
        """Bring `entries` up to date, newest files first, yielding (read, to read) as it goes."""
        files = self._listed()
        before = self._read_index() if self._known is None else self._known.values()
        known = self._known = {entry.name: entry for entry in before if files.get(entry.name) == entry.stamp}
        unread = [name for name in files if name not in known] if len(known) < len(files) else []
        unread.sort(key=files.__getitem__, reverse=True)
        self._publish(known)
        read = summaries(self.folder, [(name, files[name]) for name in unread])
        try:
            for done, name in enumerate(unread, 1):
                yield done - 1, len(unread)
                known[name] = next(read)
                if done & (done - 1) == 0 or done == len(unread):  # at each doubling, which keeps the work linear
                    self._publish(known)
        finally:
            read.close()
            if unread or len(known) != len(before):
                self._write_index(known)
        yield len(unread), len(unread)

    def refresh(self) -> list[Summary]:
        for progress in self.scan():
            self.on_progress(*progress)
        return self.entries

    def _publish(self, known: dict[str, Summary]) -> None:
        replaced = {entry.replaces for entry in known.values() if entry.replaces and entry.state == "approved"}
        seals = {name.rsplit(".", 2)[-2] for name in self._notices if name.count(".") > 1}
        entries = [
            self._as_it_stands(entry, replaced)
            if entry.certificate_no in replaced or entry.seal[:16] in seals
            else entry
            for entry in known.values()
        ]
        entries.sort(key=_age, reverse=True)
        self.entries = entries

    def _as_it_stands(self, entry: Summary, replaced: set[str]) -> Summary:
        """An approved file cannot know what has become of its certificate."""
        if entry.state != "approved":
            return entry
        if self._notices and notice_name(entry.certificate_no, entry.seal) in self._notices:
            return structs.replace(entry, state="withdrawn", due=None)
        return structs.replace(entry, state="replaced") if entry.certificate_no in replaced else entry

    def _read_index(self) -> list[Summary]:
        try:
            return msgspec.msgpack.decode(self._index_file.read_bytes(), type=list[Summary])
        except (OSError, ValueError, msgspec.MsgspecError):
            return []

    def _write_index(self, known: dict[str, Summary]) -> None:
        # A name in another encoding cannot be packed, and a file that could not be read may be readable next time.
        kept = [entry for entry in known.values() if entry.name.isprintable() and not entry.damage]
        kept.sort(key=_age, reverse=True)  # so that the next opening finds it sorted
        with contextlib.suppress(CalbenchError):  # without its cache the archive is only slower
            make_folder(cache_folder())
            write_durably(self._index_file, msgspec.msgpack.encode(kept), replace=True)

    def _search_text(self, entry: Summary) -> str:
        stamp, text = self._search_texts.get(entry.name, (None, ""))
        if stamp != entry.stamp:
            text = fold(
                "\n".join(
                    (
                        entry.customer,
                        entry.serial,
                        entry.record_no,
                        entry.certificate_no,
                        entry.instrument,
                        entry.name,
                        entry.operator,
                        entry.model,
                        entry.manufacturer,
                        entry.subject,
                    )
                )
            )
            self._search_texts[entry.name] = entry.stamp, text
        return text

    def search(self, query: Query) -> list[Summary]:
        found: Iterable[Summary] = self.entries
        for word in fold(query.text).split():
            found = [entry for entry in found if word in self._search_text(entry)]
        return list(found) if query == Query(query.text) else list(filter(query.admits, found))
