"""Where a bench keeps its own files. CALBENCH_HOME puts them all in one folder."""

import hashlib
import os
from pathlib import Path

from platformdirs import PlatformDirs


def typed_path(text: str | Path) -> Path:
    """A path as the user typed it, with ~ expanded."""
    try:
        return Path(text).expanduser()
    except RuntimeError:  # "~name" with no such user is only a name
        return Path(text)


def _folder(kind: str) -> Path:
    if home := os.environ.get("CALBENCH_HOME"):
        return typed_path(home) / kind
    folder: Path = getattr(PlatformDirs("calbench", appauthor=False), f"user_{kind}_path")
    return folder


def is_private(folder: Path) -> bool:
    """Whether it is among this account's own folders, which are never opened to a group."""
    return any(folder.resolve().is_relative_to(_folder(kind).resolve()) for kind in ("config", "cache", "data"))


def settings_file() -> Path:
    return _folder("config") / "settings.toml"


def cache_folder() -> Path:
    return _folder("cache")


LABORATORY_FILE, PROCEDURES_FOLDER = "laboratory.toml", "procedures"  # in the archive, and no sessions


def local_folder(archive: Path) -> Path:
    """What this bench keeps of one archive, so that it can work while that is out of reach."""
    name = hashlib.sha256(os.fsencode(os.path.abspath(archive))).hexdigest()[:16]  # noqa: PTH100 (resolving would ask the share)
    return _folder("data") / "archives" / name


def rescue_folder() -> Path:
    """For copies of sessions whose own file is slow, or cannot be saved."""
    return _folder("data") / "rescued"


RESCUE_NOTE = ".calbench-origin"


def rescue_notes() -> list[Path]:
    """One for each copy there that says which file it belongs to."""
    return sorted(rescue_folder().glob(f"*{RESCUE_NOTE}"))


def archive_folder(option: Path | None, setting: str) -> Path:
    """The first that is given of the option, CALBENCH_DIR, the setting and the default."""
    return typed_path(option or os.environ.get("CALBENCH_DIR") or setting or "~/calbench-archive")
