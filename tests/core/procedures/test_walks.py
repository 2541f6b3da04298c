"""Each method from an empty session to its result, and the ways back."""

from datetime import date
from decimal import Decimal

import pytest

from core import engine
from core.base.errors import CalbenchError
from core.record.standards import Standard
from core.workflow.answers import Amend, Choose, Count, Enter, Finish, Hurry, Pick, Stamp
from core.workflow.outliers import doubt
from core.workflow.pasting import pasted_values
from sessions.storage.files import dumps, loads
from tests.support import EXPECTED, METHODS, NOW, STAMP, assert_results, case, changed, english, enter, example, walk


def current(session):
    return engine.steps(session).current


def choose(session, key, step=None):
    (action,) = (action for action in (step or current(session)).actions if action.key == key)
    return engine.record(session, Choose(action, "a reason"), STAMP)


@pytest.mark.parametrize(("procedure", "name"), METHODS)
def test_a_walk_resumed_after_every_answer_gives_the_same_result(procedure, name):
    def reopened(session):
        again = loads(dumps(session))
        assert again == session
        return again

    source = example(procedure, name)
    evaluation = engine.evaluate(walk(source, between=reopened))
    assert not evaluation.missing
    assert not evaluation.deviations
    assert evaluation.results == engine.evaluate(source).results


@pytest.mark.parametrize(
    ("procedure", "name", "expected"),
    [
        ("gas-density", "annex-i", "gas-density-annex-i"),
        ("emission-source", "1-mass", "emission-source-mass"),
        ("emission-source", "2-flow", "emission-source-flow"),
        ("pitot-tube", "both-parts", "pitot-tube-round-duct"),
    ],
)
def test_a_walk_gives_the_independent_result(procedure, name, expected):
    assert_results(engine.evaluate(walk(example(procedure, name))).results, EXPECTED[expected])


def test_the_l_tube_and_the_rectangular_duct_are_walked_too():
    tube, duct = case("pitot-tube-annex-c"), case("pitot-tube-rectangular-duct")
    source = changed(
        example("pitot-tube"), setup=tube.setup, speeds=tube.speeds * 3, duct=duct.duct, standards=(), flows=duct.flows
    )
    limits = {"min_m_s": 5, "max_m_s": 9}, {"upstream_d": 15, "downstream_d": 5, "min_m3_h": 25000, "max_m3_h": 145000}
    for table, values in zip(("setup", "duct"), limits, strict=True):
        source = changed(source, **{f"{table}__{key}": Decimal(value) for key, value in values.items()})
    results = engine.evaluate(walk(changed(source, setup__parts="both", setup__reference="l-tube"))).results
    assert_results(results, EXPECTED["pitot-tube-rectangular-duct"])
    assert_results(
        results, EXPECTED["pitot-tube-annex-c"] | {"coefficient": EXPECTED["pitot-tube-annex-c"]["coefficient"] * 3}
    )


@pytest.mark.parametrize(
    "name", [name for name in EXPECTED if name not in ("emission-source-annex-d", "pitot-tube-annex-c")]
)
def test_a_whole_paper_record_leaves_no_step_to_do(name):
    assert current(case(name)) is None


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
        ("flush-1-air", None, "0 s of the 900 s"),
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


@pytest.mark.parametrize(
    ("procedure", "key", "answer", "again"),
    [
        ("gas-density", "leak", "no", "leak-hold"),
        ("fuel-meter", "leak", "no", "leak-hold"),
        ("pitot-tube", "leak-total-end", "787", "leak-total-start"),
    ],
)
def test_a_leak_stops_the_job_until_mended_or_recorded(procedure, key, answer, again):
    leaking = enter(walk(example(procedure), key), answer)
    assert current(leaking).key == key
    assert current(choose(leaking, "r")).key == again
    failed = choose(leaking, "f")
    assert current(failed) is None
    assert engine.evaluate(failed).verdict == "outside-limits"


def test_a_meter_in_service_may_skip_the_leak_hold_and_a_new_one_may_not():
    session = walk(example("fuel-meter"), "leak-hold")
    assert current(engine.record(session, Finish(current(session)), STAMP)).key == "point-1"
    new = changed(session, setup__condition="new")
    with pytest.raises(CalbenchError, match="reason"):
        engine.record(new, Finish(current(new)), STAMP)


@pytest.mark.parametrize(
    ("seconds", "end", "repeated"),
    [("1800", "25.0", ""), ("1800", "25.1", "0.6 °C"), ("1700", "24.5", "6.0 %"), ("1895", "24.5", "")],
)
def test_a_fuel_run_is_repeated_for_its_flow_or_its_temperature(seconds, end, repeated):
    session = enter(walk(example("fuel-meter"), "run-1-1-start"), "24.5", seconds, "5.019", "4.999", "24.6", "23.7")
    if current(session).key == "run-1-1-end":
        session = enter(session, end)
    assert session.points[0].runs[0].indicated == Decimal("5.019")
    assert (current(session).key == "run-1-1-start") is bool(repeated)
    assert not repeated or repeated in current(session).notes[0].text.en


@pytest.mark.parametrize("name", [name for procedure, name in METHODS if procedure == "fuel-meter"])
def test_the_rig_answers_every_run_after_a_botched_one(name):
    source = example("fuel-meter", name)
    botched = choose(enter(walk(source, "run-1-1-start"), "20.0", "5"), "x")
    runs = walk(source, session=botched).points[0].runs
    assert runs[0].discarded
    assert [run.start_temperature_c for run in runs[1:]] == [run.start_temperature_c for run in source.points[0].runs]


def test_balance_passes_go_up_and_down_in_turn():
    by_key = {step.key: step for step in engine.steps(example("emission-source")).steps}
    assert [slot.path[1] for slot in by_key["pass-1"].slots] == list(range(10))
    assert [slot.path[1] for slot in by_key["pass-2"].slots] == list(range(9, -1, -1))
    assert len(by_key["release"].rows) == 11


def test_a_first_calibration_stays_open_until_its_next_month():
    session = walk(example("emission-source", "2-flow"), "stability-2")
    evaluation = engine.evaluate(session)
    assert (evaluation.verdict, evaluation.next_measurement) == ("incomplete", date(2026, 2, 18))


def test_a_concentration_may_be_typed_in_three_units():
    slot = current(walk(example("emission-source", "2-flow"), "concentration-1")).slots[0]
    assert slot.parse("9000 µmol/mol") == Decimal("0.9")
    assert float(slot.parse("6441.6 mg/m³")) == pytest.approx(0.9, rel=1e-4)  # methane is 715.74 g/m³ at 0 °C


def test_traverse_depths_are_shown_in_millimetres():
    depths = [row.heads[1] for row in current(walk(example("pitot-tube"), "traverse-1-1")).rows]
    assert depths == ["968", "895", "806", "677", "323", "194", "105", "32"]


def test_a_standard_feeds_the_budget_and_an_expired_one_is_a_deviation():
    flask = Standard(
        "Flask", "F-1", valid_until=date(2026, 3, 17), use="quantity", u_rel_pct=Decimal("0.08"), k=Decimal(2)
    )
    session = engine.record(engine.new_session("fuel-meter", STAMP), Pick(flask), STAMP)
    assert session.setup.standard_u_rel_pct == Decimal("0.08")
    assert "expired on 2026-03-17" in english(engine.evaluate(session).deviations)
    assert not engine.evaluate(changed(session, job__date=date(2026, 3, 17))).deviations
    assert engine.record(session, Pick(flask), STAMP).setup.standard_u_rel_pct is None


class TestGrid:
    @pytest.fixture
    def session(self):
        return walk(example("pitot-tube"), "positions-1")

    def test_a_block_is_pasted_with_or_without_its_angles(self, session):
        block = "-45\t-45\t5,22\t5.18\t5.09\t5.0\t5.1\t5.2\r\n\r\n7.08\t7.03\t6.94\t4.9\t5.0\t5.1\r\n"
        step = current(session)
        first, second = (
            engine.record(session, Enter(step, tuple(pasted_values(session, step, block))), STAMP).speeds[0].positions
        )
        assert [str(v) for v in (*first.tube_pa, *second.reference_m_s)] == [
            "5.22",
            "5.18",
            "5.09",
            "4.9",
            "5.0",
            "5.1",
        ]

    @pytest.mark.parametrize(
        ("block", "cause"),
        [
            ("1\t2\t3\t4\t5\t6\n1\t2\tx\t4\t5\t6", "line 2: cell 3"),
            ("-40\t-40\t1\t2\t3\t4\t5\t6", "8 cells"),
            ("1\n" * 457, "room for 456"),
        ],
    )
    def test_a_block_that_does_not_fit_is_refused(self, session, block, cause):
        with pytest.raises(CalbenchError, match=cause):
            pasted_values(session, current(session), block)

    def test_reading_without_settling_is_a_deviation(self, session):
        session = engine.record(session, Hurry(current(session), "copied from paper"), STAMP)
        assert "20 s of settling" in english(engine.evaluate(session).deviations)
