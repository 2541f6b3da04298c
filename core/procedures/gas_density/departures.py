"""Where a record departs from the specification, beyond what its fields' own ranges show."""

from collections.abc import Iterator
from decimal import Decimal, InvalidOperation

from core.base.i18n import Msg, Words
from core.metrology.rounding import against, within
from core.metrology.statistics import last_digit
from core.procedures.gas_density.changeover import LONGEST_FLUSH_S
from core.procedures.gas_density.model import (
    AT,
    DRAWS,
    OVER_THE_LIMIT,
    RUNS,
    STOPWATCH_STEP_S,
    DrawSet,
    GasSession,
    Sets,
    set_name,
)
from core.procedures.procedure import cells, setting
from core.record.places import Place, path_of
from core.record.tree import key_name

OXYGEN_U_REL_PCT, OXYGEN_K = 1, 3  # 6.2.1
THERMOMETER_C = (  # 6.2.3
    ("mpe", Msg("an MPE", "最大允许误差"), Decimal("0.2")),
    ("resolution", Msg("a resolution", "分度值"), Decimal("0.1")),
)


def departures(session: GasSession, sets: Sets) -> Iterator[Msg]:
    """`sets` are the complete ones that count."""
    yield from _weak_oxygen(session)
    yield from _weak_thermometers(session)
    yield from _coarse_times(session, sets)
    yield from _long_flushes(session)
    yield from _kept_failing(sets)
    yield from _replaced_passing(session)


def _weak_oxygen(session: GasSession) -> Iterator[Msg]:
    expanded = OXYGEN_K * setting(session, AT.setup.oxygen_u_rel_pct) / setting(session, AT.setup.oxygen_k)
    if not within(expanded, OXYGEN_U_REL_PCT):
        en, zh = (
            "The oxygen fraction has U_rel = {u} % at k = 3; the specification asks for ≤ 1 %.",
            "氧气摩尔分数的 U_rel 按 k = 3 计为 {u} %，规范要求 ≤ 1 %。",
        )
        yield Msg(en, zh, u=against(expanded, 1, OXYGEN_U_REL_PCT))


def _weak_thermometers(session: GasSession) -> Iterator[Msg]:
    en, zh = (
        "The thermometer {s} has {f} of {v} °C; the specification asks for ≤ {l} °C.",
        "温度计 {s} 的{f}为 {v} °C，规范要求 ≤ {l} °C。",
    )
    for standard in session.standards:
        for name, label, limit in THERMOMETER_C if standard.use == "thermometer" else ():
            figure = standard.figure(name, "°C")
            if figure and figure > limit:
                yield Msg(en, zh, s=standard.title, f=label, v=f"{figure.normalize():f}", l=limit)


def _coarse_times(session: GasSession, sets: Sets) -> Iterator[Msg]:
    """A few times may end in a dropped zero by chance, but not all twelve."""
    declared = (session.setup.stopwatch_resolution_s or 0) > STOPWATCH_STEP_S  # which is a deviation already
    if declared or len(sets) < len(RUNS) * len(session.gases):
        return
    step = last_digit(time for draws in sets.values() for time in draws.times_s)
    if step > STOPWATCH_STEP_S:
        en, zh = (
            "The times are recorded only to {s} s; the specification asks for 0.01 s.",
            "排出时间只记录到 {s} s，规范要求 0.01 s。",
        )
        yield Msg(en, zh, s=f"{step:f}")


def _long_flushes(session: GasSession) -> Iterator[Msg]:
    en, zh = (
        "{s}: the flush took {t} s; the specification asks for 15~30 min.",
        "{s}：放气 {t} s，规范要求 15～30 min。",
    )
    names = {f"flush-{run}-{gas}": set_name(run, gas) for run in RUNS for gas in session.gases}
    for entry in session.progress:
        name = names.get(entry.step.partition("-after-")[0])
        if name and (entry.elapsed_s or 0) > LONGEST_FLUSH_S:
            yield Msg(en, zh, s=name, t=entry.elapsed_s)


def _kept_failing(sets: Sets) -> Iterator[Msg]:
    en, zh = "{s} spreads by over 1 % and was not measured again{r}", "{s}的时间测量重复性超过 1 %，未再重测{r}"
    for key, draws in sets.items():
        if not draws.can_pass:
            why = Msg(": {r}", "：{r}", r=draws.accepted) if draws.accepted else Msg(".", "。")
            yield Msg(en, zh, s=set_name(*key), r=why)


def _replaced_passing(session: GasSession) -> Iterator[Msg]:
    """7.2.2.3 allows only a set that fails to be measured again; otherwise one could choose among results."""
    counting = session.counting().values()
    for place, draws in enumerate(session.draws):
        gone: list[tuple[DrawSet, Words]] = [*_discarded_whole(session, place)]
        if place not in counting and draws.passes:
            gone.append((draws, why_replaced(session, place)))
        for passed, why in gone:
            en, zh = (
                "{s}: a set that passed ({t} s) was replaced (7.2.2.3). Reason: {r}",
                "{s}：重复性已符合要求的一组（{t} s）被重测替换（7.2.2.3）。原因：{r}",
            )
            yield Msg(en, zh, s=set_name(draws.run, draws.gas), t=", ".join(cells(passed.times_s)), r=why)


def _discarded_whole(session: GasSession, place: int) -> Iterator[tuple[DrawSet, str]]:
    """Each passing set that was taken back draw by draw, which leaves it only in the log."""
    draws = session.draws[place]
    turns = {_key(AT.draws[place].times_s[n]): n for n in range(DRAWS)}
    taken_back: dict[int, Decimal] = {}
    for entry in session.log:
        if entry.action != "discarded" or entry.key not in turns:
            continue
        try:
            taken_back[turns[entry.key]] = Decimal(entry.old)
        except InvalidOperation:  # the log is text, which anyone can edit
            continue
        if turns[entry.key] == 0:
            gone = DrawSet(draws.run, draws.gas, tuple(time for _, time in sorted(taken_back.items())))
            taken_back = {}
            if all(time.is_finite() and time > 0 for time in gone.times_s) and gone.passes:
                yield gone, entry.reason


def why_replaced(session: GasSession, place: int) -> Words:
    """Why the set at `place` does not count. Edition 1 kept the reason only in the log, with the set that followed."""
    draws = session.draws[place]
    if draws.replaced:
        return draws.replaced
    later = range(place + 1, len(session.draws))
    successor = next(n for n in later if (session.draws[n].run, session.draws[n].gas) == (draws.run, draws.gas))
    key = _key(AT.draws[successor])
    logged = next((entry.reason for entry in session.log if entry.key == key and entry.reason), "")
    return logged or (Msg("none recorded", "未记录") if draws.can_pass else OVER_THE_LIMIT)


def _key(place: Place) -> str:
    return key_name(path_of(place))
