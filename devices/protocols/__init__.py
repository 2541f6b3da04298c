"""The wire protocols, and the check of a device's settings against its protocol."""

import re
from collections.abc import Mapping

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.record.binding import bind, unbind
from core.record.device_settings import MODELS, DeviceSettings, protocol_name
from core.record.sources import ROLES
from devices.protocols import (
    a_and_d,
    additel,
    alge,
    alicat,
    drycal,
    fluke,
    licor,
    modbus,
    mt_sics,
    sbi,
    switch,
    text,
    thcom08,
    vaisala,
    yaohua,
)
from devices.protocols.base import Protocol, fault, given_units

__all__ = ["PROTOCOLS", "Protocol", "check_settings", "protocol_named"]

PROTOCOLS: Mapping[str, Protocol] = {
    protocol.name: protocol
    for protocol in (
        alge.PROTOCOL,
        thcom08.PROTOCOL,
        switch.PROTOCOL,
        mt_sics.PROTOCOL,
        sbi.PROTOCOL,
        a_and_d.PROTOCOL,
        yaohua.STX,
        yaohua.REVERSED,
        yaohua.FORWARD,
        yaohua.A12,
        vaisala.PROTOCOL,
        fluke.PROTOCOL,
        additel.PROTOCOL,
        alicat.PROTOCOL,
        drycal.PROTOCOL,
        licor.PROTOCOL,
        modbus.PROTOCOL,
        text.PROTOCOL,
    )
}


def protocol_named(name: str) -> Protocol:
    if name not in PROTOCOLS:
        en, zh = "unknown protocol “{p}”; the protocols are {k}", "未知的协议“{p}”；可用的协议有 {k}"
        raise CalbenchError(Msg(en, zh, p=name[:60], k=join(PROTOCOLS)))
    return PROTOCOLS[name]


def check_settings(settings: DeviceSettings) -> None:
    """Refuse settings that cannot work, or that could send an instrument anything but a read request."""
    protocol = protocol_named(settings.protocol)
    bind(DeviceSettings, unbind(settings))  # each value against its field
    if "://" in settings.port:  # pyserial's URLs open connections and truncate files
        en, zh = (
            "a URL is not a port; name one like /dev/ttyUSB0 or COM3",
            "URL 不是端口；请填写 /dev/ttyUSB0 或 COM3 等",
        )
        raise fault("port", Msg(en, zh))
    for role in settings.roles:
        if role not in protocol.roles:
            en, zh = "{p} cannot serve as {r}; it can be: {k}", "{p} 不能用作{r}；可用作：{k}"
            can = join(ROLES[name].label for name in protocol.roles)
            raise fault("roles", Msg(en, zh, p=protocol_name(protocol.name), r=ROLES[role].label, k=can))
    if settings.model and settings.model not in protocol.models:
        en, zh = "{m} does not speak {p}", "{m} 不使用 {p} 协议"
        raise fault("model", Msg(en, zh, m=MODELS.get(settings.model, settings.model), p=protocol_name(protocol.name)))
    if settings.address and protocol.address and not re.fullmatch(protocol.address.pattern, settings.address):
        en, zh = "“{a}” is not allowed here (allowed: {r})", "此处不能为“{a}”（允许：{r}）"
        raise fault("address", Msg(en, zh, a=settings.address[:60], r=protocol.address.allowed))
    for unit in given_units(settings):
        if not units.canonical(unit):
            raise fault("unit", Msg("“{u}” is not a known unit", "“{u}”不是已知的单位", u=unit[:60]))
    protocol.check(settings)
