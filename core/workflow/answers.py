"""What an operator can do to a session. Each answer gives the next session, with its lines in the log."""

from datetime import datetime
from decimal import Decimal
from typing import Any

from msgspec import Struct, structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.fields import Value, storable
from core.record.keys import PersonalKey
from core.record.session import LogEntry, Progress, Session
from core.record.sources import Device
from core.record.standards import Standard
from core.record.tree import KeyPath, get, key_name, leaves, members, put
from core.workflow.register import feed
from core.workflow.steps import Action, Counter, Form, Hold, Readings, Slot, Step


class Stamp(Struct, frozen=True):
    """When and by whom. `core` has no clock, so the caller says."""

    at: datetime
    who: str = ""
    remote: bool = False
    key: PersonalKey | None = None  # of a listed person who has given the passphrase


class Edit:
    """A session being changed by one answer."""

    def __init__(self, session: Session, stamp: Stamp) -> None:
        self.session = session
        self.stamp = stamp

    def log(self, action: str, **details: Any) -> None:
        details = {name: storable(v) if isinstance(v, str) else v for name, v in details.items()}
        entry = LogEntry(self.stamp.at.replace(microsecond=0), action, storable(self.stamp.who), **details)
        self.session = structs.replace(self.session, log=(*self.session.log, entry))

    def set(self, path: KeyPath, value: object, **details: Any) -> None:
        """Store a value, or clear it with None or (). Whatever it replaces stays in the log."""
        value = storable(value) if isinstance(value, str) else value
        old, new = _written(get(self.session, path)), _written(value)
        self.session = put(self.session, path, value)
        if old != new:
            self.log(_kind_of_change(old, new), key=key_name(path), value=new, old=old, **details)

    def capture(self, path: KeyPath, value: object, device: Device | None, **details: Any) -> None:
        """`set`, naming the device if there was one. A simulator's value marks the session, and nothing unmarks it."""
        if device:
            origin = {
                "device": f"{device.protocol} {device.port}",
                "device_name": device.name,
                "simulator": device.simulated or None,
            }
            details |= origin
            if device.simulated:
                self.set(("simulated",), True, **origin)
        self.set(path, value, **details)

    def progress(self, step: str, **changes: Any) -> None:
        entries = self.session.progress
        place = next((n for n, entry in enumerate(entries) if entry.step == step), len(entries))
        entry = structs.replace(self.session.progress_of(step) or Progress(step), **changes)
        self.session = put(self.session, ("progress", place), entry)

    def withdraw_signatures(self, reason: str = "") -> None:
        """The log keeps who had signed, as what and when."""
        for signature in self.session.signatures:
            signed = ", ".join(filter(None, (signature.name, signature.title, f"{signature.at:%Y-%m-%d %H:%M}")))
            self.log("unsigned", key=signature.role, old=signed, reason=reason)
        self.session = structs.replace(self.session, signatures=())

    def reopen(self, step: str, reason: str) -> None:
        kept = (entry for entry in self.session.progress if entry.step != step)
        self.session = structs.replace(self.session, progress=(*kept, Progress(step)))
        self.log("reopened", key=step, reason=reason)


def _written(value: object) -> str:
    """A value, or all those in a list, as the log spells them."""
    return ", ".join(_written_leaf(leaf) for _, leaf in leaves(value))


def _written_leaf(leaf: object) -> str:
    if isinstance(leaf, Decimal):
        return f"{leaf:f}"
    return str(leaf).lower() if isinstance(leaf, bool) else str(leaf)


def _kind_of_change(old: str, new: str) -> str:
    if not old:
        return "entered"
    return "amended" if new else "discarded"


def _need_reason(reason: str) -> None:
    if not reason.strip():
        raise CalbenchError(Msg("a reason is needed", "需要填写原因"))


class Answer(Struct, frozen=True):
    def apply(self, edit: Edit) -> None:
        raise NotImplementedError


class Enter(Answer, frozen=True):
    """Values for a step's slots, from one source."""

    step: Step
    values: tuple[tuple[Slot, Value | None], ...]
    source: str = "typed"
    device: Device | None = None
    raw: str = ""
    reason: str = ""

    def apply(self, edit: Edit) -> None:
        if isinstance(self.step, Form) and self.step.needs_confirming and not self.step.finished(edit.session):
            edit.progress(self.step.key, finished=None)  # open until confirmed, so optional fields are still asked
        remote = True if edit.stamp.remote and self.source == "key" else None
        for slot, value in self.values:
            if isinstance(value, Decimal):
                slot.field.check(value)
            for path, seed in slot.seeds:
                if get(edit.session, path) is None:
                    edit.session = put(edit.session, path, seed)
            edit.capture(
                slot.path, value, self.device, source=self.source, raw=self.raw, reason=self.reason, remote=remote
            )
            if slot.source:
                edit.session = put(edit.session, slot.source, self.source)


class Begin(Answer, frozen=True):
    """The start of a hold or a timed series."""

    step: Step

    def apply(self, edit: Edit) -> None:
        edit.progress(self.step.key, started=edit.stamp.at, finished=None, skipped=None)
        edit.log("started", key=self.step.key)


class Count(Answer, frozen=True):
    step: Counter
    change: int = 1

    def apply(self, edit: Edit) -> None:
        progress = edit.session.progress_of(self.step.key)
        cycles = ((progress and progress.cycles) or 0) + self.change
        if not 0 <= cycles <= self.step.most:
            raise CalbenchError(Msg("the count runs from 0 to {n}", "次数范围为 0～{n}", n=self.step.most))
        edit.progress(self.step.key, cycles=cycles)
        edit.log("counted", key=self.step.key, value=str(cycles))


def cut_short(step: Step, progress: Progress | None, elapsed_s: Decimal | None = None) -> bool:
    """Whether ending a hold after `elapsed_s`, or a count where it stands, departs from the specification."""
    if isinstance(step, Hold):
        return not (step.optional and elapsed_s is None) and (elapsed_s or 0) < step.seconds
    return isinstance(step, Counter) and ((progress and progress.cycles) or 0) < step.least


class Finish(Answer, frozen=True):
    """Confirming a form, or ending a hold, a count or the choice of standards. `elapsed_s` is None if never begun."""

    step: Step
    elapsed_s: Decimal | None = None
    reason: str = ""
    typed: bool = False  # the hold was timed on the laboratory's own stopwatch

    def apply(self, edit: Edit) -> None:
        if empty := self.step.next_slot(edit.session):
            raise CalbenchError(Msg("{f} is missing", "缺少{f}", f=empty.field.label))
        short = cut_short(self.step, edit.session.progress_of(self.step.key), self.elapsed_s)
        if short:
            _need_reason(self.reason)
        skipped = True if isinstance(self.step, Hold) and self.elapsed_s is None else None
        reason = storable(self.reason) if short else ""
        at = edit.stamp.at.replace(microsecond=0)
        key, typed = self.step.key, self.typed or None
        edit.progress(key, finished=at, elapsed_s=self.elapsed_s, skipped=skipped, reason=reason, typed=typed)
        edit.log("finished", key=key, value=_written(self.elapsed_s), reason=reason, source="typed" if typed else "")


class Hurry(Answer, frozen=True):
    """Reading a grid without its settling time, from here to the end of the step."""

    step: Readings
    reason: str

    def apply(self, edit: Edit) -> None:
        _need_reason(self.reason)
        edit.progress(self.step.key, skipped=True, reason=storable(self.reason))
        edit.log("finished", key=self.step.key, reason=self.reason)


class Choose(Answer, frozen=True):
    action: Action
    reason: str

    def apply(self, edit: Edit) -> None:
        _need_reason(self.reason)
        for path, value in self.action.changes:
            edit.set(path, value, reason=self.reason)
        if self.action.reason_at:
            edit.set(self.action.reason_at, self.reason)
        for step in self.action.reopens:
            edit.reopen(step, self.reason)


class Void(Answer, frozen=True):
    """A timing that never became a reading."""

    step: Step
    reason: str
    seconds: Decimal | None = None

    def apply(self, edit: Edit) -> None:
        edit.log("voided", key=self.step.key, old=_written(self.seconds), reason=self.reason)


def _source_of(session: Session, path: KeyPath) -> KeyPath | None:
    """Where the source of the value at `path` is recorded, if it is."""
    last_name = max(n for n, part in enumerate(path) if isinstance(part, str))
    holder, name, positions = path[:last_name], path[last_name], path[last_name + 1 :]
    for sibling, member in members(get(session, holder).__class__).items():
        if member.field.source_of == name:
            return (*holder, sibling, *positions)
    return None


def _feed_budget(edit: Edit, before: tuple[Standard, ...]) -> None:
    for path, figure in feed(edit.session, before):
        edit.set(path, figure, source="register")


class Amend(Answer, frozen=True):
    """Mending a stored value. The stamp names who did."""

    path: KeyPath
    value: Value | None
    reason: str
    device: Device | None = None  # if the new value was captured
    raw: str = ""

    def apply(self, edit: Edit) -> None:
        _need_reason(self.reason)
        if not edit.stamp.who.strip():
            raise CalbenchError(Msg("a name is needed", "需要填写姓名"))
        if self.value is None and self.path[0] == "revision":
            _need_reason("")
        before = edit.session.standards
        origin = {"source": "device", "raw": self.raw} if self.device else {}
        edit.capture(self.path, self.value, self.device, reason=self.reason, **origin)
        _feed_budget(edit, before)
        source = _source_of(edit.session, self.path)
        if source and get(edit.session, source):  # a mended time is no longer the gate's
            edit.set(source, "typed" if self.value else None, reason=self.reason)


class Pick(Answer, frozen=True):
    """Taking a standard into the session, with its figures for the budget; or, if it is there, putting it back."""

    standard: Standard

    def apply(self, edit: Edit) -> None:
        picked = edit.session.standards
        place = picked.index(self.standard) if self.standard in picked else len(picked)
        adding = place == len(picked)
        edit.session = put(edit.session, ("standards", place), self.standard if adding else None)

        if adding:
            edit.log("entered", key="standards", value=self.standard.title)
        else:
            edit.log("discarded", key="standards", old=self.standard.title)
        _feed_budget(edit, picked)
