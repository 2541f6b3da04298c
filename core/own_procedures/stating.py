"""Digits for figures that a built-in procedure never has: a limit such as 1.005, or a result whose U is zero."""

from decimal import Decimal

from core.metrology.rounding import Real, against, exact, places_for, significant, within


def limit_shown(limit: Real, value: str) -> str:
    """In full if it is short. Otherwise rounded, but never past the `value` that is shown beside it."""
    whole = exact(limit).normalize()
    for digits in range(3, 10) if len(whole.as_tuple().digits) > 6 else ():
        rounded = Decimal(significant(limit, digits))
        if within(Decimal(value), rounded) == within(Decimal(value), limit):
            return f"{rounded.normalize():f}"
    return f"{whole:f}"


def without_u(value: float, limit: Real | None) -> str:
    """In full, or to six digits where it does not end."""
    _, digits, exponent = Decimal(f"{value:.14e}").normalize().as_tuple()
    return against(value, max(-int(exponent), 0) if len(digits) <= 12 else places_for(value, 6), limit)
