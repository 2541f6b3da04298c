"""The DCC's measurement result: method, standards, room, and the figures exactly as the certificate prints them."""

import re
from collections.abc import Iterable, Iterator, Sequence

from core.base.i18n import COLON, LANGS, Msg, Words, join, say
from core.record.session import Environment
from core.record.standards import Standard
from core.record.tree import members
from core.results.evaluation import AS_FOUND, Item, Round, Table
from sessions.documents import statements
from sessions.documents.dcc.administration import identification, result_id, software
from sessions.documents.dcc.units import d_si
from sessions.documents.dcc.writer import NUMBER, Stated, Writer, is_number
from sessions.documents.source import Source, holds_named_values
from sessions.documents.statements import NOT_GIVEN

_REF_TYPES = {"reference": "basic_referenceValue", "measured": "basic_measuredValue", "error": "basic_measurementError"}
_OF_THE_ROOM = {"°C": "basic_temperature", "%RH": "basic_humidityRelative", "kPa": "basic_ambientPressure"}
_LOWER, _UPPER = Msg("Lower limit", "下限"), Msg("Upper limit", "上限")


def measurement(holder: Writer, source: Source) -> None:
    """The results that the verdict rests on come first, for a reader that takes only one."""
    for of in reversed(source.evaluation.rounds):
        _round(holder, source, of)


def _round(holder: Writer, source: Source, of: Round) -> None:
    session, evaluation, as_found = source.session, source.evaluation, of.name == AS_FOUND
    tables = [t for t in evaluation.tables if t.certificate and t.rows and t.as_found == as_found]
    result = holder.named("measurementResult", join((source.printout.title, of.name), " · "))
    method = result.add("usedMethods").named("usedMethod", source.printout.basis)
    if evaluation.formulas:
        method.text("description", *evaluation.formulas)
    if session.laboratory.designation:
        method.add("norm", session.laboratory.designation)
    software(result.add("usedSoftware"), source)
    if session.standards:
        equipments = result.add("measuringEquipments")
        for standard in source.standards:
            _standard(equipments, standard)
    room = tables.pop(0).rows if as_found else _room(session.environment)
    _conditions(result.add("influenceConditions"), room, of)
    results = result.add("results")
    for item in of.items:
        _item(results.named("result", item.label, id=result_id(item, of)).add("data"), item)
    for table in tables:
        entry = results.named("result", table.title)
        if table.note:
            entry.text("description", table.note)
        _table(entry.add("data").add("list"), table)
    if not of.items and not tables:  # the schema wants at least one
        results.named("result", statements.RESULTS).add("data").text("text", NOT_GIVEN)


def _standard(equipments: Writer, standard: Standard) -> None:
    fields = {name: member.field for name, member in members(Standard).items()}
    equipment = equipments.named("measuringEquipment", standard.name or NOT_GIVEN)
    described = [name for name in ("range", "accuracy", "traceable_to", "valid_until") if getattr(standard, name)]
    if described:
        lines = (join((fields[name].label, fields[name].show(getattr(standard, name))), COLON) for name in described)
        equipment.text("description", *lines)
    identifications = equipment.add("identifications")
    identification(identifications, "calibrationLaboratory", fields["number"].label, standard.number)
    identification(identifications, "other", fields["certificate"].label, standard.certificate)


def _room(room: Environment) -> Iterator[tuple[Words, ...]]:
    for name, member in members(type(room)).items():
        field, value = member.field, getattr(room, name)
        if value is not None:
            yield field.label, field.show(value), field.unit
        elif name != "pressure_correction_pa":
            yield field.label, NOT_GIVEN, ""


def _conditions(holder: Writer, rows: Iterable[Sequence[Words]], of: Round) -> None:
    for label, value, unit in rows:
        condition = holder.named("influenceCondition", label, refType=_OF_THE_ROOM.get(str(unit), ""))
        if of.name:
            condition.add("status", "beforeAdjustment" if of.name == AS_FOUND else "afterAdjustment")
        condition.add("data").quantity(label, value, str(unit))


def _item(data: Writer, item: Item) -> None:
    role = "error" if item.is_error else "measured" if item.uncertainty else ""
    stated = Stated(item.uncertainty, item.k)
    quantity = data.quantity(item.label, item.shown or item.outcome, item.unit, stated, _REF_TYPES.get(role, ""))
    if not item.judged:
        return
    judged = quantity.add("measurementMetaData").add("metaData", refType="basic_conformity")
    if item.limit_shown:
        judged.text("declaration", join((statements.LIMIT, item.limit_shown), COLON))
    if item.undecided:  # the schema has no word for it
        judged.text("description", item.outcome)
    else:
        judged.add("conformity", "pass" if item.passed else "fail")
    bounds = re.findall(rf"([±≤≥<]?) ?({NUMBER.pattern})", item.limit_shown.removesuffix(item.unit))
    limits = judged.add("data") if bounds else judged
    for sign, figure in bounds:
        if sign in ("±", "≥"):
            lowest = f"-{figure}" if sign == "±" else figure
            limits.quantity(_LOWER, lowest, item.unit, ref_type="basic_toleranceLimitLower")
        if sign != "≥":
            limits.quantity(_UPPER, figure, item.unit, ref_type="basic_toleranceLimitUpper")


def _table(holder: Writer, table: Table) -> None:
    """By columns where each cell is one token, as an XML list needs; otherwise row by row."""
    if holds_named_values(table):
        for label, value, unit in table.rows:
            holder.quantity(label, value, str(unit))
    elif all(_one_token(cell) for row in table.rows for cell in row):
        for n, column in enumerate(table.columns):
            values, spelt = [row[n] for row in table.rows], d_si(column.unit)
            if spelt and all(map(is_number, values)):
                uncertainties = [_uncertainty(table, row, n) for row in table.rows]
                holder.series(column.label, values, spelt, uncertainties, _REF_TYPES.get(column.role, ""))
            else:
                holder.named("quantity", column.heading).add("charsXMLList", join(values, " "))
    else:
        for row in filter(any, table.rows):
            entry = holder.add("list")
            for n, column in enumerate(table.columns):
                if row[n]:
                    stated = _uncertainty(table, row, n)
                    entry.quantity(column.label, row[n], column.unit, stated, _REF_TYPES.get(column.role, ""))


def _one_token(cell: Words) -> bool:
    return all(len(say(cell, lang).split()) == 1 for lang in LANGS)


def _uncertainty(table: Table, row: tuple[Words, ...], of: int) -> Stated:
    numbers = [(column, str(cell)) for column, cell in zip(table.columns, row, strict=True) if is_number(cell)]
    expanded = next((cell for column, cell in numbers if column.uncertainty_of == of), "")
    return Stated(expanded, next((cell for column, cell in numbers if column.coverage_of == of), ""))
