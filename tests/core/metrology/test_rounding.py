import pytest

from core.metrology.rounding import against, fixed, significant


@pytest.mark.parametrize(
    ("value", "places", "shown"),
    [
        (1.050, 1, "1.0"),
        (0.35, 1, "0.4"),
        (10.5002, 0, "11"),
        (-0.0365, 3, "-0.036"),
        (2.675, 2, "2.68"),
        (-0.001, 2, "0.00"),
    ],
)
def test_gb_t_8170(value, places, shown):
    assert fixed(value, places) == shown


@pytest.mark.parametrize(
    ("value", "shown"), [(0.618, "0.62"), (0.996, "1.0"), (125.5, "130"), (0.0900, "0.090"), (0, "0.00")]
)
def test_two_significant_digits(value, shown):
    assert significant(value) == shown


@pytest.mark.parametrize(
    ("value", "limit", "shown"),
    [(1.0004, 1, "1.0004"), (-2.03, 2, "-2.03"), (1.0, 1, "1.0"), (0.16666, 0.5 / 3, "0.16666")],
)
def test_rounding_never_carries_a_value_across_its_limit(value, limit, shown):
    assert against(value, 1, limit) == shown
