"""Tables as laboratories lay them out."""

import io
import zipfile
from datetime import date, time

import pytest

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
    spelt,
)

DRAWS = "1 air 77.34 77.36 77.28 1 nitrogen 75.89 75.86 75.97 2 air 77.19 77.30 77.43 2 nitrogen 75.97 75.77 75.82"
_SETS = [line.split(",") for line in ANNEX_I.splitlines()[1:]]
_BODY = ANNEX_I.partition("\n")[2]

GAS_TABLES = {
    "short headings": ANNEX_I,
    "labels": "Run,Gas,Time 1 (s),Time 2 (s),Time 3 (s)\n" + _BODY,
    "keys": "run,gas,times_s[1],times_s_2,TIMES_S 3\n" + _BODY,
    "one heading thrice": "run,gas,times_s,times_s,times_s\n" + _BODY,
    "chinese": "次序,气体,排出时间1 (s),排出时间２（秒）,t3/s\n"
    + _BODY.replace("air", "空气").replace("nitrogen", "N₂"),
    "counted": "次序,气体,第1次,第2次,第3次\n" + _BODY,
    "two rows": "次序,气体,排出时间/s,,\n,,1,2,3\n" + _BODY,
    "row of units": "run,gas,t1,t2,t3\n-,/,s,s,(s)\n" + _BODY,
    "semicolons": "sep=;\n" + ANNEX_I.replace(",", ";").replace(".", ","),
    "tabs and titles": "Record 12, page 1\n\n" + ANNEX_I.replace(",", "\t").replace("\n", "\n\t\t\n") + "Operator:\t\n",
    "quoted commas": "run,gas,t1,t2,t3\n"
    + "".join(f'{r},{g},"{a}","{b}" , "{c}"\n'.replace(".", ",") for r, g, a, b, c in _SETS),
    "any order, with extras": "No.,t3,Mean time,gas,t1,Remark,run,t2\n"
    + "".join(f"{n},{c},76,{g},{a},max,{r},{b}\n" for n, (r, g, a, b, c) in enumerate(_SETS)),
    "stopwatch": ANNEX_I.replace("77.34", "1:17.34").replace("75.89", "75.89 s"),
    "run blank below": ANNEX_I.replace("1,nitrogen", ",nitrogen").replace("2,nitrogen", ",nitrogen"),
    "long": "gas,run,time\n" + "".join(f"{g},{r},{t}\n" for r, g, *times in _SETS for t in times),
    "long and sparse": "run,gas,time\n" + "".join(f"{r},{g},{a}\n,,{b}\n,,{c}\n,Mean,76\n" for r, g, a, b, c in _SETS),
    "a header on each page": ANNEX_I.replace("2,air", "run,gas,t1,t2,t3\n2,air"),
    "gases side by side": "Run,Air 1,Air 2,Air 3,Nitrogen 1,Nitrogen 2,Nitrogen 3\n"
    "1,77.34,77.36,77.28,75.89,75.86,75.97\n2,77.19,77.30,77.43,75.97,75.77,75.82\n",
    "annex G": """\
城镇燃气相对密度计校准记录
次序,润湿干空气替代品,,,润湿氮气,,
,排出时间,平均时间,重复性,排出时间,平均时间,重复性
1,77.34,77.33,0.10%,75.89,75.91,0.14%
,77.36,,,75.86,,
,77.28,,,75.97,,
2,77.19,77.31,0.31%,75.97,75.85,0.26%
,77.30,,,75.77,,
,77.43,,,75.82,,
校准员：,,,核验员：
""",
}


@pytest.mark.parametrize("name", GAS_TABLES)
def test_draws(name):
    session = imported(GAS_TABLES[name], bare(GAS))
    assert spelt(session, "draws") == DRAWS
    assert {draws.sources for draws in session.draws} == {("import",) * 3}


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gbk"])
def test_encodings(encoding):
    assert spelt(imported(GAS_TABLES["annex G"].replace("\n", "\r\n").encode(encoding), bare(GAS)), "draws") == DRAWS


@pytest.mark.parametrize(
    "table",
    [
        "run,gas,time\n1,air,70\n,,75\n,,71\n1,air,72\n,,72\n,,73",
        "run,gas,draw,time\n1,air,1,70\n1,air,2,75\n1,air,3,71\n1,air,1,72\n1,air,2,72\n1,air,3,73",
        "set,run,gas,time\n1,1,air,70\n1,1,air,75\n1,1,air,71\n2,1,air,72\n2,1,air,72\n2,1,air,73",
    ],
)
def test_a_repeated_set_stays_apart(table):
    assert spelt(imported(table, bare(GAS)), "draws") == "1 air 70 75 71 1 air 72 72 73"


# A heading row in English, the same in Chinese, the rows, the table, and its values in file order.
TABLES = [
    (
        "Set flow (L/h),Meter's reading (mL),Liquid at the meter (°C),Standard's reading,Error (%),True value",
        "校准流量,测量值/mL,油耗仪出口处油温,标准器示值,示值误差,标准值",
        "10,5023,24.7,5.002,0.4,5\n,5020,24.6,5.000,0.4,5\n50,5018,24.6,4.999,0.4,5",
        "points",
        "10 5.023 5.002 24.7 5.020 5.000 24.6 50 5.018 4.999 24.6",
    ),
    (
        "Flow point (L/h),Run,indicated,standard,Duration (min)",
        "流量点(L/h),测量次数,油耗仪示值,标准器示值,测量时间(分钟)",
        "10,2,5.02,5.00,30\n10,1,5.03,5.01,30",
        "points",
        "10 5.03 5.01 1800 5.02 5.00 1800",
    ),
    (
        "Load (g),Reading 1,Reading 2",
        "加载值(克),天平示值1/kg,天平示值2/kg",
        "2000,2.0011,2.0009\n4000,4.0016,4.0007",
        "balance_points",
        "2.000 2.0011 2.0009 4.000 4.0016 4.0007",
    ),
    (
        "Pass,No.,Load,Balance",
        "校准次数,加载次数,加载值,天平示值",
        "1,1,2,2.0011\n,2,4,4.0016\n2,1,4,4.0007\n,2,2,2.0009",
        "balance_points",
        "2 2.0011 2.0009 4 4.0016 4.0007",
    ),
    (
        "No.,Standard (s),Indicated (s)",
        "序号,标准计时器,装置计时器",
        "1,60.000,60.006\n2,60.001,60.005\nAverage,60.0005,60.0055\nMax,60.001,60.006",
        "timer",
        "60.000 60.001 60.006 60.005",
    ),
    (
        "Point,Standard flow,,Indicated flow (mL/min),\n,1,2,1,2",
        "校准点,气体标准流量,,被校质量流量控制器示值(mL/min),\n,1,2,1,2",
        "1,5.494,5.511,5532,5535\n2,50.02,50.03,49590,49570",
        "flow_points",
        "5.494 5.511 5.532 5.535 50.02 50.03 49.590 49.570",
    ),
    (
        "Point,Repeat,Analyser (ppm),Facility (%)",
        "校准点,气体浓度(µmol/mol),,标准装置示值\n,测量次数,标准值,",
        "1,1,8988,0.8962\n,2,9000,0.8948\n2,1,9017,0.8958",
        "concentration_points",
        "0.8988 0.9000 0.8962 0.8948 0.9017 0.8958",
    ),
    ("Elapsed,Balance", "经过时间,天平示值", "0,18.00\n59.88,17.95", "repeatability", "0 59.88 18.00 17.95"),
    (
        "No.,flow_l_min,concentration_pct",
        "序号,活塞式流量计示值 (L/min),气体分析仪数据 (%)",
        "1,50.23,19.99\n2,50.11,19.98",
        "repeatability",
        "50.23 50.11 19.99 19.98",
    ),
    (
        "Date,Emission (g/h)",
        "测量时间,排放量测量值(g/h)",
        "2026/1/18,3014.5\n2026年2月18日,2998.4",
        "stability",
        "2026-01-18 3.0145 2026-02-18 2.9984",
    ),
    (
        "Nominal speed:,5\nPosition,Pitch (°),Yaw (°),Tube (Pa),,Reference (Pa),\n,,,1,2,1,2",
        "标准值（m/s）,5,温度（℃）,33\n校准位置,俯仰角（°）,偏航角（°）,被校皮托管值（Pa）,,标准皮托管值（Pa）,\n,,,1,2,1,2",
        "1,-45,-45,5.22,5.18,14.31,14.26\n2,0,0,21.58,21.52,14.27,14.22",
        "speeds",
        "5 -45 -45 5.22 5.18 14.31 14.26 0 0 21.58 21.52 14.27 14.22",
    ),
    (
        "Speed (m/s),Pitch,Yaw,Repeat,Tube,Reference (m/s)",
        "校准流速,俯仰角,偏航角,测量次数,被校皮托管值,标准风速",
        "5,0,0,1,21.5,5.01\n5,0,0,2,21.6,5.02\n5,0,0,1,21.7,5.03\n10,0,0,1,86.0,9.99",
        "speeds",
        "5 0 0 21.5 21.6 5.01 5.02 0 0 21.7 5.03 10 0 0 86.0 9.99",
    ),
    (
        "Nominal flow,Standard flow,Point,v1,v2",
        "校准流量,标准流量值（m3/h）,校准位置,流速1（m/s）,流速2（m/s）",
        "3000,3010,1,4.9,5.0\n,,2,5.1,5.2\n9000,9020,1,15,16\n3000,3010,1,4.8,4.7\n3000,3010,2,5.3,5.4",
        "flows",
        "3000 3010 4.9 5.0 5.1 5.2 3010 4.8 4.7 5.3 5.4 9000 9020 15 16",
    ),
    (
        "Nominal flow,Point,Velocity,Standard flow",
        "校准流量,校准位置,流速（m/s）,标准流量值（m3/h）",
        "3000,1,4.9,3010\n,2,5.1,3012\n,3,5.2,3012\n,1,4.8,3008\n,2,5.3,3009",
        "flows",
        "3000 4.9 5.1 5.2 3010 3012 3012 4.8 5.3 3008 3009",
    ),
    (
        "Nominal flow,Traverse,Point,v1,v2,Standard flow",
        "校准流量,轮次,校准位置,流速1,流速2,标准流量值",
        "3000,1,1,4.9,5.0,3010\n,,2,5.1,5.2,3012",
        "flows",
        "3000 4.9 5.0 5.1 5.2 3010 3012",
    ),
]


@pytest.mark.parametrize("lang", [0, 1], ids=["en", "zh"])
@pytest.mark.parametrize("table", TABLES, ids=[table[3] for table in TABLES])
def test_the_other_tables(table, lang):
    *headers, rows, name, wanted = table
    session = fuel() if name == "points" else bare(PITOT if name in ("speeds", "flows") else EMISSION)
    assert spelt(imported(f"{headers[lang]}\n{rows}", session), name) == wanted


def test_tables_below_one_another():
    table = "Load,Balance 1\n2,2.001\n\nTimer\nStandard,Indicated\n60.0,60.1\n"
    session = imported(table, bare(EMISSION))
    assert (spelt(session, "balance_points"), spelt(session, "timer")) == ("2 2.001", "60.0 60.1")


def test_one_form_for_each_speed():
    form = "标准值（m/s）,{}\n俯仰角,偏航角,被校皮托管值1,标准风速1\n0,0,{},5\n"
    assert spelt(imported(form.format(5, 21) + form.format(10, 86), bare(PITOT)), "speeds") == "5 0 0 21 5 10 0 0 86 5"


def test_the_files_name_tells_tables_apart():
    assert spelt(imported("Standard,Indicated\n60,61", bare(EMISSION), name="timer.csv"), "timer") == "60 61"


def test_a_mass_concentration_is_converted_for_the_sessions_gas():
    setup = '[setup]\ngas = "CO2"\nflow_reference_temperature_c = 0\nflow_reference_pressure_kpa = 101.325'
    session = imported("Flow,Concentration (mg/m3)\n50,19635", bare(EMISSION, f'method = "flow"\n{setup}'))
    assert float(session.repeatability.concentration_pct[0]) == pytest.approx(1, rel=1e-4)  # 44.0095 g in 22.414 L


@pytest.mark.parametrize(
    ("other", "mark", "wanted"), [("5,02", "", "5.023"), ("5.02", "", "5023"), ("5", ",", "5.023")]
)
def test_the_decimal_mark_comes_from_the_other_numbers(other, mark, wanted):
    session = imported(f"flow;indicated;standard\n10;5,023;{other}", fuel(), mark=mark)
    assert spelt(session, "points", 0, "runs", 0, "indicated") == wanted


def test_excels_times_and_formats():
    rows = [["run", "gas", "t1", "t2", "t3"], [1, "air", time(0, 1, 17, 340000), 77.3, 77.284]]
    book = book_of(rows, {"C2": "mm:ss.00", "D2": '0.00" s"', "E2": "0.0"})
    assert spelt(imported(book, bare(GAS)), "draws") == "1 air 77.34 77.30 77.284"


def test_excels_dates_and_percentages():
    book = book_of([["日期", "流量", "浓度 (%)"], [date(2026, 1, 18), 0.1 + 0.2, 0.009]], {"C2": "0.00%"})
    assert spelt(imported(book, bare(EMISSION)), "stability") == "2026-01-18 0.3 0.90"
    mac = patched(book, "xl/workbook.xml", b"<workbookPr", b'<workbookPr date1904="1"')
    assert spelt(imported(mac, bare(EMISSION)), "stability", 0, "date") == "2030-01-19"  # 1462 days on


def test_merged_cells_hold_for_each_of_their_rows():
    rows = [["flow", "indicated", "standard", "Liquid at the meter"], [10, 5.1, 5, 24.7], [None, 5.2, 5]]
    session = imported(book_of(rows, merged=["A2:A3", "D2:D3"]), fuel())
    assert spelt(session, "points") == "10 5.1 5 24.7 5.2 5 24.7"


def test_a_merged_header():
    rows = [["次序", "气体", "排出时间"], [None, None, 1, 2, 3], [1, "空气", 77, 78, 79], [None, "氮气", 74, 75, 76]]
    book = book_of(rows, merged=["A1:A2", "B1:B2", "C1:E1", "A3:A4"])
    assert spelt(imported(book, bare(GAS)), "draws") == "1 air 77 78 79 1 nitrogen 74 75 76"


def test_shared_strings_as_excel_writes_them():
    book = book_of([["A", "B"], [60, 61]])
    for n, letter in enumerate("AB"):
        inline = f't="inlineStr"><is><t>{letter}</t></is>'
        book = patched(book, "xl/worksheets/sheet1.xml", inline.encode(), f't="s"><v>{n}</v>'.encode())
    link = b'<Relationship Id="s" Type="relationships/sharedStrings" Target="sharedStrings.xml"/></Relationships>'
    data = io.BytesIO(patched(book, "xl/_rels/workbook.xml.rels", b"</Relationships>", link))
    strings = "<si><r><t>标准</t></r><r><t>计时器</t></r><rPh><t>x</t></rPh></si><si><t>装置计时器</t></si>"
    with zipfile.ZipFile(data, "a") as archive:
        archive.writestr("xl/sharedStrings.xml", f'<sst xmlns="urn:sheet">{strings}</sst>')
    assert spelt(imported(data.getvalue(), bare(EMISSION)), "timer") == "60 61"


def test_a_formula_gives_its_saved_value():
    book = book_of([["Standard (s)", "Indicated (s)", "Error"], [60, "=A2+0.5", "=B2-A2"]])
    book = patched(book, "xl/worksheets/sheet1.xml", b"A2+0.5</f><v>", b"A2+0.5</f><v>60.5")
    book = patched(book, "xl/workbook.xml", b' fullCalcOnLoad="1"', b"")  # as once a program has calculated it
    assert spelt(imported(book, bare(EMISSION)), "timer") == "60 60.5"
