"""One serial device in the bench's settings. `sessions` stores it and `devices` opens it."""

from typing import Annotated

from core.base.i18n import Msg, Words
from core.record.fields import Num, choice, integer, number, text
from core.record.sources import GATE, ROLES, SOURCES
from core.record.tree import Node

MODELS: dict[str, Words] = {
    "hc-i": "A&D HC-i",
    "ptb210": "Vaisala PTB210",
    "1523": "Fluke 1523/1524",
    "bc": "Alicat BC",
    "li820": "LI-820",
    "li830": "LI-830",
    "li840": "LI-840",
    "li850": "LI-850",
}
PROTOCOL_NAMES: dict[str, Words] = {
    "alge": "ALGE",
    "thcom08": "THCOM08",
    "switch": Msg("contact", "开关触点"),
    "mt-sics": "MT-SICS",
    "sbi": "SBI",
    "and": "A&D",
    "yaohua": Msg("Yaohua XK3190", "耀华 XK3190"),
    "vaisala": Msg("Vaisala", "维萨拉"),
    "additel": "Additel",
    "fluke": Msg("Fluke", "福禄克"),
    "alicat": "Alicat",
    "drycal": "DryCal",
    "licor": "LI-COR",
    "modbus": "Modbus RTU",
    "text": Msg("plain text", "通用文本"),
}
_PARITIES = {"none": Msg("none", "无"), "even": Msg("even", "偶校验"), "odd": Msg("odd", "奇校验")}
_FUNCTIONS = {
    "holding": Msg("3, holding registers", "3，保持寄存器"),
    "input": Msg("4, input registers", "4，输入寄存器"),
}
_TYPES = {name: name for name in ("int16", "uint16", "int32", "uint32", "float32")}
_ORDERS = {name: name for name in ("ABCD", "CDAB", "BADC", "DCBA")}
_LINES = {name: name.upper() for name in ("cts", "dsr", "cd", "ri")}
_TRIGGERS = {name: SOURCES[name] for name in ("switch", GATE)}

_NAME = Msg("Its name and number, as the raw record should print them.", "设备名称及编号，将印在原始记录上。")
_USUAL = Msg("Empty: the protocol's usual setting.", "留空则采用该协议的常用设置。")
_MODEL = Msg("Only for these models; otherwise leave it empty.", "仅限所列型号，其他型号留空。")
_UNIT = Msg(
    "For values sent without a unit; one per quantity, such as: hPa °C",
    "用于不带单位的读数；每种量填一个，如：hPa °C",
)
_ADDRESS = Msg("Empty: the factory address.", "留空则采用出厂地址。")
_AGE = Msg("An older reading is refused as stale.", "超过此时间的读数视为过期。")
_TIMEOUT = Msg(
    "How long an answer may take. Empty: the protocol's usual setting.",
    "等待应答的最长时间。留空则采用该协议的常用设置。",
)
_REQUEST = Msg(
    r"Sent exactly as written, such as READ?\r\n or \x1bP\r\n. Empty: only listen.",
    r"按原样发送，如 READ?\r\n 或 \x1bP\r\n。留空则只接收。",
)
_TERMINATOR = Msg(r"Such as \x03. Empty: CR or LF.", r"如 \x03。留空则为 CR 或 LF。")
_PATTERN = Msg(
    r"A regular expression, such as T=(?P<value>\S+) (?P<unit>\S+). Empty: a number and its unit, alone on the line.",
    r"正则表达式，如 T=(?P<value>\S+) (?P<unit>\S+)。留空则整行只能是数值及单位。",
)
_WORD = Msg("The whole line, such as START.", "整行内容，如 START。")
_REGISTER = Msg("As on the wire, from 0; manuals often count from 1.", "报文中的地址，从 0 起；说明书常从 1 起编号。")
_ORDER = Msg("For 32-bit types; A is the top byte.", "用于 32 位类型；A 为最高字节。")
_SCALE = Msg("0.1 for a register that counts tenths.", "寄存器以十分之一为单位时填 0.1。")
_TRIGGER = Msg(
    "Empty: a person's switch, so the budget keeps the reaction time.",
    "留空则视为人工开关，不确定度中保留反应时间。",
)


def protocol_name(key: str) -> Words:
    """A protocol as records and screens name it. A maker's formats share the maker's name."""
    return PROTOCOL_NAMES.get(key) or PROTOCOL_NAMES.get(key.partition("-")[0], key)


class DeviceSettings(Node, frozen=True):
    port: Annotated[str, text("Port", "端口")]
    protocol: Annotated[str, text("Protocol", "协议")]
    roles: Annotated[tuple[str, ...], choice("Role", "用途", {k: role.label for k, role in ROLES.items()})] = ()
    model: Annotated[str, choice("Model", "型号", MODELS, hint=_MODEL)] = ""

    baud: Annotated[int | None, integer("Baud rate", "波特率", 50, 4_000_000, hint=_USUAL)] = None
    data_bits: Annotated[int | None, integer("Data bits", "数据位", 7, 8, hint=_USUAL)] = None
    parity: Annotated[str, choice("Parity", "校验位", _PARITIES, hint=_USUAL)] = ""
    stop_bits: Annotated[int | None, integer("Stop bits", "停止位", 1, 2, hint=_USUAL)] = None

    unit: Annotated[str, text("Unit", "单位", hint=_UNIT)] = ""
    address: Annotated[str, text("Address or channel", "地址或通道", hint=_ADDRESS)] = ""
    max_age_s: Annotated[Num, number("Oldest usable reading", "读数有效时间", "s", 0.1, 600, hint=_AGE)] = None
    timeout_s: Annotated[Num, number("Time-out", "应答超时", "s", 0.05, 120, hint=_TIMEOUT)] = None

    request: Annotated[str, text("Request", "请求命令", hint=_REQUEST)] = ""
    terminator: Annotated[str, text("Line end", "结束符", hint=_TERMINATOR)] = ""
    pattern: Annotated[str, text("Pattern", "匹配式", hint=_PATTERN)] = ""
    start_word: Annotated[str, text("Start word", "开始字", hint=_WORD)] = ""
    stop_word: Annotated[str, text("Stop word", "停止字", hint=_WORD)] = ""

    register: Annotated[int | None, integer("Register", "寄存器", 0, 65535, hint=_REGISTER)] = None
    function: Annotated[str, choice("Function", "功能码", _FUNCTIONS)] = ""
    data_type: Annotated[str, choice("Data type", "数据类型", _TYPES)] = ""
    word_order: Annotated[str, choice("Word order", "字节顺序", _ORDERS, hint=_ORDER)] = ""
    scale: Annotated[Num, number("Scale", "倍率", "", -(10**9), 10**9, hint=_SCALE)] = None

    modem_line: Annotated[
        str, choice("Input line", "输入信号线", _LINES, hint=Msg("Empty: CTS.", "留空则为 CTS。"))
    ] = ""
    start_channel: Annotated[int | None, integer("Start channel", "开始通道", 0, 99, hint=_USUAL)] = None
    stop_channel: Annotated[int | None, integer("Stop channel", "停止通道", 0, 99, hint=_USUAL)] = None
    trigger: Annotated[str, choice("Impulses come from", "触发来源", _TRIGGERS, hint=_TRIGGER)] = ""

    name: Annotated[str, text("Name in records", "记录中的名称", hint=_NAME)] = ""
