"""Which devices are on one port, however its name is spelt, and whether they can share it."""

from collections.abc import Sequence

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.device_settings import DeviceSettings, protocol_name
from devices.ports import identity
from devices.protocols import PROTOCOLS
from devices.protocols.base import PORT_OPTIONS, fault

_ONE_CONTACT = Msg("another switch is already set up on this port", "该端口上已设置了另一个开关")
_NEEDS_ADDRESS = Msg(
    "every instrument on a shared port needs an address of its own, or several answer at once",
    "共用端口的每台仪器都须有各自的地址，否则会同时应答",
)
_NEEDS_REQUEST = Msg(
    "an instrument that sends unasked cannot share a port with one that is asked",
    "主动发送的仪器不能与轮询的仪器共用端口",
)
_OTHER_LINE_END = Msg("another device on this port has a different one", "与该端口上另一设备的不同")


def by_port(devices: Sequence[DeviceSettings]) -> list[tuple[int, ...]]:
    """The devices' places in the list, grouped by the port that each name leads to just now."""
    ports = {name: identity(name) for name in {device.port for device in devices}}
    groups: dict[str, list[int]] = {}
    for place, device in enumerate(devices):
        groups.setdefault(ports[device.port], []).append(place)
    return [tuple(group) for group in groups.values()]


def check_bench(devices: Sequence[DeviceSettings], place: int) -> None:
    """Refuse the device at this place if it and another cannot share their port."""
    group = next(group for group in by_port(devices) if place in group)
    first, *others = (n for n in group if devices[n].protocol in PROTOCOLS)
    for other in others:
        if place in (first, other):
            check_sharing(devices[first], devices[other])


def check_sharing(first: DeviceSettings, later: DeviceSettings) -> None:
    """Refuse a device that cannot join the first one on a port. Port settings that it leaves blank are the first's."""
    protocol = PROTOCOLS[first.protocol]
    if later.protocol != first.protocol:  # one's request could be a command to the other
        en = "the port is already set up for {p}, and carries only one protocol"
        raise fault("port", Msg(en, "该端口已设置为 {p}；一个端口只能使用一种协议", p=protocol_name(first.protocol)))
    if protocol.transport == "contact":
        raise fault("port", _ONE_CONTACT)
    inherited = {name: getattr(later, name) or getattr(first, name) for name in PORT_OPTIONS}
    theirs, ours = protocol.line_for(first), protocol.line_for(structs.replace(later, **inherited))
    if ours != theirs:
        en = "this device is set to {a}, but another on the same port to {b}; they must agree"
        raise CalbenchError(Msg(en, "本设备设为 {a}，而同一端口上的另一设备为 {b}；两者须一致", a=ours, b=theirs))
    requests = {protocol.request(first), protocol.request(later)}
    if len(requests) == 1:  # one instrument, listed twice
        return
    if b"" in requests:
        raise fault("request", _NEEDS_REQUEST)
    if protocol.framing(first) != protocol.framing(later):
        raise fault("terminator", _OTHER_LINE_END)
    if not protocol.shareable:
        en, zh = "{p} has no addresses, so a port takes one such instrument", "{p} 没有地址，一个端口只能接一台"
        raise fault("port", Msg(en, zh, p=protocol_name(first.protocol)))
    if protocol.address and not all(protocol.address.singles_out(device) for device in (first, later)):
        raise fault("address", _NEEDS_ADDRESS)
