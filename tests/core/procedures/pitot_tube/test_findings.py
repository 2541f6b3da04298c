"""Records that edition 1 got wrong, and others of the same kinds."""

import re
from decimal import Decimal as D
from math import hypot, pi, sqrt
from statistics import fmean

import pytest

from core import engine, review
from core.base.errors import CalbenchError
from core.procedures.pitot_tube.model import Flow, Traverse
from core.record.laboratory import Component
from core.record.standards import Standard
from sessions.storage.files import dumps, loads
from tests.support import approved, case, changed, english, evaluated, example, finding, flat

LASER, DUCT, ANNEX = "pitot-tube-laser", "pitot-tube-round-duct", "pitot-tube-annex-c"


def item(evaluation, key):
    return next(item for item in evaluation.items if item.key == key)


def pitot(**values):
    return engine.evaluate(changed(example("pitot-tube"), **values))


def asked(evaluation):
    return {key for _, key in evaluation.unproven}


def test_the_example_is_complete_and_can_be_signed():
    evaluation = pitot()
    assert evaluation.missing + evaluation.deviations + evaluation.unproven + evaluation.warnings == []
    assert (evaluation.edition, review.verify(approved(example("pitot-tube"))).faults) == (2, [])


def test_one_steep_position_does_not_spoil_the_axis():
    evaluation = engine.evaluate(finding("pitot-small-pressure"))
    assert evaluation.results["expanded_uncertainty_pct"] > 40
    assert float(item(evaluation, "on_axis_coefficient").uncertainty) < 0.006
    assert float(item(evaluation, "on_axis_error_pct").uncertainty) < 0.7


def test_an_error_has_its_positions_u_times_its_ratio():
    # Table C.2, row 38: 0.12 % and 0.23 %, and the certificate's 0.21 %. Row 19 has 0.12 % and 0.10 %.
    error = item(evaluated(ANNEX), "error_pct")
    assert error.value == pytest.approx(125.46, abs=0.01)
    assert float(error.uncertainty) == pytest.approx(2 * hypot(0.12, 0.23, 0.21) * 2.2546, abs=0.05)


def test_speeds_that_are_not_the_ones_named():
    evaluation = engine.evaluate(finding("pitot-all-at-5"))
    assert [d.en.split(":")[0] for d in evaluation.deviations] == ["Speed 2", "Speed 3"]
    assert re.search(
        r"Coefficients at 5\.0\d m/s \(nominally 15\)", english(table.title for table in evaluation.tables)
    )


@pytest.mark.parametrize(("flow", "deviates"), [("15554", False), ("15555", True)])
def test_one_point_at_another_flow_is_a_deviation(flow, deviates):
    evaluation = pitot(flows__0__traverses__1__point_standard_m3_h__3=(D(flow),))
    assert ("over 10 % from the 14140" in english(evaluation.deviations)) is deviates


def test_a_position_with_no_pressure_is_kept_and_has_no_coefficient():
    session = finding("pitot-zero-pressure")
    evaluation = engine.evaluate(session)
    assert loads(dumps(session)).speeds[0].positions[0].tube_pa == (D("0.04"), 0, D("-0.03"))
    first, *others = evaluation.results["coefficient"][0]
    assert (first, len(others), all(others), evaluation.missing) == (None, 75, True, [])
    assert evaluation.results["position_error_pct"][0][0] == -100
    assert "-45°/-45°" in english(evaluation.warnings)
    assert (
        engine.evaluate(approved(changed(session, instrument__name="Tube", job__operator="Operator A"))).results
        == evaluation.results
    )


def test_a_dead_tube_fails_whatever_its_class():
    dead = {f"speeds__{s}__positions__{p}__tube_pa": (D(0),) * 3 for s in range(3) for p in range(76)}
    evaluation = pitot(**dead)
    assert (evaluation.verdict, evaluation.results["error_pct"]) == ("outside-limits", pytest.approx(-100))
    assert evaluation.results["on_axis_coefficient"] is evaluation.results["best_class"] is None


def test_a_reference_that_shows_nothing_is_the_laboratorys_fault():
    evaluation = pitot(speeds__0__positions__9__reference_m_s=(D(0),) * 3)
    assert (evaluation.verdict, evaluation.results["position_error_pct"][0][9]) == ("no-limits", None)
    assert ["the reference showed zero" in d.en for d in evaluation.deviations] == [True]


def test_a_traverse_with_no_velocity_fails():
    evaluation = pitot(flows__1__traverses__0__velocity_m_s=((D(0),) * 3,) * 8)
    results = evaluation.results
    assert (evaluation.verdict, results["flow_error_pct"]) == ("outside-limits", -100)
    assert results["point_flow_coefficient"][1] is results["flow_best_class"] is None


def test_a_leg_that_holds_no_pressure_at_all_leaks():
    assert pitot(leaks__total__start_pa=D(20), leaks__total__end_pa=D(0)).verdict == "outside-limits"


class TestStandardFlow:
    def test_a_list_is_averaged(self):
        session = finding("pitot-flow-per-point")
        flows = (fmean((14132, 14120, 14101)), 14118, 14117)
        means = [fmean(map(float, sum(t.velocity_m_s, ()))) for t in session.flows[0].traverses]
        evaluation = engine.evaluate(loads(dumps(session)))
        expected = fmean(q / (900 * pi * v) for q, v in zip(flows, means, strict=True))
        assert evaluation.results["point_flow_coefficient"][0] == pytest.approx(expected)
        assert not evaluation.missing
        assert engine.steps(session).current is None
        assert "In 9 of the 9 traverses" in english(evaluation.deviations)

    @pytest.mark.parametrize("point", ["14120", "[14119, 14120, 14121]"])
    def test_one_for_each_point_is_no_deviation(self, point):
        session = finding("pitot-flow-per-point", "14132, 14120, 14101", ", ".join([point] * 8))
        assert "In 8 of the 9 traverses" in english(engine.evaluate(session).deviations)

    def test_one_number_is_stored_as_it_was(self):
        assert "\nstandard_m3_h = 14132.0\n" in dumps(case(DUCT)).decode()
        assert "not read at each point" in english(evaluated(DUCT).deviations)

    @pytest.mark.parametrize(
        ("new", "said"),
        [
            (str([14120] * 9), "9 readings, where 8"),
            ('[14120, "x"]', r"standard_m3_h\[2\]"),
            ("14120\npoint_standard_m3_h = [14120]", "not both"),
            ("[14120]\npoint_standard_m3_h = [14120]", "twice"),
        ],
    )
    def test_what_cannot_be_is_refused(self, new, said):
        with pytest.raises(CalbenchError, match=said):
            finding("pitot-flow-per-point", "[14132, 14120, 14101]", new)


class TestCoarseGauge:
    def test_signing_asks_for_its_resolution(self):
        evaluation = engine.evaluate(finding("pitot-coarse-gauge"))
        assert "U ≈ 9.6 %" in english(evaluation.warnings)
        assert (asked(evaluation), evaluation.missing) == ({"auxiliary.gauge_resolution_pa"}, [])

    @pytest.mark.parametrize(
        "given",
        [{"auxiliary__gauge_resolution_pa": D(1)}, {"standards__2": Standard("G", use="gauge", resolution=D(1))}],
    )
    def test_it_enters_the_budget(self, given):
        evaluation = engine.evaluate(changed(finding("pitot-coarse-gauge"), **given))
        expected = hypot(100 / sqrt(12) / 3, 0.2)
        assert evaluation.results["position_expanded_uncertainty_pct"][0][9] == pytest.approx(expected)
        assert (asked(evaluation), evaluation.results["class_holds_within_deg"]) == (set(), [None] * 9)

    def test_coarse_traverse_velocities_are_asked_about_too(self):
        coarse = {f"flows__0__traverses__{t}__velocity_m_s": ((D(5),) * 3,) * 8 for t in range(3)}
        assert asked(pitot(auxiliary__velocity_resolution_m_s=None, **coarse)) == {"auxiliary.velocity_resolution_m_s"}


@pytest.mark.parametrize(
    "key",
    [
        *("checks.undisturbed", "checks.climate", "checks.facility", "checks.hoses", "checks.zeroed"),
        *("setup.min_m_s", "duct.max_m3_h", "duct.upstream_d", "standards"),
    ],
)
def test_signing_asks_for_what_is_not_shown(key):
    evaluation = pitot(**{key.replace(".", "__"): None})
    assert (asked(evaluation), evaluation.missing) == ({key}, [])


def test_a_flow_job_is_not_asked_about_the_tunnel():
    assert not pitot(setup__parts="flow", speeds=(), checks__zeroed=None, standards__0=None).unproven


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"setup__reference_u_rel_pct": D("1.2")}, "table 3 asks for ≤ 1 %"),
        ({"setup__reference_u_rel_pct": D("1.2"), "setup__reference_k": D(3)}, ""),
        (
            {"setup__reference_u_rel_pct": D("0.2"), "setup__reference_k": D(1), "setup__accuracy_class": D("0.5")},
            "half",
        ),
        ({"duct__standard_u_rel_pct": D("1.1"), "duct__accuracy_class": D(3)}, "over a third"),
        ({"duct__standard_u_rel_pct": D("1.5"), "duct__standard_k": D(3), "duct__accuracy_class": D(3)}, ""),
        ({"auxiliary__gauge_resolution_pa": D(2)}, "≤ 1 Pa"),
        ({"auxiliary__hygrometer_mpe_pct": D(6)}, "≤ 5 %RH"),
        ({"auxiliary__angle_mpe_deg": None, "standards__3": Standard("P", use="positioner", mpe=D("0.5"))}, "≤ 0.1 °"),
        ({"setup__max_m_s": D(20)}, "No point lies in 8~12 m/s"),
        ({"duct__diameter_m": D("0.99")}, "hydraulic diameter"),
        ({"duct__upstream_d": D(14)}, "≥ 15"),
        ({"leaks__total__start_pa": D(749), "leaks__total__end_pa": D(745)}, "under the 750 Pa"),
    ],
)
def test_a_shortcoming_of_the_laboratory_is_a_deviation(values, said):
    deviations = english(pitot(**values).deviations)
    assert said in deviations if said else not deviations


def test_each_flow_is_judged_with_its_own_u():
    def traverses(flow, *velocities):
        return Flow(D(flow), tuple(Traverse(D(flow), ((D(v),) * 3,) * 8) for v in velocities))

    # True speeds of 5 and 15 m/s: an error of 2.2 % with U = 0.6 %, and one of 0 with U = 1.09 %.
    steady, scattered = traverses(14137, "5.11", "5.11", "5.11"), traverses(42412, "14.9", "15", "15.1")
    session = changed(case(DUCT), flows=(steady, scattered, steady), duct__accuracy_class=D(3))
    evaluation = engine.evaluate(changed(session, laboratory__decision_rule="guard-band"))
    assert evaluation.results["flow_expanded_uncertainty_pct"] == pytest.approx(1.09, abs=0.01)
    assert (evaluation.verdict, item(evaluation, "flow_error_pct").uncertainty) == ("within-limits", "0.61")


@pytest.mark.parametrize(
    ("rule", "verdict", "best"),
    [("simple", "within-limits", 2), ("guard-band", "outside-limits", 3), ("jjf-1094", "undecided", 3)],
)
def test_classes_follow_the_decision_rule(rule, verdict, best):
    session = changed(case(DUCT), laboratory__decision_rule=rule, duct__accuracy_class=D(2))
    evaluation = engine.evaluate(changed(session, duct__standard_u_rel_pct=D("0.7")))  # the worst error is 1.97 %
    assert (evaluation.verdict, evaluation.results["flow_best_class"]) == (verdict, best)


def test_no_class_is_below_its_u():
    assert engine.evaluate(changed(case(DUCT), duct__standard_u_rel_pct=D("2.5"))).results["flow_best_class"] == 3


def test_every_u_has_the_laboratorys_components_and_capability():
    keys = ("position_expanded_uncertainty_pct", "point_flow_expanded_uncertainty_pct", "expanded_uncertainty_pct")
    before, own, least = (
        flat([evaluation.results[key] for key in keys])
        for evaluation in (
            pitot(),
            pitot(components=(Component("Blockage", D("0.3")),)),
            pitot(laboratory__capability_pct=D("0.5")),
        )
    )
    assert own == pytest.approx([hypot(u, 0.6) for u in before])
    assert least == pytest.approx([max(u, 0.5) for u in before])


def test_the_certificate_defines_k():
    velocity, flow = (t.note for t in pitot().tables if t.certificate and " at each " in t.title.en)
    assert "K = V · cos α · cos β / √(2Δp / ρ)" in velocity.en
    assert all("reconstructed" in note.en and "重建" in note.zh for note in (velocity, flow))


@pytest.mark.parametrize(("name", "key", "best"), [(DUCT, "flow_best_class", 2), (LASER, "best_class", None)])
def test_the_best_class_met(name, key, best):
    assert evaluated(name).results[key] == best


def test_an_on_axis_coefficient_outside_the_usual_range_is_flagged():
    assert not evaluated(LASER).warnings
    assert "0.81~0.86" in english(engine.evaluate(changed(case(LASER), setup__air_density_kg_m3=D("1.0"))).warnings)


def test_the_angles_within_which_a_class_holds():
    # In annex C, K₀/K − 1 stays under 5 % out to 10° and passes 10 % at 15°.
    assert evaluated(ANNEX).results["class_holds_within_deg"][-1] == 10
