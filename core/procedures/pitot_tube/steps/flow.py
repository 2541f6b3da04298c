"""The steps of the flow part (7.2.4)."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from core.base.i18n import Msg
from core.procedures.common_fields import NUMBER
from core.procedures.evidence import off_nominal
from core.procedures.pitot_tube.duct import depths_mm, mean_velocity
from core.procedures.pitot_tube.model import AT, SETTLE_S, THREE, Flow, PitotSession, Traverse
from core.procedures.pitot_tube.steps.questions import AIR, TUBE_GAUGE, band, equipment, nominal_slot, not_as_named
from core.record.fields import Num
from core.record.places import value_at
from core.workflow.steps import Changes, Form, GridRow, Slot, SlotOptions, Step, change, optional, readings, slot, slots

_FROM_THE_PORT = Msg("Depth from the port, mm", "距测量口，mm")
_FROM_THE_WALLS = Msg("Along a : along b, mm", "沿长边 : 沿短边，mm")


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
    shared = () if session.covers_velocity else (*TUBE_GAUGE, *AIR)
    yield equipment("flow-equipment", group, AT.auxiliary.velocity_resolution_m_s, *shared)
    for traverse in range(THREE):  # 7.2.4.3 g: all the flows, three times over
        for place in range(max(duct.flow_count or THREE, len(session.flows))):
            yield from _traverse(session, place, traverse)


def _traverse(session: PitotSession, place: int, turn: int) -> Iterator[Step]:
    duct, flow = session.duct, AT.flows[place]
    nominal: Num = value_at(session, flow.nominal_m3_h)
    traverse: Traverse = value_at(session, flow.traverses[turn]) or Traverse()
    group = Msg("Traverses {n}", "第 {n} 轮", n=turn + 1)
    title = Msg("Traverse {t} · flow {f}", "第 {t} 轮 · 流量点 {f}", t=turn + 1, f=place + 1)
    asked: list[Slot] = []
    if not turn or not nominal:  # until the duct is known its grids are empty, and would look done
        asked.append(nominal_slot(flow.nominal_m3_h, duct.min_m3_h, duct.max_m3_h, place, (change(flow, Flow()),)))
    if traverse.standard_m3_h:  # a traverse that has one figure for all its points goes on that way
        asked.append(slot(flow.traverses[turn].standard_m3_h, near=nominal))
    if asked:
        yield Form(
            key=f"flow-{place + 1}-{turn + 1}",
            group=group,
            title=title,
            instruction=Msg(
                "Set the flow to {b}.", "将流量调到{b}。", b=band(duct.min_m3_h, duct.max_m3_h, place, "m³/h")
            ),
            clause="7.2.4.3",
            slots=tuple(asked),
            reading=True,
        )
    count, by_point = session.setup.reading_count or THREE, not traverse.standard_m3_h
    instruction = Msg(
        "Set the flow to {q} m³/h. At each point read the tube's velocity{s}.",
        "将流量调到 {q} m³/h。在各测点读取皮托管流速{s}。",
        q=nominal or "?",
        s=Msg(", then the standard flow Q (mean of 3)", "，再填标准流量 Q（3 次平均）") if by_point else "",
    )
    yield readings(
        list(_rows(session, place, turn, traverse, nominal)),
        key=f"traverse-{place + 1}-{turn + 1}",
        group=group,
        title=title,
        instruction=instruction,
        clause="7.2.4.3",
        headers=(NUMBER, "mm", *(f"v{k + 1} / m/s" for k in range(count)), *(["Q / m³/h"] if by_point else [])),
        settle_s=SETTLE_S,
    )


def _rows(session: PitotSession, place: int, turn: int, traverse: Traverse, nominal: Num) -> Iterator[GridRow]:
    duct, at = session.duct, AT.flows[place].traverses[turn]
    seeds: Changes = (change(AT.flows[place], Flow()), change(at, Traverse()))
    average, depths, flows = mean_velocity(duct, nominal), depths_mm(duct), traverse.point_standard_m3_h
    # A paper record that gives the flow at only some points cannot be asked for the rest.
    on_paper = not session.guided and any(flows) and len(traverse.velocity_m_s) == len(depths)
    doubts = _doubts([q for point in flows for q in point], nominal)
    for p, depth in enumerate(depths):
        cells = [
            slot(at.velocity_m_s[p][k], seeds=seeds, near=average, tolerance=0.05 if k else 0.5)
            for k in range(session.setup.reading_count or THREE)
        ]
        redo = [change(at.velocity_m_s[p], ())]
        if not traverse.standard_m3_h:
            options: SlotOptions = {**doubts, "seeds": seeds}
            cells.append(slot(at.point_standard_m3_h[p][0], required=not on_paper, **options))
        if p < len(flows):
            redo.append(change(at.point_standard_m3_h[p], ()))
        cue = _FROM_THE_PORT if duct.shape == "round" else _FROM_THE_WALLS
        yield GridRow((str(p + 1), depth), tuple(cells), cue, depth.replace(" ", ""), tuple(redo))


def _doubts(so_far: list[Decimal], nominal: Num) -> SlotOptions:
    """A flow that is not the one named is questioned once; after that, only one far from the last."""
    if not nominal or (so_far and off_nominal(so_far[-1], nominal)):
        return {"near": so_far[-1] if so_far else None}
    return {"question": partial(not_as_named, nominal, "m³/h"), "tolerance": None}
