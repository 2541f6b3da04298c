"""What either method hands to the common evaluation."""

from msgspec import Struct

from core.base.i18n import Msg
from core.metrology.uncertainty import Budget

EMISSION = Msg("Emission", "排放量")
RELEASE = Msg("Release at half scale", "重复性（满量程的 50 %）")
ERROR = Msg("Error of emission", "排放量示值误差")


class Outcome(Struct, frozen=True):
    rates: list[float]  # kg/h, at half scale
    error: float | None
    budget: Budget | None
