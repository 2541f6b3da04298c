"""Where a bench keeps its own files. CALBENCH_HOME puts them all in one folder."""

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


def settings_file() -> Path:
    return _folder("config") / "settings.toml"


def cache_folder() -> Path:
    return _folder("cache")


def rescue_folder() -> Path:
    """For readings that could not be saved in their own file when the app had to end."""
    return _folder("data") / "rescued"


def archive_folder(option: Path | None, setting: str) -> Path:
    """The first that is given of the option, CALBENCH_DIR, the setting and the default."""
    return typed_path(option or os.environ.get("CALBENCH_DIR") or setting or "~/calbench-archive")
