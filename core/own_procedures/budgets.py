"""The size of each uncertainty input, and each result's budget through the formulas."""

from collections.abc import Hashable, Sequence
from itertools import groupby
from math import hypot, isfinite, sqrt
from typing import Any

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.metrology import student
from core.metrology.statistics import RANGE_DOF, bessel, mean, range_deviation
from core.metrology.uncertainty import DIVISORS, Budget, Input, Model, with_slopes
from core.own_procedures.arithmetic import Dual, Element, on_arrays
from core.own_procedures.computing import Cells, Sheet, Work
from core.own_procedures.definition import JOB, POINT, READING, Definition, Result, Source, behind
from core.own_procedures.size import MOST_LINES
from core.own_procedures.standards import Figures, registered

MAX_TRIAL_WORK = 3000  # operations on whole arrays in one Monte Carlo trial
Key = tuple[str, int | None]  # an input's name and its point; None where one error holds at every point
Part = tuple[Input, float]  # a line of a budget: an input and its sensitivity
_TOO_LARGE = Msg("the model is too large for Monte Carlo", "模型过大，无法进行蒙特卡洛验证")


class Budgets:
    """Of one session. `sheet` has its plain values."""

    def __init__(self, definition: Definition, session: Any, sheet: Sheet, entered: dict[str, Cells]) -> None:
        self._definition, self._session, self._sheet = definition, session, sheet
        self._sizes = {name: self._inputs(source) for name, source in definition.sources.items()}
        self._on: dict[str, list[Source]] = {}
        for source in definition.sources.values():
            self._on.setdefault(source.on, []).append(source)
        wanted = behind(definition.values, (name for name, r in definition.results.items() if r.kind != "spread"))
        values = [value for value in definition.values.values() if value.name in wanted]
        self._duals = Sheet(sheet.points, sheet.readings, sheet.work).fill(values, entered, self._unit_shift)

    # The inputs

    def _values_at(self, name: str, point: int) -> Sequence[Any]:
        cells, count = self._sheet.cells[name], self._sheet.readings
        return cells.elements[point * count : (point + 1) * count] if cells.level == READING else [cells.at(point)]

    def _inputs(self, source: Source) -> list[Input | None]:
        """The input at each point, or None where it cannot be had yet."""
        on = self._definition.values[source.on]
        points = range(self._sheet.points if on.level > JOB else 1)
        if source.of:
            return [
                size and Input(source.label, 0, size[0], on.unit, "normal", size[1])
                for size in self._type_a(source, points)
            ]
        if source.use:
            return self._of_standard(source, points)
        assert source.size
        sizes = self._sheet.of(source.size.tree)
        shape: Any = "rectangular" if source.type == "resolution" else source.type
        divisor = DIVISORS.get(shape, 1) * (2 if source.type == "resolution" else 1)
        return [
            None
            if sizes.at(p) is None
            else Input(source.label, 0, abs(sizes.at(p)) / divisor, on.unit, shape, source.dof)
            for p in points
        ]

    def _type_a(self, source: Source, points: range) -> list[tuple[float, float] | None]:
        """The standard uncertainty and degrees of freedom at each point."""
        if isinstance(source.of, tuple):
            return [_scatter(source, [[float(value) for value in source.of]], 1)] * len(points)
        cells = self._sheet.cells[source.of]
        if cells.level == POINT:
            return [_scatter(source, [cells.elements], len(cells.elements))] * len(points)
        series = [self._values_at(source.of, point) for point in range(self._sheet.points)]
        if source.type == "pooled":
            return [_scatter(source, series, self._sheet.readings)] * len(points)
        return [_scatter(source, [values], len(values)) for values in series]

    def _of_standard(self, source: Source, points: range) -> list[Input | None]:
        typed = getattr(self._session.setup, source.name)
        figures = Figures(float(typed) / 2, 0) if typed else registered(self._definition, self._session, source)
        inputs: list[Input | None] = []
        for point in points:
            values = self._values_at(source.on, point)
            if figures is None or None in values:
                inputs.append(None)
                continue
            absolute, relative, by_mpe = figures
            u, unit = absolute + relative * abs(mean(values)), self._definition.values[source.on].unit
            inputs.append(Input(source.label, 0, u, unit, "rectangular" if by_mpe else "normal", source.dof))
        return inputs

    def _key(self, source: Source, point: int) -> Key:
        return source.name, None if source.common else point

    def _scale(self, source: Source, point: int) -> float:
        """An error common to the points may have another size at each, so it is reckoned in units of u."""
        size = self._sizes[source.name][point]
        return (size.u if size else float("nan")) if source.common else 1

    def _unit_shift(self, name: str, point: int) -> list[Element]:
        return [Dual(0.0, {self._key(s, point): self._scale(s, point)}) for s in self._on.get(name, ())]

    # The budgets

    def of(self, result: Result, point: int, where: Words) -> Budget | None:
        """None while a value or an input is missing, or where the model has no derivative."""
        definition, value = self._definition, self._definition.values[result.name]
        outcome: Dual | None = self._duals.cells[result.name].at(point)
        if not isinstance(outcome, Dual):
            return None
        self._sheet.work.spend(3 * len(outcome.slopes))
        order = list(definition.sources)
        slopes: dict[Any, float] = outcome.slopes
        keys: list[Key] = sorted(slopes, key=lambda key: (order.index(key[0]), key[1] or 0))
        parts = self._parts(keys, slopes, point if value.level else None)
        if parts is None:
            return None
        inputs, label = [size for size, _ in parts], join((value.label, where), " · ")
        model = self._model(result.name, point, keys, inputs) if len(inputs) == len(keys) else _no_model
        found = with_slopes(label, value.unit, outcome.value, inputs, [slope for _, slope in parts], model)
        if not isfinite(found.u):
            return None
        least = self._sheet.of(result.capability.tree).at(point) if result.capability else 0
        return structs.replace(found, k=self._coverage_factor(found), least=abs(least or 0))

    def _parts(self, keys: list[Key], slopes: dict[Key, float], own_point: int | None) -> list[Part] | None:
        """The lines of a budget. Where they would be too many, each input has one for all its points."""
        found = [self._part(key, slopes[key], own_point, named=len(keys) <= MOST_LINES) for key in keys]
        parts = [part for part in found if part]
        if len(parts) < len(keys):
            return None
        if len(parts) <= MOST_LINES:
            return parts
        by_input = groupby(zip(keys, parts, strict=True), lambda pair: pair[0][0])
        return [_together([part for _, part in pairs]) for _, pairs in by_input]

    def _part(self, key: Key, slope: float, own_point: int | None, *, named: bool) -> Part | None:
        """One line of a budget. A common error is shown at its size at this point, or else at its largest."""
        name, point = key
        sizes = self._sizes[name]
        if point is not None:
            size = sizes[point]
            if named and size and point != own_point and len(sizes) > 1:
                size = structs.replace(size, label=Msg("{s}, point {n}", "{s}（第 {n} 点）", s=size.label, n=point + 1))
            return (size, slope) if size else None
        size = sizes[own_point] if own_point is not None and len(sizes) > 1 else None
        if not size or (slope and not size.u):
            size = max(filter(None, sizes), key=lambda other: other.u, default=None)
        if size is None:
            return None
        return size, slope / size.u if size.u else 0

    def _coverage_factor(self, found: Budget) -> float:
        wanted = self._definition.probability_pct
        return float(self._definition.k) if wanted is None else student.factor(float(wanted) / 100, found.dof)

    def _model(self, name: str, point: int, keys: list[Key], inputs: list[Input]) -> Model:
        """For Monte Carlo. Only what the inputs move is computed again, and only at this point if no other matters."""
        definition, sheet = self._definition, self._sheet

        def model(*draws: Element) -> Element:
            drawn: dict[Hashable, tuple[Element, float]] = {
                k: (d, i.u) for k, d, i in zip(keys, draws, inputs, strict=True)
            }
            moved, alone = _moved(definition, name)
            points = [point] if alone else list(range(sheet.points))

            def shift(value: str, position: int) -> list[Element]:
                here = points[position] if definition.values[value].level else 0
                pairs = ((s, drawn.get(self._key(s, here))) for s in self._on.get(value, ()))
                return [_scaled(*pair, self._scale(s, here)) if s.common else pair[0] for s, pair in pairs if pair]

            trials = Sheet(len(points), sheet.readings, _TrialWork(), on_arrays)
            still = behind(definition.values, [name])
            trials.cells = {other: self._at(sheet.cells[other], points) for other in still}
            trials.fill((definition.values[other] for other in moved), dict(trials.cells), shift)
            return trials.cells[name].at(points.index(point) if definition.values[name].level else 0)

        return model

    def _at(self, cells: Cells, points: list[int]) -> Cells:
        if cells.level == JOB:
            return cells
        size = self._sheet.readings if cells.level == READING else 1
        return Cells(cells.level, [element for p in points for element in cells.elements[p * size : (p + 1) * size]])


class _TrialWork(Work):
    def __init__(self) -> None:
        super().__init__(MAX_TRIAL_WORK)

    def spend(self, operations: int) -> None:
        try:
            super().spend(operations)
        except CalbenchError:
            raise CalbenchError(_TOO_LARGE) from None


def _no_model(*_: Element) -> Element:
    raise CalbenchError(_TOO_LARGE)


def _together(parts: list[Part]) -> Part:
    """One input's independent errors at several points, as one line that leaves u and ν_eff as they are."""
    if len(parts) == 1:
        return parts[0]
    contributions = [abs(size.u * slope) for size, slope in parts]
    total, u = hypot(*contributions), hypot(*(size.u for size, _ in parts)) / sqrt(len(parts))
    pairs = zip(contributions, (size.dof for size, _ in parts), strict=True)
    weight = sum((part / total) ** 4 / dof for part, dof in pairs if dof and part)
    first = parts[0][0]
    label = Msg("{s}, {n} points together", "{s}（{n} 点合成）", s=first.label, n=len(parts))
    return structs.replace(first, label=label, u=u, dof=1 / weight if weight else None), total / u if u else 0


def _scaled(draw: Element, drawn_u: float, wanted_u: float) -> Element:
    return draw if drawn_u in (wanted_u, 0) else draw * (wanted_u / drawn_u)


def _moved(definition: Definition, name: str) -> tuple[list[str], bool]:
    """The values between the inputs and a result, and whether each point's are independent of the other points'."""
    wanted, on = behind(definition.values, [name]), {source.on for source in definition.sources.values()}
    moved: list[str] = []
    alone = definition.values[name].level == POINT
    for value in definition.values.values():
        if value.name in wanted and (value.name in on or (value.formula and value.formula.names.intersection(moved))):
            moved.append(value.name)
            alone = alone and not value.across_points
    return moved, alone


def _scatter(source: Source, series: Sequence[Sequence[Any]], averaged: int) -> tuple[float, float] | None:
    """Of one series, or pooled over several of one length."""
    if not series or any(len(values) < 2 or None in values for values in series):
        return None
    count = len(series[0])
    if source.type == "range":
        deviation, dof = range_deviation(series[0]), RANGE_DOF.get(count, count - 1)
    else:
        deviation, dof = sqrt(mean([bessel(values) ** 2 for values in series])), len(series) * (count - 1)
    return deviation / sqrt(source.mean_of or averaged), dof
