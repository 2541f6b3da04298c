"""What either method hands to the common evaluation."""

from msgspec import Struct

from core.base.i18n import Msg
from core.metrology.uncertainty import Budget
from core.results.evaluation import Evaluation, Figure

EMISSION = Msg("Emission", "排放量")
FLOW, CONCENTRATION = Msg("Flow", "流量"), Msg("Concentration", "浓度")
RELEASE = Msg("Release at half scale", "重复性（满量程的 50 %）")
RATE = Msg("Emission at half scale", "排放量（满量程的 50 %）")
ERROR = Msg("Error of emission", "排放量示值误差")
_WORKING = "working"


class PointError(Struct, frozen=True):
    """The error of emission at one point, with its budget once the standards are known."""

    value: float
    budget: Budget | None
    where: Msg

    @property
    def figure(self) -> Figure:
        return Figure(self.value, self.budget.expanded if self.budget else None, self.where)


class Outcome(Struct, frozen=True):
    rates: list[float]  # kg/h, at half scale
    errors: list[PointError]
    of_rate: Budget | None  # relative, of the mean of `rates`
    overall: Budget | None  # the relative U of emission that the certificate's form asks for
    judged: bool = True  # false where the record leaves the errors in doubt


def check_working(out: Evaluation, *means: float) -> None:
    """A mean of zero or less has no meaningful relative figure, so it fails a check of its own."""
    if min(means) <= 0 and is_working(out):
        out.inspect(_WORKING, Msg("Output and indications above zero", "输出和示值大于零"), False)


def is_working(out: Evaluation) -> bool:
    return all(item.key != _WORKING for item in out.items)
