"""The procedure's parts, put together."""

from collections.abc import Iterator

from core.base.i18n import Msg
from core.procedures.emission_source.evaluation import evaluate
from core.procedures.emission_source.model import AT, EmissionSession, follow_up, validate
from core.procedures.emission_source.stability import offers
from core.procedures.emission_source.steps import steps
from core.procedures.procedure import Procedure
from core.workflow.corrections import Read, marking_corrected, on_corrected, room_readings

SPECIFICATION = Msg(
    "Calibration Specification for Controlled Released Emission Standard Facility", "《可控释放排放量标准装置校准规范》"
)
EDITION = 2


def read_from(session: EmissionSession) -> Iterator[Read]:
    """The weights and the standard timer, or the piston meter and the analyser. Each month has its own date."""
    yield from room_readings(session)
    if session.method == "mass":
        loads = [AT.balance_points[n].load_kg for n in range(len(session.balance_points))]
        yield Read("weights", loads, interpolated=False)
        yield Read("timer", [AT.timer.standard_s])
        return
    flows = [AT.flow_points[n].standard_l_min for n in range(len(session.flow_points))]
    gases = [AT.concentration_points[n].standard_pct for n in range(len(session.concentration_points))]
    yield Read("flow", [*flows, AT.repeatability.flow_l_min])
    yield Read("analyser", [*gases, AT.repeatability.concentration_pct])
    yield Read("thermometer", [AT.setup.piston_temperature_c], stations=("standard", ""))
    for n, month in enumerate(session.stability):
        yield Read("flow", [AT.stability[n].flow_l_min], day=month.date)
        yield Read("analyser", [AT.stability[n].concentration_pct], day=month.date)


PROCEDURE = Procedure(
    SPECIFICATION,
    EDITION,
    EmissionSession,
    12,
    steps,
    marking_corrected(evaluate),
    validate,
    on_corrected(offers, read_from),
    follow_up,
    draft=True,
    read_from=read_from,
)
