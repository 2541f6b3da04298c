"""Every format gives the same cells, whatever its producer's habits."""

import contextlib
import io
import struct
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.errors import CalbenchError
from core.base.i18n import say
from sessions.spreadsheets.cells import grid
from tests.sessions.spreadsheets.cells.make_files import FILES
from tests.sessions.spreadsheets.cells.support import BOOKS, flat_ods, page, refused, sheets, shown
from tests.sessions.spreadsheets.support import book_of, patched

SHEET, BOOK = "xl/worksheets/sheet1.xml", "xl/workbook.xml"
PAGE = (FILES / "page.html").read_bytes()
PAIR = book_of([[60, 61]])


@pytest.mark.parametrize("data", [*BOOKS.values(), PAGE], ids=[*BOOKS, "html"])
def test_number_formats_survive(data):
    assert shown(data, "formats").split(" / ") == [
        *("77.30", "77.345", "0.44 %", "77.30 s", "77 s", "2026-03-18"),
        *("0042", "1200", "2.500 g", "-0.00012", "77.40", "氮气"),
    ]


@pytest.mark.parametrize("ending", BOOKS)
def test_errors_hours_and_powers_are_not_numbers(ending):
    first, second = sheets(BOOKS[ending], "faults")[0].rows
    causes = [say(cell.fault, "en") for cell in first.cells.values()]
    assert [cause[:32] for cause in causes] == [
        "the cell shows the error #DIV/0!",
        "the cell shows the error #N/A",
        "the cell holds hours and minutes",
    ]
    assert second.cells[0].text == "10²"


@pytest.mark.parametrize("text", ["1,#DIV/0!", page("1|#REF!"), page('1|<td x:fmla="=A1"></td>')])
def test_errors_in_text_files(text):
    assert shown(text) == "1 !"


@pytest.mark.parametrize(
    ("stored", "wanted"),
    [
        ("00:01:17.340", "77.34 s"),
        ("T00:01:17,34Z", "77.34 s"),
        ("1899-12-30T00:01:17.345", "77.345 s"),
        ("1899-12-31T00:01:17.34000000001", "77.34 s"),
        ("PT1M17.3S", "77.30 s"),
        ("P0DT1H0M0.5S", "3600.50 s"),
        ("2026-03-18T00:00:00Z", "2026-03-18"),
        ("P1M", "P1M"),
    ],
)
def test_iso_times(stored, wanted):
    book = book_of([[61]], {"A1": "mm:ss.00"})
    assert shown(patched(book, SHEET, b't="n"><v>61', f't="d"><v>{stored}'.encode())) == wanted


@pytest.mark.parametrize(
    ("settings", "value", "wanted"),
    [
        ('<calcPr calcId="1"/>', "0", "0"),
        ('<calcPr calcMode="manual"/>', "61", "61"),
        ("", "61", "61"),
        ("", "0", "!"),
        ('<calcPr fullCalcOnLoad="true"/>', "61", "!"),
        ('<calcPr calcCompleted="0"/>', "61", "!"),
        ('<calcPr calcMode="manual" calcOnSave="0"/>', "61", "!"),
    ],
)
def test_a_formula_counts_only_once_calculated(settings, value, wanted):
    book = patched(PAIR, SHEET, b"<v>61</v>", f"<f>A1+1</f><v>{value}</v>".encode())
    book = patched(book, BOOK, b'<calcPr calcId="124519" fullCalcOnLoad="1"/>', settings.encode())
    assert shown(book) == f"60 {wanted}"


def test_an_uncalculated_array_is_refused():
    assert "recalculated" in refused(patched(PAIR, SHEET, b"<v>60</v>", b'<f t="array" ref="A1:B1">C1:D1</f><v>0</v>'))


@pytest.mark.parametrize(
    ("number", "value", "wanted"),
    [(31, 46099, "2026-03-18"), (57, 46099, "2026-03-18"), (47, 60.0004 / 86400, "60.0004 s")],
)
def test_built_in_dates_and_times_keep_every_digit(number, value, wanted):
    book = patched(book_of([[value]], {"A1": "0.00"}), "xl/styles.xml", b'numFmtId="2"', b'numFmtId="%d"' % number)
    assert shown(patched(book, BOOK, b"<workbookPr", b'<workbookPr date1904="False"')) == wanted


@pytest.mark.parametrize("placeholder", [bytes(8), b"\x03\0\0\0\0\0\xff\xff"], ids=["zero", "empty text"])
def test_an_xls_whose_formulas_all_hold_a_placeholder(placeholder):
    data = bytearray(BOOKS["xls"])
    position = data.index(b"\x09\x08\x10\x00")
    while (header := struct.unpack_from("<HH", data, position))[0]:
        if header[0] == 6:
            data[position + 10 : position + 18] = placeholder
            if header[1] == 25:  # ="" becomes =0
                data[position + 26] = 0x1E
        position += 4 + header[1]
    assert shown(bytes(data), "formats").endswith("! / 氮气")


@pytest.mark.parametrize(
    ("attributes", "text", "wanted"),
    [
        ('table:formula="of:=1"', "", "!"),
        ('table:formula="of:=1" office:value="0"', "", "!"),
        ('table:formula="of:=1/0" office:value="0"', "<text:p>Err:502</text:p>", "!"),
        ('office:value="0.0044" office:value-type="percentage"', "", "0.44 %"),
        ('office:value="1.2"', "<text:p>1,200</text:p>", "1.200"),
        ('office:value="1200"', "<text:p>1.200</text:p>", "1200"),
        ('office:time-value="PT00H01M17.34S"', "", "77.34 s"),
        ('office:value="5" table:number-columns-repeated="2"', "<text:p>5.0</text:p>", "5.0 5.0"),
        ("", "<office:annotation><text:p>9</text:p></office:annotation><text:p>a<text:s/>b</text:p>", "a b"),
    ],
)
def test_ods_cells(attributes, text, wanted):
    row = f"<table:table-row><table:table-cell {attributes}>{text}</table:table-cell></table:table-row>"
    assert shown(flat_ods(row)) == wanted


@pytest.mark.parametrize(
    ("part", "old", "new"),
    [
        (SHEET, b't="n"', b's="" t=""'),
        (SHEET, b'r="B1"', b'r="b1"'),
        (SHEET, b'r="B1"', b'r=""'),
        (SHEET, b'<row r="1">', b'<row r="" ht="" s="">'),
        (SHEET, b"<v>61</v>", b"<v>\n 61 </v>"),
        (SHEET, b't="n"><v>61', b't="inlineStr"><v>61'),
        (SHEET, b"</row>", b'<c t="s"><v/></c><extLst><ext/></extLst></row>'),
        (SHEET, b"<worksheet", '\n<?xml version="1.0" encoding="GBK"?><!--表--><worksheet'.encode("gbk")),
        (SHEET, b'<row r="1">', b'<row r="1" ht="15,75" hidden="False" novel="1">'),
        (SHEET, b"</row>", b'<c r="XFD1048576"><v> </v></c></row>'),
        (SHEET, b"spreadsheetml/2006/main", b"ooxml/spreadsheetml/main"),
        ("[Content_Types].xml", b"<Types", b"<Broken"),
        ("xl/styles.xml", b"<fill>", b"<fill/><fill>"),
        ("xl/styles.xml", b'<family val="2"/>', b'<family val="34"/><color rgb="red"/>'),
        (BOOK, b"</sheets>", b'<sheet name="Module1" state="veryHidden" id=""/></sheets>'),
        ("xl/styles.xml", b'<cellXfs count="1"><xf numFmtId="0"', b'<cellXfs><xf numFmtId=""'),
        ("xl/_rels/workbook.xml.rels", b"/xl/worksheets/sheet1", b"Worksheets\\%53heet1"),
    ],
)
def test_habits_of_xlsx_writers(part, old, new):
    assert shown(patched(PAIR, part, old, new)) == "60 61"


def test_parts_may_be_absent_or_named_as_on_windows():
    with zipfile.ZipFile(io.BytesIO(PAIR)) as source, zipfile.ZipFile(out := io.BytesIO(), "w") as target:
        for name in set(source.namelist()) - {"xl/styles.xml", "_rels/.rels"}:
            target.writestr(name.upper().replace("/", "\\"), source.read(name))
    assert shown(out.getvalue()) == "60 61"


@pytest.mark.parametrize(
    ("encoding", "declared"),
    [("gbk", "gb2312"), ("gbk", ""), ("big5", "big5"), ("utf-8", "gb2312"), ("utf-16", "unicode"), ("gbk", "utf-8")],
)
def test_charsets_of_a_page(encoding, declared):
    head = f'<meta http-equiv=Content-Type content="text/html; charset={declared}">'
    assert shown(page("次序|排出", head=head).encode(encoding)) == "次序 排出"


@pytest.mark.parametrize(
    ("html", "wanted"),
    [
        (page("<td rowspan=2>a|<td colspan=2>b|c", "1|2|3"), "a b _ c / a 1 2 3"),
        (page("a|<td rowspan=0>b|c", "1|3"), "a b c / 1 b 3"),
        (page("&nbsp;|7<b>7</b>.3<!-- 9 -->0|m<sup>3</sup>|<input value=5>"), "_ 77.30 m³ 5"),
        (
            page('<td x:num="77.345">77.3|<td x:num="4.4E-3">0.44%|<td x:num="46099">2026/3/18'),
            "77.345 0.44 % 2026/3/18",
        ),
        ("<h1>T</h1><table><tfoot><tr><td>2</tfoot><tbody><tr><td>1</table>end", "T / 1 / 2 / end"),
        ("<table><tbody><tr><td rowspan=5>a<td>b<tbody><tr><td>1<td>2</table>", "a b / 1 2"),
        (page("<table><tr><td>1<td>2</table>"), "1 2"),
        ("<table><thead><th>a<th>b</thead><form><tr><td>1<td>2</tr></form></table>", "a b / 1 2"),
        (page("1") + page("2"), "1 / 2"),
        ("Notice\n\n<table><tr><td>1</table>", "Notice / 1"),
        ("<Report>,a\n1,2", "<Report> a / 1 2"),
    ],
)
def test_shapes_of_a_page(html, wanted):
    assert shown(html) == wanted


def _ods_rows(rows, columns):
    cell = f'<table:table-cell office:value="1" table:number-columns-repeated="{columns}"/>'
    return flat_ods(f'<table:table-row table:number-rows-repeated="{rows}">{cell}</table:table-row>')


@pytest.mark.parametrize(
    ("make", "wanted"),
    [
        (lambda: _ods_rows(10**12, 1), "20000 rows"),
        (lambda: _ods_rows(1, 10**12), "500 cells in a row"),
        (lambda: _ods_rows(1000, 400), "100000 cells"),
        (lambda: patched(BOOKS["ods"], "content.xml", b"<office:body>", b" " * 2**25 + b"<office:body>"), "32 MB"),
        (lambda: patched(BOOKS["ods"], "META-INF/manifest.xml", b"/>", b"/><encryption-data/>"), "password"),
        (lambda: BOOKS["xls"].replace(b"\xe1\x00\x02\x00\xb0\x04", b"\x2f\x00\x02\x00\xb0\x04"), "password"),
        (lambda: BOOKS["xls"][:3000], "damaged"),
        (lambda: page("1|" * 501), "500 cells in a row"),
        (lambda: page("<td colspan=1000>|" * 20), "cells in a row"),
        (lambda: page("a" * 4001), "4000 characters"),
        (lambda: page("<br>" * 750_001), "750000 XML or HTML tags"),
        (lambda: page("<div>" * 3000 + "1"), "nested too deeply"),
        (lambda: page("77.34")[:-22], "cut off"),
        (lambda: '<?xml version="1.0"?><Workbook><Table><Row><Cell>1</Cell></Row></Table></Workbook>', "no HTML table"),
    ],
)
def test_limits_and_unreadable_files(make, wanted):
    assert wanted in refused(make())


@pytest.mark.parametrize("data", [*BOOKS.values(), PAGE], ids=[*BOOKS, "html"])
@pytest.mark.parametrize(
    ("limit", "value"), [("MAX_CELLS", 5), ("MAX_ROWS", 5), ("MAX_MARKUP", 5), ("MAX_SECONDS", -1)]
)
def test_each_limit_holds_in_each_format(monkeypatch, data, limit, value):
    monkeypatch.setattr(grid, limit, value)
    assert f"over the limit of {value} " in refused(data)


def test_a_ring_of_sectors_ends():
    data = bytearray(BOOKS["xls"])
    table = 512 + 512 * struct.unpack_from("<I", data, 76)[0]
    struct.pack_into("<I", data, table + 4 * 5, 4)
    struct.pack_into("<I", data, data.index("Workbook".encode("utf-16-le")) + 120, 2**31)
    assert "damaged" in refused(bytes(data))


_UNPACKED = flat_ods(
    '<table:table-row><table:table-cell office:value="1"><text:p>1</text:p></table:table-cell></table:table-row>'
)


@given(st.binary(min_size=1, max_size=4), st.integers(0, 10**6), st.sampled_from(["xls", "html", "ods"]))
def test_damage_gives_only_our_error(noise, place, kind):
    data = {"xls": BOOKS["xls"], "html": PAGE, "ods": _UNPACKED.encode()}[kind]
    place %= len(data)
    with contextlib.suppress(CalbenchError):
        found = sheets(data[:place] + noise + data[place + len(noise) :], marked="take")
        assert all(cell.text and not cell.mark for s in found for row in s.rows for cell in row.cells.values())
