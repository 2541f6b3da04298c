"""What could be misread, and what is past the limits, is refused with its place and cause."""

import contextlib
from datetime import date, time

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.errors import CalbenchError
from core.engine import evaluate, new_session
from core.procedures.registry import TITLES
from sessions.spreadsheets.columns.shapes import shapes
from sessions.spreadsheets.recognition.contents import contents_of
from sessions.spreadsheets.summary import understood
from sessions.storage.files import dumps, loads
from tests.sessions.spreadsheets import support
from tests.sessions.spreadsheets.support import (
    ANNEX_I,
    EMISSION,
    GAS,
    PITOT,
    bare,
    book_of,
    fuel,
    imported,
    patched,
    refusal,
)

SHEET = "xl/worksheets/sheet1.xml"
TIMER = [["Standard (s)", "Indicated (s)"], [60, 60.5]]


@pytest.mark.parametrize(
    ("old", "new", "wanted"),
    [
        ("77.36", "abc", "row 2, column D: “abc” is not a number"),
        ("75.82", "7S.82", "row 5, column E"),
        ("77.36", "0", "row 2, column D: 0 s is impossible"),
        ("77.36", "", "row 2, column E: Time 2 is missing"),
        (",77.28", "", "row 2: draws[1].times_s: 2 readings, where 3 are expected"),
        ("77.36", "77,36", "row 2, column F: this number has no heading"),
        ("2,nitrogen", "2,argon", "row 5, column B: “argon” is not one of"),
        ("1,air", ",air", "row 2: Run is missing"),
        ("t3", "Tine 3", "row 1, column E: the heading “Tine 3” is unknown; did you mean “Time”?"),
        ("t3", "排出时问3", "did you mean “Time”?"),
        ("t3", "t2", "row 1, column E: “t2” is a second column"),
        ("t3", "t3 (kg)", "row 1, column E: “kg” cannot be converted to s"),
        ("gas", "", "the column “Gas” (gas) is missing"),
        ("2,air", '2,"air', "row 4: a quote is not closed"),
        ("run,gas,t1,t2,t3", "a,b,c,d,e", "no header"),
    ],
)
def test_slips_in_a_table_of_draws(old, new, wanted):
    session = new_session(GAS, support.STAMP)  # its log must not excuse a short set
    assert wanted in refusal(ANNEX_I.replace(old, new), session)


@pytest.mark.parametrize(
    ("session", "table", "wanted"),
    [
        (bare(GAS), "", "no header"),
        (bare(GAS), "run,gas,t1,t2,t3\n", "no readings"),
        (bare(GAS), "run,gas,time\n" + "1,air,77\n" * 6, "6 readings, where 3"),
        (bare(GAS), b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1", "damaged"),
        (bare(GAS), book_of(TIMER)[:900], "damaged"),
        (fuel(), "flow;indicated;standard\n10;5,023;5,002", "row 2, column B: “5,023” is ambiguous"),
        (fuel(), "flow,run,indicated\n10,1,5\n10,1,5", "row 3: Run 1 is given twice; see row 2"),
        (fuel(), "Flow point,flow,indicated\n1,10,5\n1,20,5", "row 3, column B: it differs from row 2, column B"),
        (fuel(), "flow,indicated (kg)\n10,5", "“kg” cannot be converted to L"),
        (bare("fuel-meter"), "flow,indicated (L)\n10,5", "no unit for it yet"),
        (bare(EMISSION), "Standard,Indicated\n5,5", "the headings suit “Timer” or “Flow point”"),
        (bare(EMISSION), "Standard flow,Indicated flow\n5,5\n50,50", "add a column “Flow point”"),
        (bare(EMISSION), "Standard (s),Indicated (s)\n60,60\n60,", "1 readings, where 2"),
        (bare(EMISSION), "Standard (s),Indicated (s)\n60,\n60,60", "row 3, column B: Facility's timer 1 is missing"),
        (bare(EMISSION), "No.,Standard (s),Indicated (s)\n1,60,60\nBest,60,60", "row 3, column A: “Best” may head"),
        (bare(EMISSION), "Level,Load,Balance 1\nmin,2,2\nmax,4,4", "row 2, column A: “min” may head"),
        (bare(EMISSION), "Load,Balance 1\n2,2\n2,2", "row 3: Load 2 is given twice"),
        (bare(EMISSION), "Date,Emission\n03/04/2026,3", "row 2, column A: “03/04/2026” is ambiguous"),
        (bare(PITOT), "Speed (m/s),Pitch,Yaw,Tube,Reference\n5,0,0,21,14", "reference_pa (Pa) or reference_m_s (m/s)"),
        (bare(PITOT), "Speed (m/s),Pitch,Yaw,Tube 1\n5,0,0,21\n5,5,,21", "row 3: Yaw is missing"),
        (bare(PITOT), "Nominal flow,Traverse,Point,v1\n3000,1,1,5\n,,3,5", "row 3: Point 2 is missing"),
    ],
    ids=lambda value: value[:30] if isinstance(value, str) else "",
)
def test_doubtful_tables(session, table, wanted):
    assert wanted in refusal(table, session)


@pytest.mark.parametrize(
    ("value", "code", "wanted"),
    [
        ("=A2", "General", "the formula has no saved value"),
        ("#DIV/0!", "General", "the cell shows the error #DIV/0!"),
        (time(1, 17), "h:mm", "the cell holds hours and minutes"),
        (date(2026, 3, 18), "yyyy-mm-dd", "“2026-03-18” is not a number"),
        (0.6, "0%", "“%” cannot be converted to s"),
    ],
)
def test_doubtful_cells(value, code, wanted):
    book = book_of([TIMER[0], [60, value]], {"B2": code})
    assert f"sheet “Sheet”, row 2, column B: {wanted}" in refusal(book, bare(EMISSION))


def test_a_copied_sheet_is_not_read_twice():
    book = support.opened(book_of(TIMER))
    copy = book.copy_worksheet(book.active)
    assert "keep one of the two" in refusal(support.saved(book), bare(EMISSION))
    copy.sheet_state = "hidden"
    assert "sheet “Sheet Copy”: it is hidden" in refusal(support.saved(book), bare(EMISSION))


@pytest.mark.parametrize(
    ("unit", "count", "wanted"),
    [("a\n", 20_001, "20000 rows"), (",", 100_001, "100000 cells"), ("a,", 501, "500 cells"), ("a", 4001, "4000 char")],
)
def test_limits_of_a_text_file(unit, count, wanted):
    assert f"over the limit of {wanted}" in refusal(unit * count, bare(GAS))


@pytest.mark.parametrize(
    ("part", "before", "unit", "count", "wanted"),
    [
        (SHEET, b"</sheetData>", b" ", 33 * 2**20, "32 MB when unpacked"),
        (SHEET, b"</sheetData>", b"<row><c><v>1</v></c></row>", 20_001, "20000 rows"),
        (SHEET, b"</row>", b"<c><v>1</v></c>", 100_001, "100000 cells"),
        ("xl/styles.xml", b"</cellXfs>", b"<xf/>", 750_001, "750000 XML"),
        (SHEET, b"</t>", b"a", 4001, "4000 char"),
    ],
)
def test_limits_of_a_workbook(part, before, unit, count, wanted):
    book = patched(book_of(TIMER), part, before, unit * count + before)
    assert f"over the limit of {wanted}" in refusal(book, bare(EMISSION))


def test_too_many_sheets():
    book = openpyxl.Workbook()
    for _ in range(64):
        book.create_sheet()
    assert "64 sheets" in refusal(support.saved(book), bare(GAS))


def test_a_document_type_is_refused():
    book = patched(book_of(TIMER), SHEET, b"<worksheet", b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet')
    assert "damaged" in refusal(book, bare(EMISSION))


def test_a_huge_stated_size_or_merged_range_is_harmless():
    book = patched(book_of(TIMER), SHEET, b'ref="A1:B2"', b'ref="A1:XFD1048576"')
    merge = b'</sheetData><mergeCells><mergeCell ref="B2:XFD1048576"/></mergeCells>'
    assert support.spelt(imported(patched(book, SHEET, b"</sheetData>", merge), bare(EMISSION)), "timer") == "60 60.5"


def _only_our_error(data, session):
    with contextlib.suppress(CalbenchError):
        after = imported(data, session)
        assert list(understood(contents_of(data, "table.csv", session), after))
        reread = loads(dumps(after))
        assert evaluate(reread).results == evaluate(after).results


_ODD = ["", "air", "氮气", "mean", "s", "(g)", "-1", "0", "1,234", "1:17.3", "2026-03-18", "²", "/", "(", ":", "gate"]
_CELLS = st.sampled_from("112345") | st.sampled_from(["1", "2", ""]) | st.sampled_from(_ODD) | st.text(max_size=3)


@st.composite
def _tables(draw):
    session = bare(draw(st.sampled_from(list(TITLES))))
    shape = draw(st.sampled_from(shapes(type(session))))
    ending = draw(st.sampled_from(["", " 1"]))
    columns = [column for column in shape.columns if column.required or draw(st.integers(0, 4))]
    rows = [[column.field.label.en + ending * (column.role == "list") for column in columns]]
    for _ in range(draw(st.integers(1, 5))):
        usual = [next(iter(column.field.choices or ()), "") for column in columns]
        rows.append([draw(_CELLS) if draw(st.integers(0, 9)) == 9 else u or draw(st.sampled_from("12")) for u in usual])
    rows.insert(draw(st.integers(0, 8)), draw(st.lists(_CELLS, max_size=draw(st.sampled_from([0, 0, 6])))))
    return "\n".join("\t".join(row) for row in rows).encode(errors="replace"), session


@settings(max_examples=300)
@given(_tables())
def test_fuzzed_tables(table):
    _only_our_error(*table)


_BOOK = book_of([*TIMER, [time(0, 1), "61"]], merged=["C1:C2"])


@given(st.binary(max_size=8), st.integers(0, len(_BOOK)), st.sampled_from([_BOOK, ANNEX_I.encode()]))
def test_fuzzed_bytes(noise, place, data):
    place %= len(data)
    _only_our_error(data[:place] + noise + data[place + len(noise) :], bare(EMISSION if data is _BOOK else GAS))


@given(
    st.sampled_from([b"<v>60</v>", b'r="A2"', b'r="2"', b't="n"', b's="1"', b'ref="C1:C2"']),
    st.sampled_from(["", "-1", "nan", "inf", "1e999", "1e29", "9" * 30, "A0", "ZZZ9:A1", "s", "d", "b", "e", "str"]),
)
def test_fuzzed_workbook_parts(old, value):
    new = f"<v>{value}</v>" if old.startswith(b"<") else f'{old.decode().partition("=")[0]}="{value}"'
    _only_our_error(patched(_BOOK, SHEET, old, new.encode()), bare(EMISSION))
