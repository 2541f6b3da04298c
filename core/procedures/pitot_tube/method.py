"""The procedure's parts, put together."""

from collections.abc import Iterator

from core.base.i18n import Msg
from core.procedures.pitot_tube.evaluation import evaluate
from core.procedures.pitot_tube.model import AT, PitotSession, follow_up, validate
from core.procedures.pitot_tube.steps.order import steps
from core.procedures.procedure import Procedure
from core.workflow.corrections import Read, marking_corrected, room_readings

SPECIFICATION = Msg(
    "Calibration Specification for S-type Pitot Tubes for Flue Gas Velocity and Flow Reference Methods",
    "《固定源烟气流速（量）参比方法用S型皮托管校准规范》",
)
EDITION = 2


def read_from(session: PitotSession) -> Iterator[Read]:
    """The laser, the gauges and the flow standard. A gauge is the reference tube's, if there is such a tube."""
    positions = [
        AT.speeds[s].positions[p] for s, speed in enumerate(session.speeds) for p in range(len(speed.positions))
    ]
    by_tube = session.setup.reference == "l-tube" or any(p.reference_pa for s in session.speeds for p in s.positions)
    if by_tube:
        yield Read("gauge", [at.reference_pa for at in positions], stations=("reference", "both", ""))
        yield Read("gauge", [at.tube_pa for at in positions], stations=("tube", "both"))
    else:
        yield Read("velocity", [at.reference_m_s for at in positions])
        yield Read("gauge", [at.tube_pa for at in positions], stations=("tube", "both", ""))
    traverses = [AT.flows[f].traverses[t] for f, flow in enumerate(session.flows) for t in range(len(flow.traverses))]
    yield Read("flow", [flow for at in traverses for flow in (at.standard_m3_h, at.point_standard_m3_h)])
    yield from room_readings(session)


PROCEDURE = Procedure(
    SPECIFICATION,
    EDITION,
    PitotSession,
    36,
    steps,
    marking_corrected(evaluate),
    validate,
    follow_up=follow_up,
    read_from=read_from,
)
