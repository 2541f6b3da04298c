"""The procedure's parts, put together."""

from core.base.i18n import Msg
from core.procedures.fuel_meter.evaluation import evaluate
from core.procedures.fuel_meter.model import FuelSession, follow_up, validate
from core.procedures.fuel_meter.steps import steps
from core.procedures.procedure import Procedure

SPECIFICATION = Msg("Calibration Specification for Fuel Consumption Instrument", "《油耗仪校准规范》")
EDITION = 2
PROCEDURE = Procedure(SPECIFICATION, EDITION, FuelSession, 12, steps, evaluate, validate, follow_up=follow_up)
