"""The steps of a fuel meter calibration (6 and 7.2)."""

from collections.abc import Iterator

from msgspec import structs

from core.base.i18n import Msg
from core.metrology.rounding import fixed
from core.metrology.statistics import error_pct
from core.procedures.common_steps import APPEARANCE, SETUP, leak_question, opening, room
from core.procedures.fuel_meter.model import AT, LEAST_RUNS, FuelSession, Point, Run, unit_fits
from core.procedures.fuel_meter.runs import rejection, true_quantity
from core.record.places import Place, path_of, value_at
from core.workflow.steps import (
    DISCARD,
    Action,
    Checklist,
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

LEAK = Msg("Leak check", "密封性")


def steps(session: FuelSession) -> Iterator[Step]:
    yield from _preparation(session)
    if session.checks.leak_tight is False and not session.points:
        return
    for place in range(max(session.setup.point_count or 1, len(session.points))):
        yield from _point(session, place)


def _in_unit(asked: Slot, unit: str, role: str = "") -> Slot:
    return structs.replace(asked, field=structs.replace(asked.field, unit=unit, role=role))


def _unit_slot(session: FuelSession) -> Slot:
    asked = slot(AT.setup.unit)
    fitting = {unit: unit for unit in asked.field.choices or () if unit_fits(session.method, unit)}
    return structs.replace(asked, field=structs.replace(asked.field, choices=fitting))


def _preparation(session: FuelSession) -> Iterator[Step]:
    needed = Msg(
        "You need a flask, prover, scale or master meter whose U is at most a third of the meter's MPE, "
        "a thermometer and a hydrometer.",
        "需要：容量瓶、金属量器、电子秤或标准表（扩展不确定度不超过油耗仪最大允许误差的 1/3），以及温度计和密度计。",
    )
    yield from opening(session, needed, "6.4")
    yield from room(session, "6.2, 6.3", AT.checks.liquid_clean, AT.checks.pipe_full, AT.checks.viscosity)
    yield Form(
        key="meter",
        group=SETUP,
        title=Msg("Method and meter", "校准方法与油耗仪"),
        instruction=Msg(
            "Agree the flow points with the customer. Without an MPE, values are only reported.",
            "流量点与客户协商确定。不填最大允许误差则只给出校准值。",
        ),
        clause="7.2.3.1",
        slots=(
            slot(AT.method),
            _unit_slot(session),
            *optional(AT.setup.condition),
            _in_unit(slot(AT.setup.resolution, required=False), session.setup.unit),
            *optional(AT.setup.mpe_pct, AT.setup.k_factor),
            slot(AT.setup.point_count, required=session.guided),
            slot(AT.setup.timed, required=False),
        ),
    )
    further: list[Place] = [] if session.by_mass else [AT.setup.liquid_compressibility_per_kpa]
    if session.method == "gravimetric":
        further = [
            AT.setup.air_density_kg_m3,
            AT.setup.weights_density_kg_m3,
            AT.setup.liquid_density_u_rel_pct,
            AT.setup.air_density_half_width_pct,
        ]
    yield Form(
        key="constants",
        group=SETUP,
        title=Msg("Standard and liquid", "标准器与介质"),
        instruction=Msg(
            "Copy these from the standard's certificate and the liquid's data.", "请按标准器证书和介质数据填写。"
        ),
        clause="7.3",
        slots=(
            *slots(AT.setup.standard_u_rel_pct, AT.setup.standard_k),
            *optional(AT.setup.liquid),
            *slots(*session.constants),
            *optional(*further),
        ),
    )
    yield Checklist(
        key="appearance",
        group=APPEARANCE,
        title=Msg("Documents and appearance", "随机文件及外观"),
        instruction=Msg(
            "Look for the flow arrow and a full nameplate. Sealing faces must be flat and whole, connectors firm, "
            "keys free and the display clear.",
            "应有流向标识和完整铭牌；密封面平整无损伤，接插件牢固，按键无粘连，显示清晰。",
        ),
        clause="7.2.1",
        slots=slots(AT.checks.documents, AT.checks.appearance),
    )
    waivable = session.setup.condition in ("", "in-service")
    yield Hold(
        key="leak-hold",
        group=LEAK,
        title=Msg("Leak hold", "密封性保压"),
        instruction=Msg(
            "Fit the meter in the line, fill it and raise the pressure to the top test pressure.{w}",
            "将油耗仪装入管路，通入介质，升至最大试验压力。{w}",
            w=Msg(" A meter in service may skip this.", "使用中的油耗仪可以免做。") if waivable else "",
        ),
        clause="7.2.2",
        seconds=5 * 60,
        optional=waivable,
    )
    hold = session.progress_of("leak-hold")
    waived = waivable and session.checks.leak_tight is None and (hold.skipped if hold else session.points)
    if not waived:
        yield leak_question(
            session,
            AT.checks.leak_tight,
            AT.checks.leak_failure,
            group=LEAK,
            instruction=Msg("Look at the body and every joint.", "检查表体和各连接处。"),
            clause="7.2.2",
            hold="leak-hold",
        )


def _point(session: FuelSession, place: int) -> Iterator[Step]:
    point = session.points[place] if place < len(session.points) else Point()
    unit = session.setup.unit
    flow = f"{point.flow_per_h:f} {unit}/h" if point.flow_per_h else ""
    group = Msg("Flow {n}", "流量点 {n}", n=place + 1)
    seeds = (change(AT.points[place], Point()),)
    yield Form(
        key=f"point-{place + 1}",
        group=group,
        title=group,
        instruction=Msg("Set the flow and let it run until it is steady.", "将流量调到该点，运行至流体状态稳定。"),
        clause="7.2.3.2",
        slots=(
            _in_unit(slot(AT.points[place].flow_per_h, seeds=seeds, tolerance=None), f"{unit}/h"),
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
        notes = _after(session, point, run)
        n += 1


def _after(session: FuelSession, point: Point, run: Run) -> tuple[Note, ...]:
    """What the next run's steps say of this one."""
    if why := rejection(session, point, run):
        en = "That run does not count: {w}. It stays in the record; repeat it."
        return (Note(Msg(en, "上一次测量不计：{w}。该次保留在记录中，请重测。", w=why), "warning"),)
    true = true_quantity(session, run)
    if not true or not run.indicated:
        return ()
    error = fixed(error_pct(run.indicated, true), 2)
    return (Note(Msg("Error of the run before: {e} %", "上一次示值误差：{e} %", e=error)),)


def _run(session: FuelSession, position: tuple[int, int], run: Run, key: str, group: Msg, title: Msg) -> Iterator[Step]:
    at_point = AT.points[position[0]]
    at, unit = at_point.runs[position[1]], session.setup.unit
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
            start_cue=Msg("Press Space as you START both.", "【启动】两者的同时按空格键。"),
            stop_cue=Msg("Press Space as you STOP both.", "【停止】两者的同时按空格键。"),
            marks=(Msg("start", "启动时"), Msg("stop", "停止时")),
            shortest_s=1,
            actions=discard,
        )
    indicated, standard, *temperatures = slots(*session.run_readings(at), seeds=seeds)
    pressures = [] if session.by_mass else [at.meter_pressure_kpa]
    if pressures and session.method == "master-meter":
        pressures.append(at.standard_pressure_kpa)
    yield Form(
        key=f"{key}-end",
        group=group,
        title=title,
        instruction=Msg(
            "With both stopped, read the meter and the standard.", "两者同时停止后，读取油耗仪和标准器的示值。"
        ),
        clause="7.2.3.2",
        slots=(
            _in_unit(indicated, unit),
            _in_unit(
                structs.replace(standard, near=run.indicated), unit, "balance" * (session.method == "gravimetric")
            ),
            *temperatures,
            *optional(*pressures, seeds=seeds, tolerance=None),
            slot(
                at.end_temperature_c,
                seeds=seeds,
                required=run.start_temperature_c is not None,
                tolerance=None,
            ),
        ),
        actions=discard,
        reading=True,
    )
