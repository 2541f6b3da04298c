"""The tables and the plot of a session by its definition."""

from decimal import Decimal
from typing import Any, NamedTuple

from core.base.i18n import Msg, Words
from core.metrology.rounding import against, fixed, places_for, significant, within
from core.metrology.statistics import last_digit
from core.metrology.uncertainty import Budget
from core.own_procedures.computing import Sheet, nominals
from core.own_procedures.definition import JOB, NOMINAL, POINT, READING, Definition, Value, behind
from core.own_procedures.model import path
from core.own_procedures.stating import limit_shown, without_u
from core.own_procedures.steps import POINT_NUMBER, TURN, turn_name
from core.record.tree import get, leaves
from core.results.evaluation import (
    OUTCOMES,
    Column,
    Evaluation,
    Figure,
    Plot,
    Series,
    Table,
    quantities,
    show_error,
)

_RESULTS = Msg("Results at each point", "各校准点的结果")
_ROLES = {"error": "error", "value": "measured", "spread": ""}
_OUTCOME = Column(Msg("Outcome", "符合情况"))


class Found(NamedTuple):
    """A result at one point, or that of the job."""

    value: float | None
    budget: Budget | None
    limit: float | None
    where: Words
    k: str = ""  # where it comes from Student's t

    @property
    def figure(self) -> Figure:
        budget = self.budget
        return Figure(self.value or 0.0, budget.expanded if budget else None, self.where, self.limit, self.k)


class Tables:
    def __init__(
        self, definition: Definition, session: Any, sheet: Sheet, found: dict[str, list[Found]], out: Evaluation
    ) -> None:
        self._definition, self._session, self._sheet, self._found, self._out = definition, session, sheet, found, out
        self._plan = nominals(definition, session)
        self._places = self._places_by_unit()

    def add_all(self) -> None:
        definition = self._definition
        at_points = tuple(name for name in definition.results if definition.values[name].level == POINT)
        # With no nominal value, only what was entered at a point tells the customer which it was.
        named = () if NOMINAL in definition.values else tuple(value.name for value in definition.entered(POINT))
        usual = [(_RESULTS, (*named, *at_points))] if at_points and self._sheet.points > 1 else []
        self._out.tables += [
            self._of_points(title, names, certificate=True) for title, names in definition.tables or usual
        ]
        self._out.tables.append(self._of_readings())
        for level, title in (
            (POINT, Msg("Values at each point", "各校准点的量")),
            (JOB, Msg("Intermediate values", "中间量")),
        ):
            values = [v for v in self._shown(level) if v.formula or (v.field and level == POINT)]
            if values:
                self._out.tables.append(self._of_points(title, tuple(v.name for v in values), certificate=False))
        self._out.tables[:] = [table for table in self._out.tables if table.rows]
        self._plot()

    def _shown(self, level: int) -> list[Value]:
        values = self._definition.values.values()
        return [v for v in values if v.level == level and v.shown and v.name not in self._definition.results]

    def _places_by_unit(self) -> dict[str, int]:
        """A computed value gets one place more than the readings in its unit."""
        read: dict[str, list[Decimal]] = {}
        for value in (*self._definition.entered(POINT), *self._definition.entered(READING)):
            stored = (getattr(point, value.name) for point in self._session.points)
            read.setdefault(value.unit, []).extend(leaf for entry in stored for _, leaf in leaves(entry))
        return {unit: 1 - last_digit(values).adjusted() for unit, values in read.items() if values and unit}

    def _cell(self, value: Value, point: int, reading: int = 0) -> str:
        if value.name == NOMINAL:
            return "" if self._plan[point] is None else f"{self._plan[point]:f}"
        if value.field:
            place = path(value.name, value.level, point)
            stored = get(self._session, (*place, reading) if value.level == READING else place)
            stored = value.field.default if stored is None and value.level == JOB else stored
            return "" if stored is None else f"{stored:f}"
        cells = self._sheet.cells[value.name]
        element = cells.elements[point * self._sheet.readings + reading] if value.level == READING else cells.at(point)
        if element is None:
            return ""
        if value.level > JOB and value.unit in self._places:
            return fixed(element, self._places[value.unit])
        places = max(places_for(element, 7), self._places.get(value.unit, 0))
        return f"{Decimal(fixed(element, places)).normalize():f}"

    def _first_column(self) -> tuple[Column, list[str]]:
        if nominal := self._definition.values.get(NOMINAL):
            return Column(nominal.label, nominal.unit), [self._cell(nominal, p) for p in range(len(self._plan))]
        return Column(POINT_NUMBER), [str(point + 1) for point in range(len(self._plan))]

    def _of_readings(self) -> Table:
        values, (first, heads) = self._shown(READING), self._first_column()
        rows: list[tuple[Words, ...]] = []
        for point, head in enumerate(heads):
            for reading in range(self._sheet.readings):
                cells = [self._cell(value, point, reading) for value in values]
                if any(cells):
                    rows.append((head, turn_name(self._definition, reading), *cells))
        columns = (first, Column(TURN), *(Column(value.label, value.unit) for value in values))
        start = 1 if self._plan == [None] else 0  # the only point needs no number
        return Table(Msg("Readings", "读数"), columns[start:], [row[start:] for row in rows])

    def _of_points(self, title: Msg, names: tuple[str, ...], *, certificate: bool) -> Table:
        values = [self._definition.values[name] for name in names if name != NOMINAL]
        if all(value.level == JOB and value.name not in self._found for value in values):
            return quantities(title, [(v.label, self._cell(v, 0), v.unit) for v in values], certificate=certificate)
        first, heads = self._first_column()
        columns: list[tuple[Column, list[Words]]] = [(first, [*heads])]
        for value in values:
            if value.name in self._found:
                columns += self._of_result(value, len(columns))
            else:
                column = Column(value.label, value.unit, role=self._role(value))
                columns.append((column, [self._cell(value, p) for p in range(len(heads))]))
        rows = [row for row in zip(*(cells for _, cells in columns), strict=True) if any(row[1:])]
        return Table(title, tuple(column for column, _ in columns), rows, certificate)

    def _role(self, value: Value) -> str:
        """Whether it comes from the standard's readings alone, or from the instrument's alone."""
        values = self._definition.values
        read = {name for name in behind(values, [value.name]) if values[name].field and values[name].level > JOB}
        of_standards = {source.on for source in self._definition.sources.values() if source.use}
        if len(read) != 1 or not of_standards or values[min(read)].unit != value.unit:
            return ""
        return "reference" if read <= of_standards else "measured"

    def _of_result(self, value: Value, place: int) -> list[tuple[Column, list[Words]]]:
        """Its value, then as they apply its U, k, limit and outcome."""
        result, out = self._definition.results[value.name], self._out
        found = self._found[value.name] * (1 if value.level else len(self._plan))
        figures = [None if at.value is None else at.figure for at in found]
        spread = result.kind == "spread"

        def column(head: Column, cell: Any) -> tuple[Column, list[Words]]:
            return head, [(figure and cell(figure)) or "" for figure in figures]

        def shown(figure: Figure) -> str:
            if not spread and not figure.expanded:
                return without_u(figure.value, figure.limit)
            if spread:  # to the places of the worst, which the list of results shows
                worst = max(abs(other.value) for other in figures if other)
                return against(figure.value, places_for(worst), figure.limit)
            return show_error(figure.value, figure.expanded, figure.limit)

        def outcome(figure: Figure) -> Words:
            if figure.limit is None:
                return ""
            return OUTCOMES[within(figure.value, figure.limit)] if spread else out.outcome(figure, None)

        columns = [column(Column(value.label, value.unit, role=_ROLES[result.kind]), shown)]
        if not spread:
            label = f"U (k = {out.coverage_factor})" if out.coverage_factor else "U"
            columns.append(column(Column(label, value.unit, place), lambda f: f.expanded and significant(f.expanded)))
        if not spread and not out.coverage_factor:
            columns.append(column(Column("k", coverage_of=place), lambda f: f.k))
        if result.limit and len({at.limit for at in found}) > 1:
            head = Column(Msg("Limit", "限值"), value.unit)
            columns.append(column(head, lambda f: f.limit is not None and limit_shown(f.limit, shown(f))))
        return [*columns, column(_OUTCOME, outcome)] if result.limit else columns

    def _plot(self) -> None:
        definition, nominal = self._definition, self._definition.values.get(NOMINAL)
        errors = [v for v in definition.values.values() if v.level == POINT and v.name in definition.results]
        errors = [value for value in errors if definition.results[value.name].kind == "error"]
        if not nominal or not errors:
            return
        alike = [value for value in errors if value.unit == errors[0].unit][:3]
        series = []
        for value in alike:
            pairs = zip(self._plan, self._found[value.name], strict=True)
            series.append(
                Series(
                    value.label,
                    sorted((float(x), at.value) for x, at in pairs if x is not None and at.value is not None),
                )
            )
        limits = {at.limit for value in alike for at in self._found[value.name]}
        limit = limits.pop() if len(limits) == 1 else None
        if len({x for x, _ in series[0].points}) > 1:
            y = Column(alike[0].label if len(alike) == 1 else Msg("Error", "误差"), alike[0].unit)
            self._out.plots.append(
                Plot(
                    self._definition.tables[0][0] if self._definition.tables else _RESULTS,
                    Column(nominal.label, nominal.unit),
                    y,
                    tuple(series),
                    (-limit, limit) if limit else (),
                )
            )
