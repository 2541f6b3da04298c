"""The statistics that all four specifications share."""

from collections.abc import Iterable, Sequence
from decimal import Decimal
from math import fsum, sqrt

from core.metrology.rounding import Real

RANGE_COEFFICIENTS = dict(enumerate((1.13, 1.69, 2.06, 2.33, 2.53, 2.70, 2.85, 2.97, 3.08), start=2))
RANGE_DOF = dict(enumerate((0.9, 1.8, 2.7, 3.6, 4.5, 5.3, 6.0, 6.8), start=2))  # JJF 1059.1, table 1


def mean(values: Sequence[Real]) -> float:
    return fsum(values) / len(values)


def extent(values: Sequence[Real]) -> float:
    """Largest minus smallest, exact for readings: 80.40 − 79.60 is 0.8."""
    ordered = sorted(values)
    return float(ordered[-1] - ordered[0])  # type: ignore[operator]


def bessel(values: Sequence[Real]) -> float:
    centre = mean(values)
    return sqrt(fsum((float(v) - centre) ** 2 for v in values) / (len(values) - 1)) if extent(values) else 0.0


def range_deviation(values: Sequence[Real]) -> float:
    """Standard deviation by the range method; by Bessel above ten values, where the coefficients end."""
    coefficient = RANGE_COEFFICIENTS.get(len(values))
    return extent(values) / coefficient if coefficient else bessel(values)


def type_a(values: Sequence[Real]) -> float:
    """Standard uncertainty of the mean: by range below ten values, by Bessel from ten."""
    return (range_deviation(values) if len(values) < 10 else bessel(values)) / sqrt(len(values))


def type_a_dof(count: int) -> float:
    """The degrees of freedom of `type_a` on so many values."""
    return RANGE_DOF.get(count, count - 1)


def type_a_pct(values: Sequence[Real]) -> float:
    return 100 * type_a(values) / mean(values)


def last_digit(readings: Iterable[Decimal]) -> Decimal:
    """The step of the finest place that any of them is written to: 0.01 for 0.50 and 0.5."""
    return min(Decimal(1).scaleb(min(int(reading.as_tuple().exponent), 0)) for reading in readings)


def error_pct(indicated: Real, true: Real) -> float:
    return 100 * (float(indicated) - float(true)) / float(true)


def worst(values: Iterable[float]) -> float:
    """The largest magnitude, with its sign."""
    return max(values, key=abs)
