"""What the balance protocols share."""

from core.base.i18n import Msg
from devices.events import Event, error, quantity_of, reading

SERVES = {"balance": "mass"}
MAX_AGE_S = 2  # a load changes quickly, and some balances fall silent while it does


def weight(digits: str, unit: str, stable: bool) -> list[Event]:
    """A reading, unless the balance is counting pieces or showing a percentage."""
    if unit.lower() in ("pcs", "pc") or quantity_of(unit) not in ("mass", ""):
        return [not_a_mass(unit)]
    return [reading("mass", digits, unit, stable)]


def not_a_mass(shown: str) -> Event:
    en, zh = "the balance shows “{u}”, not a mass; switch it to weighing", "天平显示的是“{u}”而非质量；请切换到称重模式"
    return error(Msg(en, zh, u=shown))
