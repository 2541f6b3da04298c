"""The guided run: its order, and the slips that it questions."""

from datetime import date
from decimal import Decimal

import pytest

from core import engine
from core.workflow.outliers import doubt
from tests.support import changed, enter, example, walk

MASS, FLOW = example("emission-source", "1-mass"), example("emission-source", "2-flow")


def step_of(session, key):
    return next(step for step in engine.steps(session).steps if step.key == key)


def test_balance_passes_go_up_and_down_in_turn():
    assert [slot.path[1] for slot in step_of(MASS, "pass-1").slots] == list(range(10))
    assert [slot.path[1] for slot in step_of(MASS, "pass-2").slots] == list(range(9, -1, -1))
    assert len(step_of(MASS, "release").rows) == 11


def test_a_first_calibration_stays_open_until_its_next_month():
    evaluation = engine.evaluate(walk(FLOW, "stability-2"))
    assert (evaluation.verdict, evaluation.next_measurement) == ("incomplete", date(2026, 2, 18))


def test_a_concentration_may_be_typed_in_three_units():
    slot = step_of(FLOW, "concentration-1").slots[0]
    assert slot.parse("9000 µmol/mol") == Decimal("0.9")
    assert float(slot.parse("6441.6 mg/m³")) == pytest.approx(0.9, rel=1e-4)  # methane is 715.74 g/m³ at 0 °C


def test_a_release_off_half_scale_is_noted_from_its_first_rate():
    assert not step_of(MASS, "release").notes
    times, masses = (Decimal(0), Decimal(60)), (Decimal("18.00"), Decimal("17.99"))
    session = changed(MASS, repeatability__elapsed_s=times, repeatability__mass_kg=masses)
    assert "10 % of the full scale" in step_of(session, "release").notes[0].text.en


def test_each_sides_basis_is_asked_and_then_both_reference_conditions():
    session, asked = walk(FLOW, "basis"), []
    for answer in ("reference", "actual", "0", "101.325"):
        asked.append(step_of(session, "basis").next_slot(session).path[-1])
        session = enter(session, answer)
    assert asked == ["indicated_basis", "standard_basis", "flow_reference_temperature_c", "flow_reference_pressure_kpa"]
    piston = step_of(session, "flow-1").slots[0]
    assert doubt(session, piston, Decimal("6.243")) is None  # 5.5 standard litres
    assert doubt(session, piston, Decimal("50"))


@pytest.mark.parametrize(
    ("source", "key", "slot", "sound", "slip", "said"),
    [
        (MASS, "release", 2, "17.9000", "17.9501", "stalled"),
        (MASS, "stability-2", 0, "3.0", "0.6", "10 % of the full scale"),
        (MASS, "pass-1", 0, "2.001", "0", "not above zero"),
        (FLOW, "release", 0, "50", "10", "10 % of the full scale"),
        (FLOW, "stability-1", 0, "50", "10", "10 % of the full scale"),
        (changed(FLOW, flow_points=FLOW.flow_points[:2]), "flow-3", 0, "90", "50", "far from"),
    ],
)
def test_a_slip_is_questioned_at_entry(source, key, slot, sound, slip, said):
    asked = step_of(source, key).slots[slot]
    assert doubt(source, asked, Decimal(sound)) is None
    assert said in doubt(source, asked, asked.parse(slip)).en


@pytest.mark.parametrize(
    ("source", "names"), [(MASS, ("balance_max_kg", "balance_min_kg", "class_mark")), (FLOW, ("max_volume_l",))]
)
def test_the_forms_fields_are_asked_and_certified(source, names):
    slots = {slot.path[-1]: slot for step in engine.steps(source).steps for slot in step.slots}
    printed = [row[0] for table in engine.evaluate(source).tables if table.certificate for row in table.rows]
    assert all(slots[name].field.label in printed for name in names)
