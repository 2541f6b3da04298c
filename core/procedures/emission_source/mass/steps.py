"""The measuring steps of the mass method (7.2)."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from core.base.i18n import Msg
from core.metrology.rounding import exact
from core.metrology.statistics import mean
from core.procedures.common_fields import NUMBER
from core.procedures.common_steps import SETUP
from core.procedures.emission_source.mass.comparisons import TIMER_LIMIT_S
from core.procedures.emission_source.mass.evaluation import rates
from core.procedures.emission_source.model import AT, INTERVAL_S, TEN, BalancePoint, EmissionSession
from core.procedures.emission_source.scale import rate_question
from core.workflow.steps import (
    Action,
    Form,
    GridRow,
    Note,
    Readings,
    Step,
    change,
    optional,
    paired_rows,
    readings,
    slot,
    slots,
)

BALANCE = Msg("Balance", "天平校准")
LOAD = Msg("Load / kg", "加载值 / kg")


def mass_steps(session: EmissionSession) -> Iterator[Step]:
    setup = session.setup
    yield Form(
        key="nameplate",
        group=SETUP,
        title=Msg("Ranges", "量程"),
        instruction=Msg("Copy these from the facility's and the balance's nameplates.", "请按装置和天平的铭牌填写。"),
        clause="7.2.1",
        slots=(
            slot(AT.setup.full_scale_kg_h, required=session.guided),
            *optional(AT.setup.balance_max_kg, AT.setup.balance_min_kg, AT.setup.class_mark),
        ),
    )
    yield Form(
        key="equipment",
        group=SETUP,
        title=Msg("Balance and standards", "天平与标准器"),
        instruction=Msg(
            "The weights' MPE may be at most a third of the load's.",
            "砝码的最大允许误差应不超过载荷最大允许误差的 1/3。",
        ),
        clause="6.2.1",
        slots=(
            *slots(AT.setup.weights_mpe_pct, AT.setup.standard_timer_mpe_s),
            *optional(AT.setup.timer_resolution_s),
            *slots(AT.setup.balance_resolution_kg),
            *optional(AT.setup.balance_mpe_pct, AT.setup.top_load_kg, AT.setup.load_count, AT.setup.pass_count),
        ),
    )
    count = max(setup.load_count or TEN, len(session.balance_points))
    rows = []
    for n in range(count):
        even = setup.top_load_kg and round(setup.top_load_kg * (n + 1) / count, 3)
        seeds = (change(AT.balance_points[n], BalancePoint()),)
        rows.append(GridRow((str(n + 1),), (slot(AT.balance_points[n].load_kg, seeds=seeds, suggestion=even),)))
    yield readings(
        rows,
        key="loads",
        group=BALANCE,
        title=Msg("Loads", "加载点"),
        instruction=Msg(
            "Choose loads spread evenly over the range in use, lightest first.",
            "在使用量程内取均匀分布的加载点，由小到大填写。",
        ),
        clause="7.2.2",
        headers=(NUMBER, LOAD),
    )
    for n in range(max([setup.pass_count or TEN, *(len(point.indicated_kg) for point in session.balance_points)])):
        yield _balance_pass(session, n, count)
    yield _timer(session)
    yield from _recorded_rates(session) if session.repeatability.rates_kg_h else (_release(session),)


def _balance_pass(session: EmissionSession, place: int, count: int) -> Readings:
    rows, down = [], place % 2
    for n in reversed(range(count)) if down else range(count):
        load = session.balance_points[n].load_kg if n < len(session.balance_points) else None
        cell = slot(
            AT.balance_points[n].indicated_kg[place],
            near=load,
            tolerance=0.02,
            required=place < (session.setup.pass_count or TEN),
        )
        rows.append(GridRow((str(n + 1), f"{load or 0:f}"), (cell,), Msg("Load, kg", "加载值，kg"), f"{load or 0:f}"))
    return readings(
        rows,
        key=f"pass-{place + 1}",
        group=BALANCE,
        title=Msg(
            "Balance · pass {n} · {w}",
            "天平 · 第 {n} 次 · {w}",
            n=place + 1,
            w=Msg("down", "卸载") if down else Msg("up", "加载"),
        ),
        instruction=Msg("Take the weights off step by step.", "逐级卸下砝码，读取天平示值。")
        if down
        else Msg("Add the weights step by step.", "逐级加上砝码，读取天平示值。"),
        clause="7.2.2",
        headers=(NUMBER, LOAD, Msg("Balance / kg", "天平示值 / kg")),
    )


def _timer(session: EmissionSession) -> Readings:
    pairs = enumerate(zip(session.timer.standard_s, session.timer.indicated_s, strict=False), 1)
    over = ", ".join(str(n) for n, (standard, indicated) in pairs if abs(indicated - standard) > TIMER_LIMIT_S)
    note = Note(Msg("Over the limit of 0.01 s: no. {n}.", "第 {n} 次的差值超过 0.01 s。", n=over), "warning")
    title = Msg("Timer", "计时器校准")
    return readings(
        paired_rows(session, (AT.timer.standard_s, AT.timer.indicated_s), TEN, tolerance=0.02),
        key="timer",
        group=title,
        title=title,
        instruction=Msg(
            "Start and stop both timers by one signal, over the facility's shortest measuring time.",
            "使两计时器启停信号同步，以装置使用的最短测量时间为间隔计时。",
        ),
        clause="7.2.3",
        headers=(NUMBER, Msg("Standard / s", "标准计时器 / s"), Msg("Facility / s", "装置计时器 / s")),
        notes=(note,) if over else (),
    )


def _doubt_fall(session: EmissionSession, n: int, mass: Decimal) -> Msg | None:
    masses = session.repeatability.mass_kg
    if not 0 < n <= len(masses) or mass < masses[n - 1]:
        return None
    en, zh = "{b} kg is not below {a} kg; has the release stalled", "{b} kg 不小于 {a} kg，释放是否已停止"
    return Msg(en, zh, a=f"{masses[n - 1]:f}", b=f"{mass:f}")


def _off_half_scale(session: EmissionSession) -> tuple[Note, ...]:
    """Said from the first rate on, while starting again costs little."""
    found = rates(session)
    doubt = rate_question(session)(exact(mean(found))) if found else None
    en, zh = "The rate so far: {d}. R starts again.", "目前的排放量：{d}。可按 R 重新开始。"
    return (Note(Msg(en, zh, d=doubt), "warning"),) if doubt else ()


def _recorded_rates(session: EmissionSession) -> Iterator[Step]:
    """For a record that was typed or imported with rates in place of the balance's readings."""
    title = Msg("Repeatability", "重复性")
    yield Form(
        key="rate-interval",
        group=title,
        title=Msg("Interval of the readings", "读数间隔"),
        instruction=Msg(
            "Say how often the balance was read for these rates.", "请填写测量这些排放量时天平的读数间隔。"
        ),
        clause="7.2.5",
        slots=(slot(AT.setup.rate_interval_s, required=session.guided),),
    )
    again = (change(AT.repeatability.rates_kg_h, ()), change(AT.setup.rate_interval_s, None))
    yield readings(
        paired_rows(session, (AT.repeatability.rates_kg_h,), TEN),
        key="release",
        group=title,
        title=title,
        instruction=Msg("Copy the ten rates at half of the full scale.", "请抄录满量程 50 % 处的 10 个排放量。"),
        clause="7.2.5",
        headers=(NUMBER, Msg("Measured rate / (kg/h)", "流量测量值 / (kg/h)")),
        actions=(Action("r", Msg("read the balance instead", "改为读取天平"), again, reopens=("release",)),),
    )


def _release(session: EmissionSession) -> Readings:
    series = session.repeatability
    rows = [
        GridRow(
            (str(n), f"{series.elapsed_s[n]:f}" if n < len(series.elapsed_s) else ""),
            (slot(AT.repeatability.mass_kg[n], tolerance=None, question=partial(_doubt_fall, session, n)),),
            elapsed=slot(AT.repeatability.elapsed_s[n]),
        )
        for n in range(max(TEN + 1, len(series.mass_kg)))
    ]
    again = (change(AT.repeatability.mass_kg, ()), change(AT.repeatability.elapsed_s, ()))
    title = Msg("Repeatability", "重复性")
    return readings(
        rows,
        key="release",
        group=title,
        title=title,
        instruction=Msg(
            "Set half of the full scale and let it steady. Ten rates take eleven readings.",
            "设定为满量程的 50 %，待示值稳定。10 个排放量需要 11 个读数。",
        ),
        clause="7.2.5",
        headers=(NUMBER, Msg("Elapsed / s", "经过时间 / s"), Msg("Balance / kg", "天平示值 / kg")),
        notes=_off_half_scale(session),
        every_s=INTERVAL_S,
        actions=(Action("r", Msg("start again", "重新开始"), again, reopens=("release",)),) if series.mass_kg else (),
    )
