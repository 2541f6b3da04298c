"""The steps of a fuel meter calibration (6 and 7.2)."""

from collections.abc import Iterator

from msgspec import structs

from core.base.i18n import Msg
from core.metrology.rounding import significant
from core.procedures.common_steps import APPEARANCE, SETUP, leak_question, opening, room
from core.procedures.fuel_meter.evaluation import suggested_factor
from core.procedures.fuel_meter.flow_range import range_in_text
from core.procedures.fuel_meter.model import AT, FuelSession, unit_fits
from core.procedures.fuel_meter.run_steps import in_unit, point_steps
from core.procedures.fuel_meter.uncertainty import standard_resolution
from core.record.places import Place
from core.workflow.steps import Checklist, Form, Hold, Note, Slot, Step, optional, slot, slots

LEAK = Msg("Leak check", "密封性")


def steps(session: FuelSession) -> Iterator[Step]:
    yield from _preparation(session)
    yield _meter(session)
    yield _rating(session)
    yield _constants(session)
    yield _accuracy(session)
    yield from _inspection(session)
    if session.checks.leak_tight is False and not session.points:
        return
    for place in range(max(session.setup.point_count or 1, len(session.points))):
        yield from point_steps(session, place)
    if session.setup.k_factor or session.setup.k_factor_set:
        yield _new_factor(session)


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


def _meter(session: FuelSession) -> Step:
    return Form(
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
            slot(AT.setup.condition, required=session.checks.leak_tight is None),  # it decides on the leak test
            in_unit(slot(AT.setup.resolution, required=False), session.setup.unit),
            *optional(AT.setup.mpe_pct, AT.setup.k_factor),
            slot(AT.setup.point_count, required=session.guided),
            slot(AT.setup.timed, required=False),
        ),
    )


def _rating(session: FuelSession) -> Step:
    """The ends of the range are asked only where the instrument's own entry does not give them."""
    setup = session.setup
    known = range_in_text(session.instrument.range, session.flow_unit)
    entered = setup.flow_min_per_h is not None or setup.flow_max_per_h is not None
    ends = optional(AT.setup.flow_min_per_h, AT.setup.flow_max_per_h) if entered or not known else ()
    return Form(
        key="rating",
        group=SETUP,
        title=Msg("Class and flow range", "准确度等级与流量范围"),
        instruction=Msg(
            "Copy these from the nameplate. A flow point outside the range is a deviation.",
            "请按铭牌填写。流量点超出流量范围将记为偏离。",
        ),
        clause="5.2.2, 5.5",
        slots=(*optional(AT.setup.accuracy_class), *(in_unit(end, session.flow_unit) for end in ends)),
        notes=() if ends else (Note(Msg("Flow range: {r}", "流量范围：{r}", r=session.instrument.range)),),
    )


def _constants(session: FuelSession) -> Step:
    further: list[Place] = [] if session.by_mass else [AT.setup.liquid_compressibility_per_kpa]
    if session.method == "gravimetric":
        further = [
            AT.setup.air_density_kg_m3,
            AT.setup.weights_density_kg_m3,
            AT.setup.liquid_density_u_rel_pct,
            AT.setup.air_density_half_width_pct,
        ]
    return Form(
        key="constants",
        group=SETUP,
        title=Msg("Standard and liquid", "标准器与介质"),
        instruction=Msg(
            "Copy these from the standard's certificate and the liquid's data.", "请按标准器证书和介质数据填写。"
        ),
        clause="7.3",
        slots=(
            *slots(AT.setup.standard_u_rel_pct, AT.setup.standard_k),
            *optional(AT.setup.liquid, AT.setup.liquid_temperature_c),
            *slots(*session.constants),
            *optional(*further),
        ),
    )


def _accuracy(session: FuelSession) -> Step:
    """The budget's terms beyond the annexes, as far as the method's formula has a place for them."""
    setup = session.setup
    resolution = slot(AT.setup.standard_resolution, required=False, suggestion=standard_resolution(session))
    if session.method != "volumetric":  # the hint is about flasks
        resolution = structs.replace(resolution, field=structs.replace(resolution.field, hint=None))
    further: list[Place] = []
    if not session.by_mass:
        further += [
            AT.setup.thermometer_mpe_c,
            AT.setup.thermometer_resolution_c,
            AT.setup.liquid_expansion_half_width_pct,
        ]
        if session.method == "volumetric":
            further.append(AT.setup.standard_expansion_half_width_pct)
        if setup.liquid_compressibility_per_kpa:
            further += [AT.setup.compressibility_half_width_pct, AT.setup.gauge_mpe_kpa]
    return Form(
        key="accuracy",
        group=SETUP,
        title=Msg("Resolution and accuracy", "分辨力与准确度"),
        instruction=Msg(
            "These enter the uncertainty budget. What is left empty is left out of it.",
            "以下各项用于不确定度评定，留空的项不计入。",
        ),
        clause="8.2",
        slots=(in_unit(resolution, setup.unit), *optional(*further)),
    )


def _new_factor(session: FuelSession) -> Step:
    """The computed factor is shown and never offered, so that Enter alone cannot record an adjustment."""
    factor = suggested_factor(session)
    shown = significant(*factor) if factor else ""
    return Form(
        key="new-factor",
        group=Msg("K-factor", "流量计系数"),
        title=Msg("New K-factor", "新流量计系数"),
        instruction=Msg(
            "If you set a new K-factor in the meter, enter the value that you set.",
            "如已在油耗仪中设定新的流量计系数，请录入实际设定值。",
        ),
        slots=optional(AT.setup.k_factor_set, near=session.setup.k_factor),
        notes=(Note(Msg("The results suggest {k}.", "按校准结果计算的建议值为 {k}。", k=shown)),) if shown else (),
    )


def _inspection(session: FuelSession) -> Iterator[Step]:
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
    waivable = session.setup.condition == "in-service"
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
