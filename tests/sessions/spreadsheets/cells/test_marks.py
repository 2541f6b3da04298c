"""What is struck out or hidden is never taken unasked, and skipping it moves nothing else."""

import pickle

import pytest
from openpyxl.styles import Font

from core.base.errors import CalbenchError
from core.base.i18n import say
from core.engine import record
from sessions.spreadsheets.cells.marks import MarkedCells
from sessions.spreadsheets.importing import Import
from sessions.spreadsheets.recognition.contents import contents_of
from tests.sessions.spreadsheets.cells.support import BOOKS, flat_ods, page, refused, sheets, shown
from tests.sessions.spreadsheets.support import GAS, STAMP, bare, book_of, fuel, opened, patched, saved, spelt

WHOLE = "a b c / 1 1.1 1.2 / 2 2.1 2.2 / 3 3.1 3.2"
NO_ROW = "a b c / 1 1.1 1.2 / 3 3.1 3.2"
NO_COLUMN = "a _ c / 1 _ 1.2 / 2 _ 2.2 / 3 _ 3.2"
NO_CELL = WHOLE.replace("2.1", "_")


@pytest.mark.parametrize("ending", BOOKS)
@pytest.mark.parametrize(
    ("name", "cause", "skipped"),
    [
        ("struck row", ", row 3: it is struck out", NO_ROW),
        ("struck column", ", column B: it is struck out", NO_COLUMN),
        ("struck cell", ", row 3, column B: it is struck out", NO_CELL),
        ("struck part", ", row 3, column B: it is partly struck out", WHOLE),
        ("hidden row", ", row 3: it is hidden", NO_ROW),
        ("thin row", ", row 3: it is hidden", NO_ROW),
        ("collapsed", ", row 3: it is hidden", NO_ROW),
        ("filtered", ", row 3: it is hidden", NO_ROW),
        ("hidden column", ", column B: it is hidden", NO_COLUMN),
        ("hidden sheet", ": it is hidden", ""),
        ("no format", ", row 3, column B: it is hidden", NO_CELL),
    ],
)
def test_each_mark_in_each_workbook(ending, name, cause, skipped):
    book = BOOKS[ending]
    assert f"sheet “{name}”{cause}" in refused(book, name, kind=MarkedCells)
    assert shown(book, name, "skip") == skipped
    assert shown(book, name, "take").replace("9.9 ", "") == WHOLE


_RULES = (
    "@media screen {td {display: none}}",
    "tr > td {text-decoration-line: line-through}",
    "td:first-child {opacity: 0}",
)


@pytest.mark.parametrize(
    "data",
    [
        *BOOKS.values(),
        *(page(*WHOLE.replace(" / ", "/").replace(" ", "|").split("/"), head=f"<style>{r}</style>") for r in _RULES),
    ],
    ids=[*BOOKS, *_RULES],
)
def test_what_a_rule_may_mark_can_be_taken_but_not_skipped(data):
    assert "may strike out or hide cells" in refused(data, "rule", kind=MarkedCells)
    assert "remove the rule" in refused(data, "rule", "skip")
    assert shown(data, "rule", "take") == WHOLE


@pytest.mark.parametrize("ending", BOOKS)
def test_marks_on_nothing_are_harmless(ending):
    assert shown(BOOKS[ending], "harmless") == WHOLE.replace("/ 3 ", "/ 2 ")
    assert shown(BOOKS[ending], "empty") == ""


def test_the_style_of_a_row_or_column_counts():
    book = opened(book_of([[1, 1.1, 1.2], [2, 2.1, 2.2], [3, 3.1, 3.2]]))
    book.active.row_dimensions[2].font = book.active.column_dimensions["B"].font = Font(strike=True)
    assert refused(saved(book)).endswith(
        "row 2: it is struck out, but holds values (also struck out or hidden: column B)"
    )


def test_an_ods_column_gives_its_style_through_a_parent():
    styles = (
        '<style:style style:name="a" style:family="table-cell" style:parent-style-name="b"/>'
        '<style:style style:name="b" style:family="table-cell">'
        '<style:text-properties style:text-line-through-style="solid"/></style:style>'
    )
    columns = '<table:table-column/><table:table-column table:default-cell-style-name="a"/>'
    row = '<table:table-row><table:table-cell office:value="1" table:number-columns-repeated="2"/></table:table-row>'
    assert "row 1, column B: it is struck out" in refused(flat_ods(row, styles, columns))


def test_a_value_behind_a_merged_cell_is_hidden():
    merge = b'</sheetData><mergeCells><mergeCell ref="A1:B1"/></mergeCells>'
    book = patched(book_of([[1, 2]]), "xl/worksheets/sheet1.xml", b"</sheetData>", merge)
    assert "row 1, column B: it is hidden" in refused(book)


@pytest.mark.parametrize(
    ("cell", "style", "state"),
    [
        ("<s>2.1</s>", "", "struck out"),
        ("<del><b>2.1</b></del>", "", "struck out"),
        ("<strike>9.9</strike> 2.1", "", "partly struck out"),
        ('<td style="TEXT-DECORATION: underline Line-Through">2.1', "", "struck out"),
        ("<td class=xl65>2.1", "<!-- .xl65 {mso-number-format:Fixed; text-line-through:single} -->", "struck out"),
        ("<td class=a>2.1", "td {text-decoration: none} b, TD.a {text-decoration: line-through}", "struck out"),
        ("<td hidden>2.1", "", "hidden"),
        ("<td id=x>2.1", "@import url(a); /* } */ #x {display: none !important}", "hidden"),
        ('<td id=x style="display:block">2.1', "#x {display: none}", ""),
        ('2.1<span style="visibility:hidden"> 9</span>', "", "partly hidden"),
    ],
)
def test_marks_in_a_page(cell, style, state):
    html = page("a|b", f"2|{cell}", head=f"<style>{style}</style>")
    assert (f"row 2, column B: it is {state}" if state else "style rule") in refused(html, kind=MarkedCells)


@pytest.mark.parametrize("attribute", ["hidden", 'style="display:none"', "height=0", 'style="visibility:collapse"'])
def test_hidden_rows_and_columns_of_a_page(attribute):
    html = page("1|1.1", "2|2.1")
    assert shown(html.replace("<tr>", f"<tr {attribute}>", 1), marked="skip") == "2 2.1"
    columns = f"<table><col><col {attribute.replace('height', 'width')}>"
    assert shown(html.replace("<table>", columns), marked="skip") == "1 / 2"


def test_a_rule_for_print_or_for_other_elements_marks_nothing():
    style = "<style>.menu ul, a:hover, ::marker {display: none} @media print {.on {display: none}}</style>"
    assert shown(page("<td class=on>1", head=style)) == "1"


def _struck(row):
    return "|".join(f"<s>{cell}</s>" for cell in row.split("|"))


def _skipping(session, *rows):
    contents = contents_of(page(*rows).encode(), "table.html", session, marked="skip")
    return record(session, Import(contents), STAMP)


FUEL, DRAWS = "Set flow|Meter's reading|Standard's reading", "Run|Gas|t1|t2|t3"
NOTED = f"Remark|{FUEL}"


@pytest.mark.parametrize(
    ("session", "rows", "wanted"),
    [
        (fuel(), (FUEL, "10|5.1|5.0", _struck("50|9.9|9.0"), "|9.1|9.0"), "row 4, column A: this blank may stand"),
        (fuel(), (FUEL, "10|5.1|5.0", "<s>50.0</s>|9.1|9.0"), "row 3, column A: this cell cannot be skipped alone"),
        (fuel(), (NOTED, "a|10|5.1|5.0", "b|<s>10.5</s>|9.1|9.0", "c|50|9.2|9.0"), "row 3, column B: this cell cannot"),
        (fuel(), (NOTED, "a|10|5.1|5.0", "b|<s>10.5</s>|9.1|9.0"), "row 3, column B: this cell cannot"),
        (fuel(), (FUEL, "10|5.1|5.0", "<s>10.5</s>", "|9.1|9.0"), "row 4, column A: this blank may stand"),
        (fuel(), (FUEL, "10|5.1|5.0", _struck("50|9.9|9.0"), "Mean|9.9", "|9.1|9.0"), "row 5, column A: this blank"),
        (fuel(), (FUEL, _struck("L/h|mL|mL"), "10|5.1|5.0"), "row 2: this row cannot be skipped"),
        (fuel(), (FUEL, "10|<s>5.</s>1|5.0"), "row 2, column B: only a part of the number"),
        (bare(GAS), (DRAWS, "1|air|77.1|77.2|77.3", "2|<s>N2</s>|75.1|75.2|75.3"), "row 3, column B: this cell cannot"),
        (bare(GAS), (DRAWS, "1|air|77.1|<s>77.2</s>|77.3"), "Time 2 is missing"),
    ],
)
def test_skipping_never_shifts_a_reading(session, rows, wanted):
    with pytest.raises(CalbenchError) as caught:
        _skipping(session, *rows)
    assert wanted in caught.value.text("en")


def test_a_single_reading_can_be_skipped_whatever_it_looks_like():
    assert spelt(_skipping(fuel(), FUEL, "10|<s>5</s>|5.0", "|5|5.1"), "points") == "10 5.0 5 5.1"


def test_a_merged_number_outlives_its_hidden_first_row():
    rows = [["Flow point", *FUEL.split("|")], [1, 10, 5.1, 5], [2, 50, 9.9, 9], [None, 50, 9.1, 9]]
    book = opened(book_of(rows, merged=["A3:A4"]))
    book.active.row_dimensions[3].hidden = True
    after = record(fuel(), Import(contents_of(saved(book), "a.xlsx", fuel(), marked="skip")), STAMP)
    assert [spelt(after, "points", n) for n in (0, 1)] == ["10 5.1 5", "50 9.1 9"]


def test_a_heading_outlives_the_hidden_column_that_it_starts_in():
    book = opened(book_of([["air", None, "nitrogen", None], ["t", "t", "t", "t"], [1, 2, 3, 4]], merged=["C1:D1"]))
    book.active.column_dimensions["C"].hidden = True
    assert shown(saved(book), marked="skip") == "air _ _ nitrogen / t t _ t / 1 2 _ 4"


def test_a_remark_may_stand_beside_a_struck_row_and_a_correction_in_its_cell():
    rows = (f"{FUEL}|Remark", _struck("10|9.9|5.0") + "|bubble", "10|<s>5.9</s>5.1|5.0")
    assert spelt(_skipping(fuel(), *rows), "points") == "10 5.1 5.0"


def test_what_is_skipped_is_listed():
    skipped = sheets(BOOKS["ods"], "struck row", "skip")[-1]
    assert (say(skipped.place(), "en"), skipped.unread.en) == ("sheet “struck row”, row 3", "struck out")


def test_the_error_keeps_its_class():
    with pytest.raises(MarkedCells) as caught:
        sheets(page("<s>1</s>"))
    assert isinstance(pickle.loads(pickle.dumps(caught.value.within("file"))), MarkedCells)
