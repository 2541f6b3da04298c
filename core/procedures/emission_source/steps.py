"""The steps of an emission facility calibration (7.2 to 7.4)."""

from collections.abc import Iterator
from decimal import Decimal

from core.base.i18n import Msg
from core.metrology.rounding import significant
from core.metrology.statistics import mean
from core.procedures.common_steps import APPEARANCE, SETUP, opening, room
from core.procedures.emission_source import flow, mass, stability
from core.procedures.emission_source.model import AT, EmissionSession, Stability
from core.procedures.emission_source.steps_flow import concentration_factors, flow_steps
from core.procedures.emission_source.steps_mass import mass_steps
from core.record.places import value_at
from core.workflow.steps import Checklist, Form, Note, Step, change, optional, slot, slots

BALANCE_MARKINGS = Msg(
    "Every nameplate must be fixed, legible and complete. The balance's finish and draught shield must be sound.",
    "各部件标识牌应牢固、清晰、内容完整；天平的镀层和防风罩应完好。",
)
CONTROLLER_MARKINGS = Msg(
    "The flow controller must show its maker, model, serial number, gas, calibration factor and range.",
    "质量流量控制器应清晰标明制造厂家、型号、出厂编号、气体种类、校准系数和流量范围。",
)
STABILITY = Msg("Stability", "稳定性")


def steps(session: EmissionSession) -> Iterator[Step]:
    needed = Msg(
        "The mass method needs weights and a standard timer; the flow method, a piston meter and a gas analyser. "
        "Both need a barometer (class 0.1), a thermometer (±0.1 °C) and a hygrometer (±5 %).",
        "质量法需要标准砝码和标准计时器；流量法需要活塞式流量计和气体分析仪。另需气压计（0.1 级）、温度计（±0.1 "
        "°C）和湿度计（±5 %）。",
    )
    yield from opening(session, needed, "6.2")
    yield from room(session, "6.1", AT.checks.undisturbed)
    monthly = optional(AT.setup.months) if session.setup.calibration == "first" else ()
    yield Form(
        key="facility",
        group=SETUP,
        title=Msg("Method and facility", "校准方法与装置"),
        instruction=Msg(
            "Without a class, the best class that the facility meets is reported.",
            "不填准确度等级时，只给出装置满足的最高等级。",
        ),
        clause="5.1",
        slots=(
            slot(AT.method),
            *slots(AT.setup.gas, AT.setup.calibration),
            *monthly,
            *optional(AT.setup.accuracy_class, AT.setup.full_scale_kg_h),
        ),
    )
    yield Checklist(
        key="appearance",
        group=APPEARANCE,
        title=Msg("General inspection", "一般检查"),
        instruction=CONTROLLER_MARKINGS if session.method == "flow" else BALANCE_MARKINGS,
        clause="7.3.1" if session.method == "flow" else "7.2.1",
        slots=slots(AT.checks.appearance),
    )
    if session.method:
        yield from (mass_steps if session.method == "mass" else flow_steps)(session)
        for place in range(max(stability.wanted(session), len(session.stability))):
            yield _stability(session, place)


def _stability(session: EmissionSession, place: int) -> Form:
    subsequent = session.setup.calibration == "subsequent"
    previous = subsequent and place == 0
    entry = value_at(session, AT.stability[place]) or Stability()
    if previous:
        title = Msg("Previous period", "上一周期")
        instruction = Msg(
            "Give the emission at half scale from the last calibration.", "填写上一周期在满量程 50 % 处的排放量。"
        )
    else:
        title = Msg("Stability · measurement {n}", "稳定性 · 第 {n} 次测量", n=place + (not subsequent))
        instruction = Msg(
            "Set the facility to half of its full scale, and measure once.", "将装置设定为满量程的 50 %，测量一次。"
        )
    at, seeds = AT.stability[place], (change(AT.stability[place], Stability()),)
    by_flow = session.method == "flow" and not entry.emission_kg_h and (not previous or bool(entry.flow_l_min))
    if by_flow:
        factors = concentration_factors(session)
        values = [slot(at.flow_l_min, seeds=seeds), slot(at.concentration_pct, seeds=seeds, factors=factors)]
    else:
        measured = _rate_at_half_scale(session)
        measured_today = place == int(subsequent)
        values = [slot(at.emission_kg_h, seeds=seeds, near=measured, suggestion=measured if measured_today else None)]
    return Form(
        key=f"stability-{place + 1}",
        group=STABILITY,
        title=title,
        instruction=instruction,
        clause="7.4.2" if subsequent else "7.4.1",
        slots=(*values, slot(at.date, seeds=seeds, today=not previous)),
        notes=_not_yet_due(session, entry),
        reading=True,
        from_history=previous,
    )


def _rate_at_half_scale(session: EmissionSession) -> Decimal | None:
    rates = flow.rates(session) if session.method == "flow" else mass.rates(session)
    return Decimal(significant(mean(rates), 6)) if rates else None


def _not_yet_due(session: EmissionSession, entry: Stability) -> tuple[Note, ...]:
    due = stability.next_due(session)
    if not due or stability.rate(session, entry):
        return ()
    en = "The next measurement is due on {d}. Until then, leave with Esc: the session stays open."
    zh = "下次测量日期为 {d}。在此之前请按 Esc 退出，记录保持未完成状态。"
    return (Note(Msg(en, zh, d=due), "warning"),)
