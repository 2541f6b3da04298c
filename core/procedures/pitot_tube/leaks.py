"""The measured leak check of table 5."""

from decimal import Decimal

from core.procedures.pitot_tube.model import LEGS, Leak, PitotSession

HOLD_S = 20
DROP_LIMIT_PA = 25  # the drop must be less than this


def test_pressure(session: PitotSession) -> Decimal:
    gauge = session.setup.gauge_range_pa
    return min(Decimal(750), gauge * 3 / 4) if gauge else Decimal(750)


def drop(leak: Leak) -> Decimal | None:
    return None if leak.start_pa is None or leak.end_pa is None else leak.start_pa - leak.end_pa


def leaking(leak: Leak) -> bool:
    """A leg that ends with no pressure leaks, even if it never held enough to drop by the limit."""
    fallen = drop(leak)
    return fallen is not None and (fallen >= DROP_LIMIT_PA or (leak.end_pa or 0) <= 0)


def leak_tight(session: PitotSession) -> bool | None:
    """By the measured drops; a paper record may give only the finding."""
    legs = [getattr(session.leaks, leg) for leg in LEGS]
    if any(map(leaking, legs)) or session.checks.leak_tight is False:
        return False
    return True if all(drop(leak) is not None for leak in legs) else session.checks.leak_tight
