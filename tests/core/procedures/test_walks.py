"""Each method from an empty session to its result, and the ways back."""

from datetime import date
from decimal import Decimal

import pytest

from core import engine
from core.record.standards import Standard
from core.workflow.answers import Choose, Pick
from sessions.storage.files import dumps, loads
from tests.support import EXPECTED, METHODS, STAMP, assert_results, case, changed, english, enter, example, walk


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


@pytest.mark.parametrize(
    "name", [name for name in EXPECTED if name not in ("emission-source-annex-d", "pitot-tube-annex-c")]
)
def test_a_whole_paper_record_leaves_no_step_to_do(name):
    assert current(case(name)) is None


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


def test_a_standard_feeds_the_budget_and_an_expired_one_is_a_deviation():
    flask = Standard(
        "Flask", "F-1", valid_until=date(2026, 3, 17), use="quantity", u_rel_pct=Decimal("0.08"), k=Decimal(2)
    )
    session = engine.record(engine.new_session("fuel-meter", STAMP), Pick(flask), STAMP)
    assert session.setup.standard_u_rel_pct == Decimal("0.08")
    assert "expired on 2026-03-17" in english(engine.evaluate(session).deviations)
    assert not engine.evaluate(changed(session, job__date=date(2026, 3, 17))).deviations
    assert engine.record(session, Pick(flask), STAMP).setup.standard_u_rel_pct is None
