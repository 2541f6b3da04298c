"""The procedure's parts, put together."""

from core.base.i18n import Msg
from core.procedures.gas_density.evaluation import evaluate
from core.procedures.gas_density.model import GasSession, validate
from core.procedures.gas_density.steps import steps
from core.procedures.procedure import Procedure

SPECIFICATION = Msg("Calibration Specification for Town Gas Relative Density Meters", "《城镇燃气相对密度计校准规范》")
EDITION = 2
PROCEDURE = Procedure(SPECIFICATION, EDITION, GasSession, 12, steps, evaluate, validate, draft=True)
