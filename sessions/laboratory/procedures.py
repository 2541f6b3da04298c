"""The procedures that a bench can start: the built-in ones, and the laboratory's own in the archive."""

import contextlib
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.procedures.registry import TITLES, blank_session, folded_name
from core.record.session import Session
from sessions.storage.definitions import read_own_procedure
from sessions.storage.disk import make_folder, read_bytes, write_durably
from sessions.storage.folders import PROCEDURES_FOLDER, local_folder

if TYPE_CHECKING:
    from core.own_procedures import OwnProcedure


class Installed(NamedTuple):
    path: Path
    own: "OwnProcedure | None"
    fault: CalbenchError | None = None


def _files_in(folder: Path) -> list[Path]:
    try:
        found = [path for path in folder.iterdir() if path.suffix.lower() == ".toml"]
    except OSError:
        return []
    return sorted(path for path in found if not path.name.startswith((".", "~")))


def _read(path: Path) -> Installed:
    try:
        return Installed(path, read_own_procedure(path))
    except CalbenchError as error:
        return Installed(path, None, error)


def _without_twins(found: list[Installed]) -> list[Installed]:
    """Of files that give one name, only the one of that name counts. Any other choice could be the stale copy."""
    checked = []
    for entry in found:
        name = entry.own.definition.name if entry.own else ""
        twins = [o.path.name for o in found if o is not entry and o.own and o.own.definition.name == name]
        if twins and entry.path.stem != name:
            en, zh = "{f} has the same name, “{n}”; keep one, as {n}.toml", "与 {f} 同名（“{n}”）；请只保留 {n}.toml"
            entry = Installed(entry.path, None, CalbenchError(Msg(en, zh, f=twins[0], n=name), str(entry.path)))
        checked.append(entry)
    return checked


def _called(name: str, found: Iterable[Installed]) -> "OwnProcedure | None":
    return next((entry.own for entry in found if entry.own and entry.own.definition.name == name), None)


class Procedures:
    """While the archive is `away`, this bench's last copies of the files serve."""

    def __init__(self, archive: Path, *, away: bool = False) -> None:
        self.folder = archive / PROCEDURES_FOLDER
        self._copies = local_folder(archive) / PROCEDURES_FOLDER
        self._away = away

    def files(self) -> list[Path]:
        return _files_in(self._copies if self._away else self.folder)

    def keep_copies(self) -> None:
        """A copy that cannot be made only means that its procedure is not offered while the archive is away."""
        if self._away:
            return
        files = {path.name: path for path in self.files()}
        for stale in _files_in(self._copies):
            if stale.name not in files:
                with contextlib.suppress(OSError):
                    stale.unlink()
        for name, path in files.items():
            with contextlib.suppress(CalbenchError, OSError):
                data, copy = read_bytes(path), self._copies / name
                if not copy.exists() or copy.read_bytes() != data:
                    make_folder(self._copies)
                    write_durably(copy, data, replace=True)

    def installed(self) -> list[Installed]:
        """Every file, with its procedure or what is wrong with it."""
        return _without_twins([_read(path) for path in self.files()])

    def titles(self) -> dict[str, Msg]:
        """Of every procedure that can be started, by name."""
        return TITLES | {entry.own.definition.name: entry.own.title for entry in self.installed() if entry.own}

    def blank(self, typed: str) -> Session:
        """An empty session of the procedure of that name."""
        name = folded_name(typed)
        if name in TITLES:
            return blank_session(name)
        of_that_name = (_read(path) for path in self.files() if path.stem == name)  # which spares reading them all
        if own := _called(name, of_that_name):
            return own.blank
        found = self.installed()
        if own := _called(name, found):
            return own.blank
        for entry in found:
            if entry.fault and folded_name(entry.path.stem) == name:
                raise entry.fault
        en, zh = "“{n}” is not a procedure; they are {all}", "“{n}”不是校准项目；可用的有 {all}"
        raise CalbenchError(Msg(en, zh, n=typed[:60], all=join(self.titles())))
