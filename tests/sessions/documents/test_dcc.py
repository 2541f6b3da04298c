import json
from importlib.resources import files

import pytest
from dcclib.validation.schematron import SchematronValidator
from dsi_unit import DsiUnit
from lxml import etree

from core import engine
from core.base.i18n import say
from core.engine import evaluate, new_session
from core.procedures.registry import TITLES, is_test
from core.review import revise
from core.workflow.answers import Stamp
from sessions.documents import export
from sessions.documents.dcc.units import d_si
from sessions.storage.files import load
from tests.core.own_procedures.support import measured, own
from tests.sessions.documents.samples import CASES, EXAMPLES, HOSTILE, NOW, approved, real
from tests.support import EXPECTED, SHARED, STAMP, example, walk

SCHEMA = SHARED / "dcc-schema" / "v3.3.0" / "dcc.xsd"
NAMES = {"d": "https://ptb.de/dcc", "si": "https://ptb.de/si"}
SESSIONS = {**{case.stem: load(case) for case in CASES}, **EXAMPLES}
SESSIONS = {name: session for name, session in SESSIONS.items() if not is_test(session.procedure)}


def revision():
    return approved(revise(approved(real()), Stamp(NOW, "Operator A"), "Wrong address"))


def texts(element, path):
    return element.xpath(f"{path}/text()", namespaces=NAMES)


@pytest.fixture(scope="module")
def schema():
    if not SCHEMA.is_file():
        pytest.skip(f"PTB's schema is not distributed with calbench, and is not at {SCHEMA}")
    return etree.XMLSchema(etree.parse(str(SCHEMA)))


@pytest.fixture
def dcc(exported):
    return lambda session, *langs: etree.fromstring(exported(session, "dcc", *langs))


@pytest.mark.parametrize("name", SESSIONS)
def test_it_is_valid(dcc, schema, name):
    assert schema.validate(dcc(SESSIONS[name], "zh", "en")), schema.error_log


def test_it_is_valid_when_empty_revised_or_oddly_named(dcc, schema):
    empty = [new_session(name, Stamp(NOW)) for name in TITLES if not is_test(name)]
    odd = [real(job__customer=text, instrument__serial=text, job__record_no=text) for text in HOSTILE]
    for session in (
        *empty,
        *odd,
        revision(),
        real(job__received=NOW.date(), job__date=NOW.date(), laboratory__designation="LAB-SOP 7"),
    ):
        assert schema.validate(dcc(session)), schema.error_log


@pytest.mark.parametrize("name", SESSIONS)
def test_it_carries_the_evaluations_values(dcc, name):
    root, evaluation = dcc(SESSIONS[name]), evaluate(SESSIONS[name])
    for item in evaluation.items:
        [result] = root.xpath("//d:result[@id=$key]/d:data/d:quantity", key=item.key, namespaces=NAMES)
        value = "si:real/si:value" if isinstance(item.value, float) else "d:noQuantity/d:content"
        assert texts(result, value) == [say(item.shown or item.outcome, "en")]
        assert "".join(texts(result, "si:real//si:valueExpandedMU")) == item.uncertainty
        assert texts(result, ".//d:conformity") == {None: [], True: ["pass"], False: ["fail"]}[item.passed]
    lists = root.xpath("//d:result/d:data/d:list", namespaces=NAMES)
    for found, table in zip(lists, [t for t in evaluation.tables if t.certificate and t.rows], strict=True):
        assert all(d_si(column.unit) for column in table.columns)
        words = " ".join(found.itertext()).split()
        assert {word for row in table.rows for cell in row[:2] for word in say(cell, "en").split()} <= set(words)
        if columns := texts(found, "d:quantity/*[self::si:realListXMLList]/si:valueXMLList"):
            assert set(columns) <= {
                " ".join(say(cell, "en") for cell in column) for column in zip(*table.rows, strict=True)
            }
        if table.columns[-1].heading.en == "Unit":
            assert all(d_si(unit) for _, _, unit in table.rows)


def test_the_error_of_annex_i_with_its_uncertainty_and_limits(dcc):
    expected = json.loads((CASES[0].parent / "expected.json").read_text(encoding="utf-8"))["gas-density-annex-i"]
    [error] = dcc(SESSIONS["gas-density-annex-i"]).xpath("//d:result[@id='error_pct']", namespaces=NAMES)
    figures = [f"{expected['error_pct']:.2f}", r"\percent", f"{expected['expanded_uncertainty_pct']:.2f}", "2", "0.95"]
    assert texts(error, "d:data/d:quantity/si:real//*[not(*)]") == figures
    assert texts(error, ".//d:metaData//si:value") == ["-2", "2"]


def test_a_column_carries_its_uncertainties(dcc):
    session = EXAMPLES["fuel-meter/1-volumetric"]
    rows = evaluate(session).tables[0].rows
    [errors] = dcc(session).xpath("//si:realListXMLList[.//si:expandedMUXMLList]", namespaces=NAMES)
    assert texts(errors, "si:valueXMLList") == [" ".join(row[2] for row in rows)]
    assert texts(errors, ".//si:valueExpandedMUXMLList") == [" ".join(row[4] for row in rows)]


@pytest.mark.parametrize(
    ("unit", "spelt"),
    [
        ("", r"\one"),
        ("kg/m³", r"\kilogram\metre\tothe{-3}"),
        ("m³/h", r"\metre\tothe{3}\hour\tothe{-1}"),
        ("/kPa", r"\kilo\pascal\tothe{-1}"),
        ("mL/h", r"\milli\litre\hour\tothe{-1}"),
        ("N·m", r"\newton\metre"),
        ("mV", r"\milli\volt"),
        ("furlong/h", None),
    ],
)
def test_units(unit, spelt):
    assert d_si(unit) == spelt
    assert spelt is None or DsiUnit(spelt).valid


def test_a_draft_is_marked_and_names_nobody(dcc):
    root = dcc(new_session("gas-density", Stamp(NOW), simulated=True))
    assert texts(root, "//d:statement/d:name/d:content")[:3] == ["SIMULATED", "DRAFT", "INCOMPLETE"]
    assert texts(root, "//d:customer/d:name/d:content") == texts(root, "//d:uniqueIdentifier") == ["not given"]
    assert texts(root, "//d:issueDate") == texts(root, "//d:mainSigner") == []


def test_an_approved_revision(dcc):
    session = revision()
    root = dcc(session, "zh", "en")
    assert texts(root, "//d:uniqueIdentifier") == ["C-2026-0042-R1"]
    assert texts(root, "//d:replacedUniqueIdentifier") == ["C-2026-0042"]
    assert texts(root, "//d:respPerson[d:mainSigner]/d:person/d:name/d:content") == ["Approver C"]
    assert session.certified.sha256 in texts(root, "//d:coreData//d:value")
    assert texts(root, "//d:usedLangCodeISO639_1") == ["zh", "en"]
    assert "DRAFT" not in texts(root, "//d:content")


def test_a_missing_date_is_declared_and_warned_of(saved, tmp_path):
    [warning] = export(saved(real(job__date=None)), "dcc", ("en",), tmp_path / "out.xml", now=NOW)
    assert warning.en in texts(etree.parse(str(tmp_path / "out.xml")), "//d:declaration/d:content")


def adjusted():
    first = walk(example())
    return walk(
        example(), session=engine.record(first, engine.adjustment(first, "repaired", "Seal", first.job.date), STAMP)
    )


@pytest.fixture(scope="module")
def schematrons():
    """PTB's rules as dcclib ships them, and its older, stricter copy. Neither uses the network."""
    return SchematronValidator.from_file(
        str(files("dcclib.validation") / "schema/dcc.sch")
    ), SchematronValidator.for_dcc()


@pytest.mark.parametrize("langs", [("en",), ("zh", "en")])
def test_it_passes_the_schematron(exported, schematrons, langs):
    others = (revision(), adjusted(), measured(own("balance")), new_session("fuel-meter", Stamp(NOW)))
    for session in (*(SESSIONS[name] for name in EXAMPLES if name in SESSIONS), *others):
        xml = exported(session, "dcc", *langs).decode()
        for result in (rules.validate_str(xml) for rules in schematrons):
            faults = [*result.failed_assertions, *(r for r in result.successful_reports if r.role != "information")]
            assert [fault.text for fault in faults] == []


def test_the_schematron_can_fail(exported, schematrons):
    xml = exported(real(), "dcc", "zh", "en").decode().replace('lang="zh"', 'lang="en"')
    assert not schematrons[0].validate_str(xml).is_valid


def test_readers_find_the_figures_by_ref_type(dcc):
    root = dcc(SESSIONS["gas-density-annex-i"])
    found = [
        texts(root, f"//d:list/d:quantity[@refType='basic_{kind}']//si:valueXMLList")
        for kind in ("measuredValue", "referenceValue", "measurementError")
    ]
    expected = EXPECTED["gas-density-annex-i"]
    measured_d, reference = sum(expected["dry_relative_density"]) / 2, expected["reference_relative_density"]
    assert found == [[f"{figure:.4f}"] for figure in (measured_d, reference, measured_d - reference)]
    assert texts(root, "//d:usedSoftware//d:content") == ["calbench"]


def test_as_found_is_a_measurement_result_of_its_own(dcc, schema):
    root = dcc(adjusted())
    assert schema.validate(root), schema.error_log
    assert texts(root, "//d:influenceCondition[@refType='basic_temperature']/d:status") == [
        "afterAdjustment",
        "beforeAdjustment",
    ]
    assert texts(root, "//d:result[@id='as_found_error_pct']/d:data/d:quantity/si:real/si:value") == ["-0.44"]


def test_each_point_carries_its_own_k(dcc, schema):
    root = dcc(measured(own("balance")))
    assert schema.validate(root), schema.error_log
    assert texts(root, "//si:coverageFactorXMLList") == ["2.20 2.16 2.09"]
    assert texts(root, "//si:coverageProbabilityXMLList") == ["0.9545"]
