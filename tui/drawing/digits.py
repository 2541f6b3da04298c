"""Digits five rows high, to be read from two metres away."""

from tui.drawing.look import Line, Look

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


def large(look: Look, text: str, width: int, style: str = "strong", beside: tuple[Line, ...] = ()) -> list[Line]:
    """`text` in large digits, with up to five lines `beside` them. Pixels are two cells wide where that fits."""
    rows = [[_GLYPHS.get(character, _GLYPHS[" "]).split()[y] for character in text] for y in range(5)]
    pixel = 2 if sum(2 * len(part) + 1 for part in rows[0]) <= width else 1
    drawn = (" ".join(part.replace("#", "█" * pixel).replace(".", " " * pixel) for part in row) for row in rows)
    return [[look.span(f"{row}  ", style), *(beside[y] if y < len(beside) else ())] for y, row in enumerate(drawn)]


def minutes(seconds: float) -> str:
    return f"{int(seconds) // 60}:{int(seconds) % 60:02}"
