"""The kinds of step that a procedure is made of. A step says what to ask; it holds no state of its own."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any, ClassVar, Literal

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.record.fields import Field, Value
from core.record.session import Session
from core.record.tree import KeyPath, field_at, get

Changes = tuple[tuple[KeyPath, Any], ...]


class Slot(Struct, frozen=True):
    """The place of one value that a step asks for."""

    path: KeyPath
    field: Field
    required: bool = True
    suggestion: Value | Msg | None = None
    today: bool = False  # suggest the day's date, which only the caller knows
    near: Decimal | None = None  # what it should be close to; otherwise its neighbours say
    tolerance: float | None = 0.1  # how far, relatively, it may lie from them unquestioned; None for any distance
    factors: Mapping[str, Decimal] | None = None  # further units that it may be typed in
    source: KeyPath | None = None  # where its source is recorded
    seeds: Changes = ()  # what must exist before it can be stored; each is put only where nothing is yet

    def parse(self, text: str) -> Value:
        return self.field.parse(text, factors=self.factors)


def slot(session: Session, *path: str | int, **more: Any) -> Slot:
    return Slot(path, field_at(type(session), path), **more)


def slots(session: Session, base: KeyPath, names: str, **more: Any) -> tuple[Slot, ...]:
    """Slots for the blank-separated `names` under `base`; a name that ends in "?" may be left empty."""
    return tuple(slot(session, *base, name.rstrip("?"), required=name[-1] != "?", **more) for name in names.split())


class Note(Struct, frozen=True):
    text: Words
    tone: Literal["plain", "good", "warning"] = "plain"


DISCARD = "x"  # the key of the action that takes back the last timing, which a timer can ask for too


class Action(Struct, frozen=True):
    """A way out that a step offers on a key, such as discarding a draw. It always takes a reason."""

    key: str
    label: Msg
    changes: Changes = ()
    reason_at: KeyPath | None = None  # where the reason is stored, besides the log
    reopens: tuple[str, ...] = ()  # steps to be done again
    usual_reason: Msg | None = None


class Step(Struct, frozen=True, kw_only=True):
    measures: ClassVar[bool] = False

    key: str  # stable: it names the step's progress in the file
    group: Msg  # its line in the list of steps
    title: Msg
    instruction: Msg
    clause: str = ""
    slots: tuple[Slot, ...] = ()
    notes: tuple[Note, ...] = ()
    actions: tuple[Action, ...] = ()
    summary: str = ""
    blocked: bool = False  # answered, but it waits for one of its actions

    def next_slot(self, session: Session) -> Slot | None:
        return next((s for s in self.slots if s.required and get(session, s.path) is None), None)

    def finished(self, session: Session) -> bool:
        return not self.blocked and self.next_slot(session) is None

    def has_readings(self, session: Session) -> bool:
        return self.measures and any(get(session, s.path) is not None for s in self.slots)

    def passed_over(self, session: Session) -> bool:
        """Whether it no longer needs doing, once later readings exist: nobody flushes for draws already taken."""
        return False


class Form(Step, frozen=True, kw_only=True):
    heading: bool = False  # holds nothing that the evaluation needs
    reading: bool = False  # its values are measurements
    from_history: bool = False  # the instrument's last session can suggest its values

    @property
    def needs_confirming(self) -> bool:
        """Its values may have been copied in, or some may be left out, so they cannot show that it is done."""
        return not self.reading or not all(slot.required for slot in self.slots)

    def finished(self, session: Session) -> bool:
        progress = session.progress_of(self.key) if self.needs_confirming else None
        confirmed = bool(progress.finished) if progress else not session.guided or self.reading
        return confirmed and super().finished(session)

    def has_readings(self, session: Session) -> bool:
        return self.reading and any(get(session, s.path) is not None for s in self.slots)

    def passed_over(self, session: Session) -> bool:
        return self.heading or super().finished(session)


class Checklist(Step, frozen=True, kw_only=True):
    """Questions answered yes or no."""

    def passed_over(self, session: Session) -> bool:
        return not self.blocked and all(s.field.expected or get(session, s.path) is not None for s in self.slots)


class Routine(Step, frozen=True, kw_only=True):
    """A step that stores no value, only that it was done."""

    binding: bool = False  # it must be done, whatever readings there are

    def finished(self, session: Session) -> bool:
        progress = session.progress_of(self.key)
        return bool(progress and progress.finished)

    def passed_over(self, session: Session) -> bool:
        return not self.binding and session.progress_of(self.key) is None  # one begun, or reopened, is still owed


class Hold(Routine, frozen=True, kw_only=True):
    seconds: int
    longest: int | None = None
    optional: bool = False

    def finished(self, session: Session) -> bool:
        progress = session.progress_of(self.key)
        no_longer_optional = progress and progress.skipped and not progress.reason and not self.optional
        return super().finished(session) and not no_longer_optional


class Counter(Routine, frozen=True, kw_only=True):
    least: int
    most: int


class Standards(Routine, frozen=True, kw_only=True):
    """Picking the standards used from the laboratory's register."""


class Stopwatch(Step, frozen=True, kw_only=True):
    measures = True

    start_cue: Msg
    stop_cue: Msg
    shortest_s: float  # no real interval is shorter, so a stop before this is a slip of the key
    expected_s: float | None = None
    marks: tuple[Msg, Msg]  # what the operator watches for at the start and at the stop


class GridRow(Struct, frozen=True):
    heads: tuple[Words, ...]
    cells: tuple[Slot, ...]
    cue: Words = ""
    large: str = ""  # digits to show large, such as the angles to set
    redo: Changes = ()  # what clears the row, for taking it again
    elapsed: Slot | None = None  # in a timed series, the time of the reading

    def empty(self, session: Session) -> list[Slot]:
        """What the row still needs, its time first."""
        places = (self.elapsed, *self.cells) if self.elapsed else self.cells
        return [place for place in places if place.required and get(session, place.path) is None]


class Readings(Step, frozen=True, kw_only=True):
    """A grid, filled row by row. `slots` holds all its cells in that order."""

    measures = True

    headers: tuple[Words, ...]
    rows: tuple[GridRow, ...]
    settle_s: int = 0  # the wait before each row
    every_s: int = 0  # the interval of a timed series


def readings(rows: list[GridRow], **more: Any) -> Readings:
    return Readings(rows=tuple(rows), slots=tuple(cell for row in rows for cell in row.cells), **more)


def paired_rows(session: Session, base: KeyPath, names: tuple[str, str], least: int, **more: Any) -> list[GridRow]:
    """Numbered rows over two lists that pair up, such as a standard's readings and an instrument's."""
    count = max(least, *(len(get(session, (*base, name)) or ()) for name in names))
    return [
        GridRow((str(n + 1),), tuple(slot(session, *base, name, n, **more) for name in names)) for n in range(count)
    ]


class Plan(Struct, frozen=True):
    steps: tuple[Step, ...]
    done: tuple[bool, ...]

    @property
    def current(self) -> Step | None:
        """The step to do now; None when only the results remain."""
        return next((step for step, done in zip(self.steps, self.done, strict=True) if not done), None)

    def can_repeat(self, session: Session, key: str) -> bool:
        """A wait may be done again only until readings rest on it; later, that would just erase its deviation."""
        return not any(step.has_readings(session) for step in self.steps[self.index(key) or 0 :])

    def index(self, key: str) -> int | None:
        return next((n for n, step in enumerate(self.steps) if step.key == key), None)


def plan(session: Session, steps: tuple[Step, ...]) -> Plan:
    done, later_readings = [], False
    for step in reversed(steps):
        done.append(step.finished(session) or (later_readings and step.passed_over(session)))
        later_readings = later_readings or step.has_readings(session)
    return Plan(steps, tuple(reversed(done)))
