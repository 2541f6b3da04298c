from decimal import Decimal

import pytest
from lxml import etree

from core.base.i18n import Msg
from core.record.tree import put
from sessions.documents import default_name, export
from sessions.documents.pdf.compiler import has_glyphs
from sessions.documents.pdf.lettering import Lettering
from tests.sessions.documents.reading import Printed, squeezed
from tests.sessions.documents.samples import HOSTILE, NOW, real


def named(text):
    return real(job__customer=text, instrument__serial=text, job__record_no=text)


@pytest.mark.parametrize("text", HOSTILE)
def test_it_stays_text(exported, text):
    for kind in ("record", "certificate"):
        printed = Printed(exported(named(text), kind))
        assert printed.lacks(f"Customer {text}", f"Serial number {text}") == []
        assert printed.on_every_page(f"No. {text}")
    root = etree.fromstring(exported(named(text), "dcc"))
    places = ("{*}customer/{*}name/{*}content", "{*}item//{*}value", "{*}uniqueIdentifier")
    assert [root.findtext(f".//{place}") for place in places] == [text] * 3
    assert not set(default_name(named(text), "record")) & set('/\\<>:"|?*')


def test_a_character_with_no_glyph_gets_a_stand_in_and_a_warning(saved, tmp_path):
    out = tmp_path / "out.pdf"
    [warning] = export(saved(named("甲\ue000乙😀\u202e丙")), "certificate", ("zh",), out, now=NOW)
    assert Printed(out.read_bytes()).on_every_page("甲[U+E000]乙[U+1F600][U+202E]丙")
    assert "[U+E000] [U+1F600] [U+202E]" in warning.en


def test_the_fonts_hold_the_ideographs_that_are_not_checked():
    assert has_glyphs("".join(map(chr, range(0x4E00, 0x9FA6))))


@pytest.mark.parametrize("kind", ["record", "certificate"])
def test_the_longest_text_stays_whole_and_inside_the_margins(exported, kind):
    serial, customer = "SN" + "0123456789" * 30, "示例燃气集团有限公司" * 100
    session = put(real(instrument__serial=serial, job__customer=customer), ("standards", 0, "certificate"), "X" * 90)
    printed = Printed(exported(session, kind))
    assert printed.lacks(serial, customer, "X" * 90) == []
    lines = [squeezed(line) for page in printed.reader.pages for line in page.extract_text().splitlines()]
    assert not any(serial[:110] in line or "X" * 90 in line for line in lines)


@pytest.mark.parametrize(
    ("words", "subscripts"),
    [
        ("d_w = (t̄_n / t̄_a)²;  d′_s", ["w", "n", "a", "s"]),
        ("(m_(i−1) − m_i) · Δp_L · u_r²", ["i−1", "i", "L", "r"]),
        (Msg("U_rel (setup.k_factor, head_lower_mm, min_m_s)", ""), ["rel"]),
    ],
)
def test_symbols_get_subscripts(words, subscripts):
    [version] = Lettering(real(), ("en",)).symbols(words)
    assert [text for style, text in version["runs"] if style == "sub"] == subscripts


def test_a_reason_quoted_in_a_deviation_gets_no_subscript(exported):
    session = put(real(), ("draws", 0, "times_s", 0), Decimal("79.00"))
    printed = Printed(exported(put(session, ("draws", 0, "accepted"), "valve V_2 sticks"), "record"))
    assert "valve V_2 sticks" in printed and "d_w" not in printed
