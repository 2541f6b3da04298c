"""The geometry of the test duct (table 7)."""

from decimal import Decimal
from math import pi

from core.metrology.rounding import fixed, significant
from core.procedures.pitot_tube.model import TRAVERSE_POINTS, Duct


def sizes(duct: Duct) -> list[Decimal]:
    """The diameter, or the two sides; nothing while one is absent."""
    if duct.shape == "round" and duct.diameter_m:
        return [duct.diameter_m]
    if duct.shape == "rectangular" and duct.width_m and duct.height_m:
        return [duct.width_m, duct.height_m]
    return []


def depths_mm(duct: Duct) -> list[str]:
    """Where each point of a traverse lies, from the port or from the two walls."""
    return [
        " : ".join(
            fixed(1000 * size * Decimal(fraction), 0)
            for size, fraction in zip(sorted(sizes(duct), reverse=True), point, strict=False)
        )
        for point in TRAVERSE_POINTS.get(duct.shape, ())
    ]


def area_and_hydraulic_diameter(duct: Duct) -> tuple[float, float]:
    a, b = float(sizes(duct)[0]), float(sizes(duct)[-1])
    return (pi * a * a / 4, a) if duct.shape == "round" else (a * b, 2 * a * b / (a + b))


def mean_velocity(duct: Duct, flow_m3_h: Decimal | None) -> Decimal | None:
    """What a traverse should find on average."""
    if not flow_m3_h or not sizes(duct):
        return None
    return Decimal(significant(float(flow_m3_h) / 3600 / area_and_hydraulic_diameter(duct)[0], 3))
