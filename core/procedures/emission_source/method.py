"""The procedure's parts, put together."""

from core.base.i18n import Msg
from core.procedures.emission_source.evaluation import evaluate
from core.procedures.emission_source.model import EmissionSession, follow_up, validate
from core.procedures.emission_source.stability import offers
from core.procedures.emission_source.steps import steps
from core.procedures.procedure import Procedure

SPECIFICATION = Msg(
    "Calibration Specification for Controlled Released Emission Standard Facility", "《可控释放排放量标准装置校准规范》"
)
EDITION = 2
PROCEDURE = Procedure(
    SPECIFICATION, EDITION, EmissionSession, 12, steps, evaluate, validate, offers, follow_up, draft=True
)
