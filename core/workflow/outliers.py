"""Whether a new value lies so far from its neighbours that it may be a slip."""

from decimal import Decimal

from core.base.i18n import Msg
from core.record.session import Session
from core.record.tree import get, leaves
from core.workflow.steps import Slot

_BETWEEN_ROWS = 4  # rows differ by design, so only a factor like a lost decimal point stands out


def doubt(session: Session, slot: Slot, value: object) -> Msg | None:
    """Why the value should be confirmed, or None."""
    if not isinstance(value, Decimal):
        return None
    if slot.field.stalls and value <= 0:
        return Msg(
            "{v} is not above zero; has the instrument stalled", "{v} 不大于零，仪器是否停走或接反", v=f"{value:f}"
        )
    if slot.question and (question := slot.question(value)):
        return question
    return None if slot.tolerance is None else _distance(session, slot, value, slot.tolerance)


def _distance(session: Session, slot: Slot, value: Decimal, tolerance: float) -> Msg | None:
    near = _nearest(_fellows(session, slot), value) or slot.near
    if near:
        far = abs(value / near - 1) > tolerance
    else:
        near = _nearest(_row_before(session, slot), value)
        if not near:
            return None
        far = not 1 / _BETWEEN_ROWS <= value / near <= _BETWEEN_ROWS
    if not far:
        return None
    return Msg("{v} is far from the expected {n}", "{v} 与相邻值 {n} 相差很大", v=f"{value:f}", n=f"{near:f}")


def _fellows(session: Session, slot: Slot) -> list[Decimal]:
    if not isinstance(slot.path[-1], int):
        return []
    return [value for n, value in enumerate(get(session, slot.path[:-1]) or ()) if n != slot.path[-1]]


def _row_before(session: Session, slot: Slot) -> list[Decimal]:
    path = slot.path[:-1] if isinstance(slot.path[-1], int) else slot.path
    for place, part in reversed(list(enumerate(path))):
        if part == 0:  # the first row has none before it
            return []
        if isinstance(part, int):
            before = get(session, (*path[:place], part - 1, *path[place + 1 :]))
            return [value for _, value in leaves(before)]
    return []


def _nearest(values: list[Decimal], to: Decimal) -> Decimal | None:
    """The nearest, so that one slip does not cast doubt on the good values beside it."""
    return min(values, key=lambda value: abs(value - to), default=None)
