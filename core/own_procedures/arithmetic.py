"""All that a formula can do. One table serves plain numbers, their derivatives, and Monte Carlo's arrays."""

import math
import operator
from collections.abc import Callable, Hashable, Sequence
from functools import reduce
from typing import Any, NamedTuple

LARGEST = 1e30
MAX_EXPONENT = 100


class Dual(NamedTuple):
    """A number with its derivative by each uncertainty input that it depends on."""

    value: float
    slopes: dict[Hashable, float]


Element = Any
"""A float, a `Dual`, or an array of trials."""
Apply = Callable[..., Element]


class Function(NamedTuple):
    value: Callable[..., float]
    slopes: Callable[..., tuple[float, ...]]
    of_arrays: str  # numpy's name for it
    arguments: int = 1


def _sum(a: float, b: float) -> float:
    """To the 15 digits that its terms hold, so that 5000.0003 − 5000.0001 meets a limit of 0.0002."""
    larger = max(abs(a), abs(b))
    return round(a + b, 14 - math.floor(math.log10(larger))) if larger else 0.0


def _power(base: float, exponent: float) -> float:
    if abs(exponent) > MAX_EXPONENT:
        raise OverflowError
    return math.pow(base, exponent)


def _power_slopes(base: float, exponent: float) -> tuple[float, float]:
    by_exponent = math.pow(base, exponent) * math.log(base) if base > 0 else math.nan
    return exponent * math.pow(base, exponent - 1), by_exponent


def _picking(first_wins: Callable[[float, float], bool], of_arrays: str) -> Function:
    return Function(
        lambda a, b: a if first_wins(a, b) else b, lambda a, b: (1, 0) if first_wins(a, b) else (0, 1), of_arrays, 2
    )


OPERATORS = {
    "+": Function(_sum, lambda a, b: (1, 1), "add", 2),
    "-": Function(lambda a, b: _sum(a, -b), lambda a, b: (1, -1), "subtract", 2),
    "*": Function(operator.mul, lambda a, b: (b, a), "multiply", 2),
    "/": Function(operator.truediv, lambda a, b: (1 / b, -a / b**2), "divide", 2),
    "^": Function(_power, _power_slopes, "power", 2),
    "negative": Function(operator.neg, lambda x: (-1,), "negative"),
    "larger": _picking(operator.ge, "maximum"),
    "smaller": _picking(operator.le, "minimum"),
    "worse": _picking(lambda a, b: abs(a) >= abs(b), ""),
}
FUNCTIONS = {
    "abs": Function(abs, lambda x: (math.copysign(1, x),), "abs"),
    "sqrt": Function(math.sqrt, lambda x: (0.5 / math.sqrt(x),), "sqrt"),
    "exp": Function(math.exp, lambda x: (math.exp(x),), "exp"),
    "ln": Function(math.log, lambda x: (1 / x,), "log"),
    "log10": Function(math.log10, lambda x: (1 / (x * math.log(10)),), "log10"),
    "sin": Function(math.sin, lambda x: (math.cos(x),), "sin"),
    "cos": Function(math.cos, lambda x: (-math.sin(x),), "cos"),
    "tan": Function(math.tan, lambda x: (1 / math.cos(x) ** 2,), "tan"),
    "asin": Function(math.asin, lambda x: (1 / math.sqrt(1 - x * x),), "arcsin"),
    "acos": Function(math.acos, lambda x: (-1 / math.sqrt(1 - x * x),), "arccos"),
    "atan": Function(math.atan, lambda x: (1 / (1 + x * x),), "arctan"),
    "radians": Function(math.radians, lambda x: (math.pi / 180,), "radians"),
    "degrees": Function(math.degrees, lambda x: (180 / math.pi,), "degrees"),
}
_ALL = OPERATORS | FUNCTIONS


def plain(element: Element) -> float:
    """The value of a float or a `Dual`."""
    value: float = element.value if type(element) is Dual else element
    return value


def on_numbers(name: str, *arguments: Element) -> Element:
    """Apply a function to floats or duals. Raises ArithmeticError or ValueError where it has no value."""
    function, values = _ALL[name], [plain(argument) for argument in arguments]
    value = function.value(*values)
    if not abs(value) <= LARGEST:
        raise OverflowError
    if all(type(argument) is not Dual for argument in arguments):
        return value
    try:
        outer = function.slopes(*values)
    except (ArithmeticError, ValueError):  # it matters only if an input moves this argument
        outer = (math.nan,) * len(values)
    slopes: dict[Hashable, float] = {}
    for argument, factor in zip(arguments, outer, strict=True):
        for key, inner in argument.slopes.items() if type(argument) is Dual else ():
            slopes[key] = slopes.get(key, 0) + (inner and factor * inner)
    return Dual(value, slopes)


def on_arrays(name: str, *arguments: Element) -> Element:
    """Apply a function to arrays of trials."""
    import numpy as np  # only Monte Carlo needs it

    if name == "worse":
        return np.where(np.abs(arguments[0]) >= np.abs(arguments[1]), *arguments)
    return getattr(np, _ALL[name].of_arrays)(*arguments)


def _folding(name: str) -> Callable[[Apply, Sequence[Element]], Element]:
    return lambda apply, elements: reduce(lambda a, b: apply(name, a, b), elements)


_total, _largest, _smallest = _folding("+"), _folding("larger"), _folding("smaller")


def _mean(apply: Apply, elements: Sequence[Element]) -> Element:
    return apply("/", _total(apply, elements), float(len(elements)))


def _standard_deviation(apply: Apply, elements: Sequence[Element]) -> Element:
    centre = _mean(apply, elements)
    squares = [apply("^", apply("-", element, centre), 2.0) for element in elements]
    return apply("sqrt", apply("/", _total(apply, squares), len(elements) - 1.0))


SUMMARIES: dict[str, Callable[[Apply, Sequence[Element]], Element]] = {
    "mean": _mean,
    "sum": _total,
    "max": _largest,
    "min": _smallest,
    "worst": _folding("worse"),
    "range": lambda apply, elements: apply("-", _largest(apply, elements), _smallest(apply, elements)),
    "sd": _standard_deviation,
    "count": lambda apply, elements: float(len(elements)),
    "first": lambda apply, elements: elements[0],
    "last": lambda apply, elements: elements[-1],
    "up": lambda apply, elements: _mean(apply, elements[::2]),
    "down": lambda apply, elements: _mean(apply, elements[1::2]),
}
"""Each takes a point's readings to one value for the point, or the points' values to one for the job."""
PAIRWISE = {"max": "larger", "min": "smaller", "worst": "worse"}  # what these do when given several arguments
