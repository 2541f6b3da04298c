"""First-order uncertainty budgets (JJF 1059.1). The Monte Carlo check runs the same model on the same inputs."""

from collections.abc import Callable, Sequence
from math import hypot, sqrt
from typing import Any, Literal

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.metrology.rounding import Real

COVERAGE_FACTOR = 2

Distribution = Literal["normal", "rectangular", "triangular"]
DISTRIBUTIONS: dict[Distribution, Msg] = {
    "normal": Msg("normal", "正态"),
    "rectangular": Msg("rectangular", "均匀"),
    "triangular": Msg("triangular", "三角"),
}
DIVISORS: dict[Distribution, float] = {"rectangular": sqrt(3), "triangular": sqrt(6)}

Model = Callable[..., Any]
"""The measurand from its inputs, in plain arithmetic, so that floats, complex numbers and arrays all pass through."""


class Input(Struct, frozen=True):
    label: Words
    value: float
    u: float
    unit: str
    distribution: Distribution


def normal(label: Words, u: Real, unit: str = "%", value: float = 0) -> Input:
    return Input(label, value, float(u), unit, "normal")


def rectangular(label: Words, half_width: Real, unit: str = "%") -> Input:
    return Input(label, 0, abs(float(half_width)) / DIVISORS["rectangular"], unit, "rectangular")


def triangular(label: Words, half_width: Real, unit: str = "%") -> Input:
    """Also the difference of two equal rectangular errors, each of half this width."""
    return Input(label, 0, float(half_width) / DIVISORS["triangular"], unit, "triangular")


class Component(Struct, frozen=True):
    input: Input
    sensitivity: float
    contribution: float  # |c·u|, in the measurand's unit
    share_pct: float  # of the combined variance


class Budget(Struct, frozen=True):
    """The budget of one measurand, in %."""

    label: Msg
    model: Model
    value: float
    u: float
    components: tuple[Component, ...]

    @property
    def expanded(self) -> float:
        return COVERAGE_FACTOR * self.u


def budget(label: Msg, model: Model, inputs: Sequence[Input]) -> Budget:
    values = [item.value for item in inputs]
    step = 1e-20  # a complex step gives each derivative to full precision, with no difference of near numbers
    slopes = [model(*values[:n], v + step * 1j, *values[n + 1 :]).imag / step for n, v in enumerate(values)]
    parts = [abs(slope * item.u) for slope, item in zip(slopes, inputs, strict=True)]
    u = hypot(*parts)
    components = tuple(
        Component(item, slope, part, 100 * (part / u) ** 2 if u else 0)
        for item, slope, part in zip(inputs, slopes, parts, strict=True)
    )
    return Budget(label, model, model(*values), u, components)


def ratio_budget(label: Msg, value: float, above: Sequence[Input], below: Sequence[Input] = ()) -> Budget:
    """The budget of a product and quotient whose inputs are relative errors in %, laid about `value`."""

    def model(*errors: Any) -> Any:
        ratio = 1
        for n, error in enumerate(errors):
            ratio = ratio * (1 + error / 100) if n < len(above) else ratio / (1 + error / 100)
        return value + 100 * (ratio - 1)

    return budget(label, model, (*above, *below))
