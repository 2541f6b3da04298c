"""The hub through pyserial, over real pseudo-terminals."""

import errno
import itertools
import subprocess
import sys
import time
from decimal import Decimal
from types import SimpleNamespace

import pytest
from msgspec.structs import replace

from core.base.errors import CalbenchError
from core.base.i18n import say
from core.record.device_settings import DeviceSettings
from core.record.sources import Device
from devices import ports
from devices.links import stream
from devices.protocols import PROTOCOLS, modbus
from devices.protocols.switch import QUIET_S
from tests.devices.waiting import until, until_problem

# The simulators' first values, converted by hand.
READINGS = {
    "mt-sics": ("balance", "kg", "0.523417"),
    "sbi": ("balance", "kg", "0.81246"),
    "and": ("balance", "kg", "0.73418"),
    "yaohua-stx": ("balance", "g", "18240"),
    "yaohua-reversed": ("balance", "kg", "18.240"),
    "yaohua-forward": ("balance", "kg", "18.240"),
    "yaohua-a12": ("balance", "kg", "18.240"),
    "vaisala": ("barometer", "kPa", "100.76"),
    "fluke": ("liquid-thermometer", "K", "293.287"),
    "additel": ("tube-gauge", "Pa", "101372"),
    "alicat": ("flow-controller", "mL/min", "1020"),
    "drycal": ("flow-standard", "L/min", "0.50231"),
    "licor": ("analyser", "%", "0.042175"),
    "modbus": ("line-gauge", "kPa", "101.325"),
    "text": ("anemometer", "m/s", "101.325"),
}


def take(hub, role, unit):
    until(lambda: hub.live(role, unit).problem is None)
    return hub.take(role, unit)


def kinds(timings):
    return [timing.kind for timing in timings]


@pytest.mark.parametrize("protocol", READINGS)
def test_each_instrument_is_read_and_sent_only_its_read_request(protocol, simulate, connect):
    role, unit, value = READINGS[protocol]
    simulator = simulate(protocol)
    settings = simulator.settings([role])
    hub = connect(settings)
    taken = take(hub, role, unit)
    assert (f"{taken.value:f}", taken.device) == (value, Device(protocol, simulator.port, simulated=True))
    request = bytes.fromhex("010300000002C40B") if protocol == "modbus" else PROTOCOLS[protocol].request(settings)
    assert simulator.heard.replace(request, b"") == b""


@pytest.mark.parametrize("protocol", ["mt-sics", "yaohua-stx"])
def test_a_moving_load_is_shown_but_not_taken(protocol, simulate, connect):
    balance = simulate(protocol, rate_hz=50)
    balance.set("mass", Decimal("12.50"), stable=False)
    hub = connect(balance.settings(["balance"]))
    until(lambda: hub.live("balance", "kg").value)
    with pytest.raises(CalbenchError, match="balance: the reading is still moving"):
        hub.take("balance", "kg")


def test_unplugging_withholds_the_value_until_it_reconnects(simulate, connect):
    barometer = simulate("vaisala")
    hub = connect(barometer.settings(["barometer", "thermometer"]))
    assert take(hub, "thermometer", "°C").raw == "P=  1007.6 hPa   T= 21.4 'C RH= 47.2 %RH"
    barometer.unplug()
    until(lambda: not hub.monitor(0).connected)
    with pytest.raises(CalbenchError, match="unplugged"):
        hub.take("barometer", "kPa")
    barometer.set("pressure", Decimal("998.70"))
    barometer.replug()
    assert str(take(hub, "barometer", "kPa").value) == "99.870"


@pytest.mark.parametrize("protocol", ["alge", "thcom08"])
def test_unplugging_voids_only_the_draw_in_progress(protocol, simulate, connect, timings):
    timer = simulate(protocol)
    hub = connect(replace(timer.settings(["timer"]), trigger="gate"))
    timer.impulse("start", Decimal(100))
    until(lambda: timings)
    timer.unplug()
    until(lambda: "lost" in kinds(timings))
    timer.replug()
    until(lambda: hub.monitor(0).connected)
    timer.impulse("stop", Decimal(175))
    timer.impulse("start", Decimal("86370.5"))
    timer.impulse("stop", Decimal("86445.7157"))
    until(lambda: "interval" in kinds(timings))
    hub.stop()
    assert kinds(timings) == ["start", "lost", "fault", "start", "interval"]
    assert (timings[-1].seconds, timings[-1].source) == (Decimal("75.2157"), "gate")


def test_a_text_gate_s_start_up_lines_are_ignored(simulate, connect, timings):
    gate = simulate("text")
    connect(gate.settings(["timer"]))
    before = time.perf_counter()
    gate.send(b"\xf8\x00Gate 1.2\r\nPress START\r\n")
    gate.impulse("start", Decimal(0))
    gate.impulse("stop", Decimal(0))
    until(lambda: "stop" in kinds(timings))
    assert kinds(timings) == ["start", "stop"]
    assert before <= timings[0].stamp <= timings[1].stamp <= time.perf_counter()


def test_a_gate_is_not_left_unread_because_windows_counts_work_in_ticks(simulate, connect, timings, monkeypatch):
    ticks, rests = itertools.count(step=0.0156), []
    windows = SimpleNamespace(perf_counter=time.perf_counter, thread_time=lambda: next(ticks), sleep=rests.append)
    monkeypatch.setattr(stream, "time", windows)
    gate = simulate("text")
    hub = connect(gate.settings(["timer"]))
    gate.impulse("start", Decimal(0))
    until(lambda: timings)
    hub.stop()
    assert set(rests) == {0.001}


def test_the_tail_of_a_frame_in_flight_is_dropped(simulate, connect, monkeypatch):
    monkeypatch.setattr(stream, "_JOIN_S", 60)
    gauge = simulate("text", rate_hz=0)
    hub = connect(gauge.settings(["barometer"]))
    gauge.send(b"1.325\r\n101.326\r\n")
    assert [raw for raw, _ in until(lambda: hub.monitor(0).recent)] == ["101.326"]


def test_half_a_reply_is_not_joined_to_the_next(simulate, connect):
    gauge = simulate("text", rate_hz=0)
    hub = connect(replace(gauge.settings(["barometer"]), request=r"P\r", timeout_s=Decimal("0.1")))
    until(lambda: gauge.heard)
    gauge.send(b"10")
    until(lambda: hub.monitor(0).recent)
    asked = len(gauge.heard)
    until(lambda: len(gauge.heard) > asked + len(b"P\r"))
    gauge.send(b"101.325\r\n101.326\r\n")
    take(hub, "barometer", "kPa")
    assert [raw for raw, _ in hub.monitor(0).recent] == ["101.326"]


def test_stray_bytes_long_ago_do_not_cost_an_impulse(simulate, connect, timings, monkeypatch):
    monkeypatch.setattr(stream, "_STALL_S", 0)
    timer = simulate("alge")
    hub = connect(timer.settings(["timer"]))
    timer.send(b"\xf8\x80\xfe\xe0\x86\x1c")
    until_problem(hub, "baud rate")
    timer.impulse("start", Decimal(5))
    assert kinds(until(lambda: timings)) == ["start"]


def test_a_silent_and_then_babbling_port_is_explained_and_recovers(simulate, connect):
    balance = simulate("yaohua-a12", rate_hz=0)
    hub = connect(replace(balance.settings(["balance"]), max_age_s=Decimal("0.3")))
    until_problem(hub, "nothing arrives")
    balance.send(bytes(range(100, 256)) * 20)
    until_problem(hub, "baud rate")
    balance.rate_hz = 50
    assert until(lambda: hub.live("balance", "kg").value) == Decimal("18.240")


def test_a_port_is_held_exclusively_and_released_on_stop(simulate, connect):
    settings = simulate("and").settings(["balance"])
    first, second = connect(settings), connect(settings, wait=False)
    until_problem(second, "in use by another")
    first.stop()
    assert not first.monitor(0).connected
    assert take(second, "balance", "g").value == Decimal("734.18")


def test_one_bad_device_does_not_hinder_the_others(simulate, connect, tmp_path):
    (file := tmp_path / "notes.txt").write_text("kept")
    hub = connect(
        DeviceSettings(f"spy://none?file={file}", "sbi", ("balance",)),
        DeviceSettings(str(tmp_path / "absent"), "sbi"),
        DeviceSettings(str(file), "sbi"),
        DeviceSettings("COM3", "nonsense"),
        replace(simulate("alge").settings(), protocol="switch"),
        simulate("fluke").settings(["thermometer"]),
        wait=False,
    )
    for index, words in enumerate(["URL", "not there", "not a serial port", "unknown protocol", "no modem lines"]):
        until_problem(hub, words, index)
    assert take(hub, "thermometer", "°C").value == Decimal("20.137")
    assert (hub.has("balance"), hub.has("barometer"), file.read_text()) == (True, False, "kept")
    with pytest.raises(CalbenchError, match="no device has this role"):
        hub.take("barometer", "kPa")


def test_modbus_devices_share_a_bus(simulate, connect):
    settings = simulate("modbus").settings(["barometer"])
    hub = connect(
        settings,
        replace(settings, roles=("balance",), register=1, data_type="uint16", scale=Decimal("0.1"), unit="g"),
        replace(settings, roles=(), register=7),
        replace(settings, roles=(), address="2"),
    )
    assert take(hub, "barometer", "kPa").raw == "01 03 04 42 CA A6 66 35 FF"
    assert take(hub, "balance", "g").value == Decimal("4259.8")  # 0xA666 tenths
    until_problem(hub, "no such register", 2)
    until_problem(hub, "no answer", 3)


@pytest.mark.parametrize(
    ("echo", "reply", "shown"),
    [
        (False, "01 04 02 FF CB B9 57", "temperature -5.3 °C"),
        (True, "01 04 02 FF CB B9 57", "temperature -5.3 °C"),
        (False, "01 84 02 C2 C1", "no such register"),
        (False, "01 03 02 04 D3 3A D9", "bad checksum"),
    ],
)
def test_modbus_replies(echo, reply, shown, simulate, connect, monkeypatch):
    monkeypatch.setattr(modbus, "answer", lambda request, _: request * echo + bytes.fromhex(reply))
    settings = simulate("modbus").settings(["thermometer"])
    hub = connect(replace(settings, register=1, function="input", data_type="int16", scale=Decimal("0.1")))
    raw, words = until(lambda: hub.monitor(0).recent)[0]
    assert raw == reply
    assert shown in say(words, "en")


class Pedal:
    """A port whose DSR line is held down at first, released, pressed once, and then unplugged."""

    def __init__(self):
        self.levels = [True, True, False, True]

    @property
    def dsr(self):
        if not self.levels:
            raise OSError(errno.EIO, "gone")
        time.sleep(QUIET_S * 1.2)
        return self.levels.pop(0)

    def close(self):
        self.closed = True


def test_a_foot_switch_toggles_and_its_loss_is_told(connect, timings, monkeypatch):
    pedal = Pedal()
    monkeypatch.setattr(ports, "open_port", lambda *_: pedal)
    connect(DeviceSettings("COM3", "switch", ("timer",), modem_line="dsr"), wait=False)
    until(lambda: "lost" in kinds(timings))
    assert [(t.kind, t.source, t.raw) for t in timings] == [("toggle", "switch", "DSR on"), ("lost", "switch", "")]
    assert pedal.closed


def test_importing_the_hub_leaves_the_serial_library_alone():
    code = "import sys, devices.hub; print('serial' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, text=True).stdout == "False\n"
