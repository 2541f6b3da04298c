"""Steps that every procedure has."""

from collections.abc import Iterator

from msgspec import structs

from core.base.i18n import Msg
from core.procedures.registry import instrument_of, is_test
from core.record.places import Place, path_of, places, value_at
from core.record.session import Session
from core.workflow.steps import Action, Changes, Checklist, Form, Note, Standards, Step, change, optional, slot, slots

JOB = Msg("Job", "任务")
ROOM = Msg("Room", "环境条件")
SETUP = Msg("Set-up", "校准设置")
APPEARANCE = Msg("Appearance", "外观检查")
_HEAD_A_CERTIFICATE = Msg("These head the record and the certificate.", "以下内容将印在原始记录和校准证书上。")
_HEAD_A_REPORT = Msg("These head the record and the report.", "以下内容将印在原始记录和检测报告上。")


def opening(session: Session, standards: Msg, clause: str) -> Iterator[Step]:
    """Who, what and with which standards."""
    at = places(type(session))
    job, laboratory, instrument = at.job, at.laboratory, at.instrument
    test = is_test(session.procedure)
    agreed = bool(session.laboratory.interval_agreed)
    interval = (*optional(job.interval_months), *optional(job.interval_agreed, suggestion=agreed))
    yield Form(
        key="job",
        group=JOB,
        title=Msg("Job and laboratory", "任务与实验室"),
        instruction=_HEAD_A_REPORT if test else _HEAD_A_CERTIFICATE,
        slots=(
            slot(job.operator),
            *optional(job.customer, job.customer_address, laboratory.name, laboratory.address, job.place),
            slot(job.date),
            *optional(job.received),
            slot(job.record_no),
            *(() if test else interval),
            *optional(job.remarks),
        ),
        heading=True,
    )
    yield Form(
        key="instrument",
        group=JOB,
        title=Msg("Instrument", "所用仪器" if test else "被校仪器"),
        instruction=Msg("Copy these from the nameplate.", "请按铭牌填写。"),
        slots=(
            slot(instrument.serial),
            slot(instrument.name, suggestion=instrument_of(session)),
            *optional(
                instrument.manufacturer, instrument.model, instrument.range, instrument.made, instrument.asset_no
            ),
        ),
        heading=True,
    )
    yield Standards(
        key="standards",
        group=Msg("Standards", "标准器"),
        title=Msg("Standards used", "使用的其他设备" if test else "校准使用的主要设备"),
        instruction=standards,
        clause=clause,
    )


def room(session: Session, clause: str, *conditions: Place) -> Iterator[Step]:
    """The room's readings, then the specification's yes-or-no `conditions`."""
    air = places(type(session)).environment
    yield Form(
        key="room",
        group=ROOM,
        title=ROOM,
        instruction=Msg("Read the thermometer, hygrometer and barometer.", "读取温度计、湿度计和气压计。"),
        clause=clause,
        slots=(*slots(air.temperature_c, air.humidity_pct, air.pressure_kpa), *optional(air.pressure_correction_pa)),
    )
    if not conditions:
        return
    yield Checklist(
        key="conditions",
        group=ROOM,
        title=Msg("Conditions", "校准条件确认"),
        instruction=Msg("A “no” is printed on the certificate as a deviation.", "回答“否”的项目将作为偏离印在证书上。"),
        clause=clause,
        slots=slots(*conditions),
    )


def stop_at_leak(session: Session, step: Step, failure: Place, clears: Changes, reopens: tuple[str, ...]) -> Step:
    """The step that found a leak. It holds the job until the leak is mended, or its `failure` is recorded."""
    if value_at(session, failure):
        return step
    note = Msg("It leaks, so the job stops here. Choose what to do.", "存在泄漏，校准暂停。请选择处理方式。")
    mended = Msg("leak mended", "泄漏已排除")
    actions = (
        Action("r", Msg("repeat after mending", "修复后重新检查"), clears, reopens=reopens, usual_reason=mended),
        Action("f", Msg("record as failed", "记为不合格并结束"), reason_at=path_of(failure)),
    )
    return structs.replace(step, blocked=True, notes=(Note(note, "warning"),), actions=actions)


def leak_question(
    session: Session, tight: Place, failure: Place, *, group: Msg, instruction: Msg, clause: str, hold: str
) -> Step:
    """What the leak hold showed. `hold` is that step's key."""
    step = Checklist(key="leak", group=group, title=group, instruction=instruction, clause=clause, slots=slots(tight))
    if value_at(session, tight) is False:
        return stop_at_leak(session, step, failure, (change(tight, None),), (hold,))
    return step
