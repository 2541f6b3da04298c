"""Record and certificate numbers that stay unique when several benches share an archive."""

import contextlib
import os
from collections.abc import Container
from itertools import count
from pathlib import Path

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.storage.disk import failure, make_empty, make_folder, remove, safe_name

RECORD_PATTERN = "R-{year}-{n}"
CERTIFICATE_PATTERN = "C-{year}-{n}"
_LONGEST_PATTERN = 40


def check_pattern(pattern: str) -> None:
    if "{n}" not in pattern or len(pattern) > _LONGEST_PATTERN:
        raise CalbenchError(
            Msg("it must hold {n}, and be at most 40 characters long", "必须含有 {n}，且不超过 40 个字符")
        )


def _claims(archive: Path, kind: str) -> Path:
    folder = archive / ".numbers" / kind
    make_folder(folder)
    return folder


def claim(archive: Path, kind: str, number: str) -> bool:
    """Take one number, by making an empty file of that name."""
    try:
        make_empty(_claims(archive, kind) / safe_name(number))
    except FileExistsError:
        return False
    except OSError as error:
        raise failure(error, archive) from None
    return True


def release(archive: Path, kind: str, number: str) -> None:
    with contextlib.suppress(CalbenchError):  # then the number merely stays unused
        remove(archive / ".numbers" / kind / safe_name(number))


def claim_next(archive: Path, kind: str, pattern: str, year: int, used: Container[str] = ()) -> str:
    """The lowest number that no bench has claimed and that is not among those `used` by the archive's files."""
    try:
        taken = {entry.name for entry in os.scandir(_claims(archive, kind))}
        taken |= {entry.name.removesuffix(".toml") for entry in os.scandir(archive)}
    except OSError as error:
        raise failure(error, archive) from None
    numbers = (pattern.replace("{year}", str(year)).replace("{n}", f"{n:03}") for n in count(1))
    return next(n for n in numbers if n not in used and safe_name(n) not in taken and claim(archive, kind, n))
