"""Steps that every procedure has."""

from collections.abc import Iterator

from msgspec import structs

from core.base.i18n import Msg
from core.procedures.registry import TITLES
from core.record.session import Session
from core.record.tree import get
from core.workflow.steps import Action, Changes, Checklist, Form, Note, Standards, Step, slot, slots

JOB = Msg("Job", "任务")
ROOM = Msg("Room", "环境条件")
SETUP = Msg("Set-up", "校准设置")
APPEARANCE = Msg("Appearance", "外观检查")


def opening(session: Session, standards: Msg, clause: str) -> Iterator[Step]:
    """Who, what and with which standards."""
    yield Form(
        key="job",
        group=JOB,
        title=Msg("Job and laboratory", "任务与实验室"),
        instruction=Msg("These head the record and the certificate.", "以下内容将印在原始记录和校准证书上。"),
        slots=(
            *slots(session, ("job",), "operator customer? customer_address?"),
            *slots(session, ("laboratory",), "name? address?"),
            *slots(session, ("job",), "place? date received? record_no interval_months? remarks?"),
        ),
        heading=True,
    )
    yield Form(
        key="instrument",
        group=JOB,
        title=Msg("Instrument", "被校仪器"),
        instruction=Msg("Copy these from the nameplate.", "请按铭牌填写。"),
        slots=(
            slot(session, "instrument", "serial"),
            slot(session, "instrument", "name", suggestion=TITLES[session.procedure]),
            *slots(session, ("instrument",), "manufacturer? model? range? made? asset_no?"),
        ),
        heading=True,
    )
    yield Standards(
        key="standards",
        group=Msg("Standards", "标准器"),
        title=Msg("Standards used", "校准使用的主要设备"),
        instruction=standards,
        clause=clause,
    )


def room(session: Session, clause: str, conditions: str) -> Iterator[Step]:
    yield Form(
        key="room",
        group=ROOM,
        title=ROOM,
        instruction=Msg("Read the thermometer, hygrometer and barometer.", "读取温度计、湿度计和气压计。"),
        clause=clause,
        slots=slots(session, ("environment",), "temperature_c humidity_pct pressure_kpa pressure_correction_pa?"),
    )
    yield Checklist(
        key="conditions",
        group=ROOM,
        title=Msg("Conditions", "校准条件确认"),
        instruction=Msg("A “no” is printed on the certificate as a deviation.", "回答“否”的项目将作为偏离印在证书上。"),
        clause=clause,
        slots=slots(session, ("checks",), conditions),
    )


def stop_at_leak(session: Session, step: Step, clears: Changes, reopens: tuple[str, ...]) -> Step:
    """The step that found a leak. It holds the job until the leak is mended, or recorded as a failure."""
    if get(session, ("checks", "leak_failure")):
        return step
    note = Msg("It leaks, so the job stops here. Choose what to do.", "存在泄漏，校准暂停。请选择处理方式。")
    mended = Msg("leak mended", "泄漏已排除")
    actions = (
        Action("r", Msg("repeat after mending", "修复后重新检查"), clears, reopens=reopens, usual_reason=mended),
        Action("f", Msg("record as failed", "记为不合格并结束"), reason_at=("checks", "leak_failure")),
    )
    return structs.replace(step, blocked=True, notes=(Note(note, "warning"),), actions=actions)


def leak_question(session: Session, group: Msg, instruction: Msg, clause: str, hold: str) -> Step:
    """What the leak hold showed."""
    asked = slots(session, ("checks",), "leak_tight")
    step = Checklist(key="leak", group=group, title=group, instruction=instruction, clause=clause, slots=asked)
    leaks = get(session, asked[0].path) is False
    return stop_at_leak(session, step, ((asked[0].path, None),), (hold,)) if leaks else step
