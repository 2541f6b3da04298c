"""Simulated instruments driving the pages, through pyserial and real pseudo-terminals."""

import sys
from contextlib import ExitStack
from decimal import Decimal

import pytest
from msgspec import structs

from core import engine
from core.record.sources import Device
from devices.clock import Clock
from devices.hub import Timing
from devices.simulator import Simulator
from sessions.laboratory.settings import load_settings
from tests.support import EXPECTED, assert_results, example, walk
from tests.tui.desk import SteppedClock, operate
from tui.run import opening
from tui.run.panels import sampler

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")


@pytest.fixture
def plug():
    with ExitStack() as simulators:

        def connect(desk, protocol, *roles, **settings):
            simulator = simulators.enter_context(Simulator(protocol))
            desk.shell.use_devices((*desk.shell.devices, structs.replace(simulator.settings(roles), **settings)))
            desk.until(lambda: all(desk.shell.hub.monitor(n).connected for n in range(len(desk.shell.devices))))
            return simulator

        yield connect


class TestASimulatorInARealSession:
    @pytest.fixture
    def desk(self, desk, plug):
        desk.open(walk(example(), "room"))
        plug(desk, "vaisala", "thermometer", "barometer")
        desk.until(lambda: desk.shell.hub.live("barometer", "kPa").value)
        return desk

    def test_it_is_announced_and_typing_marks_nothing(self, desk):
        assert desk.shows("Simulator: thermometer, barometer. One capture marks this session simulated")
        assert not desk.press("20.1", "enter").session.simulated

    def test_a_capture_marks_the_session_for_good(self, desk):
        assert desk.press("f5").shows("The session is now marked simulated")
        desk.press("up", "20.1", "enter")
        path = desk.work.path
        desk.press("escape").shell.go.saved_session(path)
        assert (desk.session.simulated, desk.session.environment.temperature_c) == (True, Decimal("20.1"))
        assert desk.run.demo is None

    def test_a_capture_while_mending_marks_it_too(self, desk):
        desk.press("f2", "barometric", "enter", "f5", "enter", "enter")
        assert (desk.session.simulated, desk.session.log[-1].source) == (True, "device")


def count(desk):
    return sum(len(draws.times_s) for draws in desk.session.draws)


def test_a_whole_calibration_timed_over_a_serial_line_with_a_disconnect(desk, plug):
    timer, source, at = plug(desk, "alge", "timer"), example(), Decimal(86300)
    desk.press("1")
    for draws in source.draws:
        for item in operate(desk.shell, source, f"draws-{draws.run}-{draws.gas}"):
            desk.press(item)
        for time in draws.times_s:
            before = count(desk)
            if before == 7:
                timer.impulse("start", at)
                desk.until(lambda: desk.run.busy)
                timer.unplug()
                desk.until(lambda: not desk.run.busy)
                assert (count(desk), desk.shows("✗ timer"), desk.session.log[-1].action) == (7, True, "voided")
                timer.replug()
                desk.until(lambda: desk.shell.hub.monitor(0).connected)
            timer.impulse("start", at)
            timer.impulse("stop", at := (at + time) % 86400)  # the second draw crosses midnight
            desk.until(lambda before=before: count(desk) == before + 1)
    for item in operate(desk.shell, source):
        desk.press(item)
    assert_results(engine.evaluate(desk.session).results, EXPECTED["gas-density-annex-i"])
    entry = next(entry for entry in desk.session.log if entry.key == "draws[1].times_s[1]")
    assert (entry.source, entry.device.split()[0], "C0" in entry.raw, "C1" in entry.raw) == (
        "switch",
        "alge",
        True,
        True,
    )


class TestTimerEvents:
    @pytest.fixture
    def desk(self, desk):
        desk.open(walk(example(), "draws-1-air"))
        desk.send = lambda kind, seconds=None: desk.shell.on_timing(
            Timing(kind, desk.clock.now(), seconds and Decimal(seconds), "gate")
        )
        return desk

    def test_space_ends_a_draw_that_the_timer_began_and_it_counts_once(self, desk):
        desk.send("start")
        desk.press(77.34, "space")
        desk.send("interval", "77.3512")
        assert (desk.session.draws[0].times_s, desk.session.draws[0].sources) == ((Decimal("77.34"),), ("key",))
        assert (desk.session.log[-1].action, desk.session.log[-1].old) == ("voided", "77.3512")

    def test_a_draw_that_a_simulator_only_began_marks_the_session(self, desk):
        desk.shell.on_timing(Timing("start", desk.clock.now(), device=Device("alge", "port", simulated=True)))
        assert desk.press(77.34, "space").session.simulated

    def test_a_time_withdrawn_at_the_timer_is_discarded(self, desk):
        desk.send("interval", "77.3512")
        desk.send("withdrawn", "77.3512")
        assert count(desk) == 0

    def test_a_switch_works_the_same_watch(self, desk):
        for seconds in (0, 77.34):
            desk.press(seconds).shell.on_timing(Timing("toggle", desk.clock.now()))
        assert desk.session.draws[0].sources == ("switch",)

    def test_losing_the_timer_does_not_void_a_draw_begun_by_hand(self, desk):
        desk.press("space", 10).send("lost")
        assert count(desk.press(67, "space")) == 1


def test_a_field_takes_the_live_value_in_its_own_unit(desk, plug):
    plug(desk, "vaisala", "barometer").set("pressure", Decimal("1018.9"))
    desk.open(walk(example(), "room")).press("20.2", "enter", "60.3", "enter")
    desk.until(lambda: desk.shows("barometer: 101.89"))
    entry = desk.press("f5").session.log[-1]
    assert (Decimal(entry.value), entry.source, "1018.9" in entry.raw) == (Decimal("101.89"), "device", True)


def test_a_moving_reading_is_refused_and_typing_still_works(desk, plug):
    plug(desk, "mt-sics", "balance").set("mass", Decimal("2001.1"), stable=False)
    desk.open(walk(example("emission-source"), "pass-1"))
    desk.until(lambda: desk.shows("still moving"))
    assert desk.press("enter").session.balance_points[0].indicated_kg == ()
    assert desk.press("2.0011", "enter").session.balance_points[0].indicated_kg == (Decimal("2.0011"),)


class AheadClock(SteppedClock):
    """Real time, which devices stamp their frames with, plus what the test has let pass."""

    def now(self):
        return Clock.now(self) + self.seconds - 1000


def test_a_connected_balance_is_read_at_the_bell_though_it_moves(desks, plug):
    desk = desks(clock=AheadClock())
    plug(desk, "mt-sics", "balance").set("mass", Decimal("18000.0"), stable=False)
    desk.open(walk(example("emission-source"), "release"))
    desk.until(lambda: desk.shows("18.0000"))
    desk.press("space").until(lambda: desk.session.repeatability.mass_kg)
    assert (desk.session.repeatability.mass_kg, desk.session.log[-1].source) == ((Decimal(18),), "device")


def test_connected_gauges_take_a_position_on_one_key(desks, plug, monkeypatch):
    monkeypatch.setattr(sampler, "GAP_S", 0.05)
    desk = desks(clock=AheadClock())
    plug(desk, "additel", "tube-gauge").set("pressure", Decimal("0.01288"))
    plug(desk, "text", "anemometer").set("speed", Decimal("5.001"))
    desk.clock.seconds -= 20  # so that the settling ends at about the real time
    desk.open(walk(example("pitot-tube"), "positions-1")).press("space", 20)
    desk.until(lambda: desk.shows("1/76"))
    position = desk.session.speeds[0].positions[0]
    assert (position.tube_pa, position.reference_m_s) == ((Decimal("12.88"),) * 3, (Decimal("5.001"),) * 3)


def test_setting_a_device_up(desk):
    with Simulator("vaisala") as barometer:
        barometer.set("pressure", Decimal("1007.6"))
        desk.press("d", "o", barometer.port, "enter")
        while "Vaisala" not in desk.shell.page.picker.chosen[0].en:
            desk.press("down")
        desk.press("enter").until(lambda: desk.shows("1007.6"))
        assert desk.shows("Raw bytes")
        desk.press("y", "enter")
        (device,) = load_settings().devices
        assert (device.port, device.protocol, device.roles) == (barometer.port, "vaisala", ("barometer",))
        assert desk.press("x", "y").shell.bench.settings.devices == ()


def test_the_demo_can_use_the_real_serial_code(desk):
    opening.start_demo(desk.shell, "gas-density", devices=True)
    desk.until(lambda: desk.shows("kPa"))
    for item in operate(desk.shell, example(), "draws-1-air"):
        desk.press(item)
    desk.press(0, 2.1).until(lambda: desk.run.busy)
    desk.press(5).until(lambda: count(desk) == 1)
    assert (desk.session.draws[0].times_s[0], desk.session.draws[0].sources) == (Decimal("77.34"), ("gate",))
