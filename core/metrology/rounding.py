"""Rounding for display, once, by GB/T 8170: half to even on the decimal value."""

from decimal import ROUND_HALF_EVEN, Context, Decimal

Real = float | Decimal

_WIDE = Context(prec=400, rounding=ROUND_HALF_EVEN)


def exact(value: Real) -> Decimal:
    """The decimal value that a calculation stands for. Ten digits drop binary noise and keep all a reading holds."""
    return value if isinstance(value, Decimal) else Decimal(f"{value:.9e}")


def fixed(value: Real, places: int) -> str:
    """To `places` decimals, and never as −0."""
    number = exact(value)
    if number.adjusted() + places >= 8 and not isinstance(value, Decimal):  # such as 10 MHz to the millihertz
        number = Decimal(f"{value:.14e}")
    rounded = number.quantize(Decimal(1).scaleb(-places), context=_WIDE)
    return f"{rounded if rounded else abs(rounded):f}"


def places_for(value: Real, digits: int = 2) -> int:
    """The decimal places that show `digits` significant digits, counted after any carry: 0.996 gets one."""
    rounded = Context(prec=digits, rounding=ROUND_HALF_EVEN).plus(exact(value))
    return digits - 1 - rounded.adjusted() if rounded else digits


def significant(value: Real, digits: int = 2) -> str:
    """To `digits` significant digits."""
    return fixed(value, places_for(value, digits))


def within(value: Real, limit: Real, *, strict: bool = False) -> bool:
    """Whether the magnitude meets the limit, on exact decimal values."""
    size, bound = abs(exact(value)), exact(limit)
    return size < bound if strict else size <= bound


def against(value: Real, places: int, limit: Real | None, *, strict: bool = False) -> str:
    """Like `fixed`, with more digits where rounding would carry the value across its limit."""
    if limit is not None:
        while within(Decimal(fixed(value, places)), limit, strict=strict) != within(value, limit, strict=strict):
            places += 1
    return fixed(value, places)


def with_unit(figure: str, unit: str) -> str:
    """A figure and its unit, if it has one. No figure gives no text."""
    return f"{figure} {unit}" if figure and unit else figure
