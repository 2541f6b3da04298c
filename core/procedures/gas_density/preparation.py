"""The steps before the first flush: the job, the conditions (6) and the inspection (7.2.1)."""

from collections.abc import Iterator

from core.base.i18n import Msg
from core.procedures.common_steps import APPEARANCE, leak_question, opening, room
from core.procedures.gas_density.model import AT, GasSession
from core.workflow.steps import Checklist, Form, Hold, Step, optional, slots

LEAK = Msg("Leak check", "气密性检查")


def conditions(session: GasSession) -> Iterator[Step]:
    at = AT.checks
    yield from room(session, "6.1", at.ventilated, at.sheltered, at.pure_water, at.settled, at.equipment)


def preparation(session: GasSession) -> Iterator[Step]:
    needed = Msg(
        "You need both gases, a stopwatch (0.01 s, ±0.5 s/d), a thermometer (±0.2 °C), a barometer (±0.4 hPa), "
        "a steel rule (±0.15 mm) and two humidifiers.",
        "需要：两种标准气体、电子秒表（0.01 s，±0.5 s/d）、温度计（±0.2 °C）、气压表（±0.4 hPa）、钢直尺（±0.15 "
        "mm）和两个气体润湿器。",
    )
    yield from opening(session, needed, "6.2")
    yield from conditions(session)
    gases = Msg("Gases", "标准气体")
    yield Form(
        key="gases",
        group=gases,
        title=gases,
        instruction=Msg(
            "Copy these from the cylinders' certificates. “Air” is the dry air alternative: oxygen in nitrogen.",
            "请按气瓶证书填写。下文的“空气”均指干空气替代品（氮中氧）。",
        ),
        clause="6.2.1",
        slots=(
            *slots(AT.setup.oxygen_fraction),
            *optional(
                AT.setup.oxygen_u_rel_pct,
                AT.setup.oxygen_k,
                AT.setup.nitrogen_purity_pct,
                AT.setup.stopwatch_resolution_s,
                AT.setup.reaction_s,
                AT.setup.gate_reaction_s,
                AT.setup.vapour_density,
            ),
        ),
    )
    yield from inspection(session)


def inspection(session: GasSession) -> Iterator[Step]:
    """Appearance and leak tightness."""
    yield Checklist(
        key="appearance",
        group=APPEARANCE,
        title=APPEARANCE,
        instruction=Msg(
            "Both tubes must be smooth and clear, with no sharp edge, burr or crack. Plated parts must show no "
            "flaking, rust or lifting.",
            "内外筒应平整光滑、透明良好，无锋棱、毛刺和裂痕；金属件镀层应无脱落、锈蚀和起层。",
        ),
        clause="7.2.1",
        slots=slots(AT.checks.appearance),
    )
    yield Hold(
        key="leak-hold",
        group=LEAK,
        title=Msg("Leak hold", "气密性保压"),
        instruction=Msg(
            "Level the meter. Connect air cylinder, humidifier and meter. Close the three-way valve. Open the cylinder "
            "valve until the inner level is at its lowest, then close it. Note the level.",
            "调平仪器，连接空气瓶、润湿器和仪器。先关闭三向阀，再打开气瓶控制阀，使内筒水位降至最低后关阀。记住水位位置。",
        ),
        clause="7.2.1",
        seconds=5 * 60,
    )
    yield leak_question(
        session,
        AT.checks.leak_tight,
        AT.checks.leak_failure,
        group=LEAK,
        instruction=Msg("Look at the water level again.", "再次观察水位。"),
        clause="7.2.1",
        hold="leak-hold",
    )
