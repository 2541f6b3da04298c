"""The laboratory's images, kept under their SHA-256. A session names the digest, so a new logo changes no reprint."""

import contextlib
import hashlib
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.documents.image_checks import checked_format
from sessions.storage.disk import make_folder, read_bytes, write_durably
from sessions.storage.folders import settings_file

FOLDER = "marks"
_FORMATS = ("png", "jpg", "svg")


class Image(NamedTuple):
    data: bytes
    format: str

    @property
    def sha256(self) -> str:
        return hashlib.sha256(self.data).hexdigest()


def keep(image: Image, archive: Path) -> None:
    """In the archive for every bench, and beside the settings, which may outlast a change of archive."""
    for folder in (archive / FOLDER, settings_file().with_name(FOLDER)):
        make_folder(folder)
        write_durably(folder / f"{image.sha256}.{image.format}", image.data, replace=True)


def find(sha256: str, archive: Path | None, session_file: Path | None = None) -> Image:
    """The very image, wherever it is kept. The error names where it should be."""
    if not re.fullmatch(r"[0-9a-f]{64}", sha256):
        raise CalbenchError(Msg("“{d}” is not a SHA-256 digest", "“{d}”不是 SHA-256 摘要", d=sha256[:70]))
    folders, altered = list(_folders(archive, session_file)), None
    for path in (folder / f"{sha256}.{name}" for folder in folders for name in _FORMATS):
        with contextlib.suppress(CalbenchError):
            data = read_bytes(path)
            if hashlib.sha256(data).hexdigest() == sha256:
                return Image(data, checked_format(data))
            altered = altered or path
    if altered:
        raise CalbenchError(Msg("the image has been altered", "图片已被改动"), str(altered))
    raise CalbenchError(Msg("the image {d}… is missing", "缺少图片 {d}…", d=sha256[:12]), str(folders[0]))


def _folders(archive: Path | None, session_file: Path | None) -> Iterator[Path]:
    if archive:
        yield archive / FOLDER
    if session_file:  # it may lie in another archive, at any depth
        yield from (folder / FOLDER for folder in session_file.absolute().parents)
    yield settings_file().with_name(FOLDER)
