import pytest

from core.base.errors import CalbenchError
from core.record.device_settings import DeviceSettings
from devices.sharing import check_sharing


def device(protocol, **options):
    return DeviceSettings("COM3", protocol, **options)


@pytest.mark.parametrize(
    ("first", "later", "words"),
    [
        (device("modbus"), device("modbus", parity="even"), "9600 8E1, but another on the same port to 9600 8N1"),
        (device("alicat"), device("alicat", address="B", model="bc"), "38400 8N1"),
        (device("alicat"), device("modbus"), "already set up for Alicat"),
        (device("additel"), device("additel", address="2"), "an address of its own"),
        (device("vaisala", address="2"), device("vaisala"), "an address of its own"),
        (device("and"), device("and", model="hc-i"), "no addresses"),
        (device("text"), device("text", request="P"), "unasked"),
        (device("text", request="T"), device("text", request="P", terminator=";"), "Line end"),
        (device("switch"), device("switch", modem_line="dsr"), "another switch"),
    ],
)
def test_devices_that_cannot_share_a_port(first, later, words):
    with pytest.raises(CalbenchError, match=words):
        check_sharing(first, later)


def test_port_settings_left_blank_are_the_first_devices():
    assert check_sharing(device("modbus", baud=19200, parity="even"), device("modbus", address="2")) is None
