"""The procedure's parts, put together."""

from collections.abc import Iterator

from core.base.i18n import Msg
from core.procedures.gas_density.evaluation import evaluate
from core.procedures.gas_density.model import AT, GasSession, validate
from core.procedures.gas_density.steps import steps
from core.procedures.procedure import Procedure
from core.record.places import value_at
from core.record.sources import GATE
from core.workflow.corrections import Read, marking_corrected, on_corrected, room_readings
from core.workflow.steps import Changes, change

SPECIFICATION = Msg("Calibration Specification for Town Gas Relative Density Meters", "《城镇燃气相对密度计校准规范》")
EDITION = 2
_NOT_BY_STOPWATCH = ("key", "switch", GATE)


def read_from(session: GasSession) -> Iterator[Read]:
    """The thermometer, the barometer, and the times that came from the laboratory's own stopwatch."""
    times = [
        AT.draws[d].times_s[n]
        for d in session.counting().values()
        for n in range(len(session.draws[d].times_s))
        if value_at(session, AT.draws[d].sources[n]) not in _NOT_BY_STOPWATCH
    ]
    yield Read("timer", times)
    yield Read("thermometer", [AT.setup.water_temperature_c], stations=("liquid", "meter", ""))
    yield from room_readings(session)


def heads_to_measure_again(_: GasSession) -> Changes:
    return change(AT.setup.head_lower_mm, None), change(AT.setup.head_upper_mm, None)


PROCEDURE = Procedure(
    SPECIFICATION,
    EDITION,
    GasSession,
    12,
    on_corrected(steps, read_from),  # they judge each set's spread
    marking_corrected(evaluate),
    validate,
    draft=True,
    read_from=read_from,
    after_adjustment=heads_to_measure_again,
)
