"""How the figures of the picked standards reach a session's set-up."""

from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.metrology.rounding import with_unit
from core.record.fields import Field
from core.record.session import Session
from core.record.standards import Standard, registered
from core.record.tree import KeyPath, get, single_fields


def _fed_fields(session: Session) -> Iterator[tuple[KeyPath, Field, str, str]]:
    """Each field that a standard can fill, with the use and the figure that do."""
    for path, field in single_fields(type(session)):
        if field.standard:
            yield path, field, *field.standard


def feed(session: Session, before: tuple[Standard, ...]) -> list[tuple[KeyPath, Decimal | None]]:
    """What the set-up takes from a change of its standards: only figures that changed, and none over an entered one."""
    changes, entered_u = [], set()
    for path, field, use, name in sorted(_fed_fields(session), key=lambda fed: fed[3] == "k"):
        old, new = (registered(standards, use, name, field.unit) for standards in (before, session.standards))
        entered = get(session, path) not in (None, old)
        if name == "k":  # it belongs to its U, whoever gave that
            entered = (path[0], use) in entered_u
        elif entered and name == "u_rel_pct":
            entered_u.add((path[0], use))
        if old != new and not entered:
            try:
                changes.append((path, new and Decimal(field.check(new))))
            except CalbenchError as error:
                raise error.within(field.label) from None
    return changes


class Disagreement(NamedTuple):
    field: Field
    entered: Decimal
    registered: Decimal
    understates: bool

    @property
    def message(self) -> Msg:
        entered, listed = (with_unit(f"{figure:f}", self.field.unit) for figure in (self.entered, self.registered))
        en, zh = (
            "{f}: the budget uses the {a} entered, where the standard's entry gives {b}.",
            "{f}：不确定度评定采用录入的 {a}，而标准器登记值为 {b}。",
        )
        return Msg(en, zh, f=self.field.label, a=entered, b=listed)


def disagreements(session: Session) -> list[Disagreement]:
    """Where the set-up has another figure than a picked standard."""
    found = []
    for path, field, use, name in _fed_fields(session):
        entered, listed = get(session, path), registered(session.standards, use, name, field.unit)
        if entered and listed and entered != listed:
            found.append(Disagreement(field, entered, listed, entered > listed if name == "k" else entered < listed))
    return found


def failed_checks(session: Session) -> list[Msg]:
    """A deviation for each standard that was picked after failing its last intermediate check."""
    en, zh = (
        "The standard {s} failed its last intermediate check, on {d}.",
        "标准器 {s} 最近一次期间核查（{d}）不合格。",
    )
    return [Msg(en, zh, s=s.title, d=s.failed_check) for s in session.standards if s.failed_check]
