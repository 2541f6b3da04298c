"""The steps of a measurement of fuel gas."""

from collections.abc import Iterator

from msgspec import structs

from core.base.i18n import Msg
from core.procedures.common_steps import opening
from core.procedures.gas_density.preparation import conditions, inspection
from core.procedures.gas_density.steps import measurements
from core.procedures.gas_sample.meter import doubts
from core.procedures.gas_sample.model import AT, SampleSession
from core.workflow.steps import Checklist, Form, Note, Step, optional, slot, slots

FLAMMABLE = Note(
    Msg("FLAMMABLE gas: vent it outdoors, with no flame near.", "样气易燃：须排至室外，严禁火源。"), "warning"
)
_NEEDED = Msg(
    "You need a stopwatch (0.01 s), a thermometer (±0.2 °C), a barometer (±0.4 hPa), a steel rule and two humidifiers.",
    "需要：电子秒表（0.01 s）、温度计（±0.2 °C）、气压表（±0.4 hPa）、钢直尺和两个气体润湿器。",
)


def steps(session: SampleSession) -> Iterator[Step]:
    yield from opening(session, _NEEDED, "6.2")
    yield _meter(session)
    yield _sample()
    yield from conditions(session)
    yield _safety()
    yield from _reference(session)
    yield from inspection(session)
    sample_is_in = False  # from then on, whatever is let out may burn
    for step in measurements(session):
        sample_is_in = sample_is_in or step.key.endswith("sample")
        yield structs.replace(step, notes=(*step.notes, FLAMMABLE)) if sample_is_in else step


def _meter(session: SampleSession) -> Form:
    at, title = AT.meter, Msg("Meter's calibration", "密度计的校准")
    return Form(
        key="meter",
        group=Msg("Meter", "密度计"),
        title=title,
        instruction=Msg(
            "The last approved one in the archive is offered. Otherwise copy these from its certificate. "
            "Without them, the report has a deviation.",
            "档案中最近一次已批准的校准会自动带出；否则请按其校准证书填写。不填将记为偏离。",
        ),
        slots=optional(
            at.certificate, at.calibrated, at.due, at.error_pct, at.expanded_pct, at.outcome, AT.setup.correct_error
        ),
        notes=tuple(Note(doubt, "warning") for doubt in doubts(session)) if session.meter.due else (),
        from_history=True,
    )


def _sample() -> Form:
    at, title = AT.sample, Msg("Sample", "样品")
    return Form(
        key="sample",
        group=title,
        title=title,
        instruction=Msg("The gas is judged only if you give a range.", "仅在给出上、下限时才作判定。"),
        slots=(
            slot(at.point),
            *optional(at.gas, at.taken, at.calorific_value_mj_m3, at.calorific_u_rel_pct, at.lowest, at.highest),
        ),
    )


def _safety() -> Checklist:
    title = Msg("Safety", "安全")
    return Checklist(
        key="safety",
        group=title,
        title=title,
        instruction=Msg(
            "The sample is flammable, and may be toxic. Every flush, purge and draw lets it out. Lead the vent and the "
            "orifice's outflow safely outdoors, without back pressure, and allow no flame or spark.",
            "样气易燃，且可能有毒；放气、置换和测量时均会排出。请将放气孔和测试孔排出的气体安全引至室外（不得产生背压），严禁明火和火花。",
        ),
        slots=slots(AT.checks.vented),
    )


def _reference(session: SampleSession) -> Iterator[Form]:
    at, title = AT.setup, Msg("Reference gas", "参比气体")
    timing = optional(at.stopwatch_resolution_s, at.reaction_s, at.gate_reaction_s, at.vapour_density)
    instruction = Msg("“Air” in the steps is this gas.", "后续步骤中的“空气”即指该气体。")
    yield Form(
        key="reference", group=title, title=title, instruction=instruction, slots=(slot(at.reference_gas), *timing)
    )
    if not session.against_room_air:
        copy = Msg("Copy these from the cylinder's certificate.", "请按气瓶证书填写。")
        oxygen = (slot(at.oxygen_fraction), *optional(at.oxygen_u_rel_pct, at.oxygen_k))
        yield Form(key="gases", group=title, title=title, instruction=copy, clause="6.2.1", slots=oxygen)
