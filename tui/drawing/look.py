"""Words as styled text of a known width, in the operator's language and in glyphs that the terminal has."""

import re
from collections.abc import Sequence
from typing import Literal, NamedTuple

# Only rich.cells: Rich's Segment and Text, which also clip and pad, would slow every command's start by 13 to 19 ms.
from rich.cells import cell_len, chop_cells, set_cell_size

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
        "ν": "v",
        "∞": "inf",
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
    """In terminal cells, of which a Chinese character takes two."""
    return sum(cell_len(text) for text, _ in line)


def clip(line: Line, width: int, fill: str | None = None) -> Line:
    """The line cut to `width`; with a `fill` style, also padded to it."""
    kept: Line = []
    for text, style in line:
        size = cell_len(text)
        shown = text if size <= width else set_cell_size(text, max(width, 0))
        kept.append((shown, style))
        width -= size
    if fill is not None and width > 0:
        kept.append((" " * width, fill))
    return kept


def _break_rows(text: str, width: int) -> list[str]:
    # Rich's wrapping would open a line with "。" and part "0.30" from its "%".
    if cell_len(text) <= width:
        return [text.strip()]
    rows = [""]
    for piece in re.findall(_UNBREAKABLE, text):
        if rows[-1] and cell_len(rows[-1] + piece.rstrip()) > width:
            rows.append("")
        rows[-1] += piece if rows[-1] else piece.lstrip()
        while cell_len(rows[-1].rstrip()) > width:  # one piece is longer than a line
            rows[-1:] = _fold(rows[-1], width)
    return [row.rstrip() for row in rows]


def _fold(text: str, width: int) -> tuple[str, str]:
    """What fits in `width`, and the rest."""
    head = chop_cells(text, width)[0]
    head = head.rstrip() or head  # a head of no-break spaces must still shorten the rest
    return head, text[len(head) :]


class Look(NamedTuple):
    """The language, and whether the terminal needs `plain` ASCII in place of symbols."""

    lang: Lang
    plain: bool = False

    def text(self, words: Words, *, lines: bool = False) -> str:
        """Safe to print: control characters become blanks, and so do line ends unless `lines`."""
        text = say(words, self.lang)
        if not text.isprintable():
            text = re.sub(_UNSHOWABLE, " ", text)
        if not lines:
            text = text.replace("\n", " ")
        if self.plain:
            text = text.replace("°C", "C").translate(_PLAIN)
        return text

    def span(self, words: Words, style: str = "") -> Span:
        return self.text(words), style

    def fit(self, words: Words, width: int, align: Literal["<", ">"] = "<") -> str:
        """Exactly `width` cells; what does not fit ends in an ellipsis."""
        text = self.text(words)
        if width <= 0:
            return ""
        spare = width - cell_len(text)
        if spare < 0:
            return set_cell_size(text, width - 1) + self.text("…")
        return text + " " * spare if align == "<" else " " * spare + text

    def wrap(self, words: Words, width: int, style: str = "", lead: Words = "") -> list[Line]:
        """Lines of at most `width` cells. `lead` opens the first, and the rest hang below it."""
        opening = self.text(lead)
        indent = cell_len(opening)
        first, *rest = _break_rows(self.text(words), max(width - indent, 2))
        rows = [opening + first, *(" " * indent + row for row in rest)]
        return [[(row, style)] for row in rows]

    def spread(self, left: Words, right: Words, width: int, style: str = "", right_style: str = "faint") -> Line:
        """One text at each end of a line; the left gives way."""
        end = self.text(right)
        return [(self.fit(left, width - cell_len(end) - 1) + " ", style), (end, right_style)]

    def bar(self, fraction: float, width: int, style: str = "water") -> Line:
        """A progress bar, filled to `fraction`."""
        full = round(max(0, min(fraction, 1)) * width)
        return [self.span("█" * full, style), self.span("░" * (width - full), "faint")]
