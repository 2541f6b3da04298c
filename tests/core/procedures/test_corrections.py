"""Tables of corrections, against results worked out here from the specifications' formulas."""

from datetime import date
from decimal import Decimal
from statistics import mean

import pytest
from msgspec import structs

from core import engine
from core.base.errors import CalbenchError
from core.procedures.registry import procedure
from core.record.correction_table import parse_rows, table_in
from core.record.seal import customers_copy
from core.record.standards import Standard
from core.record.tree import leaves
from sessions.storage.files import dumps, loads
from tests.support import CALIBRATIONS, METHODS, approved, changed, english, example, flat


def tabled(standard, unit, *rows, **more):
    indications, corrections = zip(*(map(Decimal, row.split()) for row in rows), strict=True)
    return structs.replace(standard, unit=unit, indications=indications, corrections=corrections, **more)


def with_table(session, use, unit, *rows):
    if all(s.use != use for s in session.standards):
        session = beside(session, Standard("Extra", "X-1", use=use))
    return changed(session, standards=tuple(tabled(s, unit, *rows) if s.use == use else s for s in session.standards))


def beside(session, standard):
    return changed(session, standards=(*session.standards, standard))


def fuel(n=0):
    return example("fuel-meter", [name for kind, name in METHODS if kind == "fuel-meter"][n])


def emission(n):
    return example("emission-source", [name for kind, name in METHODS if kind == "emission-source"][n])


def applied(evaluation):
    return [row for table in evaluation.tables if table.title.en.startswith("Corrections") for row in table.rows]


def point_errors(evaluation):
    return [float(row[2]) for row in next(t for t in evaluation.tables if t.title.en == "Error over flow").rows]


def test_a_measure_in_millilitres_and_a_thermometer_in_kelvin_correct_a_run():
    session = with_table(fuel(), "quantity", "mL", "1000 2", "101000 102")  # 0.001 L + 0.1 %
    session = with_table(session, "thermometer", "K", "273.15 0", "323.15 0.5")  # 1 % of t in °C
    setup, expected = session.setup, []
    for point in session.points:
        errors = []
        for run in point.runs:
            t_m, t_s = 1.01 * float(run.meter_temperature_c), 1.01 * float(run.standard_temperature_c)
            volume = (1.001 * float(run.standard) + 0.001) * (1 + float(setup.standard_expansion_per_c) * (t_s - 20))
            volume *= 1 + float(setup.liquid_expansion_per_c) * (t_m - t_s)
            volume *= 1 - float(setup.liquid_compressibility_per_kpa or 0) * float(run.meter_pressure_kpa or 0)
            errors.append(100 * (float(run.indicated) / volume - 1))
        expected.append(mean(errors))
    out = engine.evaluate(session)
    assert point_errors(out) == pytest.approx(expected, abs=0.0052)
    assert out.headline.value == pytest.approx(max(expected, key=abs), abs=1e-4)
    assert applied(out)[0][1:] == ("4.999", "+0.006", "5.005")
    assert "Corrections of" in english(out.warnings)
    runs = [table for table in out.tables if table.certificate and table.title.en.startswith("Runs at")]
    assert runs
    assert all("Standard's reading" in table.note.en.partition("not as read:")[2] for table in runs)
    assert not out.deviations


@pytest.mark.parametrize(
    ("session", "use", "unit", "top", "names"),
    [
        (fuel(1), "quantity", "kg", 1000, {"standard"}),
        (emission(0), "timer", "s", 100, {"standard_s"}),
        (emission(1), "flow", "L/min", 1000, {"standard_l_min", "flow_l_min"}),
        (emission(1), "analyser", "%", 100, {"standard_pct", "concentration_pct"}),
        (example("pitot-tube"), "velocity", "m/s", 100, {"reference_m_s"}),
        (example("pitot-tube"), "gauge", "Pa", 10000, {"tube_pa"}),
        (example("pitot-tube"), "flow", "m³/h", 10**6, {"point_standard_m3_h"}),
        (example(), "timer", "s", 100, {"times_s"}),
        (example(), "barometer", "kPa", 200, {"pressure_kpa"}),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_table_of_one_per_cent_is_as_if_those_readings_were_one_per_cent_higher(session, use, unit, top, names):
    session = changed(session, environment__pressure_correction_pa=None)
    by_hand, count = session, 0
    for path, value in leaves(session):
        if names & set(path):
            by_hand, count = changed(by_hand, **{"__".join(map(str, path)): value * Decimal("1.01")}), count + 1
    out = engine.evaluate(with_table(session, use, unit, "0 0", f"{top} {top / 100}"))
    assert len(applied(out)) == count > 0
    for key, value in engine.evaluate(by_hand).results.items():
        if "uncertainty" not in key:
            assert flat(out.results[key]) == pytest.approx(flat(value)), key


def test_weights_are_corrected_only_at_a_listed_load():
    session = emission(0)
    out = engine.evaluate(with_table(session, "weights", "g", "2000 0.3", "900000 0.9"))
    assert applied(out)[0][1:] == ("2", "+0.0003", "2.0003")
    assert f"uncorrected: {len(session.balance_points) - 1}," in english(out.deviations)


def test_a_reading_outside_the_table_is_a_deviation_and_is_not_extrapolated():
    out = engine.evaluate(with_table(fuel(), "quantity", "L", "1 0.01", "2 0.02"))
    assert out.results == engine.evaluate(fuel()).results
    assert "outside the table of corrections" in english(out.deviations)
    assert "were applied" not in english(out.warnings)


def test_nothing_is_corrected_twice():
    master = changed(fuel(2), setup__master_factor=Decimal("1.001"))
    barometer = changed(example(), environment__pressure_correction_pa=Decimal(50))
    for session, use, unit in ((master, "quantity", "L"), (barometer, "barometer", "kPa")):
        out = engine.evaluate(with_table(session, use, unit, "0 0.1", "200 0.1"))
        assert out.results == engine.evaluate(session).results
        assert "corrects its readings already" in english(out.warnings)
    assert applied(engine.evaluate(with_table(changed(master, setup__master_factor=1), "quantity", "L", "0 0", "99 1")))


def test_two_standards_of_one_use_are_not_guessed_between():
    session = with_table(fuel(), "thermometer", "°C", "0 0.1", "50 0.1")
    other = tabled(Standard("Other", "T-2", use="thermometer"), "°C", "0 -0.2", "50 -0.2")
    for rival in (other, Standard("Other", "T-2", use="thermometer")):
        out = engine.evaluate(beside(session, rival))
        assert not applied(out)
        assert "does not show which" in english(out.deviations)
        assert "Where it is read" in english(what for what, _ in out.unproven)
    out = engine.evaluate(beside(session, structs.replace(other, station="standard")))
    by_place = {(row[0].en.endswith("at the standard"), float(row[2])) for row in applied(out)}
    assert by_place == {(True, -0.2), (False, 0.1)}


def test_each_month_takes_the_certificate_of_its_day():
    session = with_table(emission(1), "flow", "L/min", "0 0.1", "200 0.1")
    last = session.stability[-1].date
    old = structs.replace(session.standards[0], valid_until=date(2098, 1, 1))
    new = tabled(old, "L/min", "0 0.3", "200 0.3", certificate="N", calibrated_on=last, valid_until=date(2099, 1, 1))
    session = changed(beside(session, new), standards__0=old, job__date=session.stability[0].date)
    rows = applied(engine.evaluate(session))
    assert [row[0].en for row in rows if float(row[2]) == 0.3] == [f"Stability {len(session.stability)} · Flow"]
    previous = changed(session, stability=session.stability[-1:])
    offers = procedure("emission-source").offers
    ratio = offers(previous)["emission_kg_h"] / offers(changed(previous, standards=()))["emission_kg_h"]
    assert float(ratio) == pytest.approx(1 + 0.3 / float(session.stability[-1].flow_l_min), rel=1e-5)


@pytest.mark.parametrize(
    ("edit", "cause"),
    [
        ({"standards__0__unit": "kg"}, "cannot be converted"),
        ({"standards__0__unit": None}, "unit is not given"),
        ({"standards__0__corrections__1": None}, "2 indications and 1 corrections"),
        ({"standards__0__indications__1": Decimal(1)}, "given twice"),
        ({"standards__0__corrections__1": Decimal(99)}, "too large"),
        ({"standards__0__indications__1": Decimal("1e29")}, "far out of any range"),
    ],
)
def test_a_bad_table_corrects_nothing_and_stops_signing(edit, cause):
    session = changed(with_table(fuel(), "quantity", "L", "1 0.01", "99 0.01"), **edit)
    assert not applied(engine.evaluate(session))
    with pytest.raises(CalbenchError, match=cause):
        approved(session)


def test_a_correction_does_not_make_a_coarse_stopwatch_look_fine():
    session = example()
    for path, value in leaves(session):
        if "times_s" in path:
            session = changed(session, **{"__".join(map(str, path)): round(value, 1)})
    plain = engine.evaluate(session)
    out = engine.evaluate(with_table(session, "timer", "s", "0 0", "100 0.0013"))
    assert out.deviations == plain.deviations != []


def test_the_steps_judge_a_run_as_the_results_do():
    session = with_table(fuel(), "quantity", "L", "0 0", "100 10")  # every flow is then 10 % off
    assert engine.evaluate(session).verdict == "incomplete"
    first_run = next(step for step in engine.steps(session).steps if step.key == "run-1-1-end")
    assert first_run.slots[0].path == ("points", 0, "runs", len(session.points[0].runs), "indicated")


def test_an_approved_file_keeps_raw_readings_and_the_table():
    raw = with_table(fuel(), "quantity", "L", "1 0.002", "101 0.102")
    session = loads(dumps(approved(raw)))
    assert (session.points, session.standards) == (fuel().points, raw.standards)
    assert applied(engine.evaluate(session)) == applied(engine.evaluate(raw)) != []
    copy = loads(dumps(customers_copy(session)))
    assert copy.standards == raw.standards
    assert not applied(engine.evaluate(copy))
    assert "Corrections of" in english(engine.evaluate(copy).warnings)


def test_awkward_units_lose_no_digits():
    table = table_in(tabled(Standard("F"), "L/h", "60 1", "120 1"), "L/min")
    assert table.correction(Decimal("1.000")) == Decimal("0.01667")
    table = table_in(tabled(Standard("T"), "°F", "32 0.9", "212 0.9"), "°C")
    assert table.correction(Decimal("0.0")) == table.correction(Decimal("100.0")) == Decimal("0.5")


@pytest.mark.parametrize(
    "text",
    ["20 -0.1", "20\t-0.1", "20,-0.1", "20;-0,1", "２０　－０.１", "293.15 K -0.1 K", "t / °C\tCorrection\n20\t-0.1"],
)
def test_ways_to_write_a_row(text):
    assert parse_rows(text, "°C") == [(20, Decimal("-0.1"))]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("20,5", "two numbers"),
        ("1 0.1\n2 0.1 2.1", "line 2: two numbers"),
        ("示值\t示值误差\n1\t0.1", "opposite sign"),
        ("Load / kg\tCorrection / mg\n1\t0.1", "says mg"),
        ("示值（kg）\t修正值（g）\n1\t0.1", "says g"),
    ],
)
def test_text_that_is_no_table(text, cause):
    with pytest.raises(CalbenchError, match=cause):
        parse_rows(text, "kg")


@pytest.mark.parametrize(("name", "method"), CALIBRATIONS)
def test_a_capability_raises_every_u_and_the_certificate_says_so(name, method):
    session = changed(example(name, method), laboratory__capability_pct=Decimal(30))
    out = engine.evaluate(session)
    assert "best capability (CMC) of 30 %" in english(out.warnings)
    stated = [float(item.uncertainty) for item in out.items if item.uncertainty and item.unit == "%"]
    assert stated
    assert min(stated) >= 30
