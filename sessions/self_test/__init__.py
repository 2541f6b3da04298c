"""The shipped worked examples through the installed program, for a laboratory's software validation.

In each folder, `expected.json` holds their results from an independent calculation, to eight digits, and
`verdicts.json` what those give against the specifications' limits.
"""

import json
from collections.abc import Iterator
from decimal import Decimal
from importlib.resources import files
from importlib.resources.abc import Traversable
from math import isclose
from typing import Any, NamedTuple

from core import engine
from core.base.errors import CalbenchError
from core.metrology.air import moist_air_density
from core.metrology.decisions import decide
from core.metrology.rounding import fixed
from sessions.examples import example_procedures
from sessions.storage.definitions import own_procedure
from sessions.storage.files import loads

TOLERANCE = 1e-7  # relative; the expected values have eight digits
_FOLDERS = ("cases", "further")
_FAULTS = (CalbenchError, ArithmeticError, LookupError, OSError, TypeError, ValueError)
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


def _of_case(folder: Traversable, name: str, expected: dict[str, Any]) -> Iterator[Comparison]:
    try:
        evaluation = engine.evaluate(loads((folder / f"{name}.toml").read_bytes()))
    except _FAULTS as error:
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
        try:
            answers = own_procedure(text).answers()
        except _FAULTS as error:
            yield Comparison(name, "results", "evaluated", f"{type(error).__name__}: {error}")
            continue
        for answer in answers:
            yield Comparison(name, answer.key, float(answer.expected), answer.obtained, float(answer.tolerance))


def comparisons() -> list[Comparison]:
    """Every expected value beside the one that this installation gives."""
    verdicts = json.loads((files(__name__) / "verdicts.json").read_text(encoding="utf-8"))
    found: list[Comparison] = []
    for folder in map(files(__name__).joinpath, _FOLDERS):
        for name, results in json.loads((folder / "expected.json").read_text(encoding="utf-8")).items():
            found += _of_case(folder, name, results | ({"verdict": verdicts[name]} if name in verdicts else {}))
    return [*found, *_of_example_procedures(), *_of_common_rules()]
