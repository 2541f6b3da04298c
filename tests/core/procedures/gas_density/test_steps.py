"""The guided run: its order, its sets, and the slips that it catches at the bench."""

from decimal import Decimal

import pytest

from core import engine
from core.base.errors import CalbenchError
from core.workflow.answers import Amend, Choose, Count, Finish, Stamp
from core.workflow.outliers import doubt
from sessions.storage.files import dumps, loads
from tests.support import EXPECTED, NOW, STAMP, assert_results, changed, english, enter, example, finding, walk


def current(session):
    return engine.steps(session).current


def choose(session, key, step=None):
    (action,) = (action for action in (step or current(session)).actions if action.key == key)
    return engine.record(session, Choose(action, "a reason"), STAMP)


def test_the_order_of_the_gas_steps():
    keys = [step.key for step in engine.steps(engine.new_session("gas-density", STAMP)).steps]
    runs = [
        f"{what}-{run}-{gas}" for run in (1, 2) for gas in ("air", "nitrogen") for what in ("flush", "purge", "draws")
    ]
    assert keys == [
        "job",
        "instrument",
        "standards",
        "room",
        "conditions",
        "gases",
        "appearance",
        "leak-hold",
        "leak",
        *runs,
        "heads",
    ]


class TestSets:
    @pytest.fixture
    def session(self):
        return walk(example(), "draws-1-air")

    def test_exactly_one_per_cent_passes(self, session):
        assert current(enter(session, "79.60", "80.00", "80.40")).key == "flush-1-nitrogen"

    def test_over_one_per_cent_comes_back_and_is_kept(self, session):
        session = enter(session, "79.60", "80.00", "80.41")
        assert current(session).key == "draws-1-air"
        session = enter(session, "77.34", "77.36", "77.28")
        assert [str(draws.times_s[0]) for draws in session.draws] == ["79.60", "77.34"]
        assert_results(engine.evaluate(walk(example(), session=session)).results, EXPECTED["gas-density-annex-i"])

    @pytest.mark.parametrize(("second", "tone"), [("80.804", "good"), ("80.806", "warning")])
    def test_two_draws_are_hopeless_only_if_no_third_can_help(self, session, second, tone):
        assert current(enter(session, "80", second)).notes[0].tone == tone  # 80, b, b spreads by 1 % at b = 80.8054

    def test_a_meter_that_cannot_pass_is_finished_outside_limits(self, session):
        evaluation = engine.evaluate(walk(example(), session=choose(enter(session, "76", "77", "78"), "a")))
        assert evaluation.verdict == "outside-limits"
        assert "a reason" in english(evaluation.deviations)

    def test_discarding_the_draw_that_spoilt_a_set_reopens_it(self, session):
        session = choose(enter(session, "77.34", "77.36", "70.00"), "x")
        assert next((e.old, e.reason) for e in session.log if e.action == "discarded") == ("70.00", "a reason")
        assert [len(draws.times_s) for draws in enter(session, "77.28").draws] == [3]

    def test_an_amendment_keeps_the_old_value_and_can_bring_the_step_back(self):
        session = engine.record(
            walk(example()), Amend(("draws", 0, "times_s", 0), Decimal("79.00"), "misread"), Stamp(NOW, "Checker B")
        )
        entry = session.log[-1]
        assert (entry.action, entry.who, entry.old, entry.value, entry.reason) == (
            "amended",
            "Checker B",
            "77.34",
            "79.00",
            "misread",
        )
        assert current(session).key == "flush-1-air-after-4"
        assert "over the 1 % limit" in current(session).notes[0].text.en
        assert current(choose(session, "a")) is None

    def test_a_lost_decimal_point_is_doubted(self, session):
        session = enter(session, "77.34")
        slot = current(session).next_slot(session)
        assert doubt(session, slot, Decimal(7734))
        assert not doubt(session, slot, Decimal("77.9"))


@pytest.mark.parametrize(
    ("key", "elapsed", "said"),
    [
        ("leak-hold", 299, "299 s of the 300 s"),
        ("flush-1-air", None, "skipped, where 900 s are required"),
        ("purge-1-air", None, "0 cycles of the 5"),
    ],
)
def test_cutting_short_takes_a_reason_and_is_a_deviation(key, elapsed, said):
    session = walk(example(), key)
    step, elapsed = current(session), elapsed and Decimal(elapsed)
    with pytest.raises(CalbenchError, match="reason"):
        engine.record(session, Finish(step, elapsed), STAMP)
    assert said in english(
        engine.evaluate(engine.record(session, Finish(step, elapsed, "in a hurry"), STAMP)).deviations
    )


def test_the_second_air_flush_is_only_offered():
    session = walk(example(), "flush-2-air")
    assert not engine.evaluate(engine.record(session, Finish(current(session)), STAMP)).deviations


def test_purges_end_at_ten():
    session = walk(example(), "purge-1-air")
    for _ in range(10):
        session = engine.record(session, Count(current(session)), STAMP)
    with pytest.raises(CalbenchError, match="0 to 10"):
        engine.record(session, Count(current(session)), STAMP)


def notes(session):
    return english(note.text for note in current(session).notes)


def test_skipping_the_flush_does_not_skip_the_change_of_cylinders():
    session = finding("gas-after-run-1")
    assert current(session).key == "flush-2-air"
    session = engine.record(session, Finish(current(session)), STAMP)
    assert current(session).instruction.en.startswith("Connect the air cylinder")
    assert "change to the air cylinder" in notes(session)


def test_nor_does_skipping_a_required_flush():
    session = walk(example(), "flush-1-nitrogen")
    session = engine.record(session, Finish(current(session), None, "no time"), STAMP)
    assert current(session).instruction.zh.startswith("将氮气瓶经润湿器接到仪器")


def test_each_fill_closes_the_three_way_valve_first():
    fills = [s for s in engine.steps(example()).steps if s.key.startswith(("leak-hold", "purge", "draws", "heads"))]
    assert len(fills) == 10
    assert all("Close the three-way valve" in s.instruction.en and "先关闭三向阀" in s.instruction.zh for s in fills)


def test_a_run_is_not_called_by_the_word_for_a_draw():
    assert current(walk(example(), "draws-1-air")).title.zh == "第 1 轮 · 空气"


def test_a_flush_beyond_thirty_minutes_is_a_deviation():
    session = walk(example(), "flush-1-air")
    at_most, beyond = (engine.record(session, Finish(current(session), Decimal(s)), STAMP) for s in (1800, 1801))
    assert not engine.evaluate(at_most).deviations
    assert "1801 s" in english(engine.evaluate(beyond).deviations)


def test_the_run_asks_whether_the_equipment_is_fit():
    session = enter(walk(example(), "conditions"), "yes", "yes", "yes", "yes", "no")
    assert "Not met: Stopwatch, thermometer" in english(engine.evaluate(session).deviations)


class TestWrongGas:
    @pytest.mark.parametrize(
        ("key", "time", "other", "again"),
        [
            ("draws-1-nitrogen", "77.32", "air", "1-nitrogen-after-2"),
            ("draws-2-air", "75.90", "nitrogen", "2-air-after-3"),
            ("draws-2-nitrogen", "77.32", "air", "2-nitrogen-after-4"),
        ],
    )
    def test_the_first_draw_is_questioned_and_its_redo_changes_over_again(self, key, time, other, again):
        session, question = walk(example(), key), f"Is {other} still connected?"
        assert question in doubt(session, current(session).next_slot(session), Decimal(time)).en
        session = enter(session, time, source="key")
        assert question in notes(session)
        session = choose(session, "r")
        assert current(session).key == f"flush-{again}"
        session = walk(example(), f"purge-{again}", session=session)
        assert current(session).key == f"purge-{again}"
        evaluation = engine.evaluate(walk(example(), session=loads(dumps(session))))
        assert_results(evaluation.results, EXPECTED["gas-density-annex-i"])
        assert not evaluation.deviations

    def test_a_meter_within_its_limit_is_not_questioned(self):
        assert not notes(enter(walk(example(), "draws-1-nitrogen"), "76.70"))  # E = +1.7 %

    def test_a_meter_that_really_shows_it_can_be_finished_and_fails(self):
        session = enter(walk(example(), "draws-1-nitrogen"), "77.32", "77.30", "77.35")
        session = enter(walk(example(), "draws-2-air", session=session), "77.31")
        assert not notes(session)
        assert engine.evaluate(walk(example(), session=session)).verdict == "outside-limits"

    def test_a_redo_for_another_reason_needs_no_changeover(self):
        assert current(choose(enter(walk(example(), "draws-1-nitrogen"), "75.89"), "r")).key == "draws-1-nitrogen"


class TestReplacingASetThatPassed:
    @pytest.fixture
    def session(self):
        return enter(walk(example(), "draws-1-air"), "77.01", "77.02", "77.03")

    def take_back(self, session, *keys):
        for key in keys:
            session = choose(session, key, next(s for s in engine.steps(session).steps if s.key == "draws-1-air"))
        return walk(example(), session=session)

    @pytest.mark.parametrize("keys", ["r", "xxx"])
    def test_it_is_a_deviation_with_its_reason(self, session, keys):
        (deviation,) = engine.evaluate(self.take_back(session, *keys)).deviations
        assert "(77.01, 77.02, 77.03 s) was replaced" in deviation.en
        assert deviation.en.endswith("a reason")

    def test_one_botched_draw_is_not(self, session):
        assert not engine.evaluate(self.take_back(session, "x")).deviations

    def test_a_reason_that_only_the_log_holds_is_printed_too(self, session):
        evaluation = engine.evaluate(changed(self.take_back(session, "r"), draws__0__replaced=""))
        assert "a reason" in english(evaluation.deviations)
        assert "a reason" in evaluation.tables[0].rows[0][-1].en


@pytest.mark.parametrize("key", ["draws-1-air", "draws-2-nitrogen"])
def test_a_blocked_orifice_ends_the_job_outside_limits(key):
    session = choose(walk(example(), key), "f")
    evaluation = engine.evaluate(loads(dumps(session)))
    assert current(session) is None
    assert (evaluation.verdict, evaluation.results) == ("outside-limits", {})
    assert "a reason" in english(evaluation.deviations)
