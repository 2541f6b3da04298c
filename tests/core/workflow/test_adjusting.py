"""As found and as left, in one job."""

from datetime import date, timedelta
from decimal import Decimal

import pytest
from msgspec import structs

from core import engine, review
from core.base.errors import CalbenchError
from core.record.seal import customers_copy
from core.results.report import as_data
from core.workflow.adjusting import TakeBackAdjustment
from core.workflow.answers import Amend
from sessions.archive.history import History
from sessions.archive.summary import Summary
from sessions.storage.files import dumps, loads
from tests.support import CALIBRATIONS, EXPECTED, STAMP, approved, changed, english, example, walk

ANNEX_I = EXPECTED["gas-density-annex-i"]["error_pct"]


def adjusted(session, work="Orifice cleaned", days=0):
    answer = engine.adjustment(session, "adjusted", work, session.job.date + timedelta(days=days))
    return engine.record(session, answer, STAMP)


def fouled():
    """Nitrogen takes 2 % longer, so d is 4 % high."""
    source = example()
    slow = [
        structs.replace(draws, times_s=tuple((t * Decimal("1.02")).quantize(t) for t in draws.times_s))
        if draws.gas == "nitrogen"
        else draws
        for draws in source.draws
    ]
    return structs.replace(source, draws=tuple(slow))


@pytest.fixture(scope="module")
def both():
    return walk(example(), session=adjusted(walk(fouled())))


def test_the_verdict_is_as_left_and_both_errors_are_given(both):
    found = engine.evaluate(loads(dumps(both)))
    assert (found.found_verdict, found.verdict) == ("outside-limits", "within-limits")
    assert found.headline.value == pytest.approx(ANNEX_I)
    assert found.as_found.value == pytest.approx((100 + ANNEX_I) * 1.02**2 - 100, abs=0.08)
    data = as_data(both, found, "en")["as_found"]
    assert (data["results"]["error_pct"], data["adjustments"]) == (found.as_found.value, ["Adjusted: Orifice cleaned"])


@pytest.mark.parametrize(("procedure", "name"), CALIBRATIONS)
def test_every_method_is_measured_again_in_full(procedure, name):
    source = example(procedure, name)
    first = walk(source)
    begun = adjusted(first)
    assert engine.steps(begun).current.key == "room"
    assert not engine.evaluate(begun).headline
    again = loads(dumps(walk(source, session=begun)))
    once, twice = engine.evaluate(first), engine.evaluate(again)
    assert twice.found_items == once.items
    assert twice.headline == once.headline
    assert twice.deviations == once.deviations


def test_approval_keeps_both_and_the_customer_gets_no_readings(both):
    sealed = loads(dumps(approved(both)))
    assert not review.verify(sealed).faults
    copy = loads(dumps(customers_copy(sealed)))
    assert (copy.adjustments, engine.evaluate(copy).found_verdict) == ((), "outside-limits")
    assert review.verify(changed(sealed, adjustments__0__draws__0__times_s__0=Decimal("77.00"))).faults


def test_a_slip_as_found_can_be_mended_and_withdraws_the_signature(both):
    signed = approved(both, ["Operator A"])
    mended = engine.record(signed, Amend(("adjustments", 0, "environment", "temperature_c"), Decimal(25), "x"), STAMP)
    assert not mended.signatures
    assert english(engine.evaluate(mended).deviations).startswith("As found: Room temperature is 25")


def test_a_standard_must_be_valid_on_both_days():
    first = walk(example())
    lapsing = changed(first, standards__0__valid_until=first.job.date + timedelta(days=5))
    found = engine.evaluate(walk(example(), session=adjusted(lapsing, days=10)))
    assert (found.begun, len(found.deviations)) == (first.job.date, 1)
    assert found.deviations[0].en.startswith("As left: The certificate of the standard")


def test_a_round_between_two_adjustments_stays_in_the_record(both):
    found = engine.evaluate(walk(example(), session=adjusted(both, "Seal replaced")))
    assert (found.found_verdict, len(found.adjustments)) == ("outside-limits", 2)
    between = [table for table in found.tables if table.title.en.startswith("Before adjustment 2")]
    assert between
    assert not any(table.certificate for table in between)


def test_unfinished_measurements_as_found_are_a_deviation():
    broken = walk(example(), until="draws-2-air")
    found = engine.evaluate(walk(example(), session=adjusted(broken)))
    assert (found.found_verdict, found.verdict) == ("incomplete", "within-limits")
    assert "were not completed" in english(found.deviations)


def test_it_can_be_taken_back_until_something_is_measured(both):
    first = walk(example())
    begun = adjusted(first, days=3)
    undone = engine.record(begun, TakeBackAdjustment(engine.steps(begun), "slip"), STAMP)
    assert structs.replace(undone, log=first.log) == first
    with pytest.raises(CalbenchError, match="readings have been taken"):
        engine.record(both, TakeBackAdjustment(engine.steps(both), "slip"), STAMP)
    with pytest.raises(CalbenchError, match="nothing has been measured"):
        adjusted(begun)
    with pytest.raises(CalbenchError, match="is before the first"):
        adjusted(first, days=-1)


def test_the_factor_that_was_set_is_the_one_measured_next():
    first = changed(walk(example("fuel-meter")), setup__k_factor=Decimal(100), setup__k_factor_set=Decimal(101))
    setup = adjusted(first).setup
    assert (setup.k_factor, setup.k_factor_set) == (101, None)


def test_drift_runs_from_as_left_to_the_next_as_found():
    def entry(year, left, found=None, **more):
        adjusted = more.get("adjusted", found is not None)
        return Summary(
            "", (0, 0, 0), "approved", day=date(year, 1, 1), error=left, error_as_found=found, adjusted=adjusted
        )

    def drift(*entries):
        return History("gas-density", "1", list(entries)).drift_per_year

    assert drift(entry(2020, 0.1, 1.9), entry(2024, 0.0, 2.1)) == pytest.approx(0.5)
    assert drift(entry(2020, 0.1), entry(2024, 0.0, 2.1), entry(2028, 2.0)) == pytest.approx(0.5)
    assert drift(entry(2020, 1.5), entry(2024, 0.0, adjusted=True)) is None  # repaired, with no error as found
