"""Which reading may be taken, on a clock that the test turns."""

from decimal import Decimal

import pytest

from core.base.i18n import say
from core.record.device_settings import DeviceSettings
from devices.protocols import PROTOCOLS
from devices.readout import RECENT, Readout


class Bench:
    def __init__(self, protocol, **options):
        settings = DeviceSettings("COM3", protocol, **options)
        self.decoder = PROTOCOLS[protocol].decoder(settings)
        self.readout = Readout(settings, PROTOCOLS[protocol])
        self.readout.connected(0)

    def hear(self, data, at=0):
        frames = self.decoder.feed(data) + self.decoder.pause()
        self.readout.heard(data, self.decoder.unfinished)
        for frame in frames:
            self.readout.accept(frame, at)
        return self

    def shows(self, role, unit, at=0):
        live = self.readout.live(role, unit, at)
        return say(live.problem, "en") if live.problem else live.value


@pytest.mark.parametrize(
    ("protocol", "options", "data", "role", "unit", "value"),
    [
        ("vaisala", {}, b"RH= 52.0 %RH T= 68.0 'F\r\n", "thermometer", "°C", "20.0"),
        ("vaisala", {}, b"P= ****** hPa T= 21.4 'C\r\n", "thermometer", "°C", "21.4"),
        ("vaisala", {"unit": "°C hPa"}, b"P= 998.42 T= 21.4\r\n", "barometer", "kPa", "99.842"),
        ("mt-sics", {}, b"S +\r\nS S 48.6 mg\r\n", "balance", "g", "0.0486"),
        ("alicat", {"unit": "sccm"}, b"A +014.58 +023.10 +0498.2 +0497.4 N2\r", "flow-standard", "L/min", "0.4974"),
        ("licor", {}, b"<li850><data><co2>8.004e2</co2></data></li850>\n", "analyser", "%", "0.08004"),
        ("text", {}, b"21.4 C\n48 %RH\n", "thermometer", "°C", "21.4"),
        ("text", {"unit": "%"}, b"48\n", "hygrometer", "%RH", "48"),
        ("text", {"pattern": r"Net (\S+) (\S+)"}, b"Net 1.5 kg\nTare 0.2 kg\n", "balance", "g", "1500"),
    ],
)
def test_a_reading_is_converted(protocol, options, data, role, unit, value):
    assert Bench(protocol, **options).hear(data).shows(role, unit) == Decimal(value)


@pytest.mark.parametrize(
    ("protocol", "data", "role", "at", "words"),
    [
        ("mt-sics", b"S D 1.0 g\r\n", "balance", 0, "moving"),
        ("sbi", b"+   812.51    \r\n", "balance", 0, "moving"),
        ("mt-sics", b"S S 1.0 g\r\nS +\r\n", "balance", 0, "overload"),
        ("mt-sics", b"S S 1.0 g\r\n", "balance", 2.1, "stale"),
        ("mt-sics", b"S S 1.0 tola\r\n", "balance", 0, "cannot be converted"),
        ("yaohua-a12", b"WN018.240kg34\r\nWN018.250kg34\r\n", "balance", 0, "checksum"),
        ("vaisala", b"998.42\r\n", "barometer", 0, "no unit"),
        ("vaisala", b"998.42 hPa\r\n", "hygrometer", 0, "sends no humidity"),
        ("vaisala", b"P= 998.4 hPa\r\nP= ***** hPa T= 21.4 'C\r\n", "barometer", 0, "no value"),
        ("mt-sics", b"", "balance", 0, "waiting"),
        ("mt-sics", b"", "balance", 5, "no answer; check that the instrument is on"),
        ("yaohua-stx", b"", "balance", 5, "sends continuously"),
        ("and", b"S S 1.0 g\r\n", "balance", 5, "no frame of this protocol"),
        ("and", b"\xf8\x80\x00\xfe\x78\x86\xe0\x1c", "balance", 0, "baud rate"),
        ("and", b"S\xd4\xac+00\xb73\xb4.\xb1\xb8\xa0\xa0\xe7\x8d\n", "balance", 0, "7 data bits and even parity"),
    ],
)
def test_a_reading_is_refused_with_its_reason(protocol, data, role, at, words):
    assert words in Bench(protocol).hear(data).shows(role, "kg", at)


def test_a_request_without_a_line_end_is_suspected():
    assert r"end in \r" in Bench("text", request="READ?").shows("balance", "kg", 5)


def test_a_later_line_outside_the_pattern_spoils_the_reading():
    bench = Bench("text", pattern=r"Net (\S+) (\S+)").hear(b"Net 1.5 kg\n").hear(b"OVERLOAD\n", 0.5)
    assert "does not fit the pattern" in bench.shows("balance", "kg", 0.5)


def test_an_indicator_is_steady_only_after_equal_frames_for_a_while():
    bench = Bench("yaohua-forward", unit="kg").hear(b"=00037.25" * 10)
    assert "moving" in bench.shows("balance", "kg")
    assert bench.hear(b"=00037.25", 0.6).shows("balance", "kg", 0.6) == Decimal("37.25")
    assert "moving" in bench.hear(b"=00037.26", 0.7).shows("balance", "kg", 0.7)


def test_the_monitor_is_bounded_and_shows_bytes_that_make_no_frame():
    monitor = Bench("mt-sics").hear(b"S S 1.0 g\r\n" * 500 + b"\x1b[2J\xff").readout.monitor(9)
    assert len(monitor.recent) == RECENT
    assert [(raw, say(words, "en")) for raw, words in monitor.recent[-2:]] == [
        ("S S 1.0 g", "mass 1.0 g"),
        (r"\x1b[2J\xff", "no line end yet"),
    ]


def test_a_running_clock_is_no_problem_and_does_not_hide_the_impulses():
    monitor = Bench("alge").hear(b" 0007 C0  14:02:10.1234 00\r" + b"14:02:11.3\r" * 500).readout.monitor(99)
    assert monitor.problem is None
    assert [say(words, "en") for _, words in monitor.recent] == ["start 50530.1234 s", "ignored"]
