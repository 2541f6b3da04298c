"""Words as styled text of a known width, in the operator's language and in glyphs that the terminal has."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

from rich.cells import cell_len, set_cell_size

from core.base.i18n import Lang, Words, say

Span = tuple[str, str]
"""Text and the name of its style. Text is never read as markup, whoever typed it."""
Line = list[Span]

_PLAIN = str.maketrans(
    {
        **dict(zip("✓✗▶│─┃█░·…↑↓←→−–×“”′µρτ²³⁴⁵⁶⁷⁸₀▲▼", '+x>|-|#.-~^v<>--x""\'urt23456780^v', strict=True)),
        **dict.fromkeys("┌┐└┘├┤┬┴┼", "+"),
        "≤": "<=",
        "≥": ">=",
        "±": "+/-",
        "≈": "~",
        "√": "sqrt",
        "°": "deg",
        "\u0304": "_mean",
        "Ē": "E_mean",
        "α": "a",
        "β": "b",
        "δ": "delta",
        "Δ": "D",
        "κ": "k",
        "Σ": "sum",
    }
)
# These two take 10 ms to compile, so they stay text until a line needs them.
_UNSHOWABLE = r"[\x00-\x09\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ud800-\udfff]"
# A line may break at a blank, or at a Chinese character unless punctuation follows.
_UNBREAKABLE = r"[（“【《]*(?:[\u2e80-\uffff]|[^ \u2e80-\uffff]+(?: %[.,;:]?)?)[，。；：、）”】》！？]*| +"


def width_of(line: Sequence[Span]) -> int:
    return sum(cell_len(text) for text, _ in line)


def clip(line: Line, width: int, fill: str | None = None) -> Line:
    """The line cut to `width`; with a `fill` style, also padded to it."""
    kept: Line = []
    for text, style in line:
        size = cell_len(text)
        kept.append((text if size <= width else set_cell_size(text, max(width, 0)), style))
        width -= size
    return kept if fill is None or width <= 0 else [*kept, (" " * width, fill)]


class Look(NamedTuple):
    lang: Lang
    plain: bool = False

    def text(self, words: Words, *, lines: bool = False) -> str:
        text = say(words, self.lang)
        text = text if text.isprintable() else re.sub(_UNSHOWABLE, " ", text)
        text = text if lines else text.replace("\n", " ")
        return text.replace("°C", "C").translate(_PLAIN) if self.plain else text

    def span(self, words: Words, style: str = "") -> Span:
        return self.text(words), style

    def fit(self, words: Words, width: int, align: Literal["<", ">"] = "<") -> str:
        """Exactly `width` cells; what does not fit ends in an ellipsis."""
        text = self.text(words)
        if (spare := width - cell_len(text)) < 0:
            return set_cell_size(text, width - 1) + self.text("…") if width > 0 else ""
        return text + " " * spare if align == "<" else " " * spare + text

    def wrap(self, words: Words, width: int, style: str = "", lead: Words = "") -> list[Line]:
        """Lines of at most `width` cells. `lead` opens the first, and the rest hang below it."""
        opening = self.text(lead)
        width = max(width - cell_len(opening), 2)
        text, rows = self.text(words), [""]
        for piece in [text] if cell_len(text) <= width else re.findall(_UNBREAKABLE, text):
            if rows[-1] and cell_len(rows[-1] + piece.rstrip()) > width:
                rows.append("")
            rows[-1] += piece if rows[-1] else piece.lstrip()
            while cell_len(rows[-1].rstrip()) > width:
                head = set_cell_size(rows[-1], width).rstrip()
                rows[-1:] = [head, rows[-1][len(head) :]]
        return [[((" " * cell_len(opening) if n else opening) + row.rstrip(), style)] for n, row in enumerate(rows)]

    def spread(self, left: Words, right: Words, width: int, style: str = "", right_style: str = "faint") -> Line:
        """One text at each end of a line; the left gives way."""
        end = self.text(right)
        return [(self.fit(left, width - cell_len(end) - 1) + " ", style), (end, right_style)]

    def bar(self, fraction: float, width: int, style: str = "water") -> Line:
        full = round(max(0, min(fraction, 1)) * width)
        return [self.span("█" * full, style), self.span("░" * (width - full), "faint")]
