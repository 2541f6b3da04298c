from decimal import Decimal

import pytest

from core.record.device_settings import DeviceSettings
from core.record.sources import Device
from devices.protocols import PROTOCOLS
from devices.timing import Announcer
from tests.devices.frames import RUN_TIME, START, STOP, TAG_START, TAG_STOP

RUN = ["start", "interval 75.2157"]


def announce(protocol, data, trigger="", **options):
    timings = []
    announcer = Announcer(lambda: Device("alge", "port"), trigger, timings.append)
    for frame in PROTOCOLS[protocol].decoder(DeviceSettings("-", protocol, ("timer",), **options)).feed(data):
        announcer.frame(frame, 0)
    return timings


def cleared(line):
    return b"c" + line[1:]


@pytest.mark.parametrize(
    ("protocol", "options", "data", "told"),
    [
        ("alge", {}, START + STOP + RUN_TIME, RUN),
        ("alge", {}, START + START + STOP + STOP, RUN),
        ("alge", {}, START + cleared(START), ["start", "withdrawn"]),
        ("alge", {}, START + STOP + cleared(STOP) + cleared(RUN_TIME), [*RUN, "withdrawn 75.2157"]),
        ("alge", {}, START + STOP + cleared(START), [*RUN, "withdrawn 75.2157"]),
        ("alge", {}, START + STOP + cleared(RUN_TIME), [*RUN, "withdrawn 75.2157"]),
        (
            "alge",
            {},
            START + STOP + cleared(STOP) + STOP.replace(b":25.", b":26."),
            [*RUN, "withdrawn 75.2157", "interval 76.2157"],
        ),
        ("alge", {}, START + cleared(STOP), ["start"]),
        ("alge", {}, START + b"?" + STOP[1:], ["start", "fault"]),
        ("alge", {}, STOP, ["fault"]),
        ("alge", {}, START + START.replace(b"0007", b"0008").replace(b":10", b":20") + cleared(START), ["start"] * 2),
        ("alge", {}, RUN_TIME * 2 + RUN_TIME.replace(b".21", b".22"), ["interval 75.21", "interval 75.22"]),
        ("alge", {}, b" 0012 C0  08:15:00.2508 00=6\r" * 100, ["fault"]),
        ("alge", {}, RUN_TIME[:-1] + b" 0001\r" + RUN_TIME.replace(b"RT", b"SQ"), []),
        ("thcom08", {}, TAG_START + TAG_STOP + b"RR    1    5  1:15.28\r\n", ["start", "interval 75.28100"]),
        ("text", {"start_word": "A", "stop_word": "B"}, b"Gate ready\nA\nB\n", ["start", "stop"]),
        ("text", {"start_word": "HIT", "stop_word": "HIT"}, b"HIT\nHIT\n", ["toggle", "toggle"]),
        ("text", {"start_word": "A", "unit": "ms"}, b"A\n75210\n0\n", ["start", "interval 75.210", "fault"]),
    ],
)
def test_what_the_stopwatch_is_told(protocol, options, data, told):
    timings = announce(protocol, data, **options)
    assert [t.kind if t.seconds is None else f"{t.kind} {t.seconds}" for t in timings] == told


@pytest.mark.parametrize(
    ("trigger", "data", "source"),
    [
        ("", START + STOP, "switch"),
        ("gate", START + STOP, "gate"),
        ("gate", START.replace(b"C0 ", b"C0M") + STOP, "switch"),
        ("gate", START + STOP.replace(b"C1 ", b"C1M"), "switch"),
        ("gate", START.replace(b"C0 ", b"C0M") + RUN_TIME, "switch"),
    ],
)
def test_only_a_gate_at_both_ends_is_free_of_reaction_time(trigger, data, source):
    assert announce("alge", data, trigger)[-1].source == source


def test_an_interval_keeps_both_frames():
    interval = announce("alge", START + STOP)[-1]
    assert interval.seconds == Decimal("75.2157")
    assert interval.raw == " 0007 C0  14:02:10.1234 00 |  0007 C1  14:03:25.3391 00"
