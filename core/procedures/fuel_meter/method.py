"""The procedure's parts, put together."""

from collections.abc import Iterator

from core.base.i18n import Msg
from core.procedures.fuel_meter.evaluation import evaluate
from core.procedures.fuel_meter.model import AT, FuelSession, follow_up, validate
from core.procedures.fuel_meter.steps import steps
from core.procedures.procedure import Procedure
from core.workflow.corrections import Read, marking_corrected, on_corrected, room_readings
from core.workflow.steps import Changes, change

SPECIFICATION = Msg("Calibration Specification for Fuel Consumption Instrument", "《油耗仪校准规范》")
EDITION = 2


def read_from(session: FuelSession) -> Iterator[Read]:
    """The measure, scale or master meter, and the thermometers in the liquid. A discarded run stays as read."""
    runs = [
        AT.points[p].runs[r]
        for p, point in enumerate(session.points)
        for r, run in enumerate(point.runs)
        if not run.discarded
    ]
    has_factor = session.method == "master-meter" and session.setup.master_factor not in (None, 1)
    factor = AT.setup.master_factor if has_factor else None
    yield Read("quantity", [run.standard for run in runs], unit=session.setup.unit, corrected_by=factor)
    at_meter = [t for run in runs for t in (run.start_temperature_c, run.meter_temperature_c, run.end_temperature_c)]
    yield Read("thermometer", [AT.setup.liquid_temperature_c, *at_meter], stations=("meter", "liquid", ""))
    yield Read("thermometer", [run.standard_temperature_c for run in runs], stations=("standard", "liquid", ""))
    yield from room_readings(session, stations=("room",))


def factor_now_in_use(session: FuelSession) -> Changes:
    """The K-factor that was set is the one that the next runs measure."""
    factor = session.setup.k_factor_set or session.setup.k_factor
    return change(AT.setup.k_factor, factor), change(AT.setup.k_factor_set, None)


PROCEDURE = Procedure(
    SPECIFICATION,
    EDITION,
    FuelSession,
    12,
    on_corrected(steps, read_from),  # they judge each run, and suggest the new K-factor
    marking_corrected(evaluate),
    validate,
    follow_up=follow_up,
    read_from=read_from,
    after_adjustment=factor_now_in_use,
)
