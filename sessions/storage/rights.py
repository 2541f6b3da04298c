"""What is made in a group's folder belongs to that group, whatever the umask, so two accounts can share an archive."""

import contextlib
import os
import stat
import sys
from pathlib import Path

_READ_WRITE = stat.S_IRGRP | stat.S_IWGRP


def _shared(folder: Path) -> os.stat_result | None:
    """The status of a folder that its group may write, or that hands its group on. Windows inherits by itself."""
    if sys.platform == "win32":
        return None
    status = folder.stat()
    public = status.st_mode & stat.S_ISVTX and status.st_mode & stat.S_IWOTH  # such as /tmp
    if public or not status.st_mode & (stat.S_IWGRP | stat.S_ISGID):
        return None
    from sessions.storage.folders import is_private  # 10 ms that a command which only reads never needs

    return None if is_private(folder) else status


def _give(path: Path, group: int, mode: int) -> None:
    """FAT and some shares have no such rights, and the file is still worth having."""
    if sys.platform != "win32":
        try:
            if path.stat().st_gid != group:
                os.chown(path, -1, group)
        except OSError:  # these rights were meant for that group, and not for this account's own
            mode &= ~stat.S_IRWXG | path.stat().st_mode
    with contextlib.suppress(OSError):
        path.chmod(mode)


def follow_folder(path: Path) -> None:
    """Give a new file or folder the group, and the group's rights, of the folder that it lies in."""
    with contextlib.suppress(OSError):
        if folder := _shared(path.parent):
            own = path.stat().st_mode
            handed_on = stat.S_IRWXG | stat.S_ISGID if stat.S_ISDIR(own) else _READ_WRITE
            _give(path, folder.st_gid, stat.S_IMODE(own) | folder.st_mode & handed_on)


def follow_file(path: Path, replaced: Path) -> None:
    """Give a new file the group and the rights of the one that it will replace."""
    with contextlib.suppress(OSError):
        status = replaced.stat()
        _give(path, status.st_gid, stat.S_IMODE(status.st_mode))
