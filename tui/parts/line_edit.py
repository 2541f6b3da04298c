"""One line being typed."""

from rich.cells import cell_len

from core.fields import MAX_TEXT
from tui.drawing.look import Line, Look, clip
from tui.parts.page import Press


class LineEdit:
    """It may start with a text, which typing replaces and the arrow keys keep."""

    def __init__(self, text: str = "") -> None:
        self.text = text
        self.cursor = len(text)
        self.untouched = True

    def insert(self, text: str) -> None:
        before, after = ("", "") if self.untouched else (self.text[: self.cursor], self.text[self.cursor :])
        self._set(before + text[: MAX_TEXT - len(before + after)], after)

    def _set(self, before: str, after: str) -> None:
        self.text, self.cursor, self.untouched = before + after, len(before), False

    def type(self, press: Press) -> None:
        before, after = self.text[: self.cursor], self.text[self.cursor :]
        edits = {
            "backspace": (before[:-1], after),
            "delete": ("", "") if self.untouched else (before, after[1:]),
            "left": (before[:-1], before[-1:] + after),
            "right": (before + after[:1], after[1:]),
            "home": ("", self.text),
            "end": (self.text, ""),
            "ctrl+u": ("", after),
        }
        if press.character:
            self.insert(press.character)
        elif press.key in edits:
            self._set(*edits[press.key])

    def line(self, look: Look, width: int) -> Line:
        before, at, after = (
            look.text(p) for p in (self.text[: self.cursor], self.text[self.cursor :][:1], self.text[self.cursor + 1 :])
        )
        before = before[-width:]
        while before and cell_len(before + (at or " ")) > width:
            before = before[1:]
        return clip([(before, "input"), (at or " ", "cursor"), (after, "input")], width, "input")
