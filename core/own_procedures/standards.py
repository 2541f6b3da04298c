"""Which picked standard gives an uncertainty input its size, or why none does."""

from decimal import Decimal
from math import sqrt
from typing import NamedTuple

from msgspec import structs

from core.base.i18n import Msg
from core.own_procedures.definition import Definition, Source, behind
from core.own_procedures.formula import Call, nodes
from core.record.session import Session
from core.record.standards import USES, Standard, in_force


class Figures(NamedTuple):
    """Standard uncertainties."""

    absolute: float
    relative: float
    by_mpe: bool = False


def _converts(standard: Standard, unit: str) -> bool:
    return structs.replace(standard, mpe=Decimal(1)).figure("mpe", unit) is not None


def _figures(standard: Standard, unit: str) -> Figures | None:
    absolute, relative = standard.figure("expanded", unit) or 0, standard.u_rel_pct or 0
    if absolute or relative:
        k = float(standard.k or 2)
        return Figures(float(absolute) / k, float(relative) / 100 / k)
    absolute = standard.figure("mpe", unit) or (standard.mpe_s if unit == "s" else 0) or 0
    relative = standard.mpe_pct or 0
    return Figures(float(absolute) / sqrt(3), float(relative) / 100 / sqrt(3), True) if absolute or relative else None


def _is_an_error(definition: Definition, name: str) -> bool:
    """Whether the subtraction that makes some error has already been made in this value."""
    values = definition.values

    def subtracts(names: set[str]) -> bool:
        trees = (formula.tree for other in names if (formula := values[other].formula))
        return any(isinstance(node, Call) and node.function == "-" for tree in trees for node in nodes(tree))

    before = behind(values, [name])
    if not subtracts(before):
        return False
    chains = (behind(values, [result.name]) for result in definition.results.values() if result.kind == "error")
    return any(name in chain and not subtracts(chain - before) for chain in chains)


def _serves_other_quantities(definition: Definition, source: Source) -> bool:
    in_this_unit = Standard("", unit=definition.values[source.on].unit)
    others = (definition.values[other.on].unit for other in definition.sources.values() if other.use == source.use)
    return not all(_converts(in_this_unit, unit) for unit in others)


def _of_one(definition: Definition, standard: Standard, source: Source) -> Figures | Msg:
    unit, name = definition.values[source.on].unit, standard.title
    if standard.unit and not _converts(standard, unit):
        en, zh = "{s} is in {a}, which does not convert to {b}", "{s} 的单位是 {a}，无法换算为 {b}"
        return Msg(en, zh, s=name, a=standard.unit, b=unit)
    figures = _figures(standard, unit)
    if not figures:
        return Msg("the register gives {s} no U or MPE for this", "{s} 未登记适用的 U 或最大允许误差", s=name)
    if not standard.own_unit and _serves_other_quantities(definition, source):
        en, zh = "{s} has no unit, so it is not known what it measures", "{s} 未登记单位，无法确定其所测的量"
        return Msg(en, zh, s=name)
    if figures.relative and _is_an_error(definition, source.on):  # per cent of the error would be far too small
        en = "{s} has a relative figure, and this input is on an error, not on a reading"
        return Msg(en, "{s} 登记的是相对量，而该分量作用于误差，不是读数", s=name)
    return figures


def from_register(definition: Definition, session: Session, source: Source) -> Figures | Msg:
    """The figures of the one picked standard that fits, or else why there are none."""
    standards = (s for s in in_force(session.standards, session.job.date) if s.use == source.use)
    found = [_of_one(definition, standard, source) for standard in standards]
    fitting = [figures for figures in found if isinstance(figures, Figures)]
    if len(fitting) > 1:
        return Msg("several picked standards fit", "所选标准器中有多个适用")
    none = Msg("no picked standard has the use “{u}”", "所选标准器中没有用途为“{u}”的", u=USES[source.use].label)
    return fitting[0] if fitting else found[0] if found else none


def registered(definition: Definition, session: Session, source: Source) -> Figures | None:
    found = from_register(definition, session, source)
    return found if isinstance(found, Figures) else None
