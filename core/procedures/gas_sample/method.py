"""The procedure's parts, put together."""

from core.procedures.gas_density.method import SPECIFICATION, read_from
from core.procedures.gas_sample.evaluation import evaluate
from core.procedures.gas_sample.model import SampleSession, validate
from core.procedures.gas_sample.steps import steps
from core.procedures.procedure import Procedure
from core.workflow.corrections import marking_corrected, on_corrected

EDITION = 1

PROCEDURE = Procedure(
    SPECIFICATION,
    EDITION,
    SampleSession,
    0,
    on_corrected(steps, read_from),
    marking_corrected(evaluate),
    validate,
    draft=True,
    read_from=read_from,
)
