"""The JCGM 101 check of a budget: propagate its distributions, and compare with the first-order interval."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.metrology.rounding import fixed, places_for, with_unit
from core.metrology.uncertainty import DIVISORS, Budget, Input

if TYPE_CHECKING:
    import numpy as np
    from numpy.typing import NDArray

TITLE = Msg("JCGM 101 check", "JCGM 101 验证")
TRIALS = 1_000_000
SEED = 101
_BATCH = 20_000  # small enough for the processor's cache, which also bounds the memory
_NORMAL_95 = 1.959964

Progress = Callable[[int, int], None]  # takes the trials done, and all the trials


class MonteCarlo(Struct, frozen=True):
    trials: int
    seed: int
    mean: float
    u: float
    interval: tuple[float, float]  # probabilistically symmetric, 95 %
    first_order_interval: tuple[float, float]
    tolerance: float
    first_order_holds: bool
    unit: str


def _draw(item: Input, generator: "np.random.Generator", count: int) -> "NDArray[np.float64]":
    """The unit variate is single precision, which is quicker to draw; the model runs in double."""
    import numpy as np

    if item.distribution == "normal":
        unit, scale = generator.standard_normal(count, "float32"), item.u
    elif item.distribution == "rectangular":
        unit, scale = 2 * generator.random(count, "float32") - 1, item.u * DIVISORS["rectangular"]
    elif item.distribution == "arcsine":
        unit, scale = np.sin(np.float32(2 * np.pi) * generator.random(count, "float32")), item.u * DIVISORS["arcsine"]
    else:
        unit, scale = (
            generator.random(count, "float32") - generator.random(count, "float32"),
            item.u * DIVISORS["triangular"],
        )
    values = unit.astype("float64")
    values *= scale
    values += item.value
    return values


def propagate(budget: Budget, trials: int = TRIALS, seed: int = SEED, progress: Progress | None = None) -> MonteCarlo:
    """Draw every input of `budget` `trials` times, and put the draws through its model."""
    import numpy as np

    assert budget.model
    generator = np.random.Generator(np.random.SFC64(seed))
    outcomes = np.empty(trials)
    for start in range(0, trials, _BATCH):
        if progress:
            progress(start, trials)
        count = min(_BATCH, trials - start)
        with np.errstate(all="ignore"):
            draws = (_draw(part.input, generator, count) for part in budget.components)
            outcomes[start : start + count] = budget.model(*draws)
    if not np.isfinite(outcomes).all():
        en = "Monte Carlo is not possible: the model has no value for some of the inputs' values"
        raise CalbenchError(Msg(en, "无法进行蒙特卡洛验证：部分输入值超出模型的定义域"))
    mean, u = float(outcomes.mean()), float(outcomes.std(ddof=1))
    low, high = map(float, np.quantile(outcomes, (0.025, 0.975), overwrite_input=True))
    first = (budget.value - _NORMAL_95 * budget.u, budget.value + _NORMAL_95 * budget.u)
    tolerance = 10.0 ** -places_for(budget.u) / 2  # JCGM 101 8.2, with two significant digits of u
    holds = max(abs(low - first[0]), abs(high - first[1])) <= tolerance
    return MonteCarlo(trials, seed, mean, u, (low, high), first, tolerance, holds, budget.unit)


def describe(check: MonteCarlo) -> list[Msg]:
    """The outcome in three lines."""
    places = places_for(check.u, 3)

    def interval(ends: tuple[float, float]) -> str:
        return with_unit(f"[{fixed(ends[0], places)}, {fixed(ends[1], places)}]", check.unit)

    u = with_unit(fixed(check.u, places), check.unit)
    trials = Msg("Monte Carlo, {n} trials: u = {u}", "蒙特卡洛法，{n} 次试验：u = {u}", n=check.trials, u=u)
    en, zh = "95 % interval {a}; first order {b}", "95 % 包含区间 {a}；一阶评定 {b}"
    intervals = Msg(en, zh, a=interval(check.interval), b=interval(check.first_order_interval))
    if check.first_order_holds:
        en, zh = (
            "The first-order result holds: both ends agree within {t}.",
            "一阶评定结果成立：两端之差均在 {t} 以内。",
        )
    else:
        en, zh = (
            "The first-order result does not hold: an end is off by over {t}.",
            "一阶评定结果未通过验证：端点之差超过 {t}。",
        )
    return [trials, intervals, Msg(en, zh, t=with_unit(f"{check.tolerance:g}", check.unit))]
