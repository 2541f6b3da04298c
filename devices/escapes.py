r"""Bytes as people type and read them: \r, \n, \t, \0, \\ and \x1b."""

import re

from core.base.errors import CalbenchError
from core.base.i18n import Msg

_NAMED = {"r": b"\r", "n": b"\n", "t": b"\t", "0": b"\0", "\\": b"\\"}
_ESCAPE = re.compile(r"(\\x[0-9a-fA-F]{2}|\\.?)", re.DOTALL)


def escape(raw: bytes) -> str:
    """Printable ASCII, so that no device can send a control sequence to the terminal."""
    return raw.decode("latin-1").encode("unicode_escape").decode("ascii")


def unescape(typed: str) -> bytes:
    """The bytes that a typed text with backslash escapes stands for."""
    first, *rest = _ESCAPE.split(typed)
    data = first.encode(errors="replace")
    for sequence, plain in zip(rest[::2], rest[1::2], strict=True):
        data += _escaped(sequence) + plain.encode(errors="replace")
    return data


def _escaped(part: str) -> bytes:
    if len(part) == len(r"\x00"):
        return bytes.fromhex(part[2:])
    if part[1:] not in _NAMED:
        en, zh = "“{e}” is not an escape; use {k}", "“{e}”不是转义符；可用 {k}"
        raise CalbenchError(Msg(en, zh, e=part, k=r"\r \n \t \0 \\ \x1b"))
    return _NAMED[part[1:]]
