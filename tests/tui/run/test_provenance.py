"""The record says how a hold was timed, and which device gave which value."""

from decimal import Decimal

import pytest

from core import engine
from core.base.i18n import say
from core.record.sources import Device
from core.workflow.answers import Amend
from tests.support import STAMP, approved, english, example, walk


def rows(evaluation, title, lang="en"):
    [table] = [table for table in evaluation.tables if say(table.title, lang) == title]
    return [[say(cell, lang) for cell in row] for row in table.rows]


class TestAHold:
    @pytest.fixture
    def desk(self, desk):
        return desk.open(walk(example(), "leak-hold"))

    @pytest.mark.parametrize("keys", [("5:05",), ("t", "305"), ("space", 3, "t", "305")])
    def test_a_stopwatchs_reading_is_typed(self, desk, keys):
        desk.press(*keys, "enter")
        assert (desk.session.log[-1].value, desk.session.log[-1].source) == ("305", "typed")
        assert rows(desk.work.evaluation, "Holds") == [["Leak hold (typed from a stopwatch)", "305", "s"]]
        assert "required" not in english(desk.work.evaluation.deviations)

    def test_a_short_one_is_questioned_and_is_a_deviation(self, desk):
        assert desk.press("5", "enter").shows("5 s is short of the 300 s required")
        desk.press("enter", "in a hurry", "enter")
        assert "5 s of the 300 s required. Reason: in a hurry" in english(desk.work.evaluation.deviations)

    @pytest.mark.parametrize("text", ["", "0", "-300", "soon"])
    def test_what_is_no_time_is_refused(self, desk, text):
        desk.press("t", text, "enter")
        assert (desk.step, desk.shell.notice[1]) == ("leak-hold", "bad")

    def test_a_skip_is_called_one(self, desks):
        desk = desks("zh").open(walk(example(), "leak-hold"))
        assert desk.press("s").shows("：跳过")
        assert desk.press("试压过", "enter", "pageup").shows("已跳过")
        assert [row[1] for row in rows(desk.work.evaluation, "保压时间", "zh")] == ["跳过"]
        assert "已跳过" in desk.work.evaluation.deviations[-1].zh
        assert " 跳过 " in desk.press("f9", "5").screen()


def test_the_issued_record_names_each_capturing_device():
    session, barometer = example(), Device("vaisala", "COM3", "PTB330 no. 7")
    for name, value, device in (
        ("pressure_kpa", "101.11", barometer),
        ("pressure_kpa", "101.12", barometer),
        ("temperature_c", "20.11", Device("text", "/dev/a port")),
    ):
        session = engine.record(session, Amend(("environment", name), Decimal(value), "read again", device), STAMP)
    issued = approved(session)
    assert rows(engine.printout(issued).evaluation, "Capturing devices") == [
        ["PTB330 no. 7", "Vaisala", "COM3", "Barometric pressure × 2"],
        ["thermometer", "plain text", "/dev/a port", "Room temperature"],
    ]
    assert "PTB330" in issued.certified.record
    assert "PTB330" not in issued.certified.certificate
