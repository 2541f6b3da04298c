"""The steps of a gas density calibration (6 and 7.2)."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec import structs

from core.base.i18n import Msg
from core.metrology.rounding import against
from core.metrology.statistics import mean
from core.procedures.common_steps import APPEARANCE, leak_question, opening, room
from core.procedures.gas_density.changeover import extra_changeovers
from core.procedures.gas_density.model import AT, DRAWS, GASES, RUNS, SPREAD_LIMIT_PCT, DrawSet, GasSession, set_name
from core.procedures.procedure import cells
from core.record.places import path_of, value_at
from core.workflow.steps import (
    DISCARD,
    Action,
    Changes,
    Checklist,
    Counter,
    Form,
    Hold,
    Note,
    Slot,
    Step,
    Stopwatch,
    change,
    optional,
    slot,
    slots,
)

LEAK = Msg("Leak check", "气密性检查")
OUT_OF_TURN = Note(
    Msg(
        "The other gas has been in the meter since, so change over again.",
        "仪器此后通入过另一种气体，须重新放气和置换。",
    ),
    "warning",
)
SHORTEST_DRAW_S = 2


def steps(session: GasSession) -> Iterator[Step]:
    yield from _preparation(session)
    if session.checks.leak_tight is False and not session.draws:
        return
    for run in RUNS:
        for gas in GASES:
            group = Msg("{g} {r}", "{g} 第{r}次", g=Msg(gas.title(), GASES[gas].zh), r=run)
            yield _flush(run, gas, group, may_skip=gas == "air" and run > 1)
            yield _purge(run, gas, group)
            draws = _draws(session, run, gas, group)
            keep = tuple(action for action in draws.actions if action.reason_at)  # keeping a failed set spares all this
            for ending, owed in extra_changeovers(session, run, gas):
                notes = (*draws.notes, OUT_OF_TURN)
                for step in (_flush(run, gas, group, may_skip=False), _purge(run, gas, group)):
                    yield structs.replace(step, key=step.key + ending, binding=owed, notes=notes, actions=keep)
            yield draws
    heads = Msg("Water heads", "水位差")
    yield Form(
        key="heads",
        group=heads,
        title=heads,
        instruction=Msg(
            "Fill the inner tube and turn the three-way valve to the orifice. Close it as the water reaches the lower "
            "mark, and measure the difference between the outer and inner levels with the rule. Do the same at the "
            "upper mark. Left empty, the water temperature is the room's.",
            "向内筒注入湿气体，打开三向阀测试孔阀。水位到达下部刻线时关阀，用钢直尺测量外筒与内筒的水位差；"
            "再开阀，水位到达上部刻线时同样测量。水温留空则取环境温度。",
        ),
        clause="7.2.4",
        slots=(*slots(AT.setup.head_lower_mm, AT.setup.head_upper_mm), *optional(AT.setup.water_temperature_c)),
    )


def _preparation(session: GasSession) -> Iterator[Step]:
    needed = Msg(
        "You need both gases, a stopwatch (0.01 s, ±0.5 s/d), a thermometer (±0.2 °C), a barometer (±0.4 hPa), "
        "a steel rule (±0.15 mm) and two humidifiers.",
        "需要：两种标准气体、电子秒表（0.01 s，±0.5 s/d）、温度计（±0.2 °C）、气压表（±0.4 hPa）、钢直尺（±0.15 "
        "mm）和两个气体润湿器。",
    )
    yield from opening(session, needed, "6.2")
    yield from room(session, "6.1", AT.checks.ventilated, AT.checks.sheltered, AT.checks.pure_water, AT.checks.settled)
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
                AT.setup.reaction_s,
                AT.setup.gate_reaction_s,
                AT.setup.vapour_density,
            ),
        ),
    )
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
        title=Msg("Leak hold", "气密性保持"),
        instruction=Msg(
            "Level the meter. Connect air cylinder, humidifier and meter. Open the cylinder valve until the inner "
            "level is at its lowest, then close it and the three-way valve. Note the level.",
            "调平仪器，连接空气瓶、润湿器和仪器。打开气瓶控制阀，使内筒水位降至最低，再关闭气瓶控制阀和三向阀。记住水位位置。",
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


def _flush(run: int, gas: str, group: Msg, *, may_skip: bool) -> Hold:
    instruction = Msg(
        "Connect the {g} cylinder through its humidifier. Turn the three-way valve to the vent and open the cylinder "
        "valve. When the time is up, close the cylinder valve, then the three-way valve.{extra}",
        "将{g}瓶经润湿器接到仪器。打开三向阀放气孔阀，再打开气瓶控制阀放气。时间到后，先关气瓶控制阀，再关三向阀。{extra}",
        g=GASES[gas],
        extra=Msg(" The specification does not require this flush.", "规范未要求本次放气，可以跳过。")
        if may_skip
        else "",
    )
    return Hold(
        key=f"flush-{run}-{gas}",
        group=group,
        title=Msg("{s} · flush", "{s} · 放气", s=set_name(run, gas)),
        instruction=instruction,
        clause="7.2.1" if gas == "air" else "7.2.2.4",
        seconds=15 * 60,
        longest=30 * 60,
        optional=may_skip,
    )


def _purge(run: int, gas: str, group: Msg) -> Counter:
    return Counter(
        key=f"purge-{run}-{gas}",
        group=group,
        title=Msg("{s} · purge", "{s} · 置换", s=set_name(run, gas)),
        instruction=Msg(
            "One cycle: open the cylinder valve until wet {g} takes the inner level to its lowest, and close it. "
            "Then turn the three-way valve to the vent and let the gas out.",
            "每次置换：打开气瓶控制阀注入湿{g}，使内筒水位降至最低后关阀；再打开三向阀放气孔阀，放出气体。",
            g=GASES[gas],
        ),
        clause="7.2.2.1" if gas == "air" else "7.2.2.5",
        least=5,
        most=10,
    )


def _expected_s(session: GasSession, gas: str, taken: tuple[Decimal, ...]) -> float | None:
    """What the next draw should take: this set's draws say so, or else the last set of the same gas."""
    earlier = [draws.times_s for draws in session.draws if draws.gas == gas and draws.times_s]
    if not earlier:
        return None
    return mean(taken or earlier[-1])


def _time_slots(place: int, empty: DrawSet, taken: int) -> tuple[Slot, ...]:
    at = AT.draws[place]
    unnamed_sources = (change(at.sources[n], "typed") for n in range(taken))  # a paper record names none
    seeds = (change(at, empty), *unnamed_sources)
    return tuple(slot(at.times_s[n], source=path_of(at.sources[n]), seeds=seeds) for n in range(DRAWS))


def _draws(session: GasSession, run: int, gas: str, group: Msg) -> Stopwatch:
    last = session.counting().get((run, gas), len(session.draws))
    latest = value_at(session, AT.draws[last]) or DrawSet(run, gas)
    rejected = latest.complete and not latest.stands
    place, taken = last, latest.times_s
    if rejected:  # it stays in the record, and a new set begins after all the others
        place, taken = len(session.draws), ()
    spread = ""
    notes: tuple[Note, ...] = ()
    if len(latest.times_s) > 1:
        spread = against(latest.spread_pct, 2, SPREAD_LIMIT_PCT)
        notes = (_spread_note(latest, spread, rejected),)
    return Stopwatch(
        key=f"draws-{run}-{gas}",
        group=group,
        title=set_name(run, gas),
        instruction=Msg(
            "Open the cylinder valve until the inner level is at its lowest, and close it. "
            "Turn the three-way valve to the orifice.",
            "打开气瓶控制阀，使内筒水位降至最低后关阀。再打开三向阀测试孔阀。",
        ),
        clause="7.2.2.2" if gas == "air" else "7.2.2.6",
        slots=_time_slots(place, DrawSet(run, gas), len(taken)),
        start_cue=Msg("Press Space as the water passes the LOWER mark.", "水位经过【下部】刻线时按空格键。"),
        stop_cue=Msg("Press Space as the water passes the UPPER mark.", "水位经过【上部】刻线时按空格键。"),
        marks=(Msg("lower mark", "下部刻线"), Msg("upper mark", "上部刻线")),
        shortest_s=SHORTEST_DRAW_S,
        expected_s=_expected_s(session, gas, taken),
        notes=notes,
        actions=tuple(_set_actions(session, last, latest, rejected)),
        summary=f"{spread} %" if latest.stands else "",
    )


def _spread_note(draws: DrawSet, spread: str, rejected: bool) -> Note:
    if draws.can_pass:
        return Note(Msg("spread {s} % (limit 1 %)", "重复性 {s} %，限值 1 %", s=spread), "good")
    if rejected:
        en = "{t} s spread by {s} %, over the 1 % limit. That set stays in the record; measure all three again."
        zh = "{t} s 的重复性为 {s} %，超过 1 %。该组保留在记录中，请重测全部 3 次。"
    elif draws.complete:
        en, zh = "Spread {s} % is over 1 %; kept as outside limits.", "重复性 {s} % 超过 1 %，按超出要求记录。"
    else:
        en = "Spread {s} %: no third draw can bring this set within 1 %. Press R to start the set again."
        zh = "重复性已达 {s} %，第 3 次无论多少都会超过 1 %。按 R 重测本组。"
    return Note(Msg(en, zh, s=spread, t=", ".join(cells(draws.times_s))), "warning")


def _set_actions(session: GasSession, place: int, draws: DrawSet, rejected: bool) -> Iterator[Action]:
    if not draws.times_s:
        return
    kept = len(draws.times_s) - 1
    discard: Changes = (
        change(AT.draws[place].times_s[kept], None),
        change(AT.draws[place].sources[kept], None),
        change(AT.draws[place].accepted, None),
    )
    if place == len(session.draws) - 1:  # an earlier set can only be taken again whole
        yield Action(
            DISCARD,
            Msg("discard last", "舍弃上一次"),
            discard if len(draws.sources) > kept else discard[::2],
            usual_reason=Msg("botched draw", "操作失误"),
        )
    if rejected:
        yield Action("a", Msg("keep as failed", "按超差采用"), reason_at=path_of(AT.draws[place].accepted))
    else:
        fresh: Changes = (change(AT.draws[len(session.draws)], DrawSet(draws.run, draws.gas)),)
        why = None if draws.can_pass else Msg("spread over 1 %", "重复性超过 1 %")
        yield Action("r", Msg("redo set", "重测本组"), fresh, usual_reason=why)
