"""Several devices on one bad line. Every value that any of them is ever given is checked."""

import sys
from collections import defaultdict
from decimal import Decimal
from pathlib import Path

import pytest
from msgspec.structs import replace

from core.base.i18n import say
from core.record.device_settings import DeviceSettings
from devices.links import bus
from devices.protocols.rtu import sealed
from devices.readout import Readout
from tests.devices.bad_line import FAULTS, BadLine, line_request, modbus_request, pymodbus_server, seeded_faults
from tests.devices.waiting import until, until_problem

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")

SHORT = Decimal("0.08")


@pytest.fixture(autouse=True)
def brisk(monkeypatch):
    monkeypatch.setattr(bus, "POLL_S", 0.005)
    monkeypatch.setattr(bus, "GAP_S", 0.005)


@pytest.fixture
def given(monkeypatch):
    """Every reading of a device's own quantity, by the device's name."""
    values, accept = defaultdict(list), Readout.accept

    def record(readout, frame, stamp):
        quantity = readout.protocol.serves[readout.settings.roles[0]]
        for event in frame.events:
            if event.kind == "reading" and (readout.protocol.general or event.quantity == quantity):
                values[readout.settings.name].append(str(event.value))
        accept(readout, frame, stamp)

    monkeypatch.setattr(Readout, "accept", record)
    return values


def register(port, name, address, at, data_type="int16"):
    device = DeviceSettings(port, "modbus", ("thermometer",), name=name, address=address, timeout_s=SHORT)
    return replace(device, register=at, function="holding", data_type=data_type, word_order="ABCD")


def outlast(line, given, names):
    """The different values of each device, once the faults are over and each has been read again."""
    until(lambda: line.done)
    counts = {name: len(given[name]) for name in names}
    until(lambda: all(len(given[name]) > count for name, count in counts.items()))
    return {name: set(given[name]) for name in names}


@pytest.mark.parametrize("seed", range(3))
def test_no_modbus_value_reaches_the_wrong_register_or_address(seed, cleanup, connect, given):
    held = {1: {1: 215, 2: 483, 3: 7, 4: 0x42CA, 5: 0xA666}, 2: {1: 199, 2: 502}}
    answer = cleanup.enter_context(pymodbus_server(held))
    line = cleanup.enter_context(BadLine(answer, seeded_faults(seed, 5), seed).serving(modbus_request))
    connect(
        register(line.port, "1:1", "1", 1),
        register(line.port, "1:2", "1", 2),
        register(line.port, "1:4", "1", 4, "float32"),
        register(line.port, "2:1", "2", 1),
        register(line.port, "2:2", "2", 2),
    )
    right = {"1:1": {"215"}, "1:2": {"483"}, "1:4": {"101.325"}, "2:1": {"199"}, "2:2": {"502"}}
    assert outlast(line, given, right) == right
    assert [line.met[fault] for fault in FAULTS] == [5] * len(FAULTS)


def test_registers_with_nothing_between_them_are_asked_as_set(cleanup, connect, given):
    answer = cleanup.enter_context(pymodbus_server({1: {1: 215, 10: 483}}))
    line = cleanup.enter_context(BadLine(answer, seeded_faults(0, 2, spacing=3)).serving(modbus_request))
    hub = connect(register(line.port, "1", "1", 1), register(line.port, "10", "1", 10))
    assert outlast(line, given, ["1", "10"]) == {"1": {"215"}, "10": {"483"}}
    assert sealed(bytes.fromhex("0103000A0001")) in line.requests
    assert "no such register" not in say(hub.monitor(1).recent[-1][1], "en")


def test_a_transmitter_that_ignores_the_length_asked_for_is_still_read(cleanup, connect, given):
    line = BadLine(lambda request: sealed(bytes((1, 3, 2, 0, 10 * request[3]))))
    cleanup.enter_context(line.serving(modbus_request))
    connect(register(line.port, "1", "1", 1), register(line.port, "2", "1", 2))
    assert outlast(line, given, ["1", "2"]) == {"1": {"10"}, "2": {"20"}}


def test_the_reply_after_a_time_out_is_not_taken_for_a_new_one(cleanup, connect, given):
    replies = iter([1, 2, None, 3])

    def answer(_request):
        value = next(replies, 4)
        return sealed(bytes((1, 3, 2, 0, value))) if value else b""

    line = cleanup.enter_context(BadLine(answer).serving(modbus_request))
    connect(replace(register(line.port, "", "1", 0), timeout_s=Decimal("0.5")))
    until(lambda: "4" in given[""])
    assert not {"1", "3"} & set(given[""])


def test_silent_addresses_take_one_turn_a_round_between_them(cleanup, connect):
    answer = cleanup.enter_context(pymodbus_server({1: {0: 215}}))
    line = cleanup.enter_context(BadLine(answer).serving(modbus_request))
    devices = [replace(register(line.port, "", address, 0), timeout_s=Decimal("0.3")) for address in "123"]
    hub = connect(*devices)
    until(lambda: len(line.requests) >= 8)
    assert [request[0] for request in line.requests[:8]] == [1, 1, 2, 3, 1, 2, 1, 3]
    until_problem(hub, "no answer", 2)


ALICAT = b"%s +014.69 +022.35 +01.012 +%s Air\r"
# The protocol, its role and options, and for each instrument: its setting, its request, its reply and its value.
SHARED = {
    "alicat": (
        {"roles": ("flow-standard",)},
        ({"address": "a"}, b"A\r", ALICAT % (b"A", b"01.020"), "1.020"),
        ({"address": "B"}, b"B\r", ALICAT % (b"B", b"07.500"), "7.500"),
    ),
    "additel": (
        {"roles": ("barometer",)},
        ({"address": "1"}, b"001:R:MRMD:1\r\n", b"001:F:MRMD:101.372:KPA\0", "101.372"),
        ({"address": "007"}, b"007:R:MRMD:1\r\n", b"7:F:MRMD:1.2050:KPA\0", "1.2050"),
    ),
    "vaisala": (
        {"roles": ("barometer",)},
        ({"address": "1"}, b"SEND 1\r", b"P= 1007.6 hPa\r\n", "1007.6"),
        ({"address": "2"}, b"SEND 2\r", b"P= 998.4 hPa\r\n", "998.4"),
    ),
    "fluke": (
        {"roles": ("thermometer",), "model": "1523"},
        ({}, b"MEAS? 1\r", b"20.137\r\n", "20.137"),
        ({"address": "2"}, b"MEAS? 2\r", b"20.152\r\n", "20.152"),
    ),
    "text": (
        {"roles": ("tube-gauge",)},
        ({"request": r"#01\r"}, b"#01\r", b"12.5 Pa\r", "12.5"),
        ({"request": r"#02\r"}, b"#02\r", b"480.1 Pa\r", "480.1"),
    ),
}


def shared(protocol, cleanup, faults=()):
    options, *instruments = SHARED[protocol]
    replies = {request: reply for _, request, reply, _ in instruments}
    line = cleanup.enter_context(BadLine(replies.__getitem__, faults).serving(line_request))
    devices = [
        DeviceSettings(line.port, protocol, name=value, timeout_s=SHORT, **options, **own)
        for own, _, _, value in instruments
    ]
    return line, devices


@pytest.mark.parametrize("protocol", SHARED)
def test_addressed_instruments_share_a_port_and_keep_their_own_values(protocol, cleanup, connect, given):
    line, devices = shared(protocol, cleanup, seeded_faults(1, 2, spacing=2))
    connect(*devices)
    right = {device.name: {device.name} for device in devices}
    assert outlast(line, given, right) == right


def test_a_line_without_its_letter_is_nobodys(cleanup, connect, given):
    line, devices = shared("alicat", cleanup)
    sound = line.answer
    line.answer = lambda request: sound(request)[2:] if request == b"A\r" else sound(request)
    hub = connect(*devices)
    until(lambda: given["7.500"])
    until_problem(hub, "no answer")
    assert not given["1.020"]


def test_replies_that_never_agree_after_a_time_out_are_refused(cleanup, connect, given):
    line, devices = shared("fluke", cleanup, ["dropped"])
    line.answer = lambda _: b"20.%d\r\n" % len(line.requests)
    until_problem(connect(*devices), "cannot be told from another's")
    assert not given


def test_names_are_regrouped_as_they_come_to_lead_to_one_port_and_part_again(cleanup, connect, given, tmp_path):
    line, (first, second) = shared("alicat", cleanup)
    elsewhere = cleanup.enter_context(BadLine(lambda _: ALICAT % (b"B", b"09.000")).serving(line_request))
    name = Path(tmp_path, "by-path")
    hub = connect(first, replace(second, port=str(name)), wait=False)
    until_problem(hub, "not there", 1)
    name.symlink_to(line.port)
    assert outlast(line, given, ["1.020", "7.500"]) == {"1.020": {"1.020"}, "7.500": {"7.500"}}
    name.unlink()
    name.symlink_to(elsewhere.port)
    until(lambda: "9.000" in given["7.500"])
    assert (set(given["1.020"]), set(elsewhere.requests)) == ({"1.020"}, {b"B\r"})


def test_one_instrument_under_two_names_serves_both_entries(simulate, connect):
    settings = simulate("vaisala").settings(["barometer"])
    hub = connect(settings, replace(settings, port=str(Path(settings.port).resolve()), roles=("thermometer",)))
    assert until(lambda: hub.live("barometer", "hPa").value) == Decimal("1007.6")
    assert until(lambda: hub.live("thermometer", "°C").value) == Decimal("21.4")


def test_a_device_that_cannot_join_says_why_and_the_first_goes_on(cleanup, connect, given):
    line, (first, second) = shared("alicat", cleanup)
    hub = connect(first, replace(second, baud=9600), wait=False)
    until_problem(hub, "set to 9600 8N1, but another on the same port to 19200 8N1", 1)
    until(lambda: given["1.020"])
    assert set(line.requests) == {b"A\r"}
