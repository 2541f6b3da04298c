"""Asking who does something that goes on record and, once staff are listed, for the passphrase that proves it."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any

from msgspec import structs

from core.base.i18n import Msg, Words
from core.record.fields import text
from core.review import same_person
from core.workflow.answers import Stamp
from core.workflow.steps import Slot
from sessions.laboratory.personnel.passphrases import unlock
from sessions.laboratory.personnel.roster import Roster, roster
from tui.drawing.look import Line, Look
from tui.parts.completion import Names
from tui.parts.entry import Captured, Entry
from tui.parts.form import FormPage, Values, asking, name_slot
from tui.parts.line_edit import LineEdit
from tui.parts.page import Key

if TYPE_CHECKING:
    from tui.shell import Shell

PASSPHRASE = "passphrase"  # a slot whose name starts with this is masked
_WAIT = Msg("One moment…", "请稍候…")


def passphrase_slot(label: Msg, name: str = PASSPHRASE, hint: Msg | None = None) -> Slot:
    return asking(name, structs.replace(text("", "", hint=hint), label=label))


def _is_secret(slot: Slot) -> bool:
    return str(slot.path[-1]).startswith(PASSPHRASE)


class _Masked(LineEdit):
    def line(self, look: Look, width: int) -> Line:
        stars = LineEdit("*" * len(self.text))
        stars.cursor, stars.selected = self.cursor, self.selected
        return stars.line(look, width)


class SecretForm(FormPage):
    """A form that shows passphrases as stars."""

    @property
    def entry(self) -> Entry:
        entry = super().entry
        if _is_secret(entry.slot) and not isinstance(entry.edit, _Masked):
            entry.edit = _Masked(entry.edit.text)
        return entry

    def displayed(self, slot: Slot) -> Words:
        return "********" if _is_secret(slot) else super().displayed(slot)


class IdentityForm(SecretForm):
    """A form of `slots`, the person's name and, with staff listed, that person's passphrase.

    `proved` names someone who has just given it, and is not asked again. That person's stamp has no key.
    """

    def __init__(
        self,
        shell: "Shell",
        heading: Words,
        slots: Sequence[Slot],
        then: Callable[[Values, Stamp], object],
        intro: Words,
        name: str,
        *,
        staff: Roster,
        proved: str = "",
        values: dict[str, Any] | None = None,
    ) -> None:
        asked = list(slots) if any(slot.path == ("name",) for slot in slots) else [*slots, name_slot(name)]
        super().__init__(shell, heading, asked, self._identify, intro, **(values or {}))
        self._then, self._staff, self._suggested_name, self._proved = then, staff, name, proved

    def _wants_passphrase(self) -> bool:
        name = self.values.get("name") or self._suggested_name
        return self._staff.in_use and not (self._proved and same_person(name, self._proved))

    def slots(self) -> Sequence[Slot]:
        proof = [passphrase_slot(Msg("Your passphrase", "您的口令"))] if self._wants_passphrase() else []
        return [*super().slots(), *proof]

    def names(self, slot: Slot) -> Names | None:
        staff = self._staff.staff
        return Names(p.name for p in staff.people if not p.has_left) if staff and slot.path == ("name",) else None

    def keys(self) -> list[Key]:
        """A passphrase is slow to check by design, and what follows may have to read the archive."""
        keys = super().keys()
        return [key._replace(slow=_WAIT) if key.name in ("enter", "pagedown") else key for key in keys]

    def store(self, slot: Slot, captured: Captured) -> bool:
        if slot.path == ("name",) and self._staff.in_use:
            captured = captured._replace(value=self._staff.person(str(captured.value)).name)
        return super().store(slot, captured)

    def _identify(self, values: Values) -> None:
        stamp = Stamp(self.shell.clock.wall(), values["name"], self.shell.remote)
        passphrase = self.values.pop(PASSPHRASE, None) or ""  # whatever is refused, it must be typed again
        values.pop(PASSPHRASE, None)
        if self._staff.in_use:
            person = roster(self.shell.bench.link).person(stamp.who)
            key = unlock(person, passphrase) if self._wants_passphrase() else None
            if key:
                self.shell.turns.report(1, 1)  # Esc during the check must still stop whatever it would allow
            stamp = structs.replace(stamp, who=person.name, key=key)
        self._then(values, stamp)


def ask_identified(
    shell: "Shell",
    heading: Words,
    slots: Sequence[Slot],
    then: Callable[[Values, Stamp], object],
    intro: Words = "",
    name: str = "",
) -> None:
    """Open a form of `slots` and the person's name. `then` gets the values and that person's stamp, which can sign."""
    shell.open(IdentityForm(shell, heading, slots, then, intro, name, staff=roster(shell.bench.link)))
