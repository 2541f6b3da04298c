"""The steps of a pitot tube calibration up to its measurements (6, 7.2.1), and the order of the rest."""

from collections.abc import Iterator

from core.base.i18n import Msg
from core.procedures.common_steps import APPEARANCE, SETUP, opening, room, stop_at_leak
from core.procedures.pitot_tube import leaks
from core.procedures.pitot_tube.model import AT, LEGS, Leak, Leaks, PitotSession
from core.procedures.pitot_tube.steps.flow import flow_steps
from core.procedures.pitot_tube.steps.velocity import velocity_steps
from core.workflow.steps import Checklist, Form, Hold, Note, Step, change, optional, slot, slots

LEAK = Msg("Leak check", "漏气检查")


def steps(session: PitotSession) -> Iterator[Step]:
    needed = Msg(
        "You need the tunnel with an L-type tube or a laser, or the flow rig; a differential gauge (±1250 Pa, 1 Pa), "
        "a barometer (class 0.1), a thermometer (±0.1 °C) and a hygrometer (±5 %).",
        "需要：风洞及 L 型皮托管或激光多普勒流速仪，或气体流量标准装置；差压计（±1250 Pa，分辨力 1 Pa）、"
        "气压计（0.1 级）、温度计（±0.1 °C）和湿度计（±5 %）。",
    )
    yield from opening(session, needed, "6.2")
    yield from room(session, "6.1, 6.2.1", AT.checks.undisturbed, AT.checks.climate, AT.checks.facility)
    measured = bool(session.speeds or session.flows)
    yield Form(
        key="tube",
        group=SETUP,
        title=Msg("Parts and tube", "校准内容与皮托管"),
        instruction=Msg(
            "The velocity part uses the wind tunnel; the flow part, the flow rig.",
            "轴向流速在风洞中校准；截面平均流速在流量标准装置上校准。",
        ),
        clause="7.1",
        slots=(
            slot(AT.setup.parts, required=not measured),
            *slots(AT.setup.coefficient),
            *optional(AT.setup.gauge_range_pa, AT.setup.reading_count),
        ),
    )
    yield Checklist(
        key="appearance",
        group=APPEARANCE,
        title=Msg("General inspection", "一般检查"),
        instruction=Msg(
            "Maker, model, serial number, coefficient and direction must be marked. "
            "Blow air into each connector in turn, and feel for it at the opening.",
            "应标有制造厂、型号、出厂编号、校准系数和测头方向。将总压、静压接头分别接通气源，用手在测压孔处感觉气流。",
        ),
        clause="7.2.1",
        slots=slots(AT.checks.appearance, AT.checks.unblocked),
    )
    if session.checks.leak_tight is None or session.leaks != Leaks():
        for leg in LEGS:
            yield from _leak_check(session, leg)
            if leaks.leaking(getattr(session.leaks, leg)):
                break
    if leaks.leak_tight(session) is False and not measured:
        return
    if session.covers_velocity:
        yield from velocity_steps(session)
    if session.covers_flow:
        yield from flow_steps(session)


def _leak_check(session: PitotSession, leg: str) -> Iterator[Step]:
    leak: Leak = getattr(session.leaks, leg)
    at: Leak = getattr(AT.leaks, leg)
    needed = leaks.test_pressure(session)
    title = Msg("Leak check · {l}", "漏气检查 · {l}", l=LEGS[leg])
    low = Note(
        Msg("The start was under {p} Pa, which is a deviation.", "起始压力低于 {p} Pa，将记为偏离。", p=needed),
        "warning",
    )
    yield Form(
        key=f"leak-{leg}-start",
        group=LEAK,
        title=title,
        instruction=Msg(
            "Connect this leg to the gauge. Pump through its opening to at least {p} Pa, take the source away and "
            "stop the opening at once.",
            "将该管接到压力计，从测压孔加压至 {p} Pa 以上，撤走气源并迅速堵住测压孔。",
            p=needed,
        ),
        clause="7.2.1",
        slots=slots(at.start_pa),
        reading=True,
    )
    yield Hold(
        key=f"leak-{leg}-hold",
        group=LEAK,
        title=title,
        instruction=Msg("Keep the opening stopped.", "保持测压孔封堵。"),
        clause="7.2.1",
        seconds=leaks.HOLD_S,
        notes=(low,) if leak.start_pa and leak.start_pa < needed else (),
    )
    end = Form(
        key=f"leak-{leg}-end",
        group=LEAK,
        title=title,
        instruction=Msg(
            "Read the gauge again. The drop must be under 25 Pa.", "再次读取压力计。压力下降应低于 25 Pa。"
        ),
        clause="7.2.1",
        slots=slots(at.end_pa),
        reading=True,
    )
    clears = (change(at.start_pa, None), change(at.end_pa, None))
    reopens = tuple(f"leak-{leg}-{part}" for part in ("start", "hold", "end"))
    yield stop_at_leak(session, end, AT.checks.leak_failure, clears, reopens) if leaks.leaking(leak) else end
