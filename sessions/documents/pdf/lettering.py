"""Words as the templates take them: one version per language, each a list of styled runs."""

import re
from collections.abc import Iterator
from typing import Any

from core.base.i18n import Lang, Msg, Words, say
from core.procedures.registry import is_test
from core.record.session import Session
from core.record.tree import field_at, leaves
from sessions.documents.pdf.glyphs import Glyphs
from sessions.documents.terms import for_a_test

Text = list[dict[str, Any]]
Run = tuple[str, str]  # style, characters

_LETTER = r"[A-Za-zα-ωĒ]\u0304?′?"
# The look-arounds keep a file's keys, such as setup.k_factor or head_lower_mm, from being read as symbols.
_SUBSCRIPTED = (
    rf"(?<![A-Za-z0-9_.])(?P<base>{_LETTER}|Δ)_(?:\((?P<group>[^()]+)\)|(?P<index>[A-Za-z0-9]+)(?![A-Za-z0-9_]))"
)
_IN_PROSE = re.compile(rf"{_SUBSCRIPTED}|(?<![A-Za-z0-9_.+-])(?P<lone>[UK]|k(?= =))(?![A-Za-z0-9_+-])")
_IN_FORMULA = re.compile(rf"{_SUBSCRIPTED}|(?<![A-Za-z/])(?P<lone>{_LETTER})(?![A-Za-z/])")


class Lettering:
    """A `str` is printed as it is. A `Msg` has its symbols set, except where it quotes what a user typed."""

    def __init__(self, session: Session, langs: tuple[Lang, ...]) -> None:
        self.langs = langs
        self.glyphs = Glyphs()
        self._of_a_test = is_test(session.procedure)
        self._typed = {
            value
            for path, value in leaves(session)
            if isinstance(value, str)
            and _IN_PROSE.search(value)
            and path[0] not in ("log", "certified")
            and field_at(type(session), path).kind == "text"
        }

    def term(self, words: Words) -> Words:
        return for_a_test(words) if self._of_a_test else words

    def text(self, words: Words) -> Text:
        if isinstance(words, str):
            return [{"lang": None, "runs": [("plain", self.glyphs.printable(words))]}] if words else []
        return self._versions(self.term(words), _IN_PROSE, self._typed)

    def symbols(self, words: Words) -> Text:
        """A formula or a column's label, which holds nothing of a user's."""
        return self._versions(self.term(words), _IN_PROSE if isinstance(words, Msg) else _IN_FORMULA, set())

    def spellings(self, words: Words) -> dict[str, Lang]:
        """Each different wording, with its language."""
        found: dict[str, Lang] = {}
        for lang in self.langs:
            found.setdefault(say(words, lang), lang)
        return found

    def _versions(self, words: Words, symbol: re.Pattern[str], typed: set[str]) -> Text:
        return [
            {
                "lang": lang if isinstance(words, Msg) else None,
                "runs": [(style, self.glyphs.printable(part)) for style, part in _runs(text, symbol, typed) if part],
            }
            for text, lang in self.spellings(words).items()
            if text
        ]


def _runs(text: str, symbol: re.Pattern[str], typed: set[str]) -> Iterator[Run]:
    quoted = [found.span() for words in typed if words in text for found in re.finditer(re.escape(words), text)]
    done = 0
    for match in symbol.finditer(text):
        if any(start <= match.start() and match.end() <= end for start, end in quoted):
            continue
        yield "plain", text[done : match.start()]
        yield "italic", match["base"] or match["lone"]
        yield "sub", match["group"] or match["index"] or ""
        done = match.end()
    yield "plain", text[done:]
