"""The steps at one flow point (7.2.3)."""

from collections.abc import Iterator
from decimal import Decimal
from functools import partial

from msgspec import structs

from core.base.i18n import Msg
from core.metrology.rounding import fixed, significant
from core.procedures.evidence import off_nominal
from core.procedures.fuel_meter.flow_range import outside_range
from core.procedures.fuel_meter.model import AT, LEAST_RUNS, FuelSession, Point, Run
from core.procedures.fuel_meter.requirements import drift
from core.procedures.fuel_meter.runs import named_flow, rejection, run_error, stalled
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


def in_unit(asked: Slot, unit: str, role: str = "") -> Slot:
    """A slot whose unit is the session's own."""
    return structs.replace(asked, field=structs.replace(asked.field, unit=unit, role=role))


def point_steps(session: FuelSession, place: int) -> Iterator[Step]:
    """Setting the flow, then runs until enough of them count."""
    point = session.points[place] if place < len(session.points) else Point()
    flow = named_flow(session, point) if point.flow_per_h else ""
    group = Msg("Flow {n}", "流量点 {n}", n=place + 1)
    seeds = (change(AT.points[place], Point()),)
    set_flow = slot(AT.points[place].flow_per_h, seeds=seeds, tolerance=None, question=partial(outside_range, session))
    yield Form(
        key=f"point-{place + 1}",
        group=group,
        title=group,
        instruction=Msg("Set the flow and let it run until it is steady.", "将流量调到该点，运行至流体状态稳定。"),
        clause="7.2.3.2",
        slots=(
            in_unit(set_flow, session.flow_unit),
            slot(AT.points[place].run_count, seeds=seeds, required=False),
        ),
    )
    wanted, counted, n = point.run_count or LEAST_RUNS, 0, 0
    notes: tuple[Note, ...] = ()
    while n < len(point.runs) or counted < wanted:
        run = value_at(session, AT.points[place].runs[n]) or Run()
        if not rejection(session, point, run):
            counted += 1
            title = Msg(
                "{q} · run {n} of {m}", "{q} · 第 {n}/{m} 次", q=flow or group, n=counted, m=max(wanted, counted)
            )
            for step in _run(session, (place, n), run, f"run-{place + 1}-{counted}", group, title):
                yield structs.replace(step, notes=notes)
        notes = _after(session, structs.replace(point, runs=point.runs[: n + 1]), run)
        n += 1


def _after(session: FuelSession, point: Point, run: Run) -> tuple[Note, ...]:
    """What the next run's steps say of this one, which is the last of `point`."""
    if why := rejection(session, point, run):
        en = "That run does not count: {w}. It stays in the record; repeat it."
        return (Note(Msg(en, "上一次测量不计：{w}。该次保留在记录中，请重测。", w=why), "warning"),)
    error = run_error(session, run)
    if error is None:
        return ()
    said = Note(Msg("Error of the run before: {e} %", "上一次示值误差：{e} %", e=fixed(error, 2)))
    drifted = drift(session, point)
    return (said, Note(drifted, "warning")) if drifted else (said,)


def _run(session: FuelSession, position: tuple[int, int], run: Run, key: str, group: Msg, title: Msg) -> Iterator[Step]:
    at_point = AT.points[position[0]]
    at = at_point.runs[position[1]]
    seeds = (change(at_point, Point()), change(at, Run()))
    discard = (
        (Action(DISCARD, Msg("discard run", "舍弃本次"), reason_at=path_of(at.discarded)),) if run != Run() else ()
    )
    watched = session.guided or run.standard is None  # a paper record may not have followed the liquid's temperature
    yield Form(
        key=f"{key}-start",
        group=group,
        title=title,
        instruction=Msg(
            "Zero the meter and ready the standard. Read the liquid's temperature.",
            "油耗仪清零，标准器就位。读取介质温度。",
        ),
        clause="6.3.3",
        slots=slots(at.start_temperature_c, seeds=seeds, tolerance=None) if watched else (),
        reading=True,
    )
    if run.duration_s or (session.setup.timed and run.standard is None):
        yield Stopwatch(
            key=f"{key}-time",
            group=group,
            title=title,
            instruction=Msg(
                "The meter and the standard must start together, and stop together.",
                "油耗仪与标准器须同时启动、同时停止。",
            ),
            clause="7.2.3.2",
            slots=(slot(at.duration_s, source=path_of(at.duration_source), seeds=seeds),),
            start_cue=Msg("Press Space as you START both.", "同时启动两者，并按空格键。"),
            stop_cue=Msg("Press Space as you STOP both.", "同时停止两者，并按空格键。"),
            marks=(Msg("start", "启动时"), Msg("stop", "停止时")),
            shortest_s=1,
            actions=discard,
        )
    yield Form(
        key=f"{key}-end",
        group=group,
        title=title,
        instruction=Msg(
            "With both stopped, read the meter and the standard.", "两者同时停止后，读取油耗仪和标准器的示值。"
        ),
        clause="7.2.3.2",
        slots=_readings(session, position, run, seeds),
        actions=discard,
        reading=True,
    )


def _readings(session: FuelSession, position: tuple[int, int], run: Run, seeds: Changes) -> tuple[Slot, ...]:
    """What is read once both have stopped."""
    at_point = AT.points[position[0]]
    at, unit = at_point.runs[position[1]], session.setup.unit
    other_flow = partial(_other_flow, session, value_at(session, at_point) or Point(), run)
    standard = slot(at.standard, seeds=seeds, near=None if stalled(run) else run.indicated, question=other_flow)
    pressures = [] if session.by_mass else [at.meter_pressure_kpa]
    if pressures and session.method == "master-meter":
        pressures.append(at.standard_pressure_kpa)
    own_stopwatch = [at.duration_s] if session.guided and not session.setup.timed else []
    return (
        in_unit(slot(at.indicated, seeds=seeds), unit),
        in_unit(standard, unit, "balance" * (session.method == "gravimetric")),
        # A mass needs no correction for them, but the forms of annexes A and B have both.
        *slots(at.meter_temperature_c, at.standard_temperature_c, seeds=seeds, required=not session.by_mass),
        *optional(*pressures, seeds=seeds, tolerance=None),
        *optional(*own_stopwatch, seeds=seeds, source=path_of(at.duration_source)),
        slot(at.end_temperature_c, seeds=seeds, required=run.start_temperature_c is not None, tolerance=None),
    )


def _other_flow(session: FuelSession, point: Point, run: Run, quantity: Decimal) -> Msg | None:
    """A doubt of the standard's reading, while a slip can still be mended without repeating the run."""
    if not run.duration_s or not point.flow_per_h:
        return None
    flow = 3600 * quantity / run.duration_s
    if not off_nominal(flow, point.flow_per_h):
        return None
    measured = f"{significant(flow, 3)} {session.flow_unit}"
    en, zh = "that makes {m}, not the {n} named", "据此流量为 {m}，不是设定的 {n}"
    return Msg(en, zh, m=measured, n=named_flow(session, point))
