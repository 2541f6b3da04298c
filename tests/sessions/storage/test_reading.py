"""Session and settings files as editors leave them."""

import re
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core import engine
from core.base.errors import CalbenchError
from sessions.laboratory.settings import load_settings
from sessions.storage.files import dumps, load, loads
from sessions.storage.folders import settings_file
from tests.support import EXPECTED, HOSTILE, assert_results, case, case_text, changed, edited, example, run_cli, walk

GAS = "gas-density-annex-i"


@pytest.mark.parametrize("newline", ["\n", "\r\n"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "gbk", "gb18030"])
def test_encodings(encoding, newline):
    assert loads(case_text(GAS).replace("\n", newline).encode(encoding)) == case(GAS)


def test_a_rare_character_survives_gb18030():
    assert loads(edited(GAS, "示例公司", "王䶮").encode("gb18030")).job.customer == "王䶮"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("300.0", "300"),
        ("20.2", '"20.2"'),
        ("101.8854", '"1018.854 hPa"'),
        ("77.34", '"1:17.34"'),
        ("2026-03-18", '"2026年3月18日"'),
        ("2026-03-18", "2026-03-18T09:00:00"),
        ('"0042"', "0042"),
        ('"EX-001"', "EX-001  # as on the form"),
        ("[environment]", "[Environment]"),
        ("temperature_c", "Temperature_C"),
        ('"gas-density"', '"Gas-Density"'),
        ('"nitrogen"', '"Nitrogen"'),
        ('"air"', '"空气"'),
        ("format = 1", 'FORMAT = "1"'),
        ("run = 1", "run = 1.0"),
        ("run = 1", "run\xa0=\u30001"),
        ("leak_tight = true", 'leak_tight = "是"'),
    ],
)
def test_other_spellings_give_the_same_session(old, new):
    assert loads(edited(GAS, old, new).encode()) == case(GAS)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (edited(GAS, '"EX-001"', "“EX-001”"), r"line 6: Chinese or full-width punctuation \(“\)"),
        (edited(GAS, "77.34, ", "77.34，"), r"line 31: Chinese or full-width punctuation \(，\)"),
        (
            edited(GAS, "humidity_pct", "humidty_pct"),
            "environment.humidty_pct: unknown key; did you mean “humidity_pct”",
        ),
        (edited(GAS, "20.2", "nan"), "environment.temperature_c: “nan” is not a finite"),
        (edited(GAS, "20.2", "-inf"), "environment.temperature_c: .* not a finite"),
        (edited(GAS, "20.2", "true"), "environment.temperature_c: one number"),
        (edited(GAS, "20.2", "20,2"), "line 15: .*put it in quotes"),
        (edited(GAS, "77.36", "0"), r"draws\[1\].times_s\[2\]: 0 s is impossible"),
        (edited(GAS, "77.36, ", ""), r"draws\[1\].times_s: 2 readings, where 3"),
        (edited(GAS, "77.36", "77.36, 77.35"), r"draws\[1\].times_s: 4 readings, where 3"),
        (edited(GAS, "run = 1\n", ""), r"draws\[1\].run: Run is missing"),
        (edited(GAS, "[setup]", "[setup]\nOxygen_Fraction = 0.24"), "given twice"),
        (edited(GAS, "format = 1", "format = 3\nnew_key = 1"), "format 3 is newer"),
        (edited(GAS, "gas-density", "gas"), "procedure: “gas” is not a procedure"),
        (edited(GAS, "示例公司", "\\u001b[31m"), "job.customer: .*control character"),
        (case_text(GAS)[:-9], "cut off"),
        ("", "empty"),
        ("# only a comment\n", "empty"),
        ("a = " + "[" * 5000, "nested"),
        ("a" + ".a" * 5000 + " = 1", "nested"),
        ("format = " + "9" * 5000, "too many digits"),
        ("a = [" + "1,\n" * 400_000 + "]", "over 800000"),
        ("format = 1\na = 1." + "1" * 8_000_000, "line 2: it is longer than"),
        ("#" + "x" * 9_000_000, "larger than"),
    ],
    ids=lambda value: value[:30] if len(value) < 90 else "",
)
def test_a_bad_file_gets_its_name_the_place_and_the_cause_and_is_left_alone(tmp_path, text, said):
    path = tmp_path / "bad.toml"
    path.write_bytes(text.encode())
    result = run_cli("evaluate", path)
    assert (result.exit_code, result.stdout) == (2, "")
    assert re.search(f"bad.toml: .*{said}", result.stderr), result.stderr
    assert path.read_bytes() == text.encode()


@pytest.mark.parametrize(
    "data",
    [
        edited(GAS, "示例公司", "20 °C", "燃气相对密度计", "x").encode("cp1252"),
        case_text(GAS).encode() + b"# \xb0\xa1\n",
    ],
)
def test_bytes_that_only_pass_for_gbk_are_refused(data):
    with pytest.raises(CalbenchError, match="save it as UTF-8"):
        loads(data)


def test_a_saved_file_cut_anywhere_is_refused():
    data = dumps(walk(example()))
    for end in range(0, len(data) - 2, 97):
        with pytest.raises(CalbenchError):
            loads(data[:end])


@pytest.mark.parametrize("name", EXPECTED)
def test_writing_and_reading_back_changes_nothing(name):
    again = loads(dumps(case(name)))
    assert again == case(name)
    assert_results(engine.evaluate(again).results, EXPECTED[name])


def test_the_file_is_readable_and_keeps_decimal_places():
    text = dumps(changed(example(), job__customer="示例公司", setup__head_lower_mm=Decimal(300))).decode()
    assert {'customer = "示例公司"', "times_s = [77.19, 77.30, 77.43]", "head_lower_mm = 300", "[[draws]]"} <= set(
        text.splitlines()
    )


@pytest.mark.parametrize("text", [*HOSTILE, 'two\nlines "quoted" \\', "serial = 1"])
def test_any_text_comes_back_as_it_was(text):
    assert loads(dumps(changed(example(), instrument__serial=text))).instrument.serial == text


@given(st.sampled_from([name for name in EXPECTED if "laser" not in name]), st.data())
def test_a_mangled_file_gives_a_result_or_the_products_error(name, data):
    parts = re.compile(r"\[[\d., ]+\]|(?<=[ \[])[\d.]+(?=[,\] \n])|^\w+ = .*$", re.MULTILINE)
    text = case_text(name)
    values = st.sampled_from(
        ["0", "-1", "1e-12", "1e9", "1e30", '""', '"x"', "[]", "[[]]", "{}", "true", "2026-01-01", "12:00:00", "0.01"]
    )
    for _ in range(data.draw(st.integers(1, 3))):
        places = [match.span() for match in parts.finditer(text)]
        start, end = data.draw(st.sampled_from(places))
        text = text[:start] + data.draw(values | st.just("") | st.text(max_size=3)) + text[end:]
    try:
        session = loads(text.encode())
    except CalbenchError as error:
        assert error.text("zh")
    else:
        assert engine.evaluate(session).verdict
        assert engine.steps(session).steps


@given(st.binary(max_size=200))
def test_random_bytes_are_refused(data):
    with pytest.raises(CalbenchError):
        loads(data)


def test_a_folder_or_an_absent_file_is_named(tmp_path):
    for path, cause in ((tmp_path, "folder|denied"), (tmp_path / "none.toml", "no such file")):
        with pytest.raises(CalbenchError, match=cause):
            load(path)


def test_settings_are_read_as_leniently():
    settings_file().parent.mkdir(parents=True)
    text = 'Format = 1\r\nlanguage = "ZH"\r\n[[standards]]\r\n'
    text += 'name = "秒表"\r\nnumber = 007\r\nvalid_until = "2027/1/5"\r\n'
    settings_file().write_bytes(text.encode("gbk"))
    settings = load_settings()
    assert (settings.language, settings.standards[0].name, settings.standards[0].number) == ("zh", "秒表", "007")
    settings_file().write_text('format = 1\nlanguge = "zh"\n')
    assert "settings.toml: languge: unknown key; did you mean “language”" in run_cli("list").stderr


@pytest.mark.parametrize(
    "written", ["2024_017", "0x1F", "0o17", "0b11", "1e5", "1E+05", "+12", "-0", "1.50", "1_0.5", "inf", "0.0000001"]
)
@pytest.mark.parametrize(
    "line",
    [
        "instrument.{k} = {v}",
        "instrument = {{ {k} = {v} }}",
        "instrument.'{k}' = {v} # x",
        "instrument = {{\n {k}={v},\n}}",
    ],
)
@pytest.mark.parametrize("key", ["serial", "range"])
def test_text_that_looks_like_a_number_stays_as_written(key, line, written):
    session = loads(f'format = 2\nprocedure = "gas-density"\n{line.format(k=key, v=written)}\n'.encode())
    assert getattr(session.instrument, key) == written


def test_an_oddly_spelt_number_is_still_a_number():
    room = "environment = { temperature_c = +20, humidity_pct = 0x32, pressure_kpa = 1_01.30 }"
    found = loads(f'format = 2\nprocedure = "gas-density"\n{room}\n'.encode()).environment
    assert [str(value) for value in (found.temperature_c, found.humidity_pct, found.pressure_kpa)] == [
        "20",
        "50",
        "101.30",
    ]
