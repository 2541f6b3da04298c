"""An evaluation as plain data, for `evaluate --json` and the public API."""

from typing import Any

from core.base.i18n import Lang, join, say
from core.metrology.uncertainty import Budget
from core.record.session import Session
from core.results.evaluation import Evaluation


def _components(budget: Budget, lang: Lang) -> list[dict[str, Any]]:
    return [
        {
            "name": say(part.input.label, lang),
            "distribution": part.input.distribution,
            "standard_uncertainty": part.input.u,
            "unit": part.input.unit,
            "sensitivity": part.sensitivity,
            "contribution": part.contribution,
            "contribution_unit": budget.unit,
            "contribution_pct": part.contribution if budget.unit == "%" else None,
            "share_pct": part.share_pct,
            "dof": part.input.dof,
        }
        for part in budget.components
    ]


def as_data(session: Session, evaluation: Evaluation, lang: Lang) -> dict[str, Any]:
    """The keys are a promise to other programs: add to them, and change none."""
    checks = [
        {
            "key": c.key,
            "name": say(c.label, lang),
            "value": c.value,
            "limit": c.limit,
            "unit": c.unit,
            "passed": c.passed,
            "undecided": c.undecided,
        }
        for c in evaluation.checks
    ]
    main = evaluation.budgets[0] if evaluation.budgets else None
    return {
        "procedure": evaluation.procedure,
        "edition": evaluation.edition,
        "simulated": bool(session.simulated),
        "verdict": evaluation.verdict,
        "results": evaluation.results,
        "units": evaluation.units,
        "checks": checks,
        "deviations": [say(text, lang) for text in evaluation.deviations],
        "warnings": [say(text, lang) for text in evaluation.warnings],
        "missing": [say(text, lang) for text in evaluation.missing_with_keys],
        "needed_for_signing": [say(join((what, f"({key})"), " "), lang) for what, key in evaluation.unproven],
        "decision_rule": evaluation.decision_rule,
        "budget": _components(main, lang) if main else [],
        "effective_dof": main.dof if main else None,
        "other_budgets": [{"name": say(b.label, lang), "budget": _components(b, lang)} for b in evaluation.budgets[1:]],
    }
