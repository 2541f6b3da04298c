"""Text in both languages. A message is written where it is used, so neither language can be left out."""

from collections.abc import Iterable
from typing import Literal

Lang = Literal["zh", "en"]
LANGS: tuple[Lang, ...] = ("zh", "en")


class Msg:
    """One text in English and Chinese. Keyword arguments fill `{name}` holes, and may be messages themselves."""

    __slots__ = ("en", "zh")

    def __init__(self, en: str, zh: str, /, **values: object) -> None:
        if values:  # a text with no values may hold braces of its own
            en = en.format_map({name: say(value, "en") for name, value in values.items()})
            zh = zh.format_map({name: say(value, "zh") for name, value in values.items()})
        self.en = en
        self.zh = zh

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Msg) and (self.en, self.zh) == (other.en, other.zh)

    def __bool__(self) -> bool:
        return bool(self.en or self.zh)

    def __hash__(self) -> int:
        return hash((self.en, self.zh))

    def __repr__(self) -> str:
        return f"Msg({self.en!r}, {self.zh!r})"


Words = Msg | str
"""A message, or text that reads the same in both languages: a number, a symbol, what a user typed."""

YES = Msg("yes", "是")
NO = Msg("no", "否")
COMMA = Msg(", ", "、")
SEMICOLON = Msg("; ", "；")
COLON = Msg(": ", "：")


def say(words: object, lang: Lang) -> str:
    """A Msg in one language, and anything else as `str` gives it."""
    if isinstance(words, Msg):
        return words.zh if lang == "zh" else words.en
    return str(words)


def join(parts: Iterable[Words], separator: Words = COMMA) -> Msg:
    """Join the parts that are not empty."""
    kept = [part for part in parts if part]
    en, zh = (say(separator, lang).join(say(part, lang) for part in kept) for lang in reversed(LANGS))
    return Msg(en, zh)


def ranged(text: str) -> Msg:
    """A range written as 18~22, with the full-width mark in Chinese (GB/T 15834)."""
    return Msg(text, text.replace("~", "～"))
