from decimal import Decimal

import pytest

from core.base.errors import CalbenchError
from core.record.binding import bind, unbind
from core.record.device_settings import DeviceSettings
from core.record.sources import ROLES
from core.record.tree import members
from devices.escapes import escape, unescape
from devices.protocols import PROTOCOLS, check_settings

MODBUS = {"register": 0, "function": "input", "data_type": "int16"}


@pytest.mark.parametrize(
    ("protocol", "options", "words"),
    [
        ("mettler", {}, "unknown protocol"),
        ("sbi", {"port": "loop://"}, "URL is not a port"),
        ("sbi", {"port": ""}, "Port is missing"),
        ("sbi", {"baud": 0}, "baud"),
        ("sbi", {"roles": ("barometer",)}, "cannot serve as barometer"),
        ("sbi", {"model": "bc"}, "Alicat BC does not speak SBI"),
        ("alicat", {"address": "A5"}, "A~Z"),
        ("additel", {"address": "113"}, "1~112"),
        ("fluke", {"address": "2"}, "1523"),
        ("vaisala", {"unit": "hPa furlong"}, "furlong"),
        ("text", {"pattern": "(["}, "Pattern: not a regular expression"),
        ("text", {"pattern": r"(?P<v>\d+)"}, "(?P<value>"),
        ("text", {"pattern": r"(\d+)+x"}, "repeat"),
        ("text", {"request": r"R\q"}, "Request: “\\q” is not an escape"),
        ("text", {"terminator": "123456789"}, "at most 8"),
        ("text", {"stop_word": "END"}, "Start word"),
        ("text", {"roles": ("timer",), "request": "T"}, "unasked"),
        ("text", {"roles": ("timer", "balance")}, "no other role"),
        ("modbus", {}, "Register: it is needed"),
        ("modbus", {**MODBUS, "data_type": "float32"}, "Word order"),
        ("modbus", {**MODBUS, "address": "0"}, "1~247"),
        ("modbus", {**MODBUS, "scale": Decimal(0)}, "Scale"),
    ],
)
def test_unusable_settings_are_refused_with_their_cause(protocol, options, words):
    with pytest.raises(CalbenchError) as caught:
        check_settings(DeviceSettings(**{"port": "COM3", "protocol": protocol, **options}))
    assert words in str(caught.value)


def test_settings_survive_storage():
    device = DeviceSettings("COM3", "modbus", ("thermometer",), scale=Decimal("0.1"), unit="°C", **MODBUS)
    assert bind(DeviceSettings, unbind(device)) == device


def test_every_setting_and_role_belongs_to_some_protocol():
    options = {name for protocol in PROTOCOLS.values() for name in protocol.options}
    assert options == set(members(DeviceSettings)) - {"port", "protocol", "roles"}
    assert {role for protocol in PROTOCOLS.values() for role in protocol.roles} == set(ROLES)


def test_every_byte_can_be_shown_and_typed_back():
    shown = escape(bytes(range(256)))
    assert shown.isascii() and shown.isprintable()
    assert unescape(shown) == bytes(range(256))
