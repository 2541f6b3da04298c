"""The steps of a gas density calibration (7.2)."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial
from itertools import product

from core.base.i18n import Msg
from core.metrology.rounding import against
from core.metrology.statistics import mean
from core.procedures.gas_density.changeover import changeovers, fill, group, like_the_other_gas, sentences, wrong_gas
from core.procedures.gas_density.model import (
    AT,
    DRAWS,
    OVER_THE_LIMIT,
    RUNS,
    SPREAD_LIMIT_PCT,
    DrawSet,
    GasSession,
    set_name,
)
from core.procedures.gas_density.preparation import preparation
from core.procedures.procedure import cells
from core.record.places import path_of, value_at
from core.workflow.steps import (
    DISCARD,
    Action,
    Changes,
    Form,
    Note,
    Slot,
    Step,
    Stopwatch,
    change,
    optional,
    slot,
    slots,
)

SHORTEST_DRAW_S = 2
NO_OUTFLOW = Action("f", Msg("no outflow: fail", "不出气，记为不合格"), reason_at=path_of(AT.checks.no_outflow))


def steps(session: GasSession) -> Iterator[Step]:
    yield from preparation(session)
    yield from measurements(session)


def measurements(session: GasSession) -> Iterator[Step]:
    """Two runs of both gases, and the water heads."""
    if session.checks.leak_tight is False and not session.draws:
        return
    for run, gas in product(RUNS, session.gases):
        if session.checks.no_outflow and not session.standing(run, gas):
            return
        draws = _draws(session, run, gas)
        yield from changeovers(session, run, gas, draws)
        yield draws
    yield _heads()


def _heads() -> Form:
    heads = Msg("Water heads", "水位差")
    return Form(
        key="heads",
        group=heads,
        title=heads,
        instruction=Msg(
            "Close the three-way valve and fill the inner tube. Turn the valve to the orifice. Close it as the water "
            "reaches the lower mark, and measure the difference between the outer and inner levels with the rule. Do "
            "the same at the upper mark. Left empty, the water temperature is the room's.",
            "先关闭三向阀，向内筒注入湿气体，再打开三向阀测试孔阀。水位到达下部刻线时关阀，用钢直尺测量外筒与内筒的水位差；"
            "再开阀，水位到达上部刻线时同样测量。水温留空则取环境温度。",
        ),
        clause="7.2.4",
        slots=(*slots(AT.setup.head_lower_mm, AT.setup.head_upper_mm), *optional(AT.setup.water_temperature_c)),
    )


def _expected_s(session: GasSession, gas: str, taken: tuple[Decimal, ...]) -> float | None:
    """What the next draw should take: this set's draws say so, or else the last set of the same gas."""
    earlier = [draws.times_s for draws in session.draws if draws.gas == gas and draws.times_s]
    if not earlier:
        return None
    return mean(taken or earlier[-1])


def _time_slots(session: GasSession, place: int, empty: DrawSet, taken: int) -> tuple[Slot, ...]:
    at = AT.draws[place]
    unnamed_sources = (change(at.sources[n], "typed") for n in range(taken))  # a paper record names none
    seeds = (change(at, empty), *unnamed_sources)
    first = partial(like_the_other_gas, session, place, empty.gas)
    return tuple(
        slot(at.times_s[n], source=path_of(at.sources[n]), seeds=seeds, question=None if n else first)
        for n in range(DRAWS)
    )


def _draws(session: GasSession, run: int, gas: str) -> Stopwatch:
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
    doubt = wrong_gas(session, last) if taken else None
    if doubt:
        redo = Msg("If so, press R to change over and start again.", "若是，按 R 换气后重测本组。")
        notes = (Note(sentences(doubt, redo), "warning"), *(note for note in notes if note.tone != "good"))
    open_orifice = Msg("Turn the three-way valve to the orifice.", "然后打开三向阀测试孔阀。")
    return Stopwatch(
        key=f"draws-{run}-{gas}",
        group=group(run, gas),
        title=set_name(run, gas),
        instruction=sentences(fill(gas), open_orifice),
        clause="7.2.2.2" if gas == session.gases[0] else "7.2.2.6",
        slots=_time_slots(session, place, session.new_set(run, gas), len(taken)),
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
        en, zh = "Spread {s} % is over 1 %; kept as outside limits.", "重复性 {s} % 超过 1 %，仍采用，记为偏离。"
    else:
        en = "Spread {s} %: no third draw can bring this set within 1 %. Press R to start the set again."
        zh = "重复性已达 {s} %，第 3 次无论多少都会超过 1 %。按 R 重测本组。"
    return Note(Msg(en, zh, s=spread, t=", ".join(cells(draws.times_s))), "warning")


def _set_actions(session: GasSession, place: int, draws: DrawSet, rejected: bool) -> Iterator[Action]:
    if not draws.times_s:
        yield NO_OUTFLOW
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
        yield Action(
            "a", Msg("keep, as a deviation", "仍采用（记为偏离）"), reason_at=path_of(AT.draws[place].accepted)
        )
    else:
        fresh: Changes = (change(AT.draws[len(session.draws)], session.new_set(draws.run, draws.gas)),)
        why = _usual_reason(session, place)
        yield Action("r", Msg("redo set", "重测本组"), fresh, path_of(AT.draws[place].replaced), usual_reason=why)


def _usual_reason(session: GasSession, place: int) -> Msg | None:
    if wrong_gas(session, place):
        return Msg("the other gas was still connected", "仍接着另一种气体")
    return None if session.draws[place].can_pass else OVER_THE_LIMIT
