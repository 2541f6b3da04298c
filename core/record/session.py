"""What every session holds. A procedure adds its own set-up and readings in a subclass."""

import datetime as dt
from decimal import Decimal
from typing import Annotated, Any, ClassVar

from core.base.i18n import Msg
from core.metrology.air import moist_air_density
from core.record.fields import Field, Num, choice, day, flag, integer, moment, number, section, text, verbatim
from core.record.laboratory import ONLY_IF_AGREED, ClockCheck, Component, Laboratory
from core.record.places import places
from core.record.signatures import Signature
from core.record.sources import SOURCES
from core.record.standards import Standard
from core.record.tree import Node, extended


class Job(Node, frozen=True):
    record_no: Annotated[str, text("Record number", "记录编号")] = ""
    certificate_no: Annotated[str, text("Certificate number", "证书编号")] = ""
    date: Annotated[dt.date | None, day("Date of calibration", "校准日期", dates_readings=True)] = None
    received: Annotated[dt.date | None, day("Date received", "接收日期")] = None
    operator: Annotated[str, text("Operator", "校准员", remember=True)] = ""
    place: Annotated[str, text("Place of calibration", "校准地点", remember=True)] = ""
    customer: Annotated[str, text("Customer", "委托单位", carry=True)] = ""
    customer_address: Annotated[str, text("Customer's address", "委托单位地址", carry=True)] = ""
    interval_months: Annotated[int | None, integer("Interval (months)", "复校时间间隔（月）", 1, 120, carry=True)] = (
        None
    )
    interval_agreed: Annotated[
        bool | None, flag("Print it: customer agreed", "客户同意印出复校间隔", hint=ONLY_IF_AGREED, carry=True)
    ] = None
    remarks: Annotated[str, text("Remarks, sampling", "备注（含抽样说明）")] = ""


class Instrument(Node, frozen=True):
    name: Annotated[str, text("Instrument name", "仪器名称", carry=True)] = ""
    manufacturer: Annotated[str, text("Manufacturer", "制造厂", carry=True)] = ""
    model: Annotated[str, text("Model", "型号规格", carry=True)] = ""
    serial: Annotated[str, text("Serial number", "出厂编号", carry=True)] = ""
    range: Annotated[str, text("Measuring range", "测量范围", carry=True)] = ""
    made: Annotated[str, text("Date made", "制造日期", carry=True)] = ""
    asset_no: Annotated[str, text("Asset number", "唯一性标识", carry=True)] = ""


def room_temperature(usual: tuple[str, str] | None = None) -> Field:
    return number("Room temperature", "环境温度", "°C", -30, 60, usual=usual, role="thermometer")


def room_humidity(usual: tuple[str | None, str] | None = None) -> Field:
    return number("Relative humidity", "相对湿度", "%RH", 0, 100, usual=usual, role="hygrometer")


def room_pressure(usual: tuple[str, str] | None = None) -> Field:
    return number("Barometric pressure", "大气压", "kPa", 50, 120, usual=usual, role="barometer")


class Environment(Node, frozen=True):
    """A procedure that limits the room declares the first three again, with its ranges."""

    temperature_c: Annotated[Num, room_temperature()] = None
    humidity_pct: Annotated[Num, room_humidity()] = None
    pressure_kpa: Annotated[Num, room_pressure()] = None
    pressure_correction_pa: Annotated[Num, number("Barometer correction", "气压计修正值", "Pa", -3000, 3000)] = None

    def pressure_pa(self) -> float | None:
        if self.pressure_kpa is None:
            return None
        return float(self.pressure_kpa * 1000 + (self.pressure_correction_pa or 0))

    def air_density(self) -> float | None:
        pressure = self.pressure_pa()
        if pressure is None or self.temperature_c is None or self.humidity_pct is None:
            return None
        return moist_air_density(float(self.temperature_c), float(self.humidity_pct), pressure)


class Progress(Node, frozen=True):
    """How far a step has come, where its readings alone cannot tell."""

    step: Annotated[str, text("Step", "步骤")]
    started: Annotated[dt.datetime | None, moment("Started", "开始时间")] = None
    finished: Annotated[dt.datetime | None, moment("Finished", "完成时间")] = None
    elapsed_s: Annotated[Num, number("Waited", "已等待", "s", 0)] = None
    cycles: Annotated[int | None, integer("Cycles", "次数", 0, 1000)] = None
    skipped: Annotated[bool | None, flag("Skipped", "已跳过")] = None
    reason: Annotated[str, text("Reason for cutting it short", "提前结束的原因")] = ""
    typed: Annotated[bool | None, flag("Typed from a stopwatch", "秒表读数，手工录入")] = None


ACTIONS = {
    "created": Msg("created", "新建"),
    "entered": Msg("entered", "录入"),
    "amended": Msg("amended", "更正"),
    "discarded": Msg("discarded", "舍弃"),
    "voided": Msg("voided", "作废"),
    "started": Msg("started", "开始"),
    "finished": Msg("finished", "完成"),
    "counted": Msg("counted", "计数"),
    "reopened": Msg("reopened", "重做"),
    "imported": Msg("imported", "导入"),
    "signed": Msg("signed", "签字"),
    "unsigned": Msg("signature withdrawn", "撤销签字"),
    "revised": Msg("revised", "修订"),
    "returned": Msg("sent back", "退回"),
    "closed": Msg("closed as void", "记录作废"),
    "adjusted": Msg("adjusted or repaired", "调整或修理"),
}


class LogEntry(Node, frozen=True):
    at: Annotated[dt.datetime, moment("Time", "时间")]
    action: Annotated[str, choice("Action", "操作", ACTIONS)]
    who: Annotated[str, text("By", "操作人")] = ""
    key: Annotated[str, text("Key", "键")] = ""
    value: Annotated[str, text("Value", "值")] = ""
    old: Annotated[str, text("Old value", "原值")] = ""
    reason: Annotated[str, text("Reason", "原因")] = ""
    source: Annotated[str, choice("Source", "来源", SOURCES)] = ""
    device: Annotated[str, text("Device", "设备")] = ""  # its protocol, a blank, and its port
    raw: Annotated[str, text("Raw input", "原始输入")] = ""
    remote: Annotated[bool | None, flag("Over a network", "经网络远程操作")] = None
    device_name: Annotated[str, text("Device's name", "设备名称")] = ""
    simulator: Annotated[bool | None, flag("From a simulator", "来自模拟仪器")] = None


class CertifiedResult(Node, frozen=True):
    """Format 1 kept only these of an evaluation."""

    key: Annotated[str, text("Result", "结果")]
    values: Annotated[tuple[Decimal, ...], number("Value", "数值")] = ()
    shown: Annotated[str, text("As printed", "证书示值")] = ""


class Certified(Node, frozen=True):
    software: Annotated[str, text("Software", "软件")]
    verdict: Annotated[str, text("Verdict", "结论")]
    sha256: Annotated[str, text("Seal (SHA-256)", "封存摘要（SHA-256）")] = ""
    results: Annotated[tuple[CertifiedResult, ...], section("Certified result", "签发结果")] = ()
    edition: Annotated[int | None, integer("Method's edition", "方法版次", 1, 10**6)] = None
    customers_copy: Annotated[bool | None, flag("Customer's copy", "客户副本")] = None
    certificate: Annotated[str, verbatim("What the certificate prints", "证书内容")] = ""
    record: Annotated[str, verbatim("What only the record prints", "原始记录独有的内容")] = ""


class Voided(Node, frozen=True):
    """A session that was closed without a certificate. Its readings stay."""

    by: Annotated[str, text("By", "操作人")]
    at: Annotated[dt.datetime, moment("Time", "时间")]
    reason: Annotated[str, text("Reason", "原因")]


class SentBack(Node, frozen=True):
    """A reviewer's remark to the operator. The customer never sees it."""

    by: Annotated[str, text("By", "操作人")]
    at: Annotated[dt.datetime, moment("Time", "时间")]
    remark: Annotated[str, text("Remark", "退回意见")]


class Revision(Node, frozen=True):
    number: Annotated[int, integer("Revision", "修订版次", 1, 999)]
    replaces: Annotated[str, text("Replaces certificate", "替代证书")]
    replaces_sha256: Annotated[str, text("Seal of the replaced certificate", "被替代证书的封存摘要")]
    reason: Annotated[str, text("Reason for the revision", "修订原因")]


ADJUSTMENT_KINDS = {"adjusted": Msg("Adjusted", "调整"), "repaired": Msg("Repaired", "修理")}
_WORK_HINT = Msg("The certificate prints this.", "此内容将印在证书上。")


class Adjustment(Node, frozen=True):
    """Work on the instrument, with all that was measured before it. Each procedure adds its own members."""

    kind: Annotated[str, choice("Adjusted or repaired", "调整或修理", ADJUSTMENT_KINDS)]
    work: Annotated[str, text("What was done", "调整或修理内容", hint=_WORK_HINT)]
    date: Annotated[dt.date | None, day("Date measured", "测量日期", dates_readings=True)] = None
    progress: Annotated[tuple[Progress, ...], section("Progress", "进度")] = ()

    @classmethod
    def within(cls, holder: type[Node]) -> type[Node]:
        return extended(cls, holder, measured_members(holder))


class EmbeddedDefinition(Node, frozen=True):
    """A laboratory's own procedure, as its file stood when the session began."""

    text: Annotated[str, verbatim("Procedure file", "校准程序文件")]


class Session(Node, frozen=True):
    own: ClassVar[Any] = None  # the laboratory's own procedure that this type was made from

    format: Annotated[int, integer("File format", "文件格式", 1, 10**6)]
    procedure: Annotated[str, text("Procedure", "校准项目")]
    simulated: Annotated[bool | None, flag("Simulated", "模拟")] = None
    job: Annotated[Job, section("Job", "任务")] = Job()
    instrument: Annotated[Instrument, section("Instrument", "被校仪器")] = Instrument()
    laboratory: Annotated[Laboratory, section("Laboratory", "实验室")] = Laboratory()
    standards: Annotated[tuple[Standard, ...], section("Standard", "标准器")] = ()
    components: Annotated[tuple[Component, ...], section("Laboratory's component", "实验室附加分量")] = ()
    environment: Annotated[Environment, section("Room", "环境条件")] = Environment()
    adjustments: Annotated[tuple[Adjustment, ...], section("Before adjustment", "调整前")] = ()
    definition: Annotated[EmbeddedDefinition | None, section("Procedure file", "校准程序文件")] = None
    clock_check: Annotated[ClockCheck | None, section("Clock check", "时钟核查")] = None
    revision: Annotated[Revision | None, section("Revision", "修订")] = None
    progress: Annotated[tuple[Progress, ...], section("Progress", "进度")] = ()
    signatures: Annotated[tuple[Signature, ...], section("Signature", "签字")] = ()
    certified: Annotated[Certified | None, section("Certified", "签发")] = None
    sent_back: Annotated[tuple[SentBack, ...], section("Sent back", "退回")] = ()
    void: Annotated[Voided | None, section("Void", "作废")] = None
    log: Annotated[tuple[LogEntry, ...], section("Log", "日志")] = ()

    @property
    def guided(self) -> bool:
        """Whether it was begun in the app, rather than typed from a paper record."""
        return bool(self.log) and self.log[0].action == "created"

    @property
    def is_practice(self) -> bool:
        """Whether it is simulated throughout, rather than a real session that captured from a simulator."""
        marked_later = any(entry.key == "simulated" and entry.simulator for entry in self.log)
        return bool(self.simulated) and not marked_later

    @property
    def is_copy(self) -> bool:
        """Whether it is the customer's copy of an approved session, which has no readings and no log."""
        return bool(self.certified and self.certified.customers_copy)

    def progress_of(self, step: str) -> Progress | None:
        return next((entry for entry in self.progress if entry.step == step), None)


def measured_members(session_type: type[Node]) -> list[str]:
    """The room and whatever the procedure adds: all that belongs to one round of measurements."""
    return ["environment", *(name for name in session_type.__struct_fields__ if name not in Session.__struct_fields__)]


FIXED = ("definition", "clock_check", "revision", "progress", "signatures", "certified", "sent_back", "void", "log")
"""Members that the app keeps for itself, and nobody edits."""

BOOKKEEPING = ("adjustments", *FIXED)
"""Members that no template or table fills. They end the file."""

IDENTITY = ("format", "procedure", "simulated")

AT = places(Session)
"""Names the places that every session has."""
