"""Tables for a laboratory's own procedure, whose labels calbench cannot know, and readings taken up and down."""

import tomllib

import pytest

from core.own_procedures import OwnProcedure
from sessions.spreadsheets.workbook import empty_workbook
from tests.sessions.spreadsheets.printed import workbook
from tests.sessions.spreadsheets.support import EMISSION, GAS, bare, imported, opened, refusal, saved, spelt

TEXT = """\
format = 2
name = "gauge"
edition = 1
title = "Gauge"
specification = "Example"
[setup]
count = { label = "Count" }
[points]
label = { en = "Pressure", zh = "压力点" }
unit = "kPa"
at = [80, 160]
repeats = 2
passes = "up-down"
[point_values]
u = { label = { en = "Its U (k = 2)", zh = "其 U（k = 2）" }, unit = "Pa" }
[readings]
p1 = { label = { en = "Standard", zh = "标准值" }, unit = "kPa" }
p2 = { label = { en = "Gauge", zh = "示值" }, unit = "kPa" }
[results.error]
label = "Error"
unit = "kPa"
formula = "mean(p2 - p1)"
[uncertainty]
own = { label = "Standard", on = "p1", type = "normal", expanded = "u / 1000", k = 2 }
[[steps]]
kind = "form"
asks = ["count"]
title = "Set-up"
instruction = "Fill it in."
[[steps]]
kind = "readings"
asks = ["u"]
title = "Standard"
instruction = "Copy it."
[[steps]]
kind = "readings"
asks = ["p1", "p2"]
title = "Readings"
instruction = "Read both."
"""


def blank(text=TEXT):
    return OwnProcedure(tomllib.loads(text), text).blank


@pytest.mark.parametrize(
    "table",
    [
        "nominal,p2 1,p2 2,p2 3,p2 4\n80,81,82,83,84",
        "Pressure,Gauge\n80,81\n80,82\n80,83\n80,84",
        "Pressure,Gauge down 1,Gauge down 2,Gauge up 1,Gauge up 2\n80,82,84,81,83",
        "Pressure,Gauge (down),Gauge (up),Gauge ↓,Gauge ↑\n80,82,81,84,83",
        "压力点,降压示值/kPa,,升压示值/kPa\n,1,2,1,2\n80,82,84,81,83",
        "压力点,示值1,,示值2\n,下行程,上行程,下行程,上行程\n80,82,81,84,83",
        "Pressure,Down,,Up\n,Gauge,Gauge,Gauge,Gauge\n80,82,84,81,83",
        "Pressure,Direction,Gauge\n80,down,82\n,,84\n,up,81\n,,83",
        "压力点,次数,行程,示值\n80,1,降压,82\n,,升压,81\n,2,降压,84\n,,升压,83",
        "Pressure,Pass,Gauge 1,Gauge 2\n80,down,82,84\n80,up,81,83",
        "Down\nPressure,Gauge 1,Gauge 2\n80,82,84\nUp\nPressure,Gauge 1,Gauge 2\n80,81,83",
    ],
)
def test_each_reading_goes_to_its_direction(table):
    for data in (table, workbook(table.replace(",", "|"))):
        assert spelt(imported(data, blank()), "points") == "80 81 82 83 84"


def test_the_balances_passes_have_directions_too():
    table = "加载次数,加载值,方向,天平示值\n1,2,卸载,2.002\n2,2,加载,2.001"
    assert spelt(imported(table, bare(EMISSION)), "balance_points") == "2 2.001 2.002"


@pytest.mark.parametrize(
    ("heading", "value"), [("Its U (k = 2)", 30), ("Its U (k = 2) (kPa)", 0.03), ("其 U（k = 2）/Pa", 30)]
)
def test_a_label_may_hold_brackets_and_digits(heading, value):
    point = imported(f"nominal,{heading},p1,p2\n80,{value},80.1,81", blank()).points[0]
    assert (point.u, spelt(point, "p1"), spelt(point, "p2")) == (30, "80.1", "81")


def test_headings_that_differ_by_a_digit_can_be_given_two_keys():
    point = imported("nominal,T1,T2\n80,80.1,81", blank(), meanings={"T1": "p1", "T2": "p2"}).points[0]
    assert (spelt(point, "p1"), spelt(point, "p2")) == ("80.1", "81")


def test_rows_are_put_in_the_procedures_order():
    assert spelt(imported("Pressure,Gauge\n160,161\n80,81", blank()), "points") == "80 81 160 161"


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_its_empty_workbook_comes_back(lang):
    ones = [[1] * 4] * 2
    given = f"count = 1, u = [1, 1], p1 = {ones}, p2 = {ones}"
    text = f"{TEXT}[[examples]]\nanswers.error = [0, 0]\ngiven = {{ {given} }}"
    book = opened(empty_workbook(blank(text), "", lang))
    for column in range(2, 12):
        book.worksheets[-1].cell(3, column, column)
    assert spelt(imported(saved(book), blank(text)), "points") == "2 3 4 5 6 7 8 9 10 11"


@pytest.mark.parametrize(
    ("session", "table", "wanted"),
    [
        (blank(), "Pressure,Way,Gauge\n80,down,82", "Gauge 1 is missing"),
        (blank(), "Pressure,Way,Gauge\n80,up,81\n80,down,82\n80,back,83", "row 4, column B: “back” is neither"),
        (blank(), "Pressure,Gauge 2,Gauge down\n80,81,82", "“Gauge down” is a second column"),
        (blank(), "Set,p1,p2\n80,80,81", 'give --heading "HEADING=nominal"'),
        (
            blank(
                TEXT.replace("at = [80, 160]", 'count = "count"').replace(
                    'label = { en = "Pressure", zh = "压力点" }\nunit = "kPa"\n', ""
                )
            ),
            "p1 1,p2 1\n80,81",
            "enter it first",
        ),
        (bare(GAS), "Run,Air,,,Argon\n,t1,t2,t3,t1,t2,t3\n1,77,77,77,60,60,60", "“Argon t1” does not say which"),
        (bare("gas-sample"), "Run,Air,,,N2\n,t1,t2,t3,t1,t2,t3\n1,77,77,77,60,60,60", "it is of: air, sample"),
    ],
    ids=range(7),
)
def test_what_is_doubtful_is_refused(session, table, wanted):
    assert wanted in refusal(table, session)


def test_a_gas_sample():
    session = imported("采样点：门站\n次序,空气,燃气\n1,77.3,60.1\n,77.4,60.2\n,77.5,60.3", bare("gas-sample"))
    assert (session.sample.point, spelt(session, "draws")) == ("门站", "1 air 77.3 77.4 77.5 1 sample 60.1 60.2 60.3")
