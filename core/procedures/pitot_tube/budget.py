"""The uncertainty of the tube's velocity over the true one, whose relative U is that of K too.

A session has hundreds of positions, so each gets only a list of terms. A whole budget is made for the few printed.
"""

from collections.abc import Iterator, Sequence
from math import hypot, log, prod, radians, tan
from typing import Any, NamedTuple

from core.base.i18n import Msg
from core.metrology.air import moist_air_density
from core.metrology.uncertainty import COVERAGE_FACTOR, Budget, Input, budget, normal, rectangular
from core.procedures.evidence import completed, laboratory_inputs, no_better_than_capability
from core.procedures.pitot_tube.model import AT, PitotSession
from core.record.fields import Num
from core.record.places import Place, field_of, value_at
from core.record.standards import registered
from core.results.evaluation import Evaluation

_ANGLES = (Msg("Positioner, pitch", "坐标架俯仰角"), Msg("Positioner, yaw", "坐标架偏航角"))


class Term(NamedTuple):
    input: Input
    slope: float  # by how many % the ratio moves with one unit of the input


def figure(session: PitotSession, place: Place) -> Num:
    """A figure of the equipment: as entered, or else from the record's standards, where a typed record has it."""
    field = field_of(place)
    entered: Num = value_at(session, place)
    return entered or (registered(session.standards, *field.standard, field.unit) if field.standard else None)


def _bounded(session: PitotSession, place: Place, share: float = 1) -> list[Input]:
    """The input for an MPE, or with a `share` of a half for a resolution; none if it is not given."""
    field, given = field_of(place), figure(session, place)
    return [rectangular(field.label, float(given) * share, field.unit)] if given else []


def resolution(session: PitotSession, place: Place) -> list[Input]:
    return _bounded(session, place, 0.5)


class Gauge:
    """A differential gauge. Velocity goes as √Δp (2), so half of its relative error comes through."""

    def __init__(self, session: PitotSession, step: Place, mpe_pa: Place, mpe_pct: Place) -> None:
        self._resolution, self._label = resolution(session, step), field_of(mpe_pa).label
        self._fixed, self._relative = (float(figure(session, place) or 0) for place in (mpe_pa, mpe_pct))

    def terms(self, pressure_pa: float, sign: int = 1) -> list[Term]:
        mpe = self._fixed + self._relative * pressure_pa / 100
        inputs = [*self._resolution, rectangular(self._label, mpe, "Pa")] if mpe else self._resolution
        return [Term(item, sign * 50 / pressure_pa) for item in inputs]


def _air_terms(session: PitotSession) -> Iterator[Term]:
    """The tube's velocity goes as 1/√ρ (2). The slopes of ρ are those of CIPM-2007 in this room."""
    room, at = session.environment, AT.auxiliary
    if stated := session.auxiliary.density_u_rel_pct:
        yield Term(normal(Msg("Air density", "空气密度"), stated / 2, "%"), -0.5)
        return
    pressure = room.pressure_pa()
    if room.temperature_c is None or room.humidity_pct is None or pressure is None:
        return
    celsius, humidity, step = float(room.temperature_c), float(room.humidity_pct), 0.01
    sources = (
        ([*_bounded(session, at.thermometer_mpe_c), *resolution(session, at.thermometer_resolution_c)], (step, 0, 0)),
        (_bounded(session, at.hygrometer_mpe_pct), (0, step, 0)),
        (_bounded(session, at.barometer_mpe_pct), (0, 0, step * pressure / 100)),
    )
    for inputs, (dt, dh, dp) in sources:
        above, below = (moist_air_density(celsius + s * dt, humidity + s * dh, pressure + s * dp) for s in (1, -1))
        yield from (Term(item, -50 * log(above / below) / (2 * step)) for item in inputs)


class Sources:
    """What the equipment and the laboratory add, looked up once for all the positions."""

    def __init__(self, session: PitotSession, out: Evaluation) -> None:
        at = AT.auxiliary
        self._session, self._out = session, out
        self.tube_gauge = Gauge(session, at.gauge_resolution_pa, at.gauge_mpe_pa, at.gauge_mpe_pct)
        self.reference_gauge = Gauge(session, at.reference_resolution_pa, at.reference_mpe_pa, at.reference_mpe_pct)
        self.laser = resolution(session, at.laser_resolution_m_s)
        self.air = list(_air_terms(session))
        angle = figure(session, at.angle_mpe_deg)
        self._positioner = [rectangular(label, angle, "°") for label in _ANGLES] if angle else []
        self._own = hypot(*(item.u for item in laboratory_inputs(session)))

    def angles(self, pitch_and_yaw: tuple[float, float]) -> list[Term]:
        """The reference is multiplied by each angle's cosine (4), (5)."""
        pairs = zip(self._positioner, pitch_and_yaw, strict=False)
        return [Term(item, 100 * tan(radians(angle)) * radians(1)) for item, angle in pairs if angle]

    def expanded(self, terms: Sequence[Term]) -> float:
        """The relative U in %, as `budget` would give it."""
        u = hypot(self._own, *[item.u * slope for item, slope in terms])
        return no_better_than_capability(self._session, self._out, COVERAGE_FACTOR * u)

    def budget(self, label: Msg, terms: Sequence[Term]) -> Budget:
        def model(*errors: Any) -> Any:
            return 100 * (prod(1 + term.slope * error / 100 for term, error in zip(terms, errors, strict=True)) - 1)

        return completed(self._session, self._out, budget(label, "%", model, [term.input for term in terms]))


def of_error(relative_pct: float | None, error_pct: float) -> float | None:
    """The U of an error: 1 + E/100 is the ratio whose relative U this is."""
    return relative_pct and relative_pct * abs(1 + error_pct / 100)


def of_value(relative_pct: float | None, value: float) -> float | None:
    return relative_pct and value * relative_pct / 100
