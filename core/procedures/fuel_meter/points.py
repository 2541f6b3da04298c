"""The result at one flow point (7.3.4, 7.3.5)."""

from msgspec import Struct

from core.metrology.statistics import mean, range_deviation
from core.metrology.uncertainty import Budget
from core.procedures.evidence import completed
from core.procedures.fuel_meter.model import AT, LEAST_RUNS, FuelSession, Point
from core.procedures.fuel_meter.runs import counted_runs, named_flow, rejection, run_error, true_quantity
from core.procedures.fuel_meter.uncertainty import point_budget
from core.procedures.procedure import need, need_count
from core.results.evaluation import Evaluation, Figure


class PointResult(Struct, frozen=True):
    point: Point
    name: str
    errors: list[float]  # of the runs that count, in %
    quantity: float  # their mean true quantity
    budget: Budget | None

    @property
    def error(self) -> float:
        return mean(self.errors)

    @property
    def repeatability(self) -> float:
        return range_deviation(self.errors)  # (6)

    @property
    def figure(self) -> Figure:
        return Figure(self.error, self.budget.expanded if self.budget else None, self.name)


def point_errors(session: FuelSession, point: Point) -> list[float]:
    """The errors of the runs that count; none until they are enough for a result."""
    errors = [run_error(session, run) or 0 for run in counted_runs(session, point)]
    return errors if len(errors) > 1 and point.flow_per_h else []


def point_result(session: FuelSession, place: int, out: Evaluation) -> PointResult | None:
    """What the point still lacks is listed in `out`."""
    point, at = session.points[place], AT.points[place]
    need(session, out, at.flow_per_h)
    standing = [(n, run) for n, run in enumerate(point.runs) if not rejection(session, point, run)]
    whole = [run for n, run in standing if need(session, out, *session.run_readings(at.runs[n]))]
    need_count(session, out, at.runs, point.run_count or LEAST_RUNS, whole)
    errors = point_errors(session, point)
    if not errors:
        return None
    quantity = mean([true_quantity(session, run) or 0 for run in counted_runs(session, point)])
    found = point_budget(session, point, errors, quantity)
    return PointResult(point, named_flow(session, point), errors, quantity, found and completed(session, out, found))
