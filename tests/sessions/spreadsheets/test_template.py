import re

import pytest

from core.engine import evaluate
from core.record.tree import field_at, get, key_name, leaves, single_fields
from sessions.spreadsheets.template import template
from sessions.spreadsheets.workbook import empty_workbook
from sessions.storage.files import loads
from sessions.storage.toml_writer import spell
from tests.sessions.spreadsheets.support import EMISSION, GAS, PITOT, assert_results, case, imported, opened, saved

KINDS = [(GAS, ""), (PITOT, ""), (EMISSION, ""), (EMISSION, "mass"), (EMISSION, "flow"), ("fuel-meter", "")]
KINDS += [("fuel-meter", "gravimetric")]


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize(("name", "method"), KINDS)
def test_a_template_loads_as_incomplete_and_holds_no_reading(name, method, lang):
    session = loads(template(name, method, lang).encode())
    assert evaluate(session).verdict == "incomplete"
    assert {path[-1] for path, _ in leaves(session)} <= {
        "format",
        "procedure",
        "method",
        "pitch_deg",
        "yaw_deg",
        "run",
        "gas",
    }


@pytest.mark.parametrize(("name", "method"), KINDS)
def test_an_empty_workbook_holds_no_reading(name, method):
    data = empty_workbook(name, method, "zh")
    numbers = {c.value for sheet in opened(data) for row in sheet.iter_rows() for c in row if c.data_type == "n"}
    assert all(number is None or isinstance(number, int) for number in numbers)
    if method:
        session = imported(data, loads(template(name, "", "en").encode()))
        assert [path for path, _ in leaves(session) if path[0] != "log"] == [("format",), ("procedure",), ("method",)]


def test_comments_give_label_unit_range_and_choices():
    assert "#   大气压 / kPa；允许：50～120；规范要求：90～110\n# pressure_kpa =\n" in template(GAS, "", "zh")
    assert '"mass" mass method | "flow" flow method' in template(EMISSION, "", "en")


def test_the_pitot_template_lists_table_6_at_three_speeds():
    session = loads(template(PITOT, "", "en").encode())
    wanted = [(p.pitch_deg, p.yaw_deg) for p in case("pitot-tube-annex-c").speeds[0].positions]
    assert [[(p.pitch_deg, p.yaw_deg) for p in speed.positions] for speed in session.speeds] == [wanted] * 3


def _typed_in(text, source):
    """Fill in a template line by line, as a person would."""
    base, counts = (), {}
    for line in text.splitlines():
        if table := re.match(r"(?:# )?(\[\[?)([\w.]+)\]", line):
            *outer, name = table[2].split(".")
            base = (*(part for key in outer for part in (key, counts[key,])), name)
            if table[1] == "[[":
                counts[base] = counts.get(base, -1) + 1
                base = (*base, counts[base])
            line = line.removeprefix("# ") if get(source, base) is not None else ""
        elif key := re.match(r"(?:# )?(\w+) =", line):
            value = get(source, (*base, key[1]))
            line = "" if value is None else f"{key[1]} = {spell(list(value) if isinstance(value, tuple) else value)}"
        yield line


@pytest.mark.parametrize("name", ["gas-density-annex-i", "emission-source-mass", "emission-source-flow"])
def test_a_filled_template_gives_the_result(name):
    source = case(name)
    text = template(source.procedure, getattr(source, "method", ""), "zh")
    assert_results(loads("\n".join(_typed_in(text, source)).encode()), name)


def _fill_details(book, source):
    values = {key_name(path): (path, get(source, path)) for path, _ in single_fields(type(source))}
    for _, cell, _, key, _ in book.worksheets[0].iter_rows(min_row=3):
        path, value = values[key.value]
        cell.value = "是" if value is True and field_at(type(source), path).kind == "flag" else value


def test_a_filled_gas_workbook_gives_a_complete_session():
    source, book = case("gas-density-annex-i"), opened(empty_workbook(GAS, "", "zh"))
    _fill_details(book, source)
    for row, draws in zip(book["测量组"].iter_rows(min_row=3), source.draws, strict=True):
        for cell, seconds in zip(row[3:6], draws.times_s, strict=True):
            cell.value = seconds
    session = imported(saved(book), loads(template(GAS, "", "zh").encode()))
    assert_results(session, "gas-density-annex-i")
    assert evaluate(session).verdict == "within-limits"


def test_a_pitot_workbook_with_only_its_flow_part_filled_is_complete():
    source, book = case("pitot-tube-round-duct"), opened(empty_workbook(PITOT, "", "en"))
    _fill_details(book, source)
    for flow, nominal, traverse, point, *cells in book["Flow"].iter_rows(min_row=3):
        measured = source.flows[flow.value - 1].traverses[traverse.value - 1]
        if point.value == 1:
            nominal.value = source.flows[flow.value - 1].nominal_m3_h
        for cell, value in zip(cells, (*measured.velocity_m_s[point.value - 1], measured.standard_m3_h), strict=False):
            cell.value = value
    session = imported(saved(book), loads(template(PITOT, "", "en").encode()))
    assert_results(session, "pitot-tube-round-duct")
    assert not evaluate(session).missing + evaluate(session).deviations


def test_what_only_the_program_writes_is_not_offered():
    keys = [cell.value for cell in opened(empty_workbook(GAS, "", "en")).worksheets[0]["D"]]
    assert "laboratory.name" in keys
    for text in (template(GAS, "", "en"), " ".join(filter(None, keys))):
        assert not re.search(r"sha256|adjustments|signatures|certified|progress", text)
