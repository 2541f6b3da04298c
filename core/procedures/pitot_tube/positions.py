"""One position at one speed (7.3.1 to 7.3.4)."""

from collections.abc import Sequence
from decimal import Decimal
from math import cos, radians, sqrt

from msgspec import Struct

from core.base.i18n import Msg
from core.metrology.statistics import error_pct, mean, range_deviation, worst
from core.metrology.uncertainty import normal, relative_scatter
from core.procedures.pitot_tube.budget import Sources, Term, of_error
from core.procedures.pitot_tube.model import THREE, Position, Setup

_TUBE = Msg("Repeatability of the tube", "被校皮托管重复性")
_REFERENCE = Msg("Repeatability of the reference", "标准器重复性")
_CERTIFICATE = Msg("Reference's certificate", "标准器溯源证书")


class Measured(Struct, frozen=True):
    """With a reading of zero or less it has no coefficient; if that is the reference's, no error either."""

    position: Position
    angles: tuple[float, float]
    steepness: float
    tube: list[float]  # m/s, with K₀
    reference: list[float]  # m/s along the tunnel, before the cosines
    error: float | None = None
    coefficient: float | None = None
    repeatability: float | None = None
    terms: Sequence[Term] = ()  # the scatter of the tube and of the reference come first
    expanded: float | None = None  # relative, in %

    @property
    def error_expanded(self) -> float | None:
        return of_error(self.expanded, self.error or 0)

    @property
    def where(self) -> str:
        return f"{self.position.pitch_deg:f}°/{self.position.yaw_deg:f}°"


def velocities(coefficient: Decimal, pressures_pa: Sequence[Decimal], density: float) -> list[float]:
    """(2). A pressure of zero or less shows no velocity."""
    return [float(coefficient) * sqrt(2 * max(float(pressure), 0) / density) for pressure in pressures_pa]


def measure(setup: Setup, position: Position, density: float, sources: Sources) -> Measured | None:
    """None while something that it needs is absent."""
    reference = [float(speed) for speed in position.reference_m_s]
    if position.reference_pa and setup.reference_coefficient:
        reference = velocities(setup.reference_coefficient, position.reference_pa, density)
    if not setup.coefficient or not THREE <= len(position.tube_pa) == len(reference):
        return None
    tube = velocities(setup.coefficient, position.tube_pa, density)
    pitch, yaw = angles = float(position.pitch_deg), float(position.yaw_deg)
    readings = (position, angles, max(abs(pitch), abs(yaw)), tube, reference)
    if min(reference) <= 0:
        return Measured(*readings)
    axial = [v * cos(radians(pitch)) * cos(radians(yaw)) for v in reference]  # (4), (5)
    error = worst(map(error_pct, tube, axial))  # (9)
    if min(tube) <= 0:
        return Measured(*readings, error)
    coefficient = float(setup.coefficient) * mean(axial) / mean(tube)  # (7)
    repeatability = 100 * range_deviation(tube) / mean(tube)  # (11)
    if not setup.reference_u_rel_pct or not setup.reference_k:
        return Measured(*readings, error, coefficient, repeatability)
    terms = [
        Term(relative_scatter(_TUBE, tube), 1),
        Term(relative_scatter(_REFERENCE, reference), -1),
        Term(normal(_CERTIFICATE, setup.reference_u_rel_pct / setup.reference_k, "%"), -1),
        *sources.tube_gauge.terms(mean(position.tube_pa)),
        *sources.angles(angles),
    ]
    if position.reference_pa:  # both velocities have the same ρ, which cancels
        terms += sources.reference_gauge.terms(mean(position.reference_pa), -1)
    else:
        terms += [*(Term(step, -100 / mean(reference)) for step in sources.laser), *sources.air]
    return Measured(*readings, error, coefficient, repeatability, terms, sources.expanded(terms))
