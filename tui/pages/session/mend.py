"""Every value of a session in one list, to amend any of them."""

from collections.abc import Iterator

from core.base.i18n import Msg, Words, join, say
from core.record.fields import Field
from core.record.places import present
from core.record.session import AT, FIXED, IDENTITY
from core.record.sources import SOURCES
from core.record.tree import KeyPath, Node, described, get, key_name, members
from core.workflow.answers import Amend
from core.workflow.steps import Slot
from core.workflow.steps import slot as slot_at
from sessions.archive.index import fold
from tui.drawing.look import Line
from tui.pages.session.amending import amendment_form
from tui.pages.session.work import Work
from tui.parts.form import Values, asking, reason_slot
from tui.parts.line_edit import LineEdit
from tui.parts.page import Key, Page, Press
from tui.parts.picker import Picker


def amendable(holder: object, path: KeyPath = (), field: Field | None = None, required: bool = True) -> Iterator[Slot]:
    """Stored values and empty single fields. Where a value came from is a fact, and cannot be amended."""
    if isinstance(holder, Node):
        fixed = ("procedure", "progress") if path else FIXED + IDENTITY  # also a component's and an adjustment's
        for name, member in members(type(holder)).items():
            if name not in fixed and member.field.choices is not SOURCES:
                yield from amendable(getattr(holder, name), (*path, name), member.field, member.required)
    elif isinstance(holder, tuple):
        for position, item in enumerate(holder):
            yield from amendable(item, (*path, position), field)
    elif field and field.kind != "section":
        yield Slot(path, field, required)


class MendPage(Page):
    help = Msg(
        "Type part of a name or of a value to find it. The log keeps the old value, your name and the reason.",
        "输入名称或数值的一部分即可查找。原值、姓名和原因都会保留在日志中。",
    )

    def __init__(self, work: Work) -> None:
        super().__init__(work.shell)
        self.work = work
        self.search = LineEdit()
        session, lang = work.session, self.look.lang
        reason = [slot_at(present(AT.revision).reason)] if session.revision else []
        slots = sorted([*reason, *amendable(session)], key=lambda slot: get(session, slot.path) is None)
        self._all = [
            (slot, say(described(session, slot.path), lang), say(slot.field.show(get(session, slot.path)), lang))
            for slot in slots
        ]
        self._found = self._all
        self.picker = Picker(lambda: self._found)
        latest = next((entry.key for entry in reversed(session.log) if entry.action == "entered"), "")
        self.picker.go(next((n for n, slot in enumerate(slots) if key_name(slot.path) == latest), 0))

    def title(self) -> Words:
        return Msg("Mend a value", "更正数值")

    def keys(self) -> list[Key]:
        return [Key("enter", Msg("amend", "更正"), self.picker.act(self._amend)), *self.picker.keys(), *super().keys()]

    def type(self, press: Press) -> None:
        self.search.type(press)
        words = fold(self.search.text).split()
        self._found = [item for item in self._all if all(word in fold(f"{item[1]} {item[2]}") for word in words)]
        self.picker.go(0)

    def _amend(self, item: tuple[Slot, str, str]) -> None:
        slot, label, old = item
        session = self.work.session

        def amend(values: Values) -> None:
            self.shell.tell(Msg("Amended: {l}", "已更正：{l}", l=label))
            self.work.answer(Amend(slot.path, values["value"], values["reason"], *form.origin("value")))
            self.close()

        added = None if old else Msg("added later", "补录")
        slots = [
            asking("value", slot.field, required=slot.required),
            reason_slot(added),
        ]
        intro = Msg("{l} is now: {v}", "{l} 现为：{v}", l=label, v=old or "-")
        form = amendment_form(self.work, self.title(), slots, amend, intro, values={"value": get(session, slot.path)})
        self.shell.open(form)

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look

        def draw(item: tuple[Slot, str, str]) -> Line:
            slot, label, value = item
            return [
                (look.fit(label, width - 28) + " ", ""),
                (look.fit(value and join((value, slot.field.unit), " "), 25), "strong"),
            ]

        top = [[look.span(Msg("Search ", "查找 ")), *self.search.line(look, width - 8)], []]
        return [*top, *self.picker.lines(look, draw, width, height - 2)]
