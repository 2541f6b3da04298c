"""The procedure's parts, put together."""

from core.base.i18n import Msg
from core.procedures.pitot_tube.evaluation import evaluate
from core.procedures.pitot_tube.model import PitotSession, follow_up, validate
from core.procedures.pitot_tube.steps.order import steps
from core.procedures.procedure import Procedure

SPECIFICATION = Msg(
    "Calibration Specification for S-type Pitot Tubes for Flue Gas Velocity and Flow Reference Methods",
    "《固定源烟气流速（量）参比方法用S型皮托管校准规范》",
)
EDITION = 2
PROCEDURE = Procedure(SPECIFICATION, EDITION, PitotSession, 36, steps, evaluate, validate, follow_up=follow_up)
