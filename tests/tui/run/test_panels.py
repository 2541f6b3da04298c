"""The panels of the guided run."""

import errno
import os
from decimal import Decimal

import pytest
from msgspec import structs

from core import engine
from sessions.storage.files import load
from sessions.storage.folders import rescue_folder
from tests.support import changed, english, example, walk
from tests.tui.desk import operate
from tui.parts.page import Press
from tui.run import opening


def times(desk):
    return [[str(time) for time in draws.times_s] for draws in desk.session.draws]


class TestStopwatch:
    @pytest.fixture
    def desk(self, desk):
        return desk.open(walk(example(), "draws-1-air"))

    def test_a_held_key_makes_no_draw(self, desk):
        desk.press("space", 0.66, *("space", 0.033) * 200)
        assert times(desk) == []
        desk.press(70.0, "space", 0.66, *("space", 0.033) * 200)
        assert (times(desk), desk.run.busy) == ([["77.26"]], False)

    def test_a_doubled_or_early_press_does_not_stop_it(self, desk):
        desk.press("space", 0.1, "space", 1, "space", 76.24, "space")
        assert times(desk) == [["77.34"]]

    def test_the_stamp_counts_and_not_the_moment_of_handling(self, desk):

        start = desk.clock.now()
        desk.press("space", 80)
        desk.shell.press(Press("space", " ", start + 77.34))
        assert times(desk) == [["77.34"]]

    def test_the_wall_clock_may_step(self, desk):
        desk.press("space", 30)
        desk.clock.wall_shift = -3600
        assert times(desk.press(47.34, "space")) == [["77.34"]]

    def test_a_draw_across_a_suspend_is_void(self, desk):
        desk.press("space", 30)
        desk.clock.note_pause()
        assert times(desk.press(47, "space")) == []
        assert desk.session.log[-1].action == "voided"

    def test_a_set_over_one_per_cent_is_explained_and_asked_again(self, desk):
        desk.press("space", 77.34, "space", 5, "space", 78.5, "space")
        assert desk.shows("no third draw can bring this set within 1 %")
        desk.press(5, "space", 77.3, "space")
        assert desk.shows("measure all three again")
        desk.press("77.34", "enter", "t", "1:17.36", "enter", "77。28", "enter")
        assert times(desk) == [["77.34", "78.50", "77.30"], ["77.34", "77.36", "77.28"]]
        assert [draws.sources[0] for draws in desk.session.draws] == ["key", "typed"]

    def test_discarding_is_logged_with_the_old_value(self, desk):
        desk.press("space", 12, "x", 2, "space", 60, "space", "x", "enter")
        assert times(desk) == [[]]
        assert [(e.action, e.old) for e in desk.session.log if e.old][:2] == [
            ("voided", "12.00"),
            ("discarded", "60.00"),
        ]

    def test_a_typed_time_far_from_the_others_asks_for_confirmation(self, desk):
        desk.press("77.34", "enter", "7734", "enter")
        assert times(desk) == [["77.34"]]
        assert times(desk.press("enter")) == [["77.34", "7734"]]

    def test_quitting_during_a_draw_asks_first_and_space_still_stops(self, desk):
        desk.press("space", 70, "ctrl+q")
        assert desk.shows("Quit and void it?")
        assert times(desk.press(7.34, "space")) == [["77.34"]]
        path = desk.run.work.path
        desk.press(5, "space", 5, "ctrl+q", "y")
        assert (desk.shell.pages, load(path).log[-1].action) == ([], "voided")

    def test_a_laboratory_may_hide_the_running_clock(self, desk):
        desk.press("space", 42.5)
        assert desk.shows("42.5 s")
        desk.shell.bench.change(lambda settings: structs.replace(settings, hide_clock=True))
        assert not desk.shows("42.5 s")

    def test_a_remote_session_is_recorded(self, desks):
        desk = desks(remote=True).open(walk(example(), "draws-1-air")).press("space", 77, "space")
        assert "network" in english(engine.evaluate(desk.session).warnings)


class TestHold:
    @pytest.fixture
    def desk(self, desk):
        return desk.open(walk(example(), "leak-hold")).press("space")

    def test_it_counts_down_rings_and_cannot_be_passed_with_enter(self, desk):
        desk.press(299, "enter")
        assert (desk.step, desk.bells, desk.shows("0:01 left")) == ("leak-hold", 0, True)
        desk.press(1, 1)
        assert desk.bells == 1
        assert desk.press("enter").step == "leak"

    def test_it_survives_a_restart(self, desk, desks):
        path = desk.run.work.path
        desk.shell.end()
        later = desks()
        later.clock.wall_shift = 120
        opening.resume(later.shell, path)
        assert later.shows("3:00 left")

    def test_the_wall_clock_stepping_does_not_end_it(self, desk):
        desk.clock.wall_shift = 3600
        assert desk.press(10).shows("4:50 left")

    def test_cutting_it_short_takes_a_reason(self, desk):
        desk.press(100, "s", "enter")
        assert desk.shows("Reason is needed")
        desk.press("late", "enter")
        assert "100 s of the 300 s required. Reason: late" in english(engine.evaluate(desk.session).deviations)

    def test_it_can_be_done_again_until_readings_rest_on_it(self, desk):
        desk.press("s", "slip", "enter", "pageup", "r", "slip", "enter")
        assert (desk.step, engine.evaluate(desk.session).deviations) == ("leak-hold", [])
        assert not engine.steps(walk(example())).can_repeat(walk(example()), "leak-hold")


class TestForms:
    def test_they_check_as_one_types(self, desk):
        desk.open(walk(example(), "room")).press("23")
        assert desk.shows("Outside the specification's 18~22 °C")
        desk.press("enter", "60", "enter", "1013", "enter")
        assert desk.shows("if it is in hPa, write 101.3")
        assert desk.session.environment.pressure_kpa is None

    def test_they_remember_the_operator_and_the_laboratory(self, desk, desks):
        desk.press("1", "Operator A", "enter", "Customer", "enter", "enter", "Our Lab", "pagedown", "escape")
        job = desks().press("2", "pagedown").session
        assert (job.job.operator, job.laboratory.name, job.job.customer, job.job.record_no) == (
            "Operator A",
            "Our Lab",
            "",
            "R-2026-002",
        )

    def test_a_session_left_untouched_leaves_no_file(self, desk):
        desk.press("1", "escape")
        assert not list(desk.shell.bench.archive.folder.glob("*.toml"))
        assert desk.press("1").session.job.record_no == "R-2026-001"

    def test_an_earlier_entry_is_mended_with_a_reason(self, desk):
        desk.open(walk(example(), "conditions")).press("pageup", "20.4", "enter", "misread", "enter", "enter")
        entry = desk.session.log[-1]
        assert (entry.action, entry.old, entry.value, entry.reason, entry.who) == (
            "amended",
            "20.2",
            "20.4",
            "misread",
            "Operator A",
        )

    def test_enter_attests_nothing(self, desk):
        assert desk.open(walk(example(), "appearance")).press("enter", "enter").session.checks.appearance is None

    def test_a_leak_asks_what_to_do(self, desk):
        desk.open(walk(example("pitot-tube"), "leak-total-end")).press("700", "enter")
        assert desk.shows("the job stops here")
        assert desk.press("r", "enter").step == "leak-total-start"

    def test_a_fuel_run_off_its_flow_comes_back(self, desk):
        desk.open(walk(example("fuel-meter"), "run-1-1-start"))
        desk.press(
            "24.5",
            "enter",
            "space",
            1500,
            "space",
            "5.019",
            "enter",
            "4.999",
            "enter",
            "enter",
            "24.6",
            "enter",
            "23.7",
            "enter",
        )
        assert (desk.step, desk.shows("That run does not count")) == ("run-1-1-start", True)


class TestGrid:
    @pytest.fixture
    def desk(self, desk):
        return desk.open(walk(example("pitot-tube"), "positions-1"))

    def fill_row(self, desk):
        return desk.press(
            20, *(key for value in ("12.8", "12.9", "12.7", "5.0", "5.1", "5.0") for key in (value, "enter"))
        )

    def test_a_reading_waits_for_the_settling(self, desk):
        desk.press(15, "space", 15, "12.8", "enter")
        assert desk.shows("still settling")
        assert desk.press(5, "enter").session.speeds[0].positions[0].tube_pa == (Decimal("12.8"),)

    def test_a_position_is_redone_on_its_own(self, desk):
        self.fill_row(self.fill_row(desk)).press("up", "up", "f3", "tube slipped", "enter")
        assert [len(position.tube_pa) for position in desk.session.speeds[0].positions] == [0, 3]
        assert desk.shows("-45 -45")
        assert desk.session.log[-2].old == "12.8, 12.9, 12.7"
        assert self.fill_row(desk).shows("-35 -35")

    def test_a_cell_is_amended_in_place(self, desk):
        self.fill_row(desk).press("left", "5.05", "enter", "typo", "enter", "enter")
        assert str(desk.session.speeds[0].positions[0].reference_m_s[2]) == "5.05"

    def test_a_pasted_block(self, desk):
        desk.shell.page.paste("12.8\t12.9\t12.7\t5.0\t5.1\t5.0\r14.3\t14.4\t143\t5.0\t5.1\t5.0\r")
        assert desk.shows("Pasted 12 values. 143 is far")

    def test_timed_readings_carry_the_time_of_the_bell(self, desks):
        desk = desks().open(walk(example("emission-source"), "release"))
        desk.press("space", 4, "18.0000", "enter", "17.9", "enter")
        assert desk.shows("wait for the bell")
        series = desk.press(56.2, 7, "ctrl+u", "17.9501", "enter").session.repeatability
        assert ([str(t) for t in series.elapsed_s], str(series.mass_kg[1]), desk.bells) == (
            ["0.00", "60.20"],
            "17.9501",
            2,
        )


class TestSaveFailure:
    @pytest.fixture
    def desk(self, desk, monkeypatch):
        def full(descriptor):
            if desk.full:
                raise OSError(errno.ENOSPC, "")

        desk.open(walk(example(), "draws-1-air")).full = True
        monkeypatch.setattr(os, "fsync", full)
        return desk.press("77.34", "enter")

    def test_it_says_so_keeps_the_value_and_retries(self, desk):
        assert all(desk.shows(text) for text in ("NOT SAVED", "the disk is full", "= 77.34"))
        assert not desk.press("escape").shows("77.34 s")
        desk.full = False
        desk.press("escape", "r")
        assert (desk.shows("77.34 s"), load(desk.run.work.path).draws[0].times_s) == (True, (Decimal("77.34"),))

    def test_it_goes_on_in_another_folder(self, desk, tmp_path):
        desk.settle()
        desk.full = False
        desk.press("f", str(tmp_path / "other"), "enter", "77.36", "enter").settle()
        assert len(load(tmp_path / "other" / "session.toml").draws[0].times_s) == 2

    def test_quitting_rescues_it(self, desk):
        desk.settle()
        desk.full = False
        desk.press("ctrl+q")
        assert load(rescue_folder() / "session.toml").draws[0].times_s == (Decimal("77.34"),)

    def test_with_nowhere_to_write_the_value_is_printed(self, desk):
        assert "Set 1 · Time 1 = 77.34" in english(desk.press("ctrl+q").shell.farewell)


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_the_demo_takes_about_three_minutes_and_is_marked(desks, lang):
    desk = desks(lang)
    opening.start_demo(desk.shell, "gas-density")
    began = desk.clock.now()
    while desk.shell.page is desk.run:
        kind = type(desk.run.panel).__name__
        if kind == "StopwatchPanel" and not desk.run.panel.done:
            desk.press(0, 2.1, "space", 5.0)  # a tenth late at both marks
            assert "┃" in desk.screen()
            desk.press("space")
        else:
            keys = {
                "FormPanel": (2, "pagedown"),
                "ChecklistPanel": (1, "y"),
                "HoldPanel": ("space", 3, "enter"),
                "CounterPanel": (0.5, "space") * 5,
            }
            desk.press(
                *keys.get(kind, ()),
                *(("enter",) if kind in ("CounterPanel", "StandardsPanel", "StopwatchPanel") else ()),
            )
        assert desk.clock.now() - began < 180
    assert desk.shows("-0.44 %")
    assert desk.shows({"en": "SIMULATED", "zh": "模拟"}[lang])
    assert "s" not in desk.key_names


def test_the_previous_period_is_offered_from_the_archive(desks):
    source = example("emission-source")
    desks().open(source)
    desk = desks().open(changed(walk(source, "stability-1"), job__record_no="R-2"))
    assert desk.shows("2.9984")
    assert str(desk.press("pagedown").session.stability[0].emission_kg_h) == "2.9984"
    for item in operate(desk.shell, source):
        desk.press(item)
    assert desk.shows("Verdict")
