"""Digits five rows high, to be read from two metres away."""

from tui.drawing.look import Line, Look, clip

_ROWS = 5
_GLYPHS = {
    "0": "### #.# #.# #.# ###",
    "1": ".#. ##. .#. .#. ###",
    "2": "### ..# ### #.. ###",
    "3": "### ..# ### ..# ###",
    "4": "#.# #.# ### ..# ..#",
    "5": "### #.. ### ..# ###",
    "6": "### #.. ### #.# ###",
    "7": "### ..# ..# ..# ..#",
    "8": "### #.# ### #.# ###",
    "9": "### #.# ### ..# ###",
    ".": ". . . . #",
    ":": ". # . # .",
    "-": ".. .. ## .. ..",
    "/": "..# ..# .#. #.. #..",
    " ": ".. .. .. .. ..",
}


def large(
    look: Look, text: str, width: int, style: str = "strong", beside: tuple[Line, ...] = (), height: int = _ROWS
) -> list[Line]:
    """`text` in large digits, with up to five lines `beside` them. Pixels are two cells wide where that fits.

    Without the `height` for that it is one line, so that no warning below is pushed off the screen.
    """
    if height < _ROWS:
        remarks = (span for remark in beside if remark for span in (("  ", ""), *remark))
        return [clip([(text, style), *remarks], width)]
    glyphs = [_GLYPHS.get(character, _GLYPHS[" "]).split() for character in text]
    doubled_width = sum(2 * len(glyph[0]) + 1 for glyph in glyphs)
    pixel = 2 if doubled_width <= width else 1
    lines: list[Line] = []
    for y in range(_ROWS):
        pattern = " ".join(glyph[y] for glyph in glyphs)
        row = pattern.replace("#", "█" * pixel).replace(".", " " * pixel)
        lines.append([look.span(f"{row}  ", style)])
    for line, remark in zip(lines, beside, strict=False):
        line.extend(remark)
    return lines


def minutes(seconds: float) -> str:
    """As on a clock: 75 s is 1:15."""
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"
