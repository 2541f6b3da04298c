"""Modbus RTU transmitters: what the registers mean."""

import math
import struct
from collections.abc import Sequence
from decimal import Decimal

from core.base.i18n import Msg, ranged
from core.record.device_settings import DeviceSettings
from core.record.sources import ROLES, TIMER
from devices.events import Event, error, quantity_of, reported, to_decimal
from devices.protocols.base import Address, Protocol, Sample, fault
from devices.protocols.rtu import Read, sealed

FUNCTIONS = {"holding": 3, "input": 4}
_FORMATS = {"int16": ">h", "uint16": ">H", "int32": ">i", "uint32": ">I", "float32": ">f"}
_REFUSALS = {
    1: Msg("the transmitter does not know this function", "变送器不支持该功能码"),
    2: Msg("no such register; manuals often count one higher", "没有该寄存器；说明书中的编号常比实际地址大 1"),
    3: Msg("the transmitter refused the number of registers", "变送器不接受该寄存器个数"),
    4: Msg("the transmitter reports a fault", "变送器报告故障"),
    6: Msg("the transmitter is busy", "变送器忙"),
}
_NOT_A_VALUE = Msg(
    "the registers hold no usable number; a sensor fault, or the wrong word order",
    "寄存器中不是可用的数值；可能是传感器故障或字节顺序不对",
)


def register_count(settings: DeviceSettings) -> int:
    return struct.calcsize(_FORMATS[settings.data_type]) // 2


def wanted(settings: DeviceSettings) -> Read:
    return Read(int(settings.address), FUNCTIONS[settings.function], settings.register or 0, register_count(settings))


def interpret(settings: DeviceSettings, registers: Sequence[int]) -> Event:
    """The reading that the registers hold, by the settings' word order, type and scale."""
    data = struct.pack(f">{len(registers)}H", *registers)
    if len(data) == 4:
        data = bytes(data[settings.word_order.index(letter)] for letter in "ABCD")
    (number,) = struct.unpack(_FORMATS[settings.data_type], data)
    if not math.isfinite(number) or not (number == 0 or 1e-12 < abs(number) < 1e12):
        return error(_NOT_A_VALUE)
    value = _shortest(number) if isinstance(number, float) else Decimal(number)
    scale = settings.scale.normalize() if settings.scale else 1
    return Event("reading", quantity_of(settings.unit), to_decimal(str(value * scale)), settings.unit)


def _shortest(number: float) -> Decimal:
    """The fewest digits that name this 32-bit float: 101.325, not 101.32499694824219."""
    spellings = (f"{number:.{digits}g}" for digits in range(1, 10))
    return Decimal(next(text for text in spellings if struct.pack(">f", float(text)) == struct.pack(">f", number)))


def refusal(code: int) -> Event:
    """The error for a Modbus exception code."""
    return error(_REFUSALS[code]) if code in _REFUSALS else reported(str(code))


def answer(request: bytes, value: Decimal) -> bytes:
    """The simulated transmitter: address 1, with a float in registers 0 and 1."""
    if request != sealed(request[:6]) or request[0] != 1:
        return b""
    _, function, first, count = struct.unpack(">BBHH", request[:6])
    if function not in FUNCTIONS.values() or first + count > 2:
        return sealed(bytes((1, function | 0x80, 2 if function in FUNCTIONS.values() else 1)))
    return sealed(bytes((1, function, 2 * count)) + struct.pack(">f", value)[2 * first : 2 * (first + count)])


def _check(settings: DeviceSettings) -> None:
    # Register maps conflict, and a wrong guess still passes the CRC, so nothing is assumed.
    needed = Msg("it is needed; see the transmitter's manual", "必须填写；请查阅变送器说明书")
    for name in ("register", "function", "data_type"):
        if getattr(settings, name) in (None, ""):
            raise fault(name, needed)
    if register_count(settings) == 2 and not settings.word_order:
        raise fault("word_order", needed)
    if settings.scale == 0:
        raise fault("scale", Msg("it cannot be 0", "不能为 0"))


PROTOCOL = Protocol(
    name="modbus",
    title=Msg("Modbus RTU transmitter", "Modbus RTU 变送器"),
    serves={name: quantity_of(role.unit) for name, role in ROLES.items() if name != TIMER},
    transport="modbus",
    check=_check,
    extras=("unit", "register", "function", "data_type", "word_order", "scale"),
    address=Address(r"0{0,2}(?:[1-9][0-9]?|1[0-9]{2}|2[0-3][0-9]|24[0-7])", ranged("1~247"), "1"),
    general=True,
    timeout_s=1,
    sample=Sample({"value": "101.325"}),
)
