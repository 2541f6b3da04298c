"""The wheel and clicks on the pages, and reports that come in pieces."""

import pytest

from core.procedures.registry import TITLES
from tests.support import example, walk
from tui.terminal.mouse import WholeReports


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_a_click_chooses_a_row_and_a_second_opens_it(desks, lang):
    desk, name = desks(lang), list(TITLES)[2]
    title = getattr(TITLES[name], lang)
    assert desk.click(title).shell.page.picker.index == 2
    desk.shell.wheel(-1)
    assert desk.shell.page.picker.index == 1
    assert desk.click(title).click(title).session.procedure == name


def test_the_wheel_scrolls_text_and_leaves_a_form_alone(desk):
    desk.open(example()).press("2").screen()
    desk.shell.wheel(1)
    assert desk.shell.page.scroller.top == 3
    desk.click("Esc").press("1", "Oper")
    desk.shell.wheel(1)
    assert (desk.run.panel.index, desk.session.job.operator) == (0, "")
    assert desk.click("Remarks").run.panel.entry.slot.path == ("job", "remarks")
    assert desk.session.job.operator == "Oper"


def test_the_mouse_neither_starts_nor_stops_nor_voids_a_timing(desk):
    desk.open(walk(example(), "draws-1-air"))
    assert not desk.click("Space start").shell.page.busy
    desk.press("space", 60).click("Space stop").click("discard this").click("Room")
    assert (desk.shell.page.busy, desk.step) == (True, "draws-1-air")


def test_a_click_in_the_list_of_steps_shows_that_step(desk):
    assert desk.open(walk(example(), "draws-1-air")).click("Room").step == "room"


@pytest.mark.parametrize("report", [b"\x1b[<0;120;5M", b"\x1b[M \x98%"])
def test_a_report_split_anywhere_comes_out_whole(report):
    for cut in range(1, len(report)):
        reports = WholeReports()
        first = reports.feed(b"7" + report[:cut], 10, escape_released=False)
        second = reports.feed(report[cut:] + b"5", 10.5, escape_released=cut == 1)
        assert (first, second) == (b"7\x1b" if cut == 1 else b"7", b"\x1b[<0;120;5M5")


def test_a_report_that_never_ends_swallows_no_key():
    reports = WholeReports()
    assert reports.feed(b"\x1b[<0;1", 10, escape_released=False) == b""
    assert reports.feed(b" ", 10.1, escape_released=False) == b" "
