"""A visible stand-in for each character that would print as a blank, or as the wrong picture."""

import re
import unicodedata
from collections.abc import Iterator

from core.base.i18n import Msg, join
from sessions.documents.pdf.compiler import has_glyphs

_SURE = re.compile(r"[\n -~\u4e00-\u9fa5]*")  # ASCII and the basic ideographs, all of which the fonts hold
_NO_SHAPE = ("Cc", "Cf", "Co", "Cs")  # control, invisible, private use, surrogate
_NAMED = 10


class Glyphs:
    """Remembers what it replaced, for one document."""

    def __init__(self) -> None:
        self._lacking: dict[str, None] = {}

    def printable(self, text: str) -> str:
        text = text.replace("\t", " ")
        return text if _SURE.fullmatch(text) else "".join(map(self._cluster, _clusters(text)))

    def _cluster(self, cluster: str) -> str:
        if _prints(cluster):
            return cluster
        base = cluster[0] if _prints(cluster[0]) else ""
        codes = [f"[U+{ord(character):04X}]" for character in cluster[len(base) :]]
        self._lacking |= dict.fromkeys(codes)
        return base + "".join(codes)

    def warnings(self) -> list[Msg]:
        if not self._lacking:
            return []
        codes = list(self._lacking)
        named = join([*codes[:_NAMED], "…" if len(codes) > _NAMED else ""], " ")
        en = "The fonts cannot print some characters, which appear as their codes: {c}"
        return [Msg(en, "字体中缺少部分字符，已用其编码代替：{c}", c=named)]


def _prints(cluster: str) -> bool:
    if _SURE.fullmatch(cluster):
        return True
    return unicodedata.category(cluster[0]) not in _NO_SHAPE and has_glyphs(cluster)


def _clusters(text: str) -> Iterator[str]:
    """Each character with its combining marks, which one font must hold together."""
    start = 0
    for n in range(1, len(text) + 1):
        if n == len(text) or not unicodedata.category(text[n]).startswith("M"):
            yield text[start:n]
            start = n
