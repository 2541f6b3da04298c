"""Timers that give every impulse the next number, so that a stop never has its start's."""

from decimal import Decimal

import pytest

from core.record.device_settings import DeviceSettings
from devices.protocols import PROTOCOLS
from tests.devices.test_timing import announce, cleared

TIMERS = pytest.mark.parametrize("protocol", ["alge", "thcom08"])


def impulses(protocol, script):
    """From words such as start:31:100.0, which give the edge, the number and the time of day."""
    parts = (word.split(":") for word in script.split())
    return b"".join(PROTOCOLS[protocol].sample.impulse(edge, int(number), Decimal(at)) for edge, number, at in parts)


def outcomes(protocol, data, **options):
    timings = announce(protocol, data, **options)
    return [float(t.seconds) if t.kind == "interval" else t.kind for t in timings if t.kind != "start"]


@TIMERS
@pytest.mark.parametrize(
    ("script", "told"),
    [
        ("start:31:0.1 stop:32:77.44 start:33:180 stop:34:257.36", [77.34, 77.36]),
        ("start:9999:10 stop:1:87", [77]),
        ("start:1:10 stop:2:87 stop:3:87.2", [77, "fault"]),  # the gate bounced
        ("start:1:10 stop:2:87 start:3:100 stop:2:87 stop:4:178", [77, 78]),  # a line came twice
        ("start:2:10 stop:3:87 start:1:100 stop:2:178", [77, 78]),  # the counter was reset
        ("start:1:10 start:2:20 stop:3:97 start:4:100 stop:5:178", ["fault", 78]),  # either start could be meant
        ("start:1:500 stop:2:87 start:3:100 stop:4:178", ["fault", 78]),  # the clock was reset
        ("start:7:10 start:8:20 stop:7:87 stop:8:98", [77, 78]),  # start numbers still come first
        ("start:7:10 start:8:20 stop:8:97 stop:9:99", [77, "fault"]),  # an abandoned start takes no stray stop
        ("start:7:10 stop:7:87 start:8:100 stop:7:110 stop:8:178", [77, "fault", 78]),
    ],
)
def test_a_stop_pairs_with_the_only_open_start(protocol, script, told):
    assert outcomes(protocol, impulses(protocol, script)) == told


@TIMERS
def test_one_gate_starts_and_stops_in_turn(protocol):
    data = impulses(protocol, "start:1:10 start:2:87 start:3:100 start:4:178")
    gate = int(protocol == "thcom08")
    assert outcomes(protocol, data, start_channel=gate, stop_channel=gate) == [77, 78]


@pytest.mark.parametrize("number", [31, 32, 33])
def test_the_run_time_does_not_count_the_draw_twice_under_any_number(number):
    start, stop = impulses("alge", "start:31:10"), impulses("alge", "stop:32:87.34")
    assert outcomes("alge", start + stop + b" %04d RT  00:01:17.34   00\r" % number) == [77.34]


def test_a_run_time_may_come_before_its_stop():
    data = impulses("alge", "start:31:10") + b" 0032 RT  00:01:17.34   00\r" + impulses("alge", "stop:32:87.34")
    assert outcomes("alge", data) == [77.34]


def test_a_cleared_stop_leaves_the_start_open():
    false_stop = impulses("alge", "stop:32:40")
    data = impulses("alge", "start:31:10") + false_stop + cleared(false_stop) + impulses("alge", "stop:33:87")
    assert outcomes("alge", data) == [30, "withdrawn", 77]


def test_a_competitor_may_be_given_only_at_the_stop():
    data = b"TN        11  1  9:41:07.12500  9700\r\nTN    5   12  4  9:42:22.40600  9700\r\n"
    frames = PROTOCOLS["thcom08"].decoder(DeviceSettings("-", "thcom08")).feed(data)
    assert frames[-1].events[-1].value == Decimal("75.281")
