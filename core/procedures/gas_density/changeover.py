"""Changing from one gas to the other: the flush and the purge, and the sign that the change was not made."""

from collections.abc import Iterator
from decimal import Decimal

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import fixed
from core.metrology.statistics import mean
from core.procedures.gas_density.model import GASES, GasSession, set_name
from core.workflow.steps import Counter, Hold, Note, Step

FLUSH_S, LONGEST_FLUSH_S = 15 * 60, 30 * 60  # 7.2.1, 7.2.2.4
ALIKE = 0.007  # nitrogen is 1.7 % quicker than air, and still 0.7 % in a meter at its limit of +2 %
OUT_OF_TURN = Note(
    Msg("The other gas may be in the meter, so change over again.", "仪器内可能是另一种气体，须重新放气和置换。"),
    "warning",
)


def group(run: int, gas: str) -> Msg:
    """A set's line in the list of steps."""
    return Msg("{g} {r}", "{g} 第{r}轮", g=Msg(GASES[gas].en.title(), GASES[gas].zh), r=run)


def fill(gas: str) -> Msg:
    """The order to fill the inner tube. With the three-way valve open, the gas would only pass through."""
    return Msg(
        "Close the three-way valve. Open the {g} cylinder's valve until the inner level is at its lowest; close it.",
        "先关闭三向阀，再打开{g}瓶控制阀，使内筒水位降至最低后关阀。",
        g=GASES[gas],
    )


def sentences(*parts: Words) -> Msg:
    return join(parts, Msg(" ", ""))


def _connect(gas: str) -> Msg:
    return Msg("Connect the {g} cylinder through its humidifier.", "将{g}瓶经润湿器接到仪器。", g=GASES[gas])


def changeovers(session: GasSession, run: int, gas: str, draws: Step) -> Iterator[Step]:
    """The flush and purge before `draws`, and both again for each time that the other gas has come in since."""
    yield from _changeover(session, run, gas, "")
    keep = tuple(action for action in draws.actions if action.key == "a")  # keeping a failed set spares all this
    for ending, owed in _extra_changeovers(session, run, gas):
        for step in _changeover(session, run, gas, ending):
            yield structs.replace(step, binding=owed, notes=(*draws.notes, OUT_OF_TURN), actions=keep)


def _changeover(session: GasSession, run: int, gas: str, ending: str) -> tuple[Hold, Counter]:
    reference = gas == session.gases[0]
    may_skip = reference and run > 1 and not ending
    vent = Msg(
        "Turn the three-way valve to the vent and open the cylinder valve. When the time is up, close the cylinder "
        "valve, then the three-way valve.",
        "打开三向阀放气孔阀，再打开气瓶控制阀放气。时间到后，先关气瓶控制阀，再关三向阀。",
    )
    offered = Msg("This flush may be skipped, but not the change of cylinders.", "本次放气可以跳过，但必须更换气瓶。")
    flush = Hold(
        key=f"flush-{run}-{gas}{ending}",
        group=group(run, gas),
        title=Msg("{s} · flush", "{s} · 放气", s=set_name(run, gas)),
        instruction=sentences(_connect(gas), vent, offered if may_skip else ""),
        clause="7.2.1" if reference else "7.2.2.4",
        seconds=FLUSH_S,
        longest=LONGEST_FLUSH_S,
        optional=may_skip,
    )
    cycle = Msg(
        "One cycle: {f} Then turn the three-way valve to the vent and let the gas out.",
        "每次置换：{f}然后打开三向阀放气孔阀，放出气体。",
        f=fill(gas),
    )
    flushed = session.progress_of(flush.key)
    skipped = bool(flushed and flushed.skipped)  # and with it, the order to change cylinders
    still_owed = Msg(
        "The flush was skipped: change to the {g} cylinder first.", "已跳过放气：请先换接{g}瓶。", g=GASES[gas]
    )
    purge = Counter(
        key=f"purge-{run}-{gas}{ending}",
        group=flush.group,
        title=Msg("{s} · purge", "{s} · 置换", s=set_name(run, gas)),
        instruction=sentences(_connect(gas) if skipped else "", cycle),
        clause="7.2.2.1" if reference else "7.2.2.5",
        notes=(Note(still_owed, "warning"),) if skipped else (),
        least=5,
        most=10,
    )
    return flush, purge


def like_the_other_gas(session: GasSession, place: int, gas: str, time_s: Decimal) -> Msg | None:
    """The question to ask if a draw for the set at `place` takes as long as the other gas last did."""
    counting = session.counting().values()
    last = {d.gas: mean(d.times_s) for n, d in enumerate(session.draws[:place]) if d.times_s and n in counting}
    other = next((name for name in last if name != gas), None)
    if other is None or abs(float(time_s) / last[other] - 1) >= ALIKE:
        return None
    if gas == session.gases[0] and gas in last and abs(last[gas] / last[other] - 1) < ALIKE:
        return None  # air took this long before, so the doubt lies with the other gas
    en, zh = "{g} took {t} s too. Is {n} still connected?", "与{g}的 {t} s 几乎相同。是否仍接着{n}瓶？"
    return Msg(en, zh, g=Msg(GASES[other].en.title(), GASES[other].zh), n=GASES[other], t=fixed(last[other], 2))


def wrong_gas(session: GasSession, place: int) -> Msg | None:
    """`like_the_other_gas`, for the first draw of a recorded set."""
    draws = session.draws[place]
    return like_the_other_gas(session, place, draws.gas, draws.times_s[0]) if draws.times_s else None


def _extra_changeovers(session: GasSession, run: int, gas: str) -> list[tuple[str, bool]]:
    """For each one, the ending of its steps' keys, and whether it is still owed before this set's next draw."""
    flush = f"flush-{run}-{gas}"
    made = [entry.step.removeprefix(flush) for entry in session.progress if entry.step.startswith(f"{flush}-after-")]
    other = _other_gas_in_the_meter(session, run, gas)
    owed = [] if other is None else [f"-after-{other + 1}"]
    return [(ending, ending in owed) for ending in dict.fromkeys((*made, *owed))]


def _other_gas_in_the_meter(session: GasSession, run: int, gas: str) -> int | None:
    """The position of the last set drawn, if it was, or seems, of the other gas and came after this set's flush."""
    place = session.counting().get((run, gas))
    drawn = [n for n, draws in enumerate(session.draws) if draws.times_s]
    if not drawn or session.standing(run, gas):
        return None
    if session.draws[drawn[-1]].gas == gas:
        redone = place is not None and place > drawn[-1]
        return drawn[-1] if redone and wrong_gas(session, drawn[-1]) else None
    if any((session.draws[n].run, session.draws[n].gas) == (run, gas) for n in drawn):
        return drawn[-1]
    ended, entered = ("finished", f"flush-{run}-{gas}"), ("entered", f"draws[{drawn[-1] + 1}].times_s[1]")
    order = [event for entry in session.log if (event := (entry.action, entry.key)) in (ended, entered)]
    return drawn[-1] if ended in order and order[-1] == entered else None
