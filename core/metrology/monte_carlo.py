"""The JCGM 101 check of a budget: propagate its distributions, and compare with the first-order interval."""

from typing import TYPE_CHECKING

from msgspec import Struct

from core.base.i18n import Msg
from core.metrology.rounding import fixed, places_for
from core.metrology.uncertainty import DIVISORS, Budget, Input

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

TITLE = Msg("JCGM 101 check", "JCGM 101 验证")
TRIALS = 1_000_000
SEED = 101
_BATCH = 20_000  # small enough for the processor's cache, which also bounds the memory
_NORMAL_95 = 1.959964


class MonteCarlo(Struct, frozen=True):
    trials: int
    seed: int
    mean: float
    u: float
    interval: tuple[float, float]  # probabilistically symmetric, 95 %
    first_order_interval: tuple[float, float]
    tolerance: float
    first_order_holds: bool


def _draw(item: Input, generator: "np.random.Generator", count: int) -> "NDArray[np.float64]":
    """The unit variate is single precision, which is quicker to draw; the model runs in double."""
    if item.distribution == "normal":
        unit, scale = generator.standard_normal(count, "float32"), item.u
    elif item.distribution == "rectangular":
        unit, scale = 2 * generator.random(count, "float32") - 1, item.u * DIVISORS["rectangular"]
    else:
        unit, scale = (
            generator.random(count, "float32") - generator.random(count, "float32"),
            item.u * DIVISORS["triangular"],
        )
    values = unit.astype("float64")
    values *= scale
    values += item.value
    return values


def propagate(budget: Budget, trials: int = TRIALS, seed: int = SEED) -> MonteCarlo:
    import numpy as np

    generator = np.random.Generator(np.random.SFC64(seed))
    outcomes = np.empty(trials)
    for start in range(0, trials, _BATCH):
        count = min(_BATCH, trials - start)
        outcomes[start : start + count] = budget.model(*(_draw(c.input, generator, count) for c in budget.components))
    mean, u = float(outcomes.mean()), float(outcomes.std(ddof=1))
    low, high = map(float, np.quantile(outcomes, (0.025, 0.975), overwrite_input=True))
    first = (budget.value - _NORMAL_95 * budget.u, budget.value + _NORMAL_95 * budget.u)
    tolerance = 10.0 ** -places_for(budget.u) / 2  # JCGM 101 8.2, with two significant digits of u
    holds = max(abs(low - first[0]), abs(high - first[1])) <= tolerance
    return MonteCarlo(trials, seed, mean, u, (low, high), first, tolerance, holds)


def describe(check: MonteCarlo) -> list[Msg]:
    places = places_for(check.u, 3)
    ours, first = (
        ", ".join(fixed(end, places) for end in ends) for ends in (check.interval, check.first_order_interval)
    )
    tolerance = f"{check.tolerance:g} %"
    verdict = (
        Msg(
            "The first-order result holds: both ends agree within {t}.",
            "一阶评定结果成立：两端之差均在 {t} 以内。",
            t=tolerance,
        )
        if check.first_order_holds
        else Msg(
            "The first-order result does not hold: an end is off by over {t}.",
            "一阶评定结果未通过验证：端点之差超过 {t}。",
            t=tolerance,
        )
    )
    return [
        Msg(
            "Monte Carlo, {n} trials: u = {u} %",
            "蒙特卡洛法，{n} 次试验：u = {u} %",
            n=check.trials,
            u=fixed(check.u, places),
        ),
        Msg("95 % interval [{a}] %; first order [{b}] %", "95 % 包含区间 [{a}] %；一阶评定 [{b}] %", a=ours, b=first),
        verdict,
    ]
