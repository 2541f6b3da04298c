"""Sessions made while the archive is out of reach. They wait on the bench, and go there when it is back."""

import contextlib
import hashlib
import platform
from pathlib import Path

from core.base.errors import CalbenchError
from sessions.storage.disk import read_bytes, remove, unused_path, write_durably
from sessions.storage.folders import local_folder
from sessions.storage.store import Store


def waiting_folder(archive: Path) -> Path:
    return local_folder(archive) / "waiting"


def own_pattern(pattern: str, archive: Path) -> str:
    """Record numbers that no other bench can take, since none can be claimed in the archive."""
    mark = hashlib.sha256(f"{platform.node()} {local_folder(archive)}".encode(errors="replace")).hexdigest()[:4].upper()
    return pattern.replace("{n}", f"{mark}-{{n}}")


def bring_home(archive: Path) -> int:
    """Move the waiting sessions into the archive, and count them. One that is open, or cannot be moved, stays."""
    moved = 0
    for path in sorted(waiting_folder(archive).glob("*.toml")):
        with contextlib.suppress(CalbenchError, OSError):
            store, _ = Store.open(path)
            with store:
                if store.refusal:
                    continue
                data, twin = read_bytes(path), archive / path.name
                if not (twin.is_file() and read_bytes(twin) == data):  # a move that was cut off half way
                    write_durably(unused_path(archive, path.stem, path.suffix), data, replace=False)
                remove(path)
                moved += 1
    return moved
