"""Typed numbers and dates, with their units."""

from datetime import date
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.base.dates import add_months
from core.base.errors import CalbenchError
from core.base.parsing import parse_date, parse_number
from core.procedures.gas_density.model import DrawSet, Setup
from core.record.session import Environment
from core.record.tree import field_at


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("77.30", "s", "77.30"),
        ("７５．３", "s", "75.3"),
        ("75。3", "s", "75.3"),
        ("75,3", "s", "75.3"),
        ("75，30", "s", "75.30"),
        (" 75 . 3 ", "s", "75.3"),
        ("－２９", "Pa", "-29"),
        ("− 29", "Pa", "-29"),
        ("+.5", "", "0.5"),
        ("0,240", "", "0.240"),
        ("1 018.9", "", "1018.9"),
        ("1,234.5", "", "1234.5"),
        ("1.234,5", "", "1234.5"),
        ("0.966 90", "", "0.96690"),
        ("2.5e-5", "/°C", "0.000025"),
        ("1018.9 hPa", "kPa", "101.89"),
        ("101885pa", "kPa", "101.885"),
        ("760.0 mmHg", "kPa", "101.325"),
        ("20.2℃", "°C", "20.2"),
        ("20.2度", "°C", "20.2"),
        ("293.35 K", "°C", "20.20"),
        ("60.3 %", "%RH", "60.3"),
        ("24%", "mol/mol", "0.24"),
        ("9000 μmol/mol", "%", "0.9000"),
        ("2001.10 g", "kg", "2.00110"),
        ("1:17.34", "s", "77.34"),
        ("1：17。34", "s", "77.34"),
        ("1'17\"34", "s", "77.34"),
        ("1′17″30", "s", "77.30"),
        ("1分17秒34", "s", "77.34"),
        ("1分17.34秒", "s", "77.34"),
        ("1:00:00.12", "s", "3600.12"),
        ("77.34秒", "s", "77.34"),
        ("77.34 S", "s", "77.34"),
        ("1.2345 V", "mV", "1234.5"),
        ("12.5mv", "mV", "12.5"),
        ("250 uA", "mA", "0.250"),
        ("4.7 Kohm", "Ω", "4700"),
        ("100 mΩ", "Ω", "0.100"),
        ("10.000001 MHZ", "kHz", "10000.001"),
        ("20.1 Nm", "N·m", "20.1"),
        ("2.5 kN.m", "N·m", "2500"),
        ("12 µm", "mm", "0.012"),
        ("470 nF", "µF", "0.470"),
        ("1.5 mS", "µS", "1500"),
        ("5 mPa", "mPa", "5"),
        ("3 DB", "dB", "3"),
    ],
)
def test_numbers_as_people_type_them(typed, unit, value):
    assert f"{parse_number(typed, unit):f}" == value


@pytest.mark.parametrize(
    ("typed", "unit", "cause"),
    [
        ("1,234", "", "could mean 1.234 or 1234"),
        ("1:17:34", "s", "ambiguous"),
        ("1:75.2", "s", "end at 59"),
        ("75 3", "s", "not a number"),
        ("75.3.1", "s", "not a number"),
        ("10²", "", "not a number"),
        ("nan", "", "not a number"),
        ("1:17", "kPa", "not a number"),
        ("20 kg", "kPa", "cannot be converted"),
        ("7O.3", "s", "cannot be converted"),
        ("5 mPa", "MPa", "cannot be converted"),
        ("5 MV", "mV", "the case of a prefix matters"),
        ("5 mΩ", "MΩ", "the case of a prefix matters"),
        ("5 MSv/h", "mSv/h", "the case of a prefix matters"),
        ("5 MV", "V", "cannot be converted"),
        ("10 mhz", "Hz", "cannot be converted"),
        ("5 nm", "N·m", "cannot be converted"),
        ("5 Nm", "mm", "cannot be converted"),
        ("1e999", "", "out of any range"),
        ("", "", "needed"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(typed, unit, cause):
    with pytest.raises(CalbenchError, match=cause):
        parse_number(typed, unit)


@pytest.mark.parametrize(
    "typed",
    [
        "2026-03-18",
        "2026/3/18",
        "2026年3月18日",
        "２０２６.３.１８",
        "20260318",
        "18/03/2026",
        "3/18/2026",
        "18 Mar 2026",
    ],
)
def test_dates(typed):
    assert parse_date(typed) == date(2026, 3, 18)


@pytest.mark.parametrize(
    ("typed", "cause"),
    [("03/04/2026", "2026-03-04 or 2026-04-03"), ("2026-02-30", "not a date"), ("26/3/18", "not a date")],
)
def test_unclear_dates(typed, cause):
    with pytest.raises(CalbenchError, match=cause):
        parse_date(typed)


@pytest.mark.parametrize(
    ("node", "name", "typed", "slip"),
    [
        (Environment, "pressure_kpa", "1013", "in hPa, write 101.3"),
        (Environment, "pressure_kpa", "101325", "in Pa, write 101.325"),
        (Environment, "temperature_c", "202", "decimal point"),
        (Environment, "temperature_c", "293.2", "in K"),
        (Setup, "oxygen_fraction", "24", "in %, write 0.24"),
        (DrawSet, "times_s", "-77.3", "minus sign"),
        (DrawSet, "times_s", "0", "impossible"),
    ],
)
def test_an_impossible_value_names_the_likely_slip(node, name, typed, slip):
    with pytest.raises(CalbenchError, match=slip):
        field_at(node, (name,)).parse(typed)


@given(
    st.text() | st.text("0123456789.,:'\" eE+-。，％kPas分秒年月/", max_size=14),
    st.sampled_from(["", "s", "kPa", "°C", "%"]),
)
def test_any_text_gives_a_value_or_the_products_error(text, unit):
    for parse, kind in ((lambda: parse_number(text, unit), Decimal), (lambda: parse_date(text), date)):
        try:
            assert isinstance(parse(), kind)
        except CalbenchError as error:
            assert error.text("zh")


@given(st.decimals(-(10**6), 10**6, places=3))
def test_a_plain_number_keeps_its_digits(value):
    assert f"{parse_number(f'{value:f}'):f}" == f"{value:f}"


@pytest.mark.parametrize(
    ("start", "months", "end"),
    [((2026, 1, 31), 1, (2026, 2, 28)), ((2026, 11, 30), 1, (2026, 12, 30)), ((2024, 2, 29), 36, (2027, 2, 28))],
)
def test_months(start, months, end):
    assert add_months(date(*start), months) == date(*end)
