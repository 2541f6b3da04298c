"""What every procedure shares: judging by point, the register's figures, dates, and the laboratory's own components."""

import json
from datetime import date, timedelta
from decimal import Decimal
from math import hypot, sqrt

import GTC
import pytest

from core import engine, review
from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.metrology.uncertainty import budget, normal, rectangular, scatter
from core.record.laboratory import Component
from core.record.standards import Standard, registered
from core.results.evaluation import Evaluation, Figure
from core.workflow.answers import Amend, Pick, Stamp
from sessions.documents.statements import deviations
from sessions.storage.files import dumps, loads
from tests.support import CALIBRATIONS, NOW, STAMP, approved, changed, english, example, run_cli, walk

ERROR = Msg("Error", "误差")
FLASK = Standard("Flask", "F-1", use="quantity", u_rel_pct=Decimal("0.05"), k=Decimal(2))


def judged(rule, *figures):
    out = Evaluation("test", 1, rule)
    out.report_errors("error_pct", ERROR, figures, "%", Decimal("0.5"))
    return out


def test_the_worst_error_has_its_own_u_and_not_the_largest():
    out = judged("guard-band", Figure(0.4, 0.052), Figure(0.1, 0.32))
    assert [(item.shown, item.uncertainty) for item in out.items] == [("0.400", "0.052")]
    assert out.verdict == "within-limits"


@pytest.mark.parametrize(("rule", "verdict"), [("guard-band", "outside-limits"), ("jjf-1094", "undecided")])
def test_a_smaller_error_with_a_larger_u_can_decide(rule, verdict):
    out = judged(rule, Figure(0.4, 0.05), Figure(0.3, 0.32, "5 L/h"))
    assert (out.verdict, out.results["error_pct"]) == (verdict, 0.4)
    assert out.items[1].label.en == "Error, 5 L/h"


def test_a_failure_outweighs_an_undecided_point():
    assert judged("jjf-1094", Figure(0.7, 0.3), Figure(0.6, 0.05)).verdict == "outside-limits"


def test_no_class_is_met_whose_mpe_is_below_u():
    out = Evaluation("test", 1)
    assert not out.class_holds([Figure(0.1, 0.1), Figure(0, 2.3)], Decimal(2))
    assert out.class_holds([Figure(0.1, 0.1), Figure(0, 2.3)], Decimal(3))


def test_undecided_exits_with_4_and_can_be_issued(tmp_path):
    session = changed(example("fuel-meter"), laboratory__decision_rule="jjf-1094")
    error = abs(engine.evaluate(session).results["error_pct"])
    session = changed(session, setup__mpe_pct=Decimal(f"{error:.3f}"), setup__standard_u_rel_pct=Decimal("0.3"))
    path = tmp_path / "s.toml"
    path.write_bytes(dumps(approved(session)))
    result = run_cli("evaluate", path, "--json")
    data = json.loads(result.output)
    assert (result.exit_code, data["verdict"]) == (4, "undecided")
    assert [check["passed"] for check in data["checks"] if check["undecided"]] == [None]
    assert run_cli("export", path, "--as", "dcc", "-o", tmp_path / "d.xml").exit_code == 0
    assert "JJF 1094" in (tmp_path / "d.xml").read_text(encoding="utf-8")


def test_effective_degrees_of_freedom_agree_with_gtc():
    values = [10.1, 10.3, 9.9, 10.0, 10.2, 10.4, 9.8, 10.1, 10.0, 10.2]
    inputs = (scatter("a", values, ""), rectangular("b", 0.05, ""), normal("c", 0.01, "", 2))
    found = budget(ERROR, "", lambda a, b, c: (a + b) * c, inputs)
    theirs = (GTC.type_a.estimate(values) + GTC.ureal(0, 0.05 / sqrt(3))) * GTC.ureal(2, 0.01)
    assert (found.u, found.dof) == pytest.approx((theirs.u, theirs.df))


def test_few_degrees_of_freedom_are_not_passed_off_as_95_per_cent():
    session = example("fuel-meter")
    scattered = changed(session, points__0__runs__0__indicated=session.points[0].runs[0].indicated * Decimal("1.05"))
    assert "about 70\u00a0%" in engine.printout(scattered).statements.on_results[0].text.en  # P(|t| ≤ 2) at ν = 1


class TestRegister:
    def picked(self, standard=FLASK):
        return engine.record(engine.new_session("fuel-meter", STAMP), Pick(standard), STAMP)

    def amended(self, session, name, value):
        return engine.record(session, Amend(("standards", 0, name), value, "why"), STAMP)

    def test_filling_in_a_certificate_number_leaves_the_budget_alone(self):
        entered = changed(self.picked(), setup__standard_u_rel_pct=Decimal("0.40"))
        assert self.amended(entered, "certificate", "C-9").setup.standard_u_rel_pct == Decimal("0.40")

    def test_a_new_figure_follows_unless_one_was_entered(self):
        assert self.amended(self.picked(), "u_rel_pct", Decimal("0.06")).setup.standard_u_rel_pct == Decimal("0.06")
        entered = changed(self.picked(), setup__standard_u_rel_pct=Decimal("0.02"))
        kept = self.amended(self.amended(entered, "u_rel_pct", Decimal("0.06")), "k", Decimal(3))
        assert (kept.setup.standard_u_rel_pct, kept.setup.standard_k) == (Decimal("0.02"), 2)
        assert "uses the 0.02 % entered, where the standard's entry gives 0.06 %" in english(
            engine.evaluate(kept).warnings
        )

    def test_another_use_takes_its_figures_away(self):
        assert self.amended(self.picked(), "use", "other").setup.standard_u_rel_pct is None

    def test_an_mpe_is_converted(self):
        setup = self.picked(Standard("Balance", use="quantity", mpe_pct=Decimal("0.03"))).setup
        assert float(setup.standard_u_rel_pct / setup.standard_k) == pytest.approx(0.03 / sqrt(3), rel=2e-3)

    @pytest.mark.parametrize(("has", "wanted", "figure"), [("K", "°C", "0.1"), ("kg", "g", "100"), ("kg", "L", None)])
    def test_an_absolute_figure_is_given_in_the_unit_asked(self, has, wanted, figure):
        standard = Standard("S", use="reference", mpe=Decimal("0.1"), unit=has)
        assert registered([standard], "reference", "mpe", wanted) == (figure and Decimal(figure))


@pytest.mark.parametrize(("procedure", "name"), CALIBRATIONS)
class TestEveryMethod:
    def test_signing_needs_a_standard_for_each_use(self, procedure, name):
        session = example(procedure, name)
        assert not review.gaps(session, engine.evaluate(session))
        unused = changed(session, **{f"standards__{n}__use": "other" for n in range(len(session.standards))})
        with pytest.raises(CalbenchError, match="A standard whose use is"):
            approved(unused)
        assert "does not show yet" in english(deviations(engine.evaluate(unused)))

    def test_the_laboratorys_own_component_enters_every_budget(self, procedure, name):
        session = example(procedure, name)
        own = Component("Drift of the standard", Decimal("0.6"), "rectangular")
        before, after = (engine.evaluate(s) for s in (session, changed(session, components=(own,))))
        assert all("Drift of the standard" in [c.input.label for c in b.components] for b in after.budgets)
        expected = hypot(before.results["expanded_uncertainty_pct"], 2 * 0.6 / sqrt(3))
        assert after.results["expanded_uncertainty_pct"] == pytest.approx(expected, rel=0.02)

    def test_no_u_is_below_the_best_capability(self, procedure, name):
        evaluation = engine.evaluate(changed(example(procedure, name), laboratory__capability_pct=Decimal(9)))
        assert evaluation.results["expanded_uncertainty_pct"] == pytest.approx(9)
        assert float(evaluation.headline.uncertainty) >= 9
        assert "(CMC) of 9 %" in english(evaluation.warnings)


def test_a_standard_must_be_valid_on_each_day_that_something_was_captured():
    source = changed(example(), standards__0__valid_until=NOW.date(), job__date=NOW.date())
    session = walk(source)
    assert not engine.evaluate(session).deviations
    late = changed(session, log__5__source="key", log__5__at=NOW + timedelta(days=1))
    assert "It was used on 2026-03-19" in english(engine.evaluate(late).deviations)
    assert "had expired" in engine.printout(late).statements.traceability.text.en


def test_nothing_is_received_after_it_was_calibrated():
    session, late = example(), date(2030, 1, 1)
    with pytest.raises(CalbenchError, match="is after the date of calibration"):
        engine.record(session, Amend(("job", "received"), late, "why"), Stamp(NOW, "A"))
    with pytest.raises(CalbenchError, match=r"job\.received"):
        loads(dumps(changed(session, job__received=late)))
    written_by_the_app = loads(dumps(changed(walk(session), job__received=late)))
    with pytest.raises(CalbenchError, match="is after the date of calibration"):
        approved(written_by_the_app)
