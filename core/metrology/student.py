"""Student's t, for coverage probabilities and factors. SciPy would treble the install and the start for these two."""

from functools import lru_cache
from math import atan, cos, pi, sin, sqrt

_NEARLY_NORMAL = 200


def whole(dof: float) -> int:
    """Effective degrees of freedom are cut to the next lower whole number (JCGM 100, G.4.1)."""
    return max(int(dof + 1e-9), 1)


def probability(k: float, dof: int) -> float:
    """The probability that |t| ≤ k, by the finite series of Abramowitz and Stegun, 26.7.3 and 26.7.4."""
    angle = atan(k / sqrt(dof))
    odd = dof % 2
    term, series = cos(angle) ** odd, 0.0
    for power in range(odd, dof - 1, 2):
        series += term
        term *= cos(angle) ** 2 * (power + 1) / (power + 2)
    return 2 / pi * (angle + sin(angle) * series) if odd else sin(angle) * series


def factor(wanted: float, dof: float | None) -> float:
    """The k that covers the probability `wanted`."""

    return _factor(wanted, None if dof is None else whole(dof))


@lru_cache(maxsize=1024)
def _factor(wanted: float, count: int | None) -> float:
    from statistics import NormalDist  # 2 ms of every start, for what only a laboratory's own procedures ask

    z = NormalDist().inv_cdf((1 + wanted) / 2)
    if count is None:
        return z
    if count > _NEARLY_NORMAL:  # 26.7.5
        return z + (z**3 + z) / (4 * count) + (5 * z**5 + 16 * z**3 + 3 * z) / (96 * count**2)
    low, high = z, 1e4
    while high - low > 1e-9:
        middle = (low + high) / 2
        low, high = (middle, high) if probability(middle, count) < wanted else (low, middle)
    return high
