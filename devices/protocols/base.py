"""What the rest of the program needs to know about one protocol."""

import re
from collections.abc import Callable, Mapping
from decimal import Decimal
from typing import Literal, NamedTuple

from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from core.record.device_settings import DeviceSettings
from core.record.sources import TIMER
from core.record.tree import members
from devices.escapes import escape
from devices.protocols.framing import Decoder, Framing, Parse

Values = Mapping[str, Decimal]
PORT_OPTIONS = ("baud", "data_bits", "parity", "stop_bits")


class Line(NamedTuple):
    baud: int
    data_bits: int
    parity: str  # N, E or O
    stop_bits: int

    def __str__(self) -> str:
        return f"{self.baud} {self.data_bits}{self.parity}{self.stop_bits}"


class Address(NamedTuple):
    pattern: str  # strict, because it becomes part of a command
    allowed: Words
    factory: str = ""
    sender: Callable[[str], str] | None = None  # the address in a reply, for protocols whose replies have one
    singles_out: Callable[[DeviceSettings], bool] = lambda _: True  # False if any instrument would answer


class Sample(NamedTuple):
    """How the simulator plays the instrument."""

    values: Mapping[str, str] = {}
    frame: Callable[[Values, bool], bytes] | None = None  # from the values and whether they are steady
    impulse: Callable[[str, int, Decimal], bytes] | None = None  # from the edge, start number and time of day
    unit: str = ""  # what the settings must supply


class Protocol(Struct, frozen=True, kw_only=True):
    name: str
    title: Msg
    serves: Mapping[str, str]  # role → the quantity that fills it
    line: str = "9600 8N1"
    transport: Literal["stream", "modbus", "contact"] = "stream"
    framing: Callable[[DeviceSettings], Framing] = lambda _: Framing()
    parser: Callable[[DeviceSettings], Parse] | None = None
    request: Callable[[DeviceSettings], bytes] = lambda _: b""  # the only bytes ever sent
    check: Callable[[DeviceSettings], None] = lambda _: None
    extras: tuple[str, ...] = ()  # the settings of its own
    models: Mapping[str, str] = {}  # models that speak differently → their port settings
    address: Address | None = None
    anchored: bool = False  # the tail of a frame can never pass for a whole one
    general: bool = False  # it does not say which quantity it sends
    settles: bool = False  # it has no steadiness flag, so equal frames stand in for one
    timeout_s: float = 2  # how long an answer may take
    max_age_s: float = 3
    thinly_sourced: bool = False
    sample: Sample = Sample()

    @property
    def roles(self) -> tuple[str, ...]:
        return tuple(self.serves)

    @property
    def shareable(self) -> bool:
        """Whether a request can say which of several instruments on a port is meant."""
        return bool(self.address) or "request" in self.extras

    @property
    def options(self) -> tuple[str, ...]:
        """The members of `DeviceSettings` that apply, besides port, protocol and roles."""
        applies = {
            "name": True,
            "model": bool(self.models),
            "address": bool(self.address),
            "max_age_s": self.roles != (TIMER,),
            "timeout_s": self.shareable or bool(self.request(DeviceSettings("", self.name))),
            "trigger": TIMER in self.roles,
            **dict.fromkeys(PORT_OPTIONS, self.transport != "contact"),
            **dict.fromkeys(self.extras, True),
        }
        return tuple(name for name in members(DeviceSettings) if applies.get(name))

    def line_for(self, settings: DeviceSettings) -> Line:
        """The user's port settings, with the model's or the protocol's for those left blank."""
        baud, shape = self.models.get(settings.model, self.line).split()
        return Line(
            settings.baud or int(baud),
            settings.data_bits or int(shape[0]),
            settings.parity[:1].upper() or shape[1],
            settings.stop_bits or int(shape[2]),
        )

    def show(self, raw: bytes) -> str:
        """Raw bytes as the monitor and the log give them."""
        return raw.hex(" ").upper() if self.transport == "modbus" else escape(raw)

    def decoder(self, settings: DeviceSettings) -> Decoder:
        if not self.parser:
            en, zh = (
                "it has no byte stream to decode; use “device watch”",
                "该协议没有可解码的字节流；请使用“device watch”",
            )
            raise CalbenchError(Msg(en, zh), self.name)
        return Decoder(self.framing(settings), self.parser(settings))


def fault(member: str, cause: Msg) -> CalbenchError:
    """An error in one setting, placed by its label."""
    return CalbenchError(cause, members(DeviceSettings)[member].field.label)


def given_units(settings: DeviceSettings) -> list[str]:
    """The units typed in the settings, for an instrument that sends none."""
    return re.findall(r"[^\s,，、;；]+", settings.unit)
