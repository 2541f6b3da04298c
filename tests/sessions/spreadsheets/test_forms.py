"""The specifications' record forms import as they are printed."""

import pickle

import pytest
from msgspec import structs

from core.base.i18n import say
from core.engine import evaluate
from core.record.standards import Standard
from sessions.examples import examples
from sessions.spreadsheets.preview import changes
from sessions.spreadsheets.recognition.contents import contents_of
from sessions.spreadsheets.recognition.layout import AmbiguousHeading
from sessions.spreadsheets.summary import understood
from tests.sessions.spreadsheets import printed
from tests.sessions.spreadsheets.printed import EITHER, workbook
from tests.sessions.spreadsheets.support import (
    ANNEX_I,
    CASES,
    EMISSION,
    GAS,
    PITOT,
    assert_results,
    bare,
    case,
    fuel,
    imported,
    refusal,
    spelt,
)

DRAWS = "1 air 77.34 77.36 77.28 1 nitrogen 75.89 75.86 75.97 2 air 77.19 77.30 77.43 2 nitrogen 75.97 75.77 75.82"


def without(session, *tables):
    return structs.replace(session, **dict.fromkeys(tables, ()))


def said(data, session, **options):
    contents = contents_of(data, "form.xlsx", session, **options)
    return "\n".join(say(line, "en") for line in understood(contents, imported(data, session, **options)))


def test_the_gas_form():
    session = imported(workbook(printed.GAS), bare(GAS))
    assert spelt(session, "draws") == DRAWS
    assert spelt(session, "job") == "R-7 2026-03-18 甲 实验室 示例（北京）公司"
    assert spelt(session, "instrument") == "相对密度计 A 0042"
    assert spelt(session, "environment") == "20.2 60.3 101.8854"
    assert spelt(session, "setup") == "300 150 20.1"
    assert (session.checks.appearance, session.checks.leak_tight) == (True, True)
    assert spelt(session, "standards") == "秒表 S-1 0~3600 s ±0.07 s C-1 2027-01-01"


def test_results_are_said_to_be_passed_over():
    line = next(line for line in said(workbook(printed.GAS), bare(GAS)).splitlines() if "computed results" in line)
    assert all(text in line for text in ("row 18 “d_w”", "row 20 “时间测量重复性”", "row 21 “相对密度测量误差”"))


@pytest.mark.parametrize(
    "title",
    ["校准数据", "三、数据处理", "(2) 数据", "检查结果|合格", "以下空白", "外观：|完好", "Readings", "备注：|无"],
)
def test_no_title_becomes_a_standard(title):
    form = printed.GAS.replace("1. 外观及气密性检查：符合要求\n2. 校准数据及其处理", title)
    assert [standard.name for standard in imported(workbook(form), bare(GAS)).standards] == ["秒表"]


def test_a_title_ends_the_standards_wherever_their_names_stand():
    form = f"证书编号|编号|名称\nC-1|S-1|秒表\n|符合|1. 外观检查\n{ANNEX_I.replace(',', '|')}"
    assert [standard.name for standard in imported(workbook(form), bare(GAS)).standards] == ["秒表"]


def test_a_forms_standards_only_add_to_the_sessions():
    own = (Standard("Stopwatch", "S-1", use="timer"), Standard("Barometer", "B-1"))
    form = workbook(printed.GAS.replace("/|/|/|/|/|/", "温度计|T-1"))
    session = imported(form, structs.replace(bare(GAS), standards=own))
    assert session.standards == (*own, Standard("温度计", "T-1"))
    assert imported(form, session) == session


def test_the_sessions_own_values_stand_unless_replaced():
    form, session = workbook(printed.GAS), bare(GAS, "[environment]\ntemperature_c = 21.5")
    assert spelt(imported(form, session), "environment") == "21.5 60.3 101.8854"
    assert "Room temperature: 21.5 °C, where A3 has 20.2 °C" in said(form, session)
    assert spelt(imported(form, session, "replace"), "environment") == "20.2 60.3 101.8854"


@pytest.mark.parametrize(
    ("top", "wanted"),
    [
        ("大气压|1013", "if it is in hPa, write 101.3"),
        ("环境温湿度：20.2 ℃ %RH", "one figure is needed for each"),
        ("外观及气密性检查|不合格", "which check failed"),
        ("温度|20\n温度|21", "twice, and differently"),
        ("地点||天气\n温度|℃", "“天气”"),
        ("型号|单价|数量", "“型号 单价 数量”"),
        ("设备|型号|出厂编号|有效日期", "“设备 型号 出厂编号 有效日期”"),
        ("证书编号：Z-1", "does not store"),
    ],
)
def test_what_is_doubtful_around_a_table_is_named_and_not_stored(top, wanted):
    form = workbook(f"{top}\n{ANNEX_I.replace(',', '|')}")
    assert without(imported(form, bare(GAS)), "draws", "log") == bare(GAS)
    assert wanted in said(form, bare(GAS))


def test_a_label_may_be_several_columns_wide_and_a_date_in_several_cells():
    form = workbook(f"委托单位||示例公司\n校准日期||2026|年|3|月|18|日\n{ANNEX_I.replace(',', '|')}")
    assert spelt(imported(form, bare(GAS)), "job") == "2026-03-18 示例公司"


def test_readings_below_the_end_of_a_table_are_refused():
    table = "flow,indicated,standard\n10,5.1,5\n温度,20\n10,5.2,5"
    assert "row 4: this looks like readings, but the table ended at row 3" in refusal(table, fuel())


def test_the_texts_around_a_table_are_limited():
    texts = "".join(",".join(f"x{row}y{n}" for n in range(100)) + "\n" for row in range(101))
    assert "over the limit of 10000 different texts" in refusal(texts + ANNEX_I, bare(GAS))


def test_a_remark_or_a_row_of_results_does_not_end_a_table():
    table = "Note,flow,indicated,standard,Remark\n重复性,10,5.1,5,温度：20\n,重复性,0.02\n,50,5.2,5"
    assert spelt(imported(table, fuel()), "points") == "10 5.1 5 50 5.2 5"


@pytest.mark.parametrize("name", sorted(path.stem for path in CASES.glob("fuel-meter-*.toml")))
def test_the_fuel_form(name):
    source = case(name)
    session = imported(workbook(printed.fuel(source)), without(source, "points"))

    def readings(of):
        kept = ("indicated", "standard", "meter_temperature_c", "standard_temperature_c")
        return [(p.flow_per_h, [str(getattr(run, key)) for run in p.runs for key in kept]) for p in of.points]

    assert readings(session) == readings(source)


def test_the_top_of_the_fuel_form():
    session = imported(workbook(printed.FUEL_TOP + "10|5.02|20|20|5.00\n校准员:|甲|核验员:|乙"), fuel())
    assert spelt(session, "job") == "R-7 2026-03-18 甲 示例公司 示例路 1 号"
    assert spelt(session, "instrument") == "油耗仪 示例厂 F-5 0042 (1~50) L/h 2020-05"
    assert spelt(session, "environment") == "19.2 56.6 105.336"
    assert spelt(session, "setup") == "L in-service 1175.7 柴油 0.00005 0.0009 1.0级"
    assert spelt(session, "checks") == "True True True"


def emission_case(method):
    return next(example for example in examples(EMISSION).values() if example.method == method)


def test_the_mass_form():
    source = emission_case("mass")
    session = imported(form := workbook(printed.mass(source)), bare(EMISSION))
    assert spelt(session, "balance_points") == spelt(source, "balance_points")
    assert spelt(session, "stability") == "2025-03-18 3.0145 2026-03-18 2.9984"
    assert (session.method, spelt(session, "setup")) == ("mass", "CH4 30 0.500 II")
    assert " ".join(map(str, session.repeatability.rates_kg_h)) == spelt(session, "repeatability") == "3.001 3.002"
    assert "already has method = flow" in refusal(form, bare(EMISSION, 'method = "flow"'))


def test_the_mass_forms_rates_give_way_to_balance_readings():
    form, readings = printed.mass(emission_case("mass")), "Elapsed|Balance\n0|9.00\n60|8.95"
    weighed = imported(workbook(readings), bare(EMISSION))
    for book, session in ((workbook(form, readings), bare(EMISSION)), (workbook(form), weighed)):
        assert imported(book, session, "replace").repeatability == weighed.repeatability
        assert "“流量测量值”" in next(line for line in said(book, session).splitlines() if "computed results" in line)


def test_the_emission_flow_form():
    source = emission_case("flow")
    session = imported(workbook(printed.emission_flow(source)), bare(EMISSION))
    for table in ("flow_points", "concentration_points"):
        assert spelt(session, table) == spelt(source, table)
    assert (session.method, spelt(session, "setup"), spelt(session, "job")) == ("flow", "CO2 40", "2026-03-18 实验室")


def test_a_form_does_not_give_way_where_that_would_change_its_readings():
    session = bare(
        EMISSION, 'method = "flow"\n[setup]\ngas = "CO2"\n[environment]\ntemperature_c = 20\npressure_kpa = 100'
    )
    assert "already has setup.gas" in refusal("标气种类,CH4\nFlow,Concentration (mg/m3)\n50,19635", session)


def test_the_velocity_form_asks_what_its_heading_means():
    source = case("pitot-tube-annex-c")
    form, session = workbook(printed.velocity(source.speeds[0])), without(source, "speeds")
    with pytest.raises(AmbiguousHeading) as caught:
        imported(form, session)
    error = pickle.loads(pickle.dumps(caught.value.within("form.xlsx")))
    assert (error.heading, list(error.choices)) == (EITHER, ["reference_pa", "reference_m_s"])
    assert f'--heading "{EITHER}=reference_pa"' in error.text("zh")
    assert_results(imported(form, session, meanings={EITHER: "reference_pa"}), "pitot-tube-annex-c")
    as_speeds = imported(form, bare(PITOT), meanings={EITHER: "reference_m_s"})
    assert as_speeds.speeds[0].positions[0].reference_m_s == source.speeds[0].positions[0].reference_pa


def test_a_form_for_each_speed_and_one_left_blank():
    speed = case("pitot-tube-annex-c").speeds[0]
    unread = tuple(structs.replace(at, tube_pa=(), reference_pa=()) for at in speed.positions)
    speeds = (speed, structs.replace(speed, nominal_m_s=15), structs.replace(speed, nominal_m_s=None, positions=unread))
    form = workbook(*map(printed.velocity, speeds, ("20.1", "20.4", "")))
    session = imported(form, bare(PITOT), meanings={EITHER: "reference_pa"})
    assert session.speeds == speeds[:2]
    assert (spelt(session, "environment"), spelt(session, "setup")) == ("50", "0.84 1.2")


def test_any_heading_can_be_given_a_meaning():
    table = ANNEX_I.replace("gas", "样品")
    assert spelt(imported(table, bare(GAS), meanings={"样品": "gas"}), "draws") == DRAWS
    assert "“gaz” is not the key of a column" in refusal(table, bare(GAS), meanings={"样品": "gaz"})
    assert "no table has the heading “样本”" in refusal(ANNEX_I, bare(GAS), meanings={"样本": "gas"})


def traverse(flow, turn, count):
    return [(f"{flow * 5 + turn / 10 + n / 100:.2f}", flow * 3000 + (n > 3) * turn) for n in range(count)]


@pytest.mark.parametrize(
    ("shape", "count", "size", "duct"),
    [
        ("round", 8, "500 mm|矩形管道尺寸|", "round 0.500 1.0"),
        ("rectangular", 16, "|矩形管道尺寸|400×600 mm", "rectangular 0.600 0.400 1.0"),
    ],
)
def test_the_duct_form_on_a_sheet_for_each_traverse(shape, count, size, duct):
    def sheet(turn):
        points = [(f"{flow * 3000} m³/h", traverse(flow, turn, count)) for flow in (1, 2, 3)]
        return printed.duct_flow(**{f"{shape}_points": points}, size=size)

    session = imported(workbook(*map(sheet, range(3))), bare(PITOT))
    assert spelt(session, "duct") == duct
    assert [flow.nominal_m3_h for flow in session.flows] == [3000, 6000, 9000]
    for n, flow in enumerate(session.flows, 1):
        read = [zip(t.velocity_m_s, t.point_standard_m3_h, strict=True) for t in flow.traverses]
        assert [[(str(v), q) for (v,), (q,) in points] for points in read] == [traverse(n, t, count) for t in range(3)]


def test_a_point_without_a_nominal_flow_does_not_take_its_neighbours():
    form = printed.duct_flow([("3000", traverse(1, 0, 8)), ("", traverse(2, 0, 8))])
    session = imported(workbook(form), bare(PITOT))
    assert [(flow.nominal_m3_h, len(flow.traverses)) for flow in session.flows] == [(3000, 1), (None, 1)]
    assert evaluate(session).missing


def test_both_ducts_filled_in_or_neither():
    form = printed.duct_flow([("", traverse(1, 0, 8))], [("", traverse(1, 0, 16))])
    assert "a session has one duct" in refusal(workbook(form), bare(PITOT))
    assert "no readings under this header" in refusal(workbook(printed.duct_flow()), bare(PITOT))


def previewed(table, session, mode):
    found = changes(contents_of(table.encode(), "t.csv", session), session, imported(table, session, mode))
    return [(c.label.en, say(c.value, "en"), c.unit, c.entry and c.entry.address, say(c.old, "en")) for c in found]


def test_the_preview_has_each_change_with_its_cell():
    session = imported("Load,Balance 1,Balance 2\n2,2.001,2.002", bare(EMISSION))
    assert previewed("温度,21\nLoad (g),Balance 1\n4000,4.001", session, "append") == [
        ("Room · Room temperature", "21", "°C", "B1", ""),
        ("Balance point 2 · Load", "4.000", "kg", "A3", ""),
        ("Balance point 2 · Balance 1", "4.001", "kg", "B3", ""),
    ]
    assert previewed("Load,Balance 1\n2,2.003", session, "replace") == [
        ("Balance point 1 · Balance 1", "2.003", "kg", "B2", "2.001"),
        ("Balance point 1 · Balance 2", "", "kg", None, "2.002"),
    ]
