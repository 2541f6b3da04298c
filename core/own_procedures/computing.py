"""A definition's formulas over a session's values. What is not entered yet is None, and so is all that builds on it."""

from collections.abc import Callable, Iterable, Sequence
from decimal import Decimal
from typing import Any, NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.metrology.rounding import exact
from core.own_procedures.arithmetic import SUMMARIES, Apply, Dual, Element, on_numbers
from core.own_procedures.definition import (
    JOB,
    MAX_POINTS,
    MAX_READINGS,
    NOMINAL,
    POINT,
    READING,
    ROOM,
    Definition,
    Value,
    behind,
)
from core.own_procedures.formula import Call, Tree
from core.record.session import Session

MAX_WORK = 400_000  # operations on one number in one evaluation: about half a second


class TooMuchWork(CalbenchError):
    """The definition, with this many points, is past a limit of time or size."""


class Work:
    """Counts operations, so that no definition can keep the computer busy."""

    def __init__(self, allowed: int = MAX_WORK) -> None:
        self._left = allowed

    def spend(self, operations: int) -> None:
        self._left -= operations
        if self._left < 0:
            en = "the formulas need over {n} operations; use fewer points or simpler formulas"
            raise TooMuchWork(Msg(en, "公式的运算量超过 {n} 次；请减少校准点或简化公式", n=MAX_WORK))


class Cells(NamedTuple):
    level: int
    elements: Sequence[Element | None]  # one, one for each point, or each point's readings in turn

    def at(self, point: int) -> Any:
        """Of a value of the job or of the points."""
        return self.elements[point if self.level else 0]


Shift = Callable[[str, int], Sequence[Element]]
"""The corrections to add to a named value at a point."""


class Sheet:
    """Values by name, as they are computed."""

    def __init__(self, points: int, readings: int, work: Work, apply: Apply = on_numbers) -> None:
        self.points, self.readings, self.work, self._apply = points, readings, work, apply
        self.cells: dict[str, Cells] = {}
        self.faults: dict[str, list[int | None]] = {}  # formulas that have no value, and the points where
        self._computing = ""

    def _size(self, level: int) -> int:
        return (1, self.points, self.points * self.readings)[level]

    def _point_of(self, level: int, position: int) -> int:
        return position // self.readings if level == READING else position

    def fill(self, values: Iterable[Value], entered: dict[str, Cells], shift: Shift | None = None) -> "Sheet":
        """Compute `values`, which come after those that they build on."""
        for value in values:
            self._computing = value.name
            cells = self.of(value.formula.tree) if value.formula else entered[value.name]
            self.cells[value.name] = self._shifted(value.name, cells, shift) if shift else cells
        self._computing = ""
        return self

    def _shifted(self, name: str, cells: Cells, shift: Shift) -> Cells:
        elements = list(cells.elements)
        for position, element in enumerate(elements):
            for correction in shift(name, self._point_of(cells.level, position)) if element is not None else ():
                elements[position] = self._counted("+", elements[position], correction)
        return Cells(cells.level, elements)

    def of(self, tree: Tree) -> Cells:
        if isinstance(tree, str):
            return self.cells[tree]
        if not isinstance(tree, Call):
            return Cells(JOB, [tree])
        arguments = [self.of(argument) for argument in tree.arguments]
        level = max(argument.level for argument in arguments)
        if summary := SUMMARIES.get(tree.function):
            elements, size = arguments[0].elements, self.readings if level == READING else self.points
            groups = [elements[n * size : (n + 1) * size] for n in range(self._size(level - 1))]
            return self._each(level - 1, groups, lambda group: summary(self._counted, group))
        rows = zip(*(self._widened(argument, level) for argument in arguments), strict=True)
        return self._each(level, list(rows), lambda row: self._counted(tree.function, *row))

    def _widened(self, cells: Cells, level: int) -> Sequence[Element | None]:
        if cells.level == level:
            return cells.elements
        times = self._size(level) if cells.level == JOB else self.readings
        return [element for element in cells.elements for _ in range(times)]

    def _each(self, level: int, rows: Sequence[Sequence[Any]], compute: Callable[[Any], Element]) -> Cells:
        self.work.spend(len(rows) // 4)
        elements: list[Element | None] = []
        for position, row in enumerate(rows):
            try:
                elements.append(compute(row) if row and all(element is not None for element in row) else None)
            except (ArithmeticError, ValueError):
                self.faults.setdefault(self._computing, []).append(self._point_of(level, position) if level else None)
                elements.append(None)
        return Cells(level, elements)

    def _counted(self, function: str, *arguments: Element) -> Element:
        outcome = self._apply(function, *arguments)
        self.work.spend(2 + len(outcome.slopes) // 6 if type(outcome) is Dual else 1)
        return outcome


def _float(value: Any) -> float | None:
    return None if value is None else float(value)


def _of_the_job(definition: Definition, session: Any) -> dict[str, Cells]:
    room = session.environment
    pascal = room.pressure_pa()
    air = (_float(room.temperature_c), _float(room.humidity_pct), pascal and pascal / 1000, room.air_density())
    found = dict(zip(ROOM, air, strict=True))
    for value in definition.entered(JOB):
        stored = getattr(session.setup, value.name)
        found[value.name] = _float(value.field.default if stored is None and value.field else stored)
    return {name: Cells(JOB, [element]) for name, element in found.items()}


def _nominal(tree: Tree, sheet: Sheet) -> Decimal | None:
    """A number keeps all its digits, and what a formula gives is rid of binary noise."""
    value = sheet.of(tree).at(0)
    if value is None:
        return None
    number = Decimal(f"{value:.14e}") if isinstance(tree, float) else exact(value)
    return Decimal(f"{number.normalize() + 0:f}")


def planned(definition: Definition, session: Session) -> list[Decimal | None]:
    """The nominal value of each point that the set-up calls for, if it has one. No point until the set-up tells."""
    points, values = definition.points, definition.values
    needed = behind(values, (name for formula in (points.count, *points.at) for name in formula.names))
    sheet = Sheet(0, 0, Work()).fill((v for v in values.values() if v.name in needed), _of_the_job(definition, session))
    if points.at:
        return [_nominal(formula.tree, sheet) for formula in points.at]
    count = sheet.of(points.count.tree).at(0)
    most = min(MAX_POINTS, MAX_READINGS // points.readings)
    if count is not None and (count != int(count) or not 1 <= count <= most):
        en, zh = (
            "the number of points, {f}, must be a whole number from 1 to {n}",
            "校准点个数（{f}）应为 1～{n} 的整数",
        )
        raise CalbenchError(Msg(en, zh, f=points.count.text, n=most), "setup")
    return [None] * int(count or 0)


def nominals(definition: Definition, session: Any) -> list[Decimal | None]:
    """As `planned`, but a point that was measured keeps the nominal value that it had then."""
    plan = planned(definition, session)
    for n, point in enumerate(session.points[: len(plan)]):
        if definition.points.at and point.nominal is not None:
            plan[n] = point.nominal
    return plan


def entered(definition: Definition, session: Any, plan: list[Decimal | None]) -> dict[str, Cells]:
    """Every value that no formula gives."""
    found, readings = _of_the_job(definition, session), definition.points.readings
    points = [*session.points, *[None] * len(plan)][: len(plan)]
    found[NOMINAL] = Cells(POINT, [_float(nominal) for nominal in plan])
    for value in definition.entered(POINT):
        found[value.name] = Cells(POINT, [_float(getattr(point, value.name, None)) for point in points])
    for value in definition.entered(READING):
        rows = ([*map(float, getattr(point, value.name, ())), *[None] * readings][:readings] for point in points)
        found[value.name] = Cells(READING, [element for row in rows for element in row])
    return found


def computed(definition: Definition, session: Session, work: Work, only: Iterable[str] | None = None) -> Sheet:
    """Every value as a plain number, or `only` some and what they build on."""
    plan = nominals(definition, session)
    wanted = behind(definition.values, definition.values if only is None else only)
    values = (value for value in definition.values.values() if value.name in wanted)
    return Sheet(len(plan), definition.points.readings, work).fill(values, entered(definition, session, plan))
