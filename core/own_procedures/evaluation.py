"""The results of a session by its definition."""

import hashlib
from decimal import Decimal
from typing import Any

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import with_unit, within
from core.metrology.uncertainty import Budget
from core.own_procedures.budgets import Budgets
from core.own_procedures.computing import Sheet, Work, entered, nominals, planned
from core.own_procedures.definition import JOB, NOMINAL, POINT, READING, ROOM, Definition, Result
from core.own_procedures.model import accepted_key, path
from core.own_procedures.size import MOST_BUDGETS, check_size
from core.own_procedures.standards import registered
from core.own_procedures.stating import limit_shown, without_u
from core.own_procedures.steps import broken_rules, point_name
from core.own_procedures.tables import Found, Tables
from core.procedures.evidence import ask_standards
from core.procedures.procedure import need, need_room
from core.record.session import AT
from core.record.tree import KeyPath, get, key_name, label_at
from core.results.evaluation import Evaluation, Item

_WHY = Msg("a division by zero, or a value outside a function's range", "除数为零，或数值超出函数的定义域")


def figures(definition: Definition, session: Any, work: Work) -> tuple[Sheet, dict[str, list[Found]]]:
    """Every value, and each result at each point with its budget and limit."""
    plan = nominals(definition, session)
    check_size(definition, len(plan))
    given = entered(definition, session, plan)
    sheet = Sheet(len(plan), definition.points.readings, work).fill(definition.values.values(), given)
    budgets, found = Budgets(definition, session, sheet, given), dict[str, list[Found]]()
    for name, result in definition.results.items():
        level = definition.values[name].level
        limits = sheet.of(result.limit.tree) if result.limit else None
        found[name] = []
        for point in range(sheet.points if level else 1):
            where = point_name(definition, plan, point) if level else ""
            budget = None if result.kind == "spread" else budgets.of(result, point, where)
            limit = limits.at(point) if limits else None
            k = f"{budget.k:.2f}" if budget and definition.probability_pct else ""
            found[name].append(Found(sheet.cells[name].at(point), budget, limit and abs(limit), where, k))
    return sheet, found


def evaluate(definition: Definition, session: Any, out: Evaluation) -> None:
    out.coverage_factor = "" if definition.probability_pct else f"{definition.k:f}"
    out.coverage_probability_pct = f"{definition.probability_pct:f}" if definition.probability_pct else ""
    _questions(definition, session, out)
    _note_absent(definition, session, out)
    sheet, found = figures(definition, session, Work())
    for name, result in definition.results.items():
        _report(definition, result, found[name], out)
    if not out.lacking:
        _note_beyond_formulas(definition, nominals(definition, session), sheet, found, out)
    _deviations(definition, session, sheet, out)
    Tables(definition, session, sheet, found, out).add_all()
    out.formulas += _formulas(definition)


def _questions(definition: Definition, session: Any, out: Evaluation) -> None:
    for name, field in definition.questions.items():
        answer = getattr(session.checks, name)
        if not field.expected:
            out.inspect(name, field.label, answer)
        elif answer is None:
            out.asks(field.label, f"checks.{name}")
    ask_standards(session, out, *dict.fromkeys(source.use for source in definition.sources.values() if source.use))


def _note_absent(definition: Definition, session: Any, out: Evaluation) -> None:
    def lacks(place: KeyPath) -> None:
        out.lacks(label_at(type(session), place), key_name(place))

    if definition.needs_barometer:
        need_room(session, out)
    else:
        need(session, out, AT.environment.temperature_c, AT.environment.humidity_pct)
    for value in definition.entered(JOB):
        if value.field and value.field.default is None and getattr(session.setup, value.name) is None:
            lacks(path(value.name, JOB))
    for name, source in definition.sources.items():
        if source.use and not getattr(session.setup, name) and not registered(definition, session, source):
            lacks(path(name, JOB))
    for point in range(len(planned(definition, session))):
        for value in (*definition.entered(POINT), *definition.entered(READING)):
            place = path(value.name, value.level, point)
            if get(session, (*place, definition.points.readings - 1) if value.level == READING else place) is None:
                lacks(place)


def _note_beyond_formulas(
    definition: Definition, plan: list[Decimal | None], sheet: Sheet, found: dict[str, list[Found]], out: Evaluation
) -> None:
    """With everything entered, a figure that is still absent is one that its formula cannot give.

    That is expected of a relative figure at a zero point, and must not keep a failed instrument from its certificate.
    """
    failed = any(item.passed is False for item in out.items)
    faults = {name: list(dict.fromkeys(points)) for name, points in sheet.faults.items() if name}
    for name, points in faults.items():
        label = definition.values[name].label
        if unexcused := [point for point in points if not failed and (point is None or plan[point] != 0)]:
            where = "" if unexcused[0] is None else Msg(" at point {n}", "（第 {n} 点）", n=unexcused[0] + 1)
            out.lacks(Msg("{v}{w}: {y}", "{v}{w}：{y}", v=label, w=where, y=_WHY), name)
    for name, result in definition.results.items() if not out.lacking else ():
        label, known = definition.values[name].label, [at for at in found[name] if at.value is not None]
        unjudged = result.limit and any(at.limit is None for at in known)
        no_budget = result.kind != "spread" and any(at.budget is None for at in known)
        if unjudged or no_budget or not (known or failed):
            en, zh = "{v}: its value, uncertainty or limit cannot be computed", "{v}：无法计算其数值、不确定度或限值"
            out.lacks(Msg(en, zh, v=label), name)
            continue
        if blank := [at.where for at in found[name] if at.value is None]:
            en, zh = "{v} has no value, and is not judged{w}: {y}.", "{v}{w}无法计算，未作判定：{y}。"
            out.deviations.append(Msg(en, zh, v=label, w=_at(blank), y=_WHY))
        if certain := [at.where for at in known if at.budget and not at.budget.expanded]:
            en, zh = (
                "{v} is stated with no uncertainty{w}: every input gives zero.",
                "{v}{w}未给出不确定度：各分量均为零。",
            )
            out.deviations.append(Msg(en, zh, v=label, w=_at(certain)))


def _at(points: list[Words]) -> Words:
    return Msg(" at {p}", "（{p}）", p=join(points)) if points[0] else ""


def _report(definition: Definition, result: Result, found: list[Found], out: Evaluation) -> None:
    name, value = result.name, definition.values[result.name]
    known = [at.figure for at in found if at.value is not None]
    if not known:
        return
    if value.level == POINT:
        out.keep(f"point_{name}", [at.value for at in found], value.unit)
    first = len(out.items)
    if result.kind == "spread":
        worst = max(known, key=lambda f: (f.limit is not None and not within(f.value, f.limit), abs(f.value)))
        out.report(name, value.label, worst.value, value.unit, limit=worst.limit)
    elif result.kind == "error":
        out.report_errors(name, value.label, known, value.unit, None)
    elif len(found) == 1:
        out.report_value(name, value.label, known[0].value, value.unit, known[0].expanded, known[0].k)
    out.items[first:] = [_restated(item, result) for item in out.items[first:]]
    if result.kind == "error":
        out.headline = out.headline or out.items[first]
    _report_budgets(name, found, value.level, out)


def _restated(item: Item, result: Result) -> Item:
    value = float(item.value or 0)
    if result.kind != "spread" and not item.uncertainty:
        item = structs.replace(item, shown=without_u(value, item.limit))
    if item.limit is None:
        return item
    sign = "≤ " if result.kind == "spread" and value >= 0 else "±"  # either is judged by its magnitude
    return structs.replace(item, limit_shown=with_unit(sign + limit_shown(item.limit, str(item.shown)), item.unit))


def _report_budgets(name: str, found: list[Found], level: int, out: Evaluation) -> None:
    budgets: list[Budget] = sorted((at.budget for at in found if at.budget), key=lambda budget: -budget.expanded)
    if not budgets:
        return
    out.report_budget(f"{name}_expanded_uncertainty", budgets[0])
    if level == POINT:
        out.keep(
            f"point_{name}_expanded_uncertainty", [at.budget and at.budget.expanded for at in found], budgets[0].unit
        )
    others = [at.budget for at in found if at.budget and at.budget is not budgets[0]]
    if len(budgets) > MOST_BUDGETS:
        others = [budget for budget in [max(budgets, key=lambda b: abs(b.value))] if budget is not budgets[0]]
    out.budgets += others
    if any(budget.least > budget.k * budget.u for budget in budgets):
        en = "Where U came out below the laboratory's best capability (CMC), it is raised to that."
        out.warn(Msg(en, "评定的扩展不确定度小于本实验室校准和测量能力（CMC）时，按 CMC 给出。"))


def _deviations(definition: Definition, session: Any, sheet: Sheet, out: Evaluation) -> None:
    plan, measured = planned(definition, session), nominals(definition, session)
    for wanted, taken in zip(plan, measured, strict=True):
        if isinstance(wanted, Decimal) and wanted != taken:
            a, b = (with_unit(f"{value:f}", definition.values[NOMINAL].unit) for value in (taken, wanted))
            en, zh = "A point was measured at {a}, where the procedure asks for {b}.", "校准点为 {a}，而方法要求 {b}。"
            out.deviations.append(Msg(en, zh, a=a, b=b))
    for check in definition.rules if not out.lacking else ():
        sides = sheet.of(check.formula.tree), sheet.of(check.at_most.tree)
        if blank := [p for p, at in enumerate(measured) if at != 0 and None in (side.at(p) for side in sides)]:
            en, zh = "“{r}” could not be checked{w}: {y}.", "“{r}”{w}无法核查：{y}。"
            where = _at([point_name(definition, measured, point) for point in blank])
            out.deviations.append(Msg(en, zh, r=check.text, w=where, y=_WHY))
    for rule, point, found in broken_rules(definition, sheet):
        reason = get(session, ("points", point, accepted_key(rule)))
        why = Msg(" Reason: {r}", "原因：{r}", r=reason) if reason else ""
        what = join((point_name(definition, measured, point), found), Msg(": ", "："))
        out.deviations.append(
            Msg("Not met, and not measured again: {w}.{y}", "不满足要求且未重测：{w}。{y}", w=what, y=why)
        )


def _formulas(definition: Definition) -> list[Msg | str]:
    named = (value for value in definition.values.values() if value.name not in (*ROOM, "pi"))
    lines: list[Msg | str] = [f"{value.name} = {value.formula.text}" for value in named if value.formula]
    lines += [f"limit({r.name}) = {r.limit.text}" for r in definition.results.values() if r.limit]
    labels = (f"{value.name}" for value in definition.values.values() if value.field)
    lines.append(
        join((join((name, definition.values[name].label), Msg(": ", "：")) for name in labels), Msg("; ", "；"))
    )
    digest = hashlib.sha256(definition.text.encode()).hexdigest()[:16]
    en, zh = "Procedure {n}, edition {e}, SHA-256 {d}…", "校准程序 {n}，第 {e} 版，SHA-256 {d}…"
    return [*filter(None, lines), Msg(en, zh, n=definition.name, e=definition.edition, d=digest)]
