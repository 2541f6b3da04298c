"""The steps of an emission facility calibration (7.2 to 7.4)."""

from collections.abc import Iterator
from decimal import Decimal

from core.base.i18n import Msg
from core.metrology.rounding import significant
from core.metrology.statistics import mean
from core.procedures.common_steps import APPEARANCE, SETUP, opening, room
from core.procedures.emission_source import stability
from core.procedures.emission_source.flow import evaluation as flow
from core.procedures.emission_source.flow.steps import concentration_factors, flow_steps
from core.procedures.emission_source.mass import evaluation as mass
from core.procedures.emission_source.mass.steps import mass_steps
from core.procedures.emission_source.model import AT, OTHER_GAS, EmissionSession, Stability
from core.procedures.emission_source.scale import flow_question, rate_question
from core.record.places import value_at
from core.workflow.steps import Checklist, Form, Note, Slot, Step, change, optional, slot, slots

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
        "Table 3 adds a barometer (class 0.1), a thermometer (±0.1 °C), a hygrometer (±5 %) "
        "and a stopwatch (±0.1 s/h).",
        "质量法需要标准砝码和标准计时器；流量法需要活塞式流量计和气体分析仪。"
        "表 3 的配套设备：气压计（0.1 级）、温度计（±0.1 °C）、湿度计（±5 %）和秒表（±0.1 s/h）。",
    )
    yield from opening(session, needed, "6.2")
    yield from room(session, "6.1, 6.2.3", AT.checks.undisturbed, AT.checks.auxiliaries)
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
            *_gas(session),
            slot(AT.setup.calibration),
            *monthly,
            *optional(AT.setup.accuracy_class),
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


def _gas(session: EmissionSession) -> Iterator[Slot]:
    yield slot(AT.setup.gas)
    if session.setup.gas == OTHER_GAS:
        yield slot(AT.setup.gas_name)
        yield slot(AT.setup.molar_mass_g_mol, required=session.method == "flow")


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
    by_flow = (
        session.method == "flow" and entry.emission_kg_h is None and (not previous or entry.flow_l_min is not None)
    )
    if by_flow:
        factors = concentration_factors(session)
        values = [
            slot(at.flow_l_min, seeds=seeds, question=flow_question(session)),
            slot(at.concentration_pct, seeds=seeds, factors=factors),
        ]
    else:
        measured = _rate_at_half_scale(session)
        measured_today = place == int(subsequent)
        suggestion, question = measured if measured_today else None, rate_question(session)
        values = [slot(at.emission_kg_h, seeds=seeds, near=measured, suggestion=suggestion, question=question)]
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
    if not due or stability.rate(session, entry) is not None:
        return ()
    en = "The next measurement is due on {d}. Until then, leave with Esc: the session stays open."
    zh = "下次测量日期为 {d}。在此之前请按 Esc 退出，记录保持未完成状态。"
    return (Note(Msg(en, zh, d=due), "warning"),)
