"""A definition's own worked examples: as sessions, and against their answers."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.own_procedures.computing import Sheet, Work, planned
from core.own_procedures.definition import JOB, NOMINAL, POINT, Definition, Example, behind
from core.own_procedures.evaluation import figures
from core.own_procedures.model import path
from core.own_procedures.tables import Found
from core.record.session import Session
from core.record.tree import KeyPath, field_at, members, put

_ROOM = {
    "room_temperature": ("temperature_c", "20.0"),
    "room_humidity": ("humidity_pct", "50"),
    "room_pressure": ("pressure_kpa", "101.325"),
}
_HEADING = {("job", "operator"): "Operator A", ("job", "date"): date(2026, 1, 1), ("instrument", "serial"): "EX-1"}


class Answer(NamedTuple):
    example: Msg
    key: str
    expected: Decimal
    obtained: float | None

    @property
    def tolerance(self) -> Decimal:
        """Half a unit of the last digit written."""
        return Decimal(5).scaleb(int(self.expected.as_tuple().exponent) - 1)

    @property
    def agrees(self) -> bool:
        return self.obtained is not None and abs(Decimal(f"{self.obtained:.14e}") - self.expected) <= self.tolerance


def _check_count(have: int, wanted: int) -> None:
    if have != wanted:
        raise CalbenchError(Msg("{a} numbers, where {b} are expected", "有 {a} 个数值，应为 {b} 个", a=have, b=wanted))


def _with(session: Session, place: KeyPath, values: tuple[Decimal, ...], count: int = 0) -> Session:
    """With one value at `place`, or a list of `count`."""
    _check_count(len(values), count or 1)
    for value in values:
        field_at(type(session), place).check(value)
    return put(session, place, values if count else values[0])


def _usual_room(definition: Definition, key: str, usual: str) -> Decimal:
    low, high = map(Decimal, definition.room.get(key, (usual, usual)))
    return max(low, min(Decimal(usual), high))


def as_session(definition: Definition, blank: Session, example: Example) -> Session:
    """What it does not give of the heading, the room and the checks is made up, for the demo."""
    session: Any = blank
    for place, value in _HEADING.items():
        session = put(session, place, value)
    for key, usual in _ROOM.values():
        session = put(session, ("environment", key), _usual_room(definition, key, usual))
    for name in definition.questions:
        session = put(session, ("checks", name), True)
    for entered in definition.entered(JOB):
        session = put(session, path(entered.name, JOB), entered.field and entered.field.default)
    levels = {name: definition.values[name].level if name in definition.values else JOB for name in example.given}
    for name in sorted(example.given, key=levels.__getitem__):
        try:
            session = _given(definition, session, name, levels[name], example.given[name])
        except CalbenchError as error:
            raise CalbenchError(error.cause, f"given.{name}") from None
    found: Session = session
    return found


def _given(definition: Definition, session: Any, name: str, level: int, values: tuple[Decimal, ...]) -> Any:
    if level == JOB:
        return _with(session, ("environment", _ROOM[name][0]) if name in _ROOM else path(name, JOB), values)
    plan, each = planned(definition, session), 1 if level == POINT else definition.points.readings
    _check_count(len(values), len(plan) * each)
    point: Any = members(session.__class__)["points"].node
    if not session.points:
        blank = (point(**({NOMINAL: nominal} if definition.points.at else {})) for nominal in plan)
        session = put(session, ("points",), tuple(blank))
    for n in range(len(plan)):
        session = _with(session, path(name, level, n), values[n * each : (n + 1) * each], 0 if level == POINT else each)
    return session


def _check_given(definition: Definition, example: Example, sheet: Sheet, found: dict[str, list[Found]]) -> None:
    """Name what an example leaves out, where that is why one of its answers has no value."""
    for figure, name in example.answers:
        obtained = [at.budget for at in found[name]] if figure else sheet.cells[name].elements
        if obtained and None not in obtained:
            continue
        used = behind(definition.values, [name]) if obtained and not figure else definition.values
        wanted = [v.name for v in definition.values.values() if v.name in used and v.field and v.field.default is None]
        wanted += [source.name for source in definition.sources.values() if figure and source.use]
        for absent in (other for other in wanted if other not in example.given):
            raise CalbenchError(Msg("the example does not give it", "算例未给出该值"), f"given.{absent}")


def _of_example(definition: Definition, blank: Session, example: Example, work: Work) -> Iterator[Answer]:
    sheet, found = figures(definition, as_session(definition, blank, example), work)
    _check_given(definition, example, sheet, found)
    for (figure, name), expected in example.answers.items():
        key = f"{figure}({name})" if figure else name
        attribute = {"U": "expanded"}.get(figure, figure)
        obtained = [getattr(at.budget, attribute, None) for at in found[name]] if figure else sheet.cells[name].elements
        try:
            _check_count(len(expected), len(obtained))
        except CalbenchError as error:
            raise error.within(f"answers.{key}") from None
        for n, pair in enumerate(zip(expected, obtained, strict=True), 1):
            yield Answer(example.name, f"{key}[{n}]" if len(expected) > 1 else key, *pair)


def answers(definition: Definition, blank: Session) -> list[Answer]:
    """Each answer of each example, beside what the formulas give. Raises for an example that does not fit."""
    found, work = [], Work()
    for n, example in enumerate(definition.examples, 1):
        try:
            found += list(_of_example(definition, blank, example, work))
        except CalbenchError as error:
            raise CalbenchError(error.cause, ".".join((f"examples[{n}]", *map(str, error.place)))) from None
    return found
