"""The guided run: what it asks, and the slips that it questions."""

from decimal import Decimal as D

import pytest

from core import engine
from core.base.errors import CalbenchError
from core.record.standards import Standard
from core.workflow.answers import Choose, Enter, Hurry, Pick
from core.workflow.outliers import doubt
from core.workflow.pasting import pasted_values
from core.workflow.steps import Action
from tests.support import EXPECTED, STAMP, assert_results, case, changed, english, enter, example, walk


def current(session):
    return engine.steps(session).current


def question(session, text):
    asked = doubt(session, current(session).next_slot(session), D(text))
    return asked.en if asked else ""


@pytest.fixture(scope="module")
def tunnel():
    return walk(example("pitot-tube"), "positions-1")


@pytest.fixture(scope="module")
def duct():
    return walk(changed(example("pitot-tube"), setup__parts="flow", speeds=()), "traverse-1-1")


def test_the_l_tube_and_the_rectangular_duct_are_walked_too():
    tube, duct = case("pitot-tube-annex-c"), case("pitot-tube-rectangular-duct")
    source = changed(example("pitot-tube"), setup=tube.setup, speeds=tube.speeds * 3, duct=duct.duct, flows=duct.flows)
    source = changed(source, standards=(), auxiliary=tube.auxiliary, setup__parts="both", setup__reference="l-tube")
    source = changed(source, setup__min_m_s=D(5), setup__max_m_s=D(9), duct__upstream_d=D(15), duct__downstream_d=D(5))
    source = changed(source, duct__min_m3_h=D(25000), duct__max_m3_h=D(145000))
    for f, flow in enumerate(duct.flows):
        for t, traverse in enumerate(flow.traverses):
            at = f"flows__{f}__traverses__{t}__"
            by_point = ((traverse.standard_m3_h,),) * 16
            source = changed(source, **{f"{at}standard_m3_h": None, f"{at}point_standard_m3_h": by_point})
    results, annex = engine.evaluate(walk(source)).results, EXPECTED["pitot-tube-annex-c"]
    assert_results(results, EXPECTED["pitot-tube-rectangular-duct"])
    assert_results(results, annex | {"coefficient": annex["coefficient"] * 3})


def test_no_traverse_looks_done_before_the_duct_is_known():
    plan = engine.steps(changed(engine.new_session("pitot-tube", STAMP), setup__parts="flow"))
    owed = {step.group.en for step, done in zip(plan.steps, plan.done, strict=True) if not done}
    assert {"Traverses 1", "Traverses 2", "Traverses 3"} <= owed


def test_the_register_fills_the_equipments_figures():
    session = engine.new_session("pitot-tube", STAMP)
    for standard in (
        Standard("Gauge", use="gauge", resolution=D("0.1"), mpe=D("0.5")),
        Standard("Positioner", use="positioner", mpe=D("0.05")),
    ):
        session = engine.record(session, Pick(standard), STAMP)
    found = session.auxiliary
    assert (found.gauge_resolution_pa, found.reference_mpe_pa, found.angle_mpe_deg) == (D("0.1"), D("0.5"), D("0.05"))


def test_a_nominal_speed_at_none_of_the_levels_is_questioned():
    session = walk(example("pitot-tube"), "speed-1")
    assert [bool(question(session, speed)) for speed in ("5.5", "15", "8")] == [False, False, True]


def test_a_speed_that_is_not_the_one_named_is_questioned_once(tunnel):
    session = enter(tunnel, "12.8", "12.8", "12.8")
    assert (question(session, "5.5"), question(session, "15.0")) == ("", "15.0 m/s is over 10 % from the 5.0 m/s named")
    assert not question(enter(session, *["15.0"] * 3, *["12.8"] * 3), "15.0")


def test_an_l_tubes_pressure_is_questioned_as_a_speed(tunnel):
    session = changed(tunnel, setup__reference="l-tube", setup__reference_coefficient=D(1))
    session = enter(session, "12.8", "12.8", "12.8")
    assert (question(session, "14.1"), question(session, "127")[:8]) == ("", "15.0 m/s")  # ρ is 1.127 kg/m³


def test_no_pressure_is_questioned_and_kept(tunnel):
    assert "not above zero" in question(tunnel, "-0.03")
    assert engine.evaluate(enter(tunnel, "-0.03", "0", "0", "5", "5", "5")).results["coefficient"] == [[None]]


def test_the_standard_flow_is_asked_at_each_point_and_questioned_once(duct):
    session = enter(duct, "5", "5", "5")
    assert (question(session, "14200"), "over 10 %" in question(session, "42400")) == ("", True)
    session = enter(session, "42400", "5", "5", "5")
    assert (question(session, "42410"), "far from" in question(session, "4241")) == ("", True)


def test_a_point_taken_again_leaves_the_others_flows_in_place(duct):
    session = enter(duct, "5", "5", "5", "14101", "5", "5", "5", "14102")
    redo = current(session).rows[0].redo
    session = engine.record(session, Choose(Action("", current(session).title, redo), "knocked"), STAMP)
    traverse = enter(session, "5", "5", "5", "14103").flows[0].traverses[0]
    assert traverse.point_standard_m3_h == ((14103,), (14102,))


def test_a_traverse_begun_with_one_flow_goes_on_that_way(duct):
    session = enter(duct, "5")
    assert len(current(changed(session, flows__0__traverses__0__standard_m3_h=D(14132))).rows[0].cells) == 3


def test_traverse_depths_are_shown_in_millimetres(duct):
    assert [row.heads[1] for row in current(duct).rows] == ["968", "895", "806", "677", "323", "194", "105", "32"]


def test_a_block_is_pasted_with_or_without_its_angles(tunnel):
    block = "-45\t-45\t5,22\t5.18\t5.09\t5.0\t5.1\t5.2\r\n\r\n7.08\t7.03\t6.94\t4.9\t5.0\t5.1\r\n"
    step = current(tunnel)
    session = engine.record(tunnel, Enter(step, tuple(pasted_values(tunnel, step, block))), STAMP)
    first, second = session.speeds[0].positions
    assert " ".join(map(str, (*first.tube_pa, *second.reference_m_s))) == "5.22 5.18 5.09 4.9 5.0 5.1"


@pytest.mark.parametrize(
    ("block", "cause"),
    [
        ("1\t2\t3\t4\t5\t6\n1\t2\tx\t4\t5\t6", "line 2: cell 3"),
        ("-40\t-40\t1\t2\t3\t4\t5\t6", "8 cells"),
        ("1\n" * 457, "room for 456"),
    ],
    ids=["a word", "other angles", "too long"],
)
def test_a_block_that_does_not_fit_is_refused(tunnel, block, cause):
    with pytest.raises(CalbenchError, match=cause):
        pasted_values(tunnel, current(tunnel), block)


def test_reading_without_settling_is_a_deviation(tunnel):
    session = engine.record(tunnel, Hurry(current(tunnel), "copied from paper"), STAMP)
    assert "20 s of settling" in english(engine.evaluate(session).deviations)
