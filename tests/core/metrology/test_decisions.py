"""The three decision rules, and Student's t against SciPy."""

from decimal import Decimal

import pytest
from scipy.stats import t

from core.metrology import student
from core.metrology.decisions import decide


@pytest.mark.parametrize(
    ("rule", "error", "expanded", "outcome"),
    [
        ("simple", 3, 2, True),
        ("simple", -3.01, 0.1, False),
        ("guard-band", 2.5, 0.5, True),
        ("guard-band", -2.51, 0.5, False),
        ("jjf-1094", 3, 1, True),  # U is exactly a third, so it is left out
        ("jjf-1094", 3.01, 1, False),
        ("jjf-1094", -1.9, 1.1, True),
        ("jjf-1094", 1.91, 1.1, None),
        ("jjf-1094", -4.09, 1.1, None),
        ("jjf-1094", 4.1, 1.1, False),
        ("jjf-1094", 0, 3.5, None),  # with U over the MPE, nothing passes
        ("jjf-1094", 2.9, None, True),
    ],
)
def test_an_error_against_a_limit_of_three(rule, error, expanded, outcome):
    assert decide(rule, error, Decimal(3), expanded) is outcome


@pytest.mark.parametrize("dof", [1, 2, 3, 4, 9, 16, 55, 200, 201, 5000])
def test_students_t(dof):
    assert student.probability(2, dof) == pytest.approx(2 * t.cdf(2, dof) - 1, abs=1e-9)
    for wanted in (0.95, 0.99):
        assert student.factor(wanted, dof + 0.7) == pytest.approx(t.ppf((1 + wanted) / 2, dof), abs=1e-5)
