"""The points of flow and of concentration (7.3.3, 7.3.4), and which of them occur together."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from msgspec import Struct

from core.base.i18n import Words, ranged
from core.metrology.statistics import error_pct, mean
from core.procedures.emission_source.basis import conversion
from core.procedures.emission_source.model import AT, READINGS, EmissionSession, Numbers
from core.procedures.evidence import NOMINAL_TOLERANCE
from core.procedures.procedure import need_count
from core.record.places import Place, value_at
from core.results.evaluation import Evaluation

FLOW_POINTS, CONCENTRATION_POINTS = 3, 2


class Point(Struct, frozen=True):
    number: int
    standard: Numbers
    indicated: Numbers  # empty until they are all there
    factor: float | None = 1.0  # from the standard's basis to the facility's, if that is known

    @property
    def true(self) -> float:
        return mean(self.standard) * (self.factor or 1)

    @property
    def delivers(self) -> bool:
        return self.true > 0

    @property
    def level(self) -> float:
        """Where it was set. If nothing came out, only the indication tells."""
        return self.true if self.delivers or not self.indicated else mean(self.indicated)

    @property
    def error(self) -> float | None:
        return error_pct(mean(self.indicated), self.true) if self.indicated and self.delivers and self.factor else None


def flow_levels(session: EmissionSession) -> list[tuple[Words, Decimal | None, Decimal]]:
    """The three flows of 7.3.3: name, target, and relative tolerance."""
    low, high = session.setup.flow_min_l_min, session.setup.flow_max_l_min
    return [
        ("1.1 Q_min", low and low * Decimal("1.1"), NOMINAL_TOLERANCE),
        (ranged("(0.4~0.6) Q_max"), high and high / 2, Decimal("0.2")),
        ("0.9 Q_max", high and high * Decimal("0.9"), NOMINAL_TOLERANCE),
    ]


def flow_points(session: EmissionSession, out: Evaluation) -> list[Point]:
    at = AT.flow_points
    need_count(session, out, at, FLOW_POINTS)
    lists = [(at[n].standard_l_min, at[n].indicated_l_min) for n in range(len(session.flow_points))]
    return _points(session, out, lists, conversion(session))


def concentration_points(session: EmissionSession, out: Evaluation) -> list[Point]:
    at = AT.concentration_points
    need_count(session, out, at, CONCENTRATION_POINTS)
    lists = [(at[n].standard_pct, at[n].indicated_pct) for n in range(len(session.concentration_points))]
    return _points(session, out, lists, 1.0)


def _points(
    session: EmissionSession, out: Evaluation, lists: Sequence[tuple[Place, Place]], factor: float | None
) -> list[Point]:
    """Each point that has all the standard's readings."""

    def whole(readings: Place) -> Numbers:
        return tuple(value_at(session, readings)) if need_count(session, out, readings, READINGS) else ()

    points = [Point(n, whole(standard), whole(indicated), factor) for n, (standard, indicated) in enumerate(lists, 1)]
    return [point for point in points if point.standard]


def occurring_together(flows: Sequence[Point], gases: Sequence[Point]) -> Iterator[tuple[Point, Point]]:
    """The lowest flow with the first concentration, the highest with the last, and a flow between with each."""
    levels = [flow.level for flow in flows]
    for flow in flows:
        partners = gases
        if min(levels) < max(levels) and flow.level in (min(levels), max(levels)):
            partners = gases[:1] if flow.level == min(levels) else gases[-1:]
        yield from ((flow, gas) for gas in partners if flow.delivers and gas.delivers)
