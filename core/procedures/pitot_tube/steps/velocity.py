"""The steps of the velocity part (7.2.2, 7.2.3)."""

from collections.abc import Iterator
from decimal import Decimal
from functools import lru_cache

from msgspec import Struct

from core.base.i18n import Msg
from core.procedures.pitot_tube.model import AT, MOUNTING, POSITIONS, SETTLE_S, THREE, PitotSession, Position, Speed
from core.procedures.pitot_tube.positions import velocities
from core.procedures.pitot_tube.steps.questions import (
    AIR,
    REFERENCE_GAUGE,
    TUBE_GAUGE,
    band,
    equipment,
    nominal_slot,
    not_as_named,
)
from core.record.fields import Num
from core.workflow.steps import Checklist, Form, GridRow, Readings, Step, change, optional, readings, slot, slots

ANGLES = Msg("Set pitch and yaw (°)", "设定俯仰角、偏航角（°）")


class _Named(Struct, frozen=True):
    """The question whether a reading of the reference shows the speed named."""

    nominal: Decimal
    coefficient: Num  # of the L-type tube; a laser has none
    density: float

    def __call__(self, reading: Decimal) -> Msg | None:
        speed = velocities(self.coefficient, [reading], self.density)[0] if self.coefficient else reading
        return not_as_named(self.nominal, "m/s", speed)


def velocity_steps(session: PitotSession) -> Iterator[Step]:
    setup, group = session.setup, Msg("Wind tunnel", "风洞准备")
    first = next((p for speed in session.speeds for p in speed.positions if p.reference_pa or p.reference_m_s), None)
    laser = bool(first.reference_m_s) if first else setup.reference == "laser"
    at = AT.setup
    coefficient = () if laser else slots(at.reference_coefficient)
    yield Form(
        key="tunnel",
        group=group,
        title=Msg("Reference and speeds", "流速标准器与流速点"),
        instruction=Msg(
            "The least and greatest speeds set the three levels to calibrate at.",
            "三个校准流速点由最小和最大流速确定。",
        ),
        clause="7.2.3.1",
        slots=(
            slot(at.reference, required=session.guided),
            *coefficient,
            *slots(at.reference_u_rel_pct, at.reference_k),
            *optional(at.air_density_kg_m3, at.accuracy_class),
            *slots(at.min_m_s, at.max_m_s, required=session.guided),
            *optional(at.speed_count, at.fit_degree),
        ),
    )
    more = AT.auxiliary
    reference = (more.laser_resolution_m_s,) if laser else REFERENCE_GAUGE
    density = (more.density_u_rel_pct,) if laser and setup.air_density_kg_m3 else ()
    yield equipment("equipment", group, *TUBE_GAUGE, *reference, more.angle_mpe_deg, *AIR, *density)
    yield Checklist(
        key="mounting",
        group=group,
        title=Msg("Mounting", "校准前准备"),
        instruction=Msg("Mount the tube in this order.", "按以下顺序安装皮托管。"),
        clause="7.2.2",
        slots=slots(*MOUNTING),
    )
    for place in range(max(setup.speed_count or THREE, len(session.speeds))):
        group = Msg("Speed {n}", "流速点 {n}", n=place + 1)
        level = band(setup.min_m_s, setup.max_m_s, place, "m/s")
        seeds = (change(AT.speeds[place], Speed()),)
        yield Form(
            key=f"speed-{place + 1}",
            group=group,
            title=group,
            instruction=Msg("Start the fan and set the speed to {b}.", "打开风机，将风速调到{b}。", b=level),
            clause="7.2.3.2",
            slots=(nominal_slot(AT.speeds[place].nominal_m_s, setup.min_m_s, setup.max_m_s, place, seeds),),
            reading=True,
        )
        yield _positions(session, place, group, laser)


def _question(session: PitotSession, speed: Speed, laser: bool) -> _Named | None:
    """None once another speed has been confirmed, so that it is not questioned at every position."""
    coefficient, density = None if laser else session.setup.reference_coefficient, session.air_density
    if not speed.nominal_m_s or not (laser or (coefficient and density)):
        return None
    question = _Named(speed.nominal_m_s, coefficient, density or 0)
    last = next((taken[0] for p in reversed(speed.positions) if (taken := p.reference_pa or p.reference_m_s)), None)
    return None if last and last > 0 and question(last) else question


@lru_cache(
    maxsize=2048
)  # the steps are made again after each of some 1,400 readings, and a row does not depend on them
def _position_row(
    speed: int, stored_at: int, number: int, laser: bool, width: int, needed: int, question: _Named | None
) -> GridRow:
    pitch, yaw = POSITIONS[number - 1]
    at = AT.speeds[speed].positions[stored_at]
    seeds = (change(AT.speeds[speed], Speed()), change(at, Position(Decimal(pitch), Decimal(yaw))))
    lists = (at.tube_pa, at.reference_m_s if laser else at.reference_pa)
    cells = [
        slot(taken[k], required=k < needed, seeds=seeds, tolerance=0.05, question=None if k else first)
        for taken, first in zip(lists, (None, question), strict=True)
        for k in range(width)
    ]
    redo = tuple(change(taken, ()) for taken in lists)
    return GridRow((str(number), str(pitch), str(yaw)), tuple(cells), ANGLES, f"{pitch} {yaw}", redo)


def _positions(session: PitotSession, place: int, group: Msg, laser: bool) -> Readings:
    speed = session.speeds[place] if place < len(session.speeds) else Speed()
    count = session.setup.reading_count or THREE
    taken = [max(len(p.tube_pa), len(p.reference_m_s if laser else p.reference_pa)) for p in speed.positions]
    width = max([count, *taken])
    stored: dict[tuple[Decimal | int, Decimal | int], list[int]] = {}
    for n, position in enumerate(speed.positions):  # a paper record may list them in another order
        stored.setdefault((position.pitch_deg, position.yaw_deg), []).append(n)
    rows, unused, question = [], len(speed.positions), _question(session, speed, laser)
    for number, (pitch, yaw) in enumerate(POSITIONS, 1):
        if stored.get((pitch, yaw)):
            n = stored[pitch, yaw].pop(0)
        else:
            n, unused = unused, unused + 1
        needed = max(count, taken[n] if n < len(taken) else 0)
        rows.append(_position_row(place, n, number, laser, width, needed, question))
    tube = (Msg("S{n}", "被校{n}", n=k + 1) for k in range(width))
    standard = (Msg("Ref{n}", "标准{n}", n=k + 1) for k in range(width))
    return readings(
        rows,
        key=f"positions-{place + 1}",
        group=group,
        title=Msg("{g} · {v} m/s", "{g} · {v} m/s", g=group, v=speed.nominal_m_s or "?"),
        instruction=Msg(
            "Tube (S) in Pa, then the reference in {u}.",
            "先填被校皮托管（Pa），再填标准器（{u}）。",
            u="m/s" if laser else "Pa",
        ),
        clause="7.2.3.2",
        headers=("#", "α", "β", *tube, *standard),
        settle_s=SETTLE_S,
    )
