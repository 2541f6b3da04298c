"""The kinds of step that a procedure is made of. A step says what to ask; it holds no state of its own."""

from collections.abc import Callable, Mapping, Sequence
from decimal import Decimal
from typing import Any, ClassVar, Literal, TypedDict, Unpack

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.record.fields import Field, Value
from core.record.places import Place, field_of, path_of, value_at
from core.record.session import Session
from core.record.tree import KeyPath, get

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
    question: Callable[[Decimal], Msg | None] | None = None  # the procedure's own reason to doubt a value
    factors: Mapping[str, Decimal] | None = None  # further units that it may be typed in
    source: KeyPath | None = None  # where its source is recorded
    seeds: Changes = ()  # what must exist before it can be stored; each is put only where nothing is yet
    for_signing: bool = False  # it may be left empty now, but signing will ask for it

    def parse(self, text: str) -> Value:
        return self.field.parse(text, factors=self.factors)


class SlotOptions(TypedDict, total=False):
    """The members of `Slot` that a procedure may set."""

    suggestion: Value | Msg | None
    today: bool
    near: Decimal | None
    tolerance: float | None
    question: Callable[[Decimal], Msg | None] | None
    factors: Mapping[str, Decimal] | None
    source: KeyPath | None
    seeds: Changes


def slot(place: Place, *, required: bool = True, **options: Unpack[SlotOptions]) -> Slot:
    """Ask for the value at `place`."""
    return Slot(path_of(place), field_of(place), required, **options)


def slots(*places: Place, required: bool = True, **options: Unpack[SlotOptions]) -> tuple[Slot, ...]:
    """Ask for several values in the same way."""
    return tuple(slot(place, required=required, **options) for place in places)


def optional(*places: Place, **options: Unpack[SlotOptions]) -> tuple[Slot, ...]:
    """Ask for values that may be left empty."""
    return slots(*places, required=False, **options)


def change(place: Place, value: object) -> tuple[KeyPath, Any]:
    """One of an action's changes, or one of a slot's seeds. None clears the place."""
    return path_of(place), value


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
        """The first required value that is still absent."""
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
        return self._confirmed(session) and super().finished(session)

    def _confirmed(self, session: Session) -> bool:
        progress = session.progress_of(self.key)
        if progress and self.needs_confirming:
            return bool(progress.finished)
        return self.reading or not session.guided  # a paper record has nobody to confirm it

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
    """A grid step, with its slots taken from its rows. `more` are the other members of `Readings`."""
    return Readings(rows=tuple(rows), slots=tuple(cell for row in rows for cell in row.cells), **more)


def paired_rows(
    session: Session, lists: Sequence[Sequence[Decimal]], least: int, **options: Unpack[SlotOptions]
) -> list[GridRow]:
    """Numbered rows over the places of lists that pair up, such as a standard's readings and an instrument's."""
    longest = max(len(value_at(session, place) or ()) for place in lists)
    return [
        GridRow((str(n + 1),), slots(*(place[n] for place in lists), **options)) for n in range(max(least, longest))
    ]


class Plan(Struct, frozen=True):
    steps: tuple[Step, ...]
    done: tuple[bool, ...]

    @property
    def current(self) -> Step | None:
        """The step to do now; None when only the results remain."""
        return None if all(self.done) else self.steps[self.done.index(False)]

    def can_repeat(self, session: Session, key: str) -> bool:
        """A wait may be done again only until readings rest on it; later, that would just erase its deviation."""
        return not any(step.has_readings(session) for step in self.steps[self.index(key) or 0 :])

    def index(self, key: str) -> int | None:
        """Where the step with this key stands; None if the session no longer has it."""
        return next((n for n, step in enumerate(self.steps) if step.key == key), None)


def plan(session: Session, steps: tuple[Step, ...]) -> Plan:
    """Mark each step done or not. It goes backwards, because later readings can make an earlier step needless."""
    done, later_readings = [], False
    for step in reversed(steps):
        needless = later_readings and step.passed_over(session)
        done.append(step.finished(session) or needless)
        later_readings = later_readings or step.has_readings(session)
    return Plan(steps, tuple(reversed(done)))
