"""One line being typed."""

from rich.cells import cell_len

from core.record.fields import MAX_TEXT
from tui.drawing.look import Line, Look, clip
from tui.parts.page import Press


class LineEdit:
    """While its text is `selected`, as at the start, typing replaces it and the arrow keys keep it."""

    def __init__(self, text: str = "") -> None:
        self.text = text
        self.cursor = len(text)
        self.untouched = self.selected = True

    def insert(self, text: str) -> None:
        before, after = ("", "") if self.selected else (self.text[: self.cursor], self.text[self.cursor :])
        self._set(before + text[: MAX_TEXT - len(before + after)], after)

    def _set(self, before: str, after: str) -> None:
        self.text, self.cursor = before + after, len(before)
        self.untouched = self.selected = False

    def type(self, press: Press) -> None:
        before, after = self.text[: self.cursor], self.text[self.cursor :]
        edits = {
            "backspace": (before[:-1], after),
            "delete": ("", "") if self.selected else (before, after[1:]),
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
        """Exactly `width` cells, scrolled so that the cursor shows."""
        before = look.text(self.text[: self.cursor])
        at = look.text(self.text[self.cursor : self.cursor + 1])
        after = look.text(self.text[self.cursor + 1 :])
        cursor = at or " "
        shown = before[-width:]
        if cell_len(before + at) > width:  # the end of a number must not pass for the whole of it
            while shown and cell_len(shown + cursor) >= width:
                shown = shown[1:]
            shown = look.text("…") + shown
        style = "selected" if self.selected else "input"
        return clip([(shown, style), (cursor, "cursor"), (after, style)], width, "input")
