"""First-order uncertainty budgets (JJF 1059.1). The Monte Carlo check runs the same model on the same inputs."""

from collections.abc import Callable, Sequence
from math import hypot, sqrt
from typing import Any, Literal

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.metrology.rounding import Real
from core.metrology.statistics import mean, type_a, type_a_dof, type_a_pct

COVERAGE_FACTOR = 2

Distribution = Literal["normal", "rectangular", "triangular", "arcsine"]
DISTRIBUTIONS: dict[Distribution, Msg] = {
    "normal": Msg("normal", "正态"),
    "rectangular": Msg("rectangular", "均匀"),
    "triangular": Msg("triangular", "三角"),
    "arcsine": Msg("arcsine", "反正弦"),
}
DIVISORS: dict[Distribution, float] = {"rectangular": sqrt(3), "triangular": sqrt(6), "arcsine": sqrt(2)}

Model = Callable[..., Any]
"""The measurand from its inputs, in plain arithmetic, so that floats, complex numbers and arrays all pass through."""


class Input(Struct, frozen=True):
    label: Words
    value: float
    u: float
    unit: str
    distribution: Distribution
    dof: float | None = None  # its degrees of freedom, unless they are infinite


def normal(label: Words, u: Real, unit: str, value: float = 0) -> Input:
    """An input of standard uncertainty `u`. With no `value` it is a correction of zero."""
    return Input(label, value, float(u), unit, "normal")


def scatter(label: Words, values: Sequence[Real], unit: str) -> Input:
    """The mean of repeated `values`, with its type A uncertainty and degrees of freedom."""
    return Input(label, mean(values), type_a(values), unit, "normal", type_a_dof(len(values)))


def relative_scatter(label: Words, values: Sequence[Real]) -> Input:
    """A correction of zero, in %, with the type A uncertainty of the mean of `values`."""
    return Input(label, 0, abs(type_a_pct(values)), "%", "normal", type_a_dof(len(values)))


def rectangular(label: Words, half_width: Real, unit: str) -> Input:
    """A correction of zero that may lie anywhere within ± `half_width`."""
    return Input(label, 0, abs(float(half_width)) / DIVISORS["rectangular"], unit, "rectangular")


def triangular(label: Words, half_width: Real, unit: str) -> Input:
    """Also the difference of two equal rectangular errors, each of half this width."""
    return Input(label, 0, float(half_width) / DIVISORS["triangular"], unit, "triangular")


class Component(Struct, frozen=True):
    input: Input
    sensitivity: float
    contribution: float  # |c·u|, in the measurand's unit
    share_pct: float  # of the combined variance


class Budget(Struct, frozen=True):
    """The budget of one measurand. Its value, u and every contribution are in `unit`."""

    label: Msg
    unit: str
    value: float
    u: float
    components: tuple[Component, ...]
    model: Model | None = None  # an issued budget has only its figures
    k: float = COVERAGE_FACTOR
    least: float = 0  # the laboratory's best capability, below which no U is stated

    @property
    def expanded(self) -> float:
        return max(self.k * self.u, self.least)

    @property
    def dof(self) -> float | None:
        """The effective degrees of freedom, by Welch–Satterthwaite; None where they are infinite."""
        weight = sum((part.share_pct / 100) ** 2 / part.input.dof for part in self.components if part.input.dof)
        return 1 / weight if weight > 1e-12 else None


def _sensitivity(model: Model, values: list[float], position: int) -> float:
    """The partial derivative, by a complex step: full precision, with no difference of near numbers."""
    step = 1e-20
    nudged: list[complex] = list(values)
    nudged[position] += step * 1j
    return float(model(*nudged).imag / step)


def budget(label: Msg, unit: str, model: Model, inputs: Sequence[Input]) -> Budget:
    """Propagate uncorrelated `inputs` through `model`, which takes them in order and gives a value in `unit`."""
    values = [item.value for item in inputs]
    slopes = [_sensitivity(model, values, n) for n in range(len(inputs))]
    return with_slopes(label, unit, model(*values), inputs, slopes, model)


def with_slopes(
    label: Msg, unit: str, value: float, inputs: Sequence[Input], slopes: Sequence[float], model: Model
) -> Budget:
    """The budget of a `value` whose sensitivities are known."""
    contributions = [abs(slope * item.u) for slope, item in zip(slopes, inputs, strict=True)]
    u = hypot(*contributions)
    components = []
    for item, slope, contribution in zip(inputs, slopes, contributions, strict=True):
        share_pct = 100 * (contribution / u) ** 2 if u else 0
        components.append(Component(item, slope, contribution, share_pct))
    return Budget(label, unit, value, u, tuple(components), model)


def extended(found: Budget, further: Sequence[Input]) -> Budget:
    """With `further` relative inputs, in %. They add to an error or a relative budget in %, and scale anything else."""
    if not further or not found.model:
        return found
    model, count = found.model, len(found.components)

    def with_further(*values: Any) -> Any:
        outcome, relative = model(*values[:count]), sum(values[count:])
        return outcome + relative if found.unit == "%" else outcome * (1 + relative / 100)

    return budget(found.label, found.unit, with_further, (*(part.input for part in found.components), *further))


def ratio_budget(label: Msg, value: float, above: Sequence[Input], below: Sequence[Input] = ()) -> Budget:
    """The budget of a product and quotient whose inputs are relative errors in %, laid about `value`."""

    def model(*errors: Any) -> Any:
        ratio = 1
        for error in errors[: len(above)]:
            ratio = ratio * (1 + error / 100)
        for error in errors[len(above) :]:
            ratio = ratio / (1 + error / 100)
        return value + 100 * (ratio - 1)

    return budget(label, "%", model, (*above, *below))
