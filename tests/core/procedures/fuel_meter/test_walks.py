"""The guided run: what it asks, what it questions, and the ways back."""

from decimal import Decimal

import pytest

from core import engine
from core.base.errors import CalbenchError
from core.workflow.answers import Choose, Enter, Finish
from core.workflow.outliers import doubt
from tests.support import METHODS, STAMP, changed, english, enter, example, walk

FUEL = "fuel-meter"


def current(session):
    return engine.steps(session).current


def choose(session, key):
    (action,) = (action for action in current(session).actions if action.key == key)
    return engine.record(session, Choose(action, "a reason"), STAMP)


def slots(session):
    return {slot.path[-1]: slot for slot in current(session).slots}


def questioned(session, name, value):
    found = doubt(session, slots(session)[name], Decimal(value))
    return found.en if found else ""


def test_a_leak_stops_the_job_until_mended_or_recorded():
    leaking = enter(walk(example(FUEL), "leak"), "no")
    assert current(leaking).key == "leak"
    assert current(choose(leaking, "r")).key == "leak-hold"
    failed = choose(leaking, "f")
    assert current(failed) is None
    assert (engine.evaluate(failed).verdict, engine.evaluate(failed).unproven) == ("outside-limits", [])


def test_only_a_meter_in_service_may_skip_the_leak_hold():
    session = walk(example(FUEL), "leak-hold")
    assert current(engine.record(session, Finish(current(session)), STAMP)).key == "point-1"
    new = changed(session, setup__condition="new")
    with pytest.raises(CalbenchError, match="reason"):
        engine.record(new, Finish(current(new)), STAMP)
    assert current(changed(session, setup__condition=None)).key == "meter"


@pytest.mark.parametrize(
    ("seconds", "end", "repeated"),
    [("1800", "25.0", ""), ("1800", "25.1", "0.6 °C"), ("1700", "24.5", "6.0 %"), ("1895", "24.5", "")],
)
def test_a_run_is_repeated_for_its_flow_or_its_temperature(seconds, end, repeated):
    session = enter(walk(example(FUEL), "run-1-1-start"), "24.5", seconds, "5.019", "4.999", "24.6", "23.7")
    if current(session).key == "run-1-1-end":
        session = enter(session, end)
    assert session.points[0].runs[0].indicated == Decimal("5.019")
    assert (current(session).key == "run-1-1-start") is bool(repeated)
    assert not repeated or repeated in current(session).notes[0].text.en


@pytest.mark.parametrize("name", [name for procedure, name in METHODS if procedure == FUEL])
def test_the_rig_answers_every_run_after_a_botched_one(name):
    source = example(FUEL, name)
    botched = choose(enter(walk(source, "run-1-1-start"), "20.0", "5"), "x")
    runs = walk(source, session=botched).points[0].runs
    assert runs[0].discarded
    assert [run.start_temperature_c for run in runs[1:]] == [run.start_temperature_c for run in source.points[0].runs]


def test_a_set_flow_beyond_the_range_is_questioned():
    session = walk(example(FUEL), "point-1")
    assert "outside the meter's range" in questioned(session, "flow_per_h", "200")
    assert not questioned(session, "flow_per_h", "120")


def test_the_ends_of_the_range_are_asked_where_its_text_does_not_give_them():
    session = walk(example(FUEL), "rating")
    assert list(slots(session)) == ["accuracy_class"]
    assert slots(changed(session, instrument__range="DN8"))["flow_max_per_h"].field.unit == "L/h"


def test_another_flow_than_the_one_named_is_questioned():
    session = enter(walk(example(FUEL), "run-1-1-start"), "24.5", "900", "5.019")
    assert "20.0 L/h, not the 10 L/h named" in questioned(session, "standard", "5.000")


@pytest.mark.parametrize("indicated", ["0", "-5.0"])
def test_a_stall_is_questioned_once_and_kept(indicated):
    session = enter(walk(example(FUEL), "run-1-1-start"), "24.5", "1800")
    assert "stalled" in questioned(session, "indicated", indicated)
    session = enter(session, indicated)
    assert not questioned(session, "standard", "4.999")
    assert engine.evaluate(walk(example(FUEL), session=session)).verdict == "outside-limits"


def test_drift_is_told_before_the_next_run():
    source = example(FUEL)
    warmer = {f"points__0__runs__1__{end}_temperature_c": Decimal(27) for end in ("start", "end")}
    notes = current(walk(changed(source, **warmer), "run-1-3-start")).notes
    assert "drifted by 2.5 °C" in english(note.text for note in notes)


def test_a_mass_job_asks_for_both_oil_temperatures_and_the_scales_step_alone():
    source = example(FUEL, "2-gravimetric")
    assert {"meter_temperature_c", "standard_temperature_c"} <= set(slots(walk(source, "run-1-1-end")))
    (step,) = slots(walk(source, "accuracy")).values()
    assert (step.suggestion, step.field.unit) == (Decimal("0.01"), "kg")


def test_the_register_gives_the_thermometers_figures():
    assert walk(example(FUEL), "room").setup.thermometer_mpe_c == Decimal("0.1")


def test_a_time_from_the_laboratorys_own_stopwatch_can_be_typed():
    source = changed(example(FUEL), setup__timed=False)
    assert "duration_s" in slots(walk(source, "run-1-1-end"))
    assert not engine.evaluate(walk(source)).deviations


def test_the_new_factor_is_shown_but_not_offered():
    session = walk(example(FUEL), "new-factor")
    step, (slot,) = current(session), current(session).slots
    assert ("suggest 1179." in step.notes[0].text.en, slot.suggestion, slot.required) == (True, None, False)
    assert engine.record(session, Enter(step, ((slot, Decimal(1180)),)), STAMP).setup.k_factor_set == 1180
