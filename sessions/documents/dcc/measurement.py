"""The DCC's measurement result: method, standards, room, and the figures exactly as the certificate prints them."""

from core.base.i18n import COLON, LANGS, Msg, Words, join, say
from core.record.session import Environment
from core.record.standards import Standard
from core.record.tree import members
from core.results.evaluation import Item, Table
from sessions.documents import statements
from sessions.documents.dcc.administration import identification
from sessions.documents.dcc.units import d_si
from sessions.documents.dcc.writer import NUMBER, Writer, is_number
from sessions.documents.source import Source, holds_named_values
from sessions.documents.statements import NOT_GIVEN


def measurement(holder: Writer, source: Source) -> None:
    session, evaluation = source.session, source.evaluation
    result = holder.named("measurementResult", source.printout.title)
    method = result.add("usedMethods").named("usedMethod", source.printout.basis)
    if evaluation.formulas:
        method.text("description", *evaluation.formulas)
    if session.laboratory.designation:
        method.add("norm", session.laboratory.designation)
    if session.standards:
        equipments = result.add("measuringEquipments")
        for standard in session.standards:
            _standard(equipments, standard)
    _room(result.add("influenceConditions"), session.environment)
    results = result.add("results")
    for item in evaluation.items:
        _item(results.named("result", item.label, id=item.key).add("data"), item)
    tables = [table for table in evaluation.tables if table.certificate and table.rows]
    for table in tables:
        entry = results.named("result", table.title)
        if table.note:
            entry.text("description", table.note)
        _table(entry.add("data").add("list"), table)
    if not evaluation.items and not tables:  # the schema wants at least one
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


def _room(conditions: Writer, room: Environment) -> None:
    for name, member in members(type(room)).items():
        field, value = member.field, getattr(room, name)
        if value is None and name == "pressure_correction_pa":
            continue
        data = conditions.named("influenceCondition", field.label).add("data")
        data.quantity(field.label, *((NOT_GIVEN, "") if value is None else (field.show(value), field.unit)))


def _item(data: Writer, item: Item) -> None:
    quantity = data.quantity(item.label, item.shown or item.outcome, item.unit, item.uncertainty)
    if not item.judged:
        return
    judged = quantity.add("measurementMetaData").add("metaData")
    if item.limit_shown:
        judged.text("declaration", join((statements.LIMIT, item.limit_shown), COLON))
    if item.undecided:  # the schema has no word for it
        judged.text("description", item.outcome)
    else:
        judged.add("conformity", "pass" if item.passed else "fail")
    if limit := NUMBER.search(item.limit_shown):
        limits = judged.add("data")
        if item.limit_shown.startswith("±"):
            limits.quantity(Msg("Lower limit", "下限"), f"-{limit[0]}", item.unit)
        limits.quantity(Msg("Upper limit", "上限"), limit[0], item.unit)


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
                holder.series(column.label, values, spelt, uncertainties if all(uncertainties) else ())
            else:
                holder.named("quantity", column.heading).add("charsXMLList", join(values, " "))
    else:
        for row in filter(any, table.rows):
            entry = holder.add("list")
            for n, column in enumerate(table.columns):
                if row[n]:
                    entry.quantity(column.label, row[n], column.unit, _uncertainty(table, row, n))


def _one_token(cell: Words) -> bool:
    return all(len(say(cell, lang).split()) == 1 for lang in LANGS)


def _uncertainty(table: Table, row: tuple[Words, ...], of: int) -> str:
    cells = (cell for column, cell in zip(table.columns, row, strict=True) if column.uncertainty_of == of)
    return next((str(cell) for cell in cells if is_number(cell)), "")
