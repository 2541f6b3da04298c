"""Properties of the gases, from annexes B to F. The two CSV files are the printed tables, misprints included."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import cache
from pkgutil import get_data
from typing import Any

STANDARD_PRESSURE_PA = 101325.0
NITROGEN, OXYGEN, WATER = 28.0134, 31.9988, 18.01528  # kg/kmol, F.1
# Summation factors at 20 °C, F.2. D.4 prints the first two the other way round.
S_NITROGEN, S_OXYGEN, S_WATER = 0.0156, 0.0265, 0.2419
_ANNEX_C_MISPRINTS = {8.1: 1080.0, 26.8: 3525.0}
SATURATION_RANGE_C = (0, 40.9)


def _relative_density(molar_mass: float, summation: float, oxygen: Any, pressure_pa: float) -> Any:
    air_mass = oxygen * OXYGEN + (1 - oxygen) * NITROGEN  # (D.2)
    air_summation = oxygen * S_OXYGEN + (1 - oxygen) * S_NITROGEN
    pressure = pressure_pa / STANDARD_PRESSURE_PA
    return molar_mass / air_mass * (1 - pressure * air_summation**2) / (1 - pressure * summation**2)  # (D.3)


def nitrogen_relative_density(oxygen: Any, pressure_pa: float) -> Any:
    """Annex D. `oxygen` may be an array, as in the Monte Carlo check."""
    return _relative_density(NITROGEN, S_NITROGEN, oxygen, pressure_pa)


def vapour_by_formula(oxygen: float, pressure_pa: float) -> float:
    """Annex E, which lies 0.021 to 0.026 above annex B."""
    return float(_relative_density(WATER, S_WATER, oxygen, pressure_pa))


def _table(name: str) -> list[tuple[float, ...]]:
    lines = (get_data(__package__, name) or b"").decode().splitlines()[1:]
    return [tuple(map(float, line.split(","))) for line in lines]


def _linear(xs: Sequence[float], ys: Sequence[float], x: float) -> float:
    """Interpolate; beyond an end, carry the last segment on."""
    n = min(max(bisect_right(xs, x), 1), len(xs) - 1)
    return ys[n - 1] + (ys[n] - ys[n - 1]) * (x - xs[n - 1]) / (xs[n] - xs[n - 1])


@cache
def _annex_b() -> tuple[list[float], list[float], list[list[float]]]:
    cells = {(oxygen, hpa): value for oxygen, hpa, value in _table("annex-b.csv")}
    fractions, pressures = (sorted({key[axis] for key in cells}) for axis in (0, 1))
    return fractions, pressures, [[cells[oxygen, hpa] for hpa in pressures] for oxygen in fractions]


def vapour_by_table(oxygen: float, pressure_pa: float) -> float:
    fractions, pressures, rows = _annex_b()
    return _linear(fractions, [_linear(pressures, row, pressure_pa / 100) for row in rows], oxygen)


@cache
def _annex_c() -> tuple[list[float], list[float]]:
    rows = _table("annex-c.csv")
    return [t for t, _ in rows], [_ANNEX_C_MISPRINTS.get(t, pa) for t, pa in rows]


def saturation_pressure(temperature_c: float) -> float:
    return _linear(*_annex_c(), temperature_c)
