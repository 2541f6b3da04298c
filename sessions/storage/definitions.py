"""A laboratory's own procedure from its text, whether that is a file or lies in a session."""

from functools import lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from core.base.errors import CalbenchError
from sessions.storage.disk import decode, read_bytes
from sessions.storage.toml_reader import parse_text

if TYPE_CHECKING:
    from core.own_procedures import OwnProcedure


@lru_cache(maxsize=256)
def own_procedure(text: str) -> "OwnProcedure":
    """The same text gives the same object, so its sessions share one type and its examples are run once."""
    from core.own_procedures import OwnProcedure, reader  # most benches never need it

    reader.check_length(text)
    return OwnProcedure(parse_text(text), text)


def read_own_procedure(path: Path) -> "OwnProcedure":
    """An error names the file."""
    data = read_bytes(path)
    try:
        return own_procedure(decode(data).rstrip() + "\n")
    except CalbenchError as error:
        raise error.within(str(path)) from None
