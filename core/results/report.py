"""An evaluation as plain data, for `evaluate --json` and the public API."""

from typing import Any

from core.base.i18n import Lang, join, say
from core.metrology.uncertainty import Budget
from core.record.session import Session
from core.results.evaluation import Evaluation, Item
from core.results.rounds import FOUND_PREFIX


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


def _checks(items: list[Item], lang: Lang) -> list[dict[str, Any]]:
    return [
        {
            "key": item.key,
            "name": say(item.label, lang),
            "value": item.value,
            "limit": item.limit,
            "unit": item.unit,
            "passed": item.passed,
            "undecided": item.undecided,
        }
        for item in items
        if item.judged
    ]


def _as_found(evaluation: Evaluation, lang: Lang) -> dict[str, Any] | None:
    if not evaluation.adjustments:
        return None
    found = {key: value for key, value in evaluation.results.items() if key.startswith(FOUND_PREFIX)}
    return {
        "verdict": evaluation.found_verdict,
        "results": {key.removeprefix(FOUND_PREFIX): value for key, value in found.items()},
        "checks": _checks(evaluation.found_items, lang),
        "adjustments": [say(text, lang) for text in evaluation.adjustments],
    }


def as_data(session: Session, evaluation: Evaluation, lang: Lang) -> dict[str, Any]:
    """The keys are a promise to other programs: add to them, and change none."""
    main = evaluation.budgets[0] if evaluation.budgets else None
    return {
        "procedure": evaluation.procedure,
        "edition": evaluation.edition,
        "simulated": bool(session.simulated),
        "verdict": evaluation.verdict,
        "results": evaluation.results,
        "units": evaluation.units,
        "checks": _checks(evaluation.items, lang),
        "as_found": _as_found(evaluation, lang),
        "deviations": [say(text, lang) for text in evaluation.deviations],
        "warnings": [say(text, lang) for text in evaluation.warnings],
        "missing": [say(text, lang) for text in evaluation.missing_with_keys],
        "needed_for_signing": [say(join((what, f"({key})"), " "), lang) for what, key in evaluation.unproven],
        "decision_rule": evaluation.decision_rule,
        "budget": _components(main, lang) if main else [],
        "coverage_factor": main.k if main else None,
        "effective_dof": main.dof if main else None,
        "other_budgets": [{"name": say(b.label, lang), "budget": _components(b, lang)} for b in evaluation.budgets[1:]],
    }
