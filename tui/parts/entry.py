"""One value being entered: typed, picked from choices, or taken from a device. Forms and grids share it."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import TYPE_CHECKING, NamedTuple

from rich.cells import cell_len

from core.base.errors import CalbenchError
from core.base.i18n import COLON, NO, YES, Msg, Words, join, ranged, say
from core.record.fields import Value
from core.record.sources import ROLES, Device
from core.workflow.steps import Slot
from tui.drawing.look import Line
from tui.parts.completion import Names
from tui.parts.line_edit import LineEdit
from tui.parts.page import Press
from tui.parts.picker import window
from tui.view import clickable

if TYPE_CHECKING:
    from tui.shell import Shell

TAKE = Msg("take reading", "采集")
_COMPLETIONS_SHOWN = 3
_FOR_SIGNING = Msg("Needed before signing.", "签字前须填写。")


class Captured(NamedTuple):
    value: Value | None
    source: str = "typed"
    device: Device | None = None
    raw: str = ""


class Entry:
    def __init__(
        self,
        shell: "Shell",
        slot: Slot,
        start: Value | Msg | None,
        doubt: Callable[[Slot, Value], Msg | None] = lambda slot, value: None,
        names: Callable[[], Names | None] = lambda: None,
    ) -> None:
        self.shell = shell
        self.slot = slot
        self.edit = LineEdit(say(start if isinstance(start, Msg) else slot.field.show(start), shell.look.lang))
        self._doubt = doubt
        self._insisted = ""
        self._names = cache(names)  # gathered at the first letter typed
        self._matches: tuple[str, list[str]] = (self.edit.text, [])  # the text that they stand for, and the names

    @property
    def completions(self) -> list[str]:
        """The known names that fit what was typed. Taking one keeps the list, so that the next can be taken."""
        if self._matches[0] != self.edit.text:
            names = self._names()
            self._matches = (self.edit.text, names.matching(self.edit.text) if names else [])
        return self._matches[1]

    def complete(self, name: str = "") -> None:
        """Take `name`, or else the next of the completions."""
        names, text = self.completions, self.edit.text
        name = name or names[(names.index(text) + 1) % len(names) if text in names else 0]
        self.edit = LineEdit()
        self.edit.insert(name)
        self._matches = (name, names if len(names) > 1 else [])

    def _completion_lines(self, width: int) -> list[Line]:
        look, names, text = self.shell.look, self.completions, self.edit.text
        lines: list[Line] = []
        for n in window(len(names), names.index(text) if text in names else 0, _COMPLETIONS_SHOWN):
            place = f"{n + 1}/{len(names)}" if len(names) > _COMPLETIONS_SHOWN else ""
            name = look.spread(names[n], place, width - 4, "chosen" if names[n] == text else "")
            lines.append(clickable([("    " if lines else "Tab ", "key"), *name], partial(self.complete, names[n])))
        return lines

    @property
    def options(self) -> Mapping[str, Words]:
        return {"true": YES, "false": NO} if self.slot.field.kind == "flag" else self.slot.field.choices or {}

    @property
    def connected(self) -> bool:
        """Whether a device can supply this field."""
        return self.shell.has_device(self.slot.field.role)

    def type(self, press: Press) -> None:
        if self.options and self.edit.untouched and press.name in ("left", "right", "space"):
            self._cycle(backwards=press.name == "left")
        else:
            self.edit.type(press)

    def _cycle(self, *, backwards: bool) -> None:
        labels = [say(label, self.shell.look.lang) for label in self.options.values()]
        if not self.slot.required:
            labels.append("")
        if self.edit.text in labels:
            place = labels.index(self.edit.text) + (-1 if backwards else 1)
        else:
            place = -1 if backwards else 0
        self.edit = LineEdit(labels[place % len(labels)])

    def value(self) -> Value | None:
        """The text so far, parsed. A choice may be given by its number or its first letters."""
        text = self.edit.text.strip()
        if "\ufffd" in text:
            raise CalbenchError(
                Msg(
                    "the terminal sent bytes that are not UTF-8; set it to UTF-8",
                    "终端发来的不是 UTF-8，请把终端编码设为 UTF-8",
                )
            )
        if not text:
            return None
        keys = list(self.options)
        if self.slot.field.kind == "choice" and text.isdecimal() and 0 < int(text) <= len(keys):
            return keys[int(text) - 1]
        begun = [key for key in keys if key.lower().startswith(text.lower())]
        return self.slot.parse(begun[0] if len(begun) == 1 else text)

    def submit(self) -> Captured:
        """What Enter gives. A doubtful value is refused once, and accepted if Enter comes again."""
        self.edit.selected = True  # if it is refused, the next number must replace it and not join it
        value, text = self.value(), self.edit.text
        if value is None and self.connected and self.edit.untouched:
            return self.take()
        if value is None and self.slot.required:
            raise CalbenchError(Msg("{f} is needed", "需要填写{f}", f=self.slot.field.label))
        doubt = None if text == self._insisted else self._doubt_about(value)
        if doubt:
            self._insisted = text
            raise CalbenchError(
                Msg("{d}. Correct it, or press Enter again to keep it", "{d}。请更正，或再按回车确认", d=doubt)
            )
        converted = self.slot.field.kind == "number" and text != self.slot.field.show(value)
        return Captured(value, raw=text if converted else "")

    def _doubt_about(self, value: Value | None) -> Msg | None:
        if value is None or self.edit.untouched:
            return None
        return self._doubt(self.slot, value)

    def take(self) -> Captured:
        """A reading from the field's device."""
        taken = self.shell.hub.take(self.slot.field.role, self.slot.field.unit)
        return Captured(self.slot.field.check(taken.value), "device", taken.device, taken.raw)

    def guidance(self, width: int) -> list[Line]:
        """What the field wants, or what is wrong with the text so far; and its device's live value."""
        if self.completions:
            return self._completion_lines(width)
        look, field = self.shell.look, self.slot.field
        words, style = self._verdict()
        just_said = self.shell.notice[1] == "bad" and style == "warning"
        lines = look.wrap(words, width, style) if words and not just_said else []
        if self.options and style == "faint":
            lines = [*self._option_lines(width), *lines]
        if self.connected:
            live = self.shell.hub.live(field.role, field.unit)
            reading = "" if live.value is None else f"{live.value:f} {field.unit}"
            text = join((ROLES[field.role].label, join((reading, live.problem or ""), " - ")), COLON)
            lines += look.wrap(text, width, "warning" if live.problem else "good")
        return lines

    def _option_lines(self, width: int) -> list[Line]:
        """A line breaks only between two options."""
        look, numbered = self.shell.look, self.slot.field.kind == "choice"
        rows = [look.text("← →")]
        for n, label in enumerate(self.options.values(), 1):
            option = look.text(join((str(n) * numbered, label), " "))
            if cell_len(f"{rows[-1]}   {option}") <= width:
                rows[-1] += f"   {option}"
            else:
                rows.append(option)
        return [line for row in rows for line in look.wrap(row, width, "faint")]

    def _verdict(self) -> tuple[Words, str]:
        field = self.slot.field
        try:
            value = self.value()
        except CalbenchError as error:
            return Msg("✗ {e}", "✗ {e}", e=error.cause), "warning"
        if doubt := self._doubt_about(value):
            return Msg("! {d}", "! {d}", d=doubt), "warning"
        if field.unusual(value):
            en, zh = "! Outside the specification's {r}: a deviation.", "! 超出规范要求的 {r}，将记为偏离。"
            return Msg(en, zh, r=field.usual_words()), "warning"
        needed = _FOR_SIGNING if self.slot.for_signing else ""
        if self.options:
            return join((needed, field.hint or ""), " "), "faint"
        if value is not None and field.kind in ("number", "date") and field.show(value) != self.edit.text.strip():
            return join(("=", field.show(value), field.unit), " "), "good"
        optional = "" if self.slot.required or needed else Msg("Optional.", "可不填。")
        return join((needed, self._range_wanted(), field.hint or optional), " "), "faint"

    def _range_wanted(self) -> Words:
        field = self.slot.field
        if field.usual:
            return Msg("The specification asks for {r}.", "规范要求 {r}。", r=field.usual_words())
        if field.possible_range():
            return Msg("Allowed: {r}.", "允许：{r}。", r=ranged(f"{field.possible_range()} {field.unit}".strip()))
        return ""
