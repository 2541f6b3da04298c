"""The measuring steps of the velocity part (7.2.2, 7.2.3) and of the flow part (7.2.4)."""

from collections.abc import Iterator
from decimal import Decimal
from functools import cache

from core.base.i18n import Msg
from core.procedures.common_fields import NUMBER
from core.procedures.pitot_tube.flow import depths_mm, mean_velocity
from core.procedures.pitot_tube.model import (
    AT,
    POSITIONS,
    SETTLE_S,
    THREE,
    Flow,
    PitotSession,
    Position,
    Speed,
    Traverse,
    levels,
)
from core.record.fields import Num
from core.workflow.steps import (
    Changes,
    Checklist,
    Form,
    GridRow,
    Readings,
    Step,
    change,
    optional,
    readings,
    slot,
    slots,
)

ANGLES = Msg("Set pitch and yaw (°)", "设定俯仰角、偏航角（°）")


def _level(least: Num, greatest: Num, place: int, unit: str) -> tuple[Msg, Num]:
    """What to set for the point at `place`, and the middle of that band."""
    bands = levels(least, greatest)
    if place >= len(bands):
        return Msg("the level agreed", "约定的校准点"), None
    low, high = bands[place]
    return Msg("{a}~{b} {u}", " {a}~{b} {u}", a=low, b=high, u=unit), ((low + high) / 2).normalize() + 0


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
    yield Checklist(
        key="mounting",
        group=group,
        title=Msg("Mounting", "校准前准备"),
        instruction=Msg("Mount the tube in this order.", "按以下顺序安装皮托管。"),
        clause="7.2.2",
        slots=slots(
            AT.checks.hoses,
            AT.checks.clamped,
            AT.checks.levelled,
            AT.checks.centred,
            AT.checks.squared,
            AT.checks.zeroed,
        ),
    )
    for place in range(max(setup.speed_count or THREE, len(session.speeds))):
        group = Msg("Speed {n}", "流速点 {n}", n=place + 1)
        band, middle = _level(setup.min_m_s, setup.max_m_s, place, "m/s")
        seeds = (change(AT.speeds[place], Speed()),)
        yield Form(
            key=f"speed-{place + 1}",
            group=group,
            title=group,
            instruction=Msg("Start the fan and set the speed to {b}.", "打开风机，将风速调到{b}。", b=band),
            clause="7.2.3.2",
            slots=(slot(AT.speeds[place].nominal_m_s, seeds=seeds, suggestion=middle, tolerance=None),),
            reading=True,
        )
        yield _positions(session, place, group, laser)


@cache  # the steps are made again after each of some 1,400 readings, and a row does not depend on them
def _position_row(speed: int, stored_at: int, number: int, laser: bool, width: int, needed: int) -> GridRow:
    pitch, yaw = POSITIONS[number - 1]
    at = AT.speeds[speed].positions[stored_at]
    seeds = (change(AT.speeds[speed], Speed()), change(at, Position(Decimal(pitch), Decimal(yaw))))
    lists = (at.tube_pa, at.reference_m_s if laser else at.reference_pa)
    cells = [slot(taken[k], required=k < needed, seeds=seeds, tolerance=0.05) for taken in lists for k in range(width)]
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
    rows, unused = [], len(speed.positions)
    for number, (pitch, yaw) in enumerate(POSITIONS, 1):
        if stored.get((pitch, yaw)):
            n = stored[pitch, yaw].pop(0)
        else:
            n, unused = unused, unused + 1
        needed = max(count, taken[n] if n < len(taken) else 0)
        rows.append(_position_row(place, n, number, laser, width, needed))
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


def flow_steps(session: PitotSession) -> Iterator[Step]:
    duct, at = session.duct, AT.duct
    group = Msg("Flow rig", "流量装置")
    yield Form(
        key="duct",
        group=group,
        title=Msg("Duct", "试验管道"),
        instruction=Msg(
            "Mount the tube with 15 D of straight pipe upstream and 5 D downstream.",
            "安装皮托管，上游直管段不少于 15 D，下游不少于 5 D。",
        ),
        clause="7.2.4.1",
        slots=(
            *slots(at.shape, *duct.dimensions),
            *slots(at.upstream_d, at.downstream_d, required=session.guided),
            *optional(at.area_u_rel_pct),
        ),
    )
    yield Form(
        key="flow-rig",
        group=group,
        title=Msg("Standard and flows", "流量标准与流量点"),
        instruction=Msg(
            "The least and greatest flows set the three levels to calibrate at.", "三个校准流量点由最小和最大流量确定。"
        ),
        clause="7.2.4.2",
        slots=(
            *slots(at.standard_u_rel_pct, at.standard_k, at.flow_coefficient),
            *optional(at.accuracy_class),
            *slots(at.min_m3_h, at.max_m3_h, required=session.guided),
            *optional(at.flow_count),
        ),
    )
    for traverse in range(THREE):  # 7.2.4.3 g: all the flows, three times over
        for place in range(max(duct.flow_count or THREE, len(session.flows))):
            yield from _traverse(session, place, traverse)


def _traverse(session: PitotSession, place: int, turn: int) -> Iterator[Step]:
    duct, at = session.duct, AT.flows[place].traverses[turn]
    nominal = session.flows[place].nominal_m3_h if place < len(session.flows) else None
    band, middle = _level(duct.min_m3_h, duct.max_m3_h, place, "m³/h")
    group = Msg("Traverses {n}", "第 {n} 轮", n=turn + 1)
    title = Msg("Traverse {t} · flow {f}", "第 {t} 轮 · 流量点 {f}", t=turn + 1, f=place + 1)
    seeds: Changes = (change(AT.flows[place], Flow()), change(at, Traverse()))
    first = () if turn else (slot(AT.flows[place].nominal_m3_h, seeds=seeds[:1], suggestion=middle, tolerance=None),)
    yield Form(
        key=f"flow-{place + 1}-{turn + 1}",
        group=group,
        title=title,
        instruction=Msg(
            "Set the flow to {b}, and read the flow standard.",
            "将流量调到{b}，读取标准流量。",
            b=Msg("{q} m³/h", " {q} m³/h", q=nominal) if turn and nominal else band,
        ),
        clause="7.2.4.3",
        slots=(*first, slot(at.standard_m3_h, seeds=seeds, near=nominal)),
        reading=True,
    )
    count = session.setup.reading_count or THREE
    average = mean_velocity(duct, nominal)
    cue = (
        Msg("Depth from the port, mm", "距测量口，mm")
        if duct.shape == "round"
        else Msg("Along a : along b, mm", "沿长边 : 沿短边，mm")
    )
    rows = [
        GridRow(
            (str(p + 1), depth),
            tuple(
                slot(at.velocity_m_s[p][k], seeds=seeds, near=average, tolerance=0.05 if k else 0.5)
                for k in range(count)
            ),
            cue,
            depth.replace(" ", ""),
            (change(at.velocity_m_s[p], ()),),
        )
        for p, depth in enumerate(depths_mm(duct))
    ]
    yield readings(
        rows,
        key=f"traverse-{place + 1}-{turn + 1}",
        group=group,
        title=title,
        instruction=Msg(
            "Move the head to each point, and read the tube's velocity.", "将测头移到各测点，读取皮托管流速。"
        ),
        clause="7.2.4.3",
        headers=(NUMBER, "mm", *(f"v{k + 1} / m/s" for k in range(count))),
        settle_s=SETTLE_S,
    )
