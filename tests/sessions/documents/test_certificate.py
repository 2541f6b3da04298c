from datetime import date
from decimal import Decimal

import pytest
from msgspec import structs

from core.base.i18n import say
from core.engine import evaluate
from core.record.tree import put
from core.review import revise, sign, verify
from core.workflow.answers import Stamp
from sessions.storage.files import dumps, load, loads
from tests.sessions.documents.reading import Printed, row_text
from tests.sessions.documents.samples import CASES, EXAMPLES, NOW, approved, changed, real
from tests.support import example

DETAILS = {
    "job__place": "Room 12",
    "job__received": date(2026, 3, 16),
    "job__remarks": "One of five, drawn at random",
    "laboratory__designation": "LAB-SOP 7",
}
TYPED = (
    *("Example Laboratory", "2 Example Road"),  # b
    "Room 12",  # c
    *("Example Co.", "1 Example Road"),  # e
    *("Example instrument", "Example Instruments", "EX-1", "0042"),  # f
    *("2026-03-18", "2026-03-16", "One of five, drawn at random"),  # g; pitot tube g and h
    "LAB-SOP 7",  # h
    *("G-01", "CERT-G-01", "2099-12-31"),  # i
    *("20.2 °C", "60.3 %RH"),  # j
    "-0.44 % 0.62 % ±2 %",  # k, from annex I
    "Approver C Technical manager 2026-03-20",  # m
    *("Checker B Engineer 2026-03-20", "Operator A Technician 2026-03-20"),  # n
)
WORDED = {
    "zh": (
        *("校准证书", "《城镇燃气相对密度计校准规范》", "在校准当日均在有效期内", "对校准规范无偏离"),
        *("校准结果仅对被校对象有效", "未经实验室书面批准，不得部分复制本证书", "判定规则：简单接受", "仅供参考"),
        *("12 个月（2027-03-18 前）", "k = 2"),
    ),
    "en": (
        *("Calibration Certificate", "Town Gas Relative Density Meters", "all valid on the date", "No deviations"),
        *("apply only to the item", "not be reproduced in part", "rule: simple acceptance", "for reference only"),
        *("12 months (by 2027-03-18)", "k = 2"),
    ),
}


@pytest.mark.parametrize("langs", [("zh",), ("en",), ("zh", "en")], ids="+".join)
def test_every_item_of_clause_8(exported, langs):
    session = approved(real(**DETAILS))
    printed = Printed(exported(session, "certificate", *langs))
    assert printed.lacks(*TYPED, session.certified.sha256) == []
    for lang, wording in WORDED.items():
        assert (printed.lacks(*wording) == []) if lang in langs else wording[0] not in printed
    assert printed.on_every_page("C-2026-0042")
    count = len(printed.pages)
    for n, page in enumerate(printed.pages, 1):
        assert (f"第{n}页共{count}页" if langs[0] == "zh" else f"Page{n}of{count}") in page
    assert "DRAFT" not in printed and "草稿" not in printed


@pytest.mark.parametrize("case", CASES, ids=lambda path: path.stem)
def test_figures_are_the_evaluations(exported, case):
    evaluation, printed = evaluate(load(case)), Printed(exported(case, "certificate"))
    assert printed.lacks(*(row_text((i.label, i.with_unit), "en") for i in evaluation.items if i.shown)) == []
    assert printed.lacks(*(f"{i.shown}{i.unit}{i.uncertainty}" for i in evaluation.items if i.uncertainty)) == []
    for table in evaluation.tables:
        if table.certificate:
            assert printed.lacks(*(row_text(row, "en") for row in table.rows)) == []
    assert printed.lacks(*(say(plot.title, "en") for plot in evaluation.plots)) == []


def test_each_speed_has_one_page_with_its_plot(exported):
    printed = Printed(exported(real("pitot-tube/both-parts"), "certificate", "zh", "en"))
    for speed in ("5.0", "15.0", "28.0"):
        [page] = [page for page in printed.pages if f"Coefficientsat{speed}m/s" in page]
        assert f"againstangleat{speed}m/s" in page and page.count("Residual") == 2
    assert "36 months" in printed  # clause 9


def test_it_is_pdf_a_with_the_session_and_dcc_attached(exported, tmp_path):
    source = tmp_path / "记录.toml"
    text = dumps(approved(real(job__customer="示例燃气公司"))).decode()
    source.write_bytes(text.replace("\n", "\r\n").encode("gbk"))
    reader = Printed(exported(source, "certificate")).reader
    attached = {name: content for name, [content] in reader.attachments.items()}
    assert (attached["dcc.xml"], verify(loads(attached["session.toml"])).faults) == (exported(source, "dcc"), [])
    assert (reader.xmp_metadata.pdfaid_part, reader.xmp_metadata.pdfaid_conformance) == ("3", "B")


def test_a_draft_is_marked_until_the_third_signature(exported):
    session = sign(sign(real(), Stamp(NOW, "Operator A")), Stamp(NOW, "Checker B"))
    printed = Printed(exported(session, "certificate", "zh", "en"))
    assert printed.on_every_page("DRAFT") and printed.on_every_page("草稿")
    assert "Checker B" in printed and "Date of issue" not in printed


def test_signatures_that_no_longer_hold_are_not_printed(exported):
    session = changed(sign(real(), Stamp(NOW, "Operator A")), job__customer="Another Co.")
    assert "Operator A" not in Printed(exported(session, "certificate"))


def test_a_simulated_one_is_marked(exported):
    assert Printed(exported(EXAMPLES["fuel-meter/1-volumetric"], "certificate")).on_every_page("SIMULATED")


def test_an_incomplete_one_says_what_is_missing(exported):
    printed = Printed(exported(real(setup__head_lower_mm=None), "certificate"))
    assert printed.on_every_page("INCOMPLETE")
    assert "Head at the lower mark" in printed


def test_a_revision_names_what_it_replaces(exported):
    first = approved(real())
    printed = Printed(exported(approved(revise(first, Stamp(NOW, "Operator A"), "Wrong address")), "certificate"))
    assert printed.on_every_page("C-2026-0042-R1")
    assert printed.lacks("replaces certificate C-2026-0042.", "Wrong address", first.certified.sha256) == []


def test_deviations_and_the_guard_band_are_stated(exported):
    session = real(environment__temperature_c=Decimal("23.5"), laboratory__decision_rule="guard-band")
    printed = Printed(exported(put(session, ("standards", 0, "valid_until"), date(2026, 3, 17)), "certificate"))
    assert printed.lacks("23.5 °C; the specification asks for 18~22", "expired on 2026-03-17", "guard band") == []
    assert "No deviations" not in printed and "all valid" not in printed


def test_a_standard_without_its_own_words_is_printed_by_its_figures(exported):
    gas, barometer = (structs.replace(standard, accuracy="") for standard in example().standards)
    session = real(standards=(gas, structs.replace(barometer, mpe_pct=Decimal("0.04"))))
    assert not Printed(exported(session, "certificate")).lacks("U(rel) = 1 % (k = 3)", "±0.04 %")
