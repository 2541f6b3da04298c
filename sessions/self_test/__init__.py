"""The shipped worked examples through the installed program, for a laboratory's software validation.

`cases/expected.json` holds their results from an independent calculation, to eight digits, and `verdicts.json`
what those give against the specifications' limits.
"""

import json
from collections.abc import Iterator
from decimal import Decimal
from importlib.resources import files
from math import isclose
from typing import Any, NamedTuple

from core import engine
from core.base.errors import CalbenchError
from core.metrology.air import moist_air_density
from core.metrology.decisions import decide
from core.metrology.rounding import fixed
from sessions.examples import example_procedures, examples
from sessions.storage.definitions import own_procedure
from sessions.storage.files import loads

TOLERANCE = 1e-7  # relative; the expected values have eight digits
_CASES = files(__name__) / "cases"
_ROUNDED = (("1.050", 1, "1.0"), ("0.35", 1, "0.4"), ("10.5002", 0, "11"), ("-0.0365", 3, "-0.036"))  # GB/T 8170
_DECIDED = (
    ("simple", 2.0, 0.9, True),
    ("guard-band", 1.2, 0.9, False),
    ("jjf-1094", 2.8, 0.9, None),
    ("jjf-1094", 2.9, 0.9, False),
)


class Comparison(NamedTuple):
    case: str
    key: str
    expected: Any
    obtained: Any
    tolerance: float = 0  # absolute, where the expected value has fewer digits

    @property
    def agrees(self) -> bool:
        if type(self.expected) in (int, float) and type(self.obtained) in (int, float):
            return isclose(self.expected, self.obtained, rel_tol=TOLERANCE, abs_tol=self.tolerance)
        return bool(self.expected == self.obtained)


def _paired(case: str, key: str, expected: Any, obtained: Any) -> Iterator[Comparison]:
    if not isinstance(expected, list):
        yield Comparison(case, key, expected, obtained)
    elif not isinstance(obtained, list) or len(obtained) != len(expected):
        yield Comparison(case, key, f"{len(expected)} values", obtained)
    else:
        for n, pair in enumerate(zip(expected, obtained, strict=True), 1):
            yield from _paired(case, f"{key}[{n}]", *pair)


def _of_case(name: str, expected: dict[str, Any]) -> Iterator[Comparison]:
    try:
        evaluation = engine.evaluate(loads((_CASES / f"{name}.toml").read_bytes()))
    except (CalbenchError, ArithmeticError, LookupError, OSError, TypeError, ValueError) as error:
        yield Comparison(name, "results", "evaluated", f"{type(error).__name__}: {error}")
        return
    obtained = {**evaluation.results, "verdict": evaluation.verdict}
    for key, value in expected.items():
        yield from _paired(name, key, value, obtained.get(key))


def _of_common_rules() -> Iterator[Comparison]:
    for value, places, rounded in _ROUNDED:
        yield Comparison("GB/T 8170", value, rounded, fixed(Decimal(value), places))
    yield Comparison("CIPM-2007", "20 °C, 50 %RH, 101.325 kPa", 1.19931, moist_air_density(20, 50, 101325), 5e-6)
    for rule, error, expanded, outcome in _DECIDED:
        yield Comparison(rule, f"E = {error}, U = {expanded}, MPE = 2", outcome, decide(rule, error, 2, expanded))


def _of_example_procedures() -> Iterator[Comparison]:
    """The formulas and budgets that a laboratory's own procedures rest on."""
    for name, text in example_procedures().items():
        for answer in own_procedure(text).answers():
            yield Comparison(name, answer.key, float(answer.expected), answer.obtained, float(answer.tolerance))


def _of_a_sample() -> Iterator[Comparison]:
    """The example's times are those of saturated methane."""
    results = engine.evaluate(examples("gas-sample")["methane"]).results
    yield Comparison("gas-sample-methane", "relative_density", 0.5547, results.get("relative_density"), 0.001)
    yield Comparison("gas-sample-methane", "wobbe_index_mj_m3", 50.73, results.get("wobbe_index_mj_m3"), 0.05)


def comparisons() -> list[Comparison]:
    """Every expected value beside the one that this installation gives."""
    expected = json.loads((_CASES / "expected.json").read_text(encoding="utf-8"))
    for name, verdict in json.loads((files(__name__) / "verdicts.json").read_text(encoding="utf-8")).items():
        expected[name]["verdict"] = verdict
    found = [comparison for name, results in expected.items() for comparison in _of_case(name, results)]
    return [*found, *_of_a_sample(), *_of_example_procedures(), *_of_common_rules()]
