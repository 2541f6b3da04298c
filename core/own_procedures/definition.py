"""What a procedure file declares, once it is read and checked."""

from collections.abc import Iterable
from decimal import Decimal
from typing import Any

from msgspec import Struct

from core.base.i18n import Msg
from core.own_procedures.formula import Formula
from core.record.fields import Field

JOB, POINT, READING = range(3)
"""A value's level: there is one for the job, one for each point, or one for each reading."""

MAX_POINTS = 200
MAX_READINGS = 2000  # of one value, at all points together
NOMINAL = "nominal"
ROOM = {"room_temperature": "°C", "room_humidity": "%RH", "room_pressure": "kPa", "air_density": "kg/m³"}
TYPE_A = ("bessel", "range", "pooled")


class Value(Struct, frozen=True):
    """Anything that a formula can name."""

    name: str
    level: int
    label: Msg
    unit: str = ""
    field: Field | None = None  # if it is entered
    formula: Formula | None = None  # if it is computed
    shown: bool = True  # a formula with no label is only a step towards another
    across_points: bool = False  # its formula summarises the points


class Source(Struct, frozen=True):
    """An uncertainty input: a correction of zero to the value that it is `on`."""

    name: str
    label: Msg
    on: str
    type: str
    size: Formula | None = None  # a standard uncertainty, a half-width or a step, by its type
    dof: float | None = None
    of: str | tuple[Decimal, ...] = ""  # type A: the value whose scatter it is, or readings made earlier
    mean_of: int | None = None
    use: str = ""  # of the registered standard
    common: bool = False  # one error at every point, rather than one for each


class Result(Struct, frozen=True):
    name: str
    kind: str  # an "error" has a U and may have a limit; a "value" has a U; a "spread" may have a limit
    limit: Formula | None = None
    capability: Formula | None = None


class Rule(Struct, frozen=True):
    text: Msg
    formula: Formula
    at_most: Formula
    repeat: tuple[str, ...]


class Stage(Struct, frozen=True):
    """A step as the file has it, which may stand for one at each point or reading."""

    kind: str
    title: Msg
    instruction: Msg
    clause: str = ""
    asks: tuple[str, ...] = ()
    each: int = JOB
    seconds: int = 0  # of a hold, of the settling before each row, or the shortest real timing
    least: int = 0
    most: int = 0


class Points(Struct, frozen=True):
    count: Formula
    at: tuple[Formula, ...] = ()
    repeats: int = 1
    passes: str = "none"

    @property
    def readings(self) -> int:
        """How many each point has."""
        return self.repeats * (2 if self.passes == "up-down" else 1)


class Example(Struct, frozen=True):
    name: Msg
    given: dict[str, Any]
    answers: dict[tuple[str, str], tuple[Decimal, ...]]  # by figure ("", "U", "u", "k" or "dof") and name


class Definition(Struct, frozen=True):
    text: str
    name: str
    edition: int
    title: Msg
    specification: Msg
    interval_months: int
    room: dict[str, tuple[str, str]]
    needs_barometer: bool
    questions: dict[str, Field]  # conditions and inspections
    points: Points
    values: dict[str, Value]  # each after those that it builds on
    sources: dict[str, Source]
    results: dict[str, Result]
    rules: tuple[Rule, ...]
    stages: tuple[Stage, ...]
    tables: tuple[tuple[Msg, tuple[str, ...]], ...]
    k: Decimal
    probability_pct: Decimal | None  # with it, k is Student's t
    examples: tuple[Example, ...]

    def entered(self, level: int) -> list[Value]:
        return [value for value in self.values.values() if value.field and value.level == level]


def behind(values: dict[str, Value], names: Iterable[str]) -> set[str]:
    """These values, and all that they build on."""
    found = set(names)
    for value in reversed(values.values()):
        if value.name in found and value.formula:
            found |= value.formula.names
    return found
