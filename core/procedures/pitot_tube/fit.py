"""A least-squares polynomial K(pitch, yaw), with no symmetry assumed."""

from collections.abc import Sequence

from msgspec import Struct

SCALE_DEG = 45  # the variables are angle/45°, which keeps the system well conditioned


class Fit(Struct, frozen=True):
    powers: list[tuple[int, int]]  # of pitch and of yaw
    coefficients: list[float]
    residuals_pct: list[float]


def fit(angles: Sequence[tuple[float, float]], values: Sequence[float], degree: int) -> Fit:
    """The positions lie on four lines, so from degree 4 some terms repeat earlier ones; those are dropped."""
    import numpy as np

    x, y = (np.array(axis) / SCALE_DEG for axis in zip(*angles, strict=True))
    powers: list[tuple[int, int]] = []
    for term in ((total - j, j) for total in range(degree + 1) for j in range(total + 1)):
        if np.linalg.matrix_rank(np.column_stack([x**i * y**j for i, j in (*powers, term)])) > len(powers):
            powers.append(term)
    design, measured = np.column_stack([x**i * y**j for i, j in powers]), np.array(values)
    coefficients = np.linalg.lstsq(design, measured, rcond=None)[0]
    return Fit(powers, coefficients.tolist(), (100 * (design @ coefficients - measured) / measured).tolist())


def term_name(power: tuple[int, int]) -> str:
    raised = (f"{symbol}{' ²³⁴⁵⁶⁷⁸'[n - 1]}".strip() for symbol, n in zip("xy", power, strict=True) if n)
    return "".join(raised) or "1"
