"""What a record must show before it is signed, and what the laboratory adds to every budget."""

from collections.abc import Sequence
from decimal import Decimal
from typing import cast

from msgspec import structs

from core.base.i18n import Msg, Words
from core.metrology.rounding import Real, exact, significant, with_unit
from core.metrology.uncertainty import DIVISORS, Budget, Distribution, Input, extended
from core.record.places import Place, field_of, path_of
from core.record.session import Session
from core.record.standards import wanted
from core.record.tree import get, key_name, label_at
from core.results.evaluation import Evaluation

NOMINAL_TOLERANCE = Decimal("0.1")  # how far a speed or flow may be from the one that names it


def ask(session: Session, out: Evaluation, *places: Place) -> None:
    """Signing asks for each of these that is empty. The results stand without them."""
    for path in map(path_of, places):
        if get(session, path) is None:
            out.asks(label_at(type(session), path), key_name(path))


def ask_standards(session: Session, out: Evaluation, *uses: str) -> None:
    """Signing asks for a standard of each use that feeds the budget."""
    for use in uses:
        if all(standard.use != use for standard in session.standards):
            out.asks(wanted(use), "standards")


def ask_resolution(out: Evaluation, place: Place, from_digit: float, stated: float, unit: str = "%") -> None:
    """For a resolution that is not given. `from_digit` is the U that the readings' last digit alone would give."""
    if from_digit <= stated:
        return
    en, zh = (
        "{f} is not given, and the readings' last digit alone would give U ≈ {a}, more than the {b} stated.",
        "未给出{f}；仅读数末位就对应 U ≈ {a}，大于所给出的 {b}。",
    )
    label = field_of(place).label
    out.warn(Msg(en, zh, f=label, a=with_unit(significant(from_digit), unit), b=with_unit(significant(stated), unit)))
    out.asks(label, key_name(path_of(place)))


def off_nominal(measured: Real, nominal: Real) -> bool:
    """Whether a speed or flow is not the one named."""
    return abs(exact(measured) - exact(nominal)) > NOMINAL_TOLERANCE * abs(exact(nominal))


def not_the_one_named(what: Words, measured: Real, nominal: Real, unit: str) -> Msg:
    """The deviation for `off_nominal`."""
    en, zh = "{w}: {m} was measured, over 10 % from the {n} named.", "{w}：实测 {m}，与标称的 {n} 相差超过 10 %。"
    named = f"{nominal:f}" if isinstance(nominal, Decimal) else significant(nominal, 3)
    return Msg(en, zh, w=what, m=with_unit(significant(measured, 3), unit), n=with_unit(named, unit))


def laboratory_inputs(session: Session) -> Sequence[Input]:
    """The laboratory's own components, as corrections of zero in %."""
    inputs = []
    for own in session.components:
        distribution = cast(Distribution, own.distribution or "normal")
        u = float(own.size_pct) / DIVISORS.get(distribution, 1)
        inputs.append(Input(own.name, 0, u, "%", distribution, float(own.dof) if own.dof else None))
    return inputs


def no_better_than_capability(session: Session, out: Evaluation, expanded_pct: float) -> float:
    """A relative U, raised with a note to the laboratory's best capability if it is below that."""
    capability = session.laboratory.capability_pct
    if capability is None or expanded_pct >= capability:
        return expanded_pct
    en, zh = (
        "Where a relative U came out below the laboratory's best capability (CMC) of {c} %, it is raised to that.",
        "评定的相对扩展不确定度小于本实验室校准和测量能力（CMC）{c} % 时，按 CMC 给出。",
    )
    out.warn(Msg(en, zh, c=f"{capability:f}"))
    return float(capability)


def completed(session: Session, out: Evaluation, found: Budget) -> Budget:
    """A procedure's budget with the laboratory's own components and its best capability. Every stated U needs this."""
    whole = structs.replace(extended(found, laboratory_inputs(session)), k=found.k)
    per_cent = 1 if whole.unit == "%" else abs(whole.value) / 100
    if not per_cent:
        return whole
    stated = no_better_than_capability(session, out, whole.expanded / per_cent)
    return structs.replace(whole, least=stated * per_cent) if stated > whole.expanded / per_cent else whole
