"""A column of fields. A subclass says where the values live."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from msgspec import structs
from rich.cells import cell_len

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join, ranged
from core.record.fields import Field, Value, text
from core.record.sources import Device
from core.record.tree import Node, members
from core.workflow.steps import Slot
from tui.drawing.look import Line
from tui.parts.completion import Names
from tui.parts.entry import TAKE, Captured, Entry
from tui.parts.page import Key, Page, Press
from tui.parts.picker import window
from tui.view import clickable

if TYPE_CHECKING:
    from tui.shell import Shell

Values = dict[str, Any]
_NUMBER_WIDTH = 9


class Fields:
    def __init__(self, shell: "Shell") -> None:
        self.shell = shell
        self.index = 0
        self._entry: Entry | None = None

    def slots(self) -> Sequence[Slot]:
        raise NotImplementedError

    def stored(self, slot: Slot) -> Value | None:
        raise NotImplementedError

    def store(self, slot: Slot, captured: Captured) -> bool:
        """Whether it was stored at once, so that the cursor may move on."""
        raise NotImplementedError

    def finish(self) -> None:
        """Called after the last field, once every required one is stored."""
        raise NotImplementedError

    def suggestion(self, slot: Slot) -> Value | Msg | None:
        return slot.field.default if slot.suggestion is None else slot.suggestion

    def doubt(self, slot: Slot, value: Value) -> Msg | None:
        """Why a typed value needs a second Enter, if it does."""
        return None

    def for_signing(self, slot: Slot) -> bool:
        """Whether signing will ask for this value, if it is left empty now."""
        return slot.for_signing

    def names(self, slot: Slot) -> Names | None:
        """What the field completes from, if it does."""
        return None

    def passes(self, slot: Slot) -> bool:
        """Whether Enter steps over the field. The arrows still reach it."""
        return False

    def label(self, slot: Slot) -> Words:
        return slot.field.label

    def displayed(self, slot: Slot) -> Words:
        return slot.field.show(self.stored(slot))

    @property
    def entry(self) -> Entry:
        """The editor of the field under the cursor, made afresh when the cursor moves."""
        slots = self.slots()
        self.index = min(self.index, len(slots) - 1)
        slot = slots[self.index]
        if self._entry is None or self._entry.slot.path != slot.path:
            stored = self.stored(slot)
            slot = structs.replace(slot, for_signing=not slot.required and self.for_signing(slot))
            start = self.suggestion(slot) if stored is None else stored
            self._entry = Entry(self.shell, slot, start, self.doubt, partial(self.names, slot))
        return self._entry

    def revert(self) -> None:
        """Drop what was typed and not yet stored."""
        self._entry = None

    def keys(self) -> list[Key]:
        last = self.index >= len(self.slots()) - 1
        enter_label = Msg("done", "完成") if last else Msg("next field", "下一项")
        keys = [Key("enter", enter_label, lambda: self.enter(self.entry.submit()))]
        if self.entry.connected:
            keys.append(Key("f5", TAKE, lambda: self.enter(self.entry.take())))
        if self.entry.completions:
            keys.append(Key("tab", Msg("complete", "补全"), self.entry.complete))
        keys.append(Key("pagedown", "" if last else Msg("accept all", "全部确认"), self.accept_all))
        keys += [Key(name, "", lambda: self.move(1)) for name in ("down", "tab")]
        keys += [Key(name, "", lambda: self.move(-1)) for name in ("up", "shift+tab")]
        if not self.entry.edit.untouched:
            keys.append(Key("escape", Msg("undo typing", "撤销输入"), self.revert))
        return keys

    def _commit(self, captured: Captured) -> bool:
        slot = self.entry.slot
        unchanged = str(captured.value) == str(self.stored(slot))  # as text, because 77.3 is not 77.30
        done = unchanged or self.store(slot, captured)
        self.revert()
        return done

    def enter(self, captured: Captured) -> bool:
        """Store the field and go to the next. False once there is none to go to."""
        path = self.entry.slot.path
        if not self._commit(captured) or all(slot.path != path for slot in self.slots()):
            return False
        for index, slot in enumerate(self.slots()):
            if index > self.index and not self.passes(slot):
                self.index = index
                return True
        for index, slot in enumerate(self.slots()):
            if slot.required and self.stored(slot) is None:
                self.index = index
                raise CalbenchError(Msg("{f} is needed", "需要填写{f}", f=slot.field.label))
        self.finish()
        return False

    def accept_all(self) -> None:
        """Press Enter on each field, until one is refused or the form is done."""
        while self.enter(self.entry.submit()):
            pass

    def move(self, step: int) -> None:
        """Going down accepts the value shown, as Enter does; going up keeps only what was typed."""
        entry = self.entry
        typed = not entry.edit.untouched
        accepted = step > 0 and bool(entry.edit.text)
        if (typed or accepted) and not self._commit(entry.submit()):
            return
        self.index = max(0, self.index + step)

    def _click(self, index: int) -> None:
        """As going up does, this keeps what was typed and accepts no suggestion."""
        if index != self.index and (self.entry.edit.untouched or self._commit(self.entry.submit())):
            self.index = index

    def lines(self, width: int, height: int) -> list[Line]:
        """The fields around the cursor, with the guidance for the current one below."""
        look, slots, entry = self.shell.look, self.slots(), self.entry
        guidance = entry.guidance(width)[: max(height // 2, 3)]
        labels = [join((self.label(slot), "*" * slot.required), "") for slot in slots]
        notes = [look.text(join((slot.field.unit, ranged(slot.field.usual_range())), " ")) for slot in slots]
        beside = max(max(map(cell_len, notes)) + _NUMBER_WIDTH + 1, 18)
        label_width = min(max(cell_len(look.text(label)) for label in labels), width - beside - 3)
        lines: list[Line] = []
        for n in window(len(slots), self.index, height - max(len(guidance), 1) - 1):
            room = width - label_width - 3
            if notes[n]:
                room = max(min(room - beside + _NUMBER_WIDTH, 14), _NUMBER_WIDTH)
            else:
                room -= 1
            marker = look.span(self._marker(n, slots[n]), "key")
            label = look.fit(labels[n], label_width) + " "
            line = [marker, (label, ""), *self._value_line(n, slots[n], room), (f" {notes[n]}", "faint")]
            lines.append(clickable(line, partial(self._click, n)))
        return [*lines, [], *guidance]

    def _marker(self, index: int, slot: Slot) -> str:
        if index == self.index:
            return "▶ "
        return "! " if slot.field.unusual(self.stored(slot)) else "  "

    def _value_line(self, index: int, slot: Slot, width: int) -> Line:
        """What is being typed, what is stored, or what will be suggested on reaching the field."""
        look = self.shell.look
        if index == self.index:
            return self.entry.edit.line(look, max(width, 6))
        stored = self.stored(slot)
        if stored is not None:
            style = "warning" if slot.field.unusual(stored) else "strong"
            return [(look.fit(self.displayed(slot), width), style)]
        suggestion = self.suggestion(slot) if index > self.index else None
        words = suggestion if isinstance(suggestion, Msg) else slot.field.show(suggestion)
        return [(look.fit(words, width), "faint")]


class FormPage(Page, Fields):
    """A form on a page of its own. Nothing is kept unless it is finished; then `done` gets the values by name."""

    def __init__(
        self,
        shell: "Shell",
        heading: Words,
        slots: Sequence[Slot],
        done: Callable[[Values], object],
        intro: Words = "",
        **values: Any,
    ) -> None:
        Page.__init__(self, shell)
        Fields.__init__(self, shell)
        self._heading, self._slots, self._done, self._intro = heading, slots, done, intro
        self.values: Values = values
        self._captures: dict[str, Captured] = {}

    def title(self) -> Words:
        return self._heading

    def slots(self) -> Sequence[Slot]:
        return self._slots

    def stored(self, slot: Slot) -> Value | None:
        value: Value | None = self.values.get(str(slot.path[-1]))
        return None if value == "" else value

    def store(self, slot: Slot, captured: Captured) -> bool:
        self.values[str(slot.path[-1])] = captured.value
        self._captures[str(slot.path[-1])] = captured
        return True

    def origin(self, name: str) -> tuple[Device | None, str]:
        """The device that a value was taken from, and its raw frame. A typed value has neither."""
        captured = self._captures.get(name)
        return (captured.device, captured.raw) if captured and captured.device else (None, "")

    def finish(self) -> None:
        self._done({str(slot.path[-1]): self.stored(slot) for slot in self._slots})
        self.close()

    def keys(self) -> list[Key]:
        return [
            *(key for key in Fields.keys(self) if key.name != "escape"),
            Key("escape", Msg("cancel", "取消"), self.close),
        ]

    def type(self, press: Press) -> None:
        self.entry.type(press)

    def paste(self, text: str) -> None:
        self.entry.edit.insert(" ".join(text.split()))

    def body(self, width: int, height: int) -> list[Line]:
        paragraphs = self.look.text(self._intro, lines=True).splitlines()
        intro = [*(line for text in paragraphs for line in self.look.wrap(text, width)), []] if paragraphs else []
        return [[], *intro, *self.lines(width, height - len(intro) - 1)]


def asking(
    name: str, field: Field, *, required: bool = True, suggestion: Value | Msg | None = None, for_signing: bool = False
) -> Slot:
    """A form's slot for a value that belongs to no session."""
    return Slot((name,), field, required, suggestion, for_signing=for_signing)


def node_slots(node: type[Node], names: Sequence[str] = ()) -> list[Slot]:
    """Slots for the named fields of `node`, or for all of them."""
    return [
        asking(name, members(node)[name].field, required=members(node)[name].required)
        for name in names or members(node)
    ]


def name_slot(suggestion: str = "") -> Slot:
    return asking("name", text("Your name", "您的姓名"), suggestion=suggestion or None)


def reason_slot(suggestion: Msg | None = None) -> Slot:
    return asking("reason", text("Reason", "原因"), suggestion=suggestion)
