"""Locks between benches. The system drops one when its process dies, so a lock file left behind blocks nobody."""

import contextlib
import os
import stat
from pathlib import Path
from typing import TYPE_CHECKING

from sessions.storage.disk import make_empty

if TYPE_CHECKING:
    from filelock import BaseFileLock


def lock_beside(path: Path, wait_s: float = 0) -> "BaseFileLock":
    """Take the lock of the file `path`. Raises TimeoutError if another holds it, and OSError if there can be none."""
    from filelock import FileLock  # slow to import, and the home page locks nothing

    real = Path(os.path.realpath(path))
    lock_file = real.with_name(f".{real.name}.lock")
    mode = 0o644
    if os.name != "nt":  # filelock would force that mode, which shuts the group's other accounts out
        with contextlib.suppress(FileExistsError):
            make_empty(lock_file)
        mode = stat.S_IMODE(lock_file.stat().st_mode)
    lock = FileLock(lock_file, mode=mode, thread_local=False)
    lock.acquire(timeout=wait_s)
    return lock
