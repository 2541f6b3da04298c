"""The manual's pressure gauge, in kPa, from the screens to every document. Nothing may turn it into per cent."""

import json
import re
import sys
from datetime import date
from decimal import Decimal
from math import hypot, sqrt
from types import ModuleType

import openpyxl
import pytest
from pypdf import PdfReader

from core import engine
from core.base.i18n import Msg
from core.procedures.registry import TITLES
from sessions.storage.files import dumps, loads
from tests.support import ROOT, STAMP, approved, changed, example, run_cli
from tests.tui.desk import Desk, operate

READINGS = """
[setup]
mpe_kpa = 10
standard_mpe_kpa = 0.5
[comparison]
standard_kpa = [400.0, 400.0, 400.0]
gauge_kpa = [407.8, 408.0, 408.2]
"""
U = 2 * hypot(0.4 / 1.69 / sqrt(3), 0.5 / sqrt(3))  # 0.64 kPa


@pytest.fixture
def gauge(monkeypatch):
    manual = (ROOT / "docs/architecture.md").read_text(encoding="utf-8")
    monkeypatch.setitem(TITLES, "pressure-gauge", Msg("Pressure gauge", "压力表"))
    for name, code in re.findall(r"```python\n# (\w+)\.py.*?\n(.*?)```", manual, re.DOTALL):
        module = ModuleType(f"core.procedures.pressure_gauge.{name}")
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(code, module.__dict__)
    heading = example()
    return changed(
        loads(f'format = 1\nprocedure = "pressure-gauge"\n{READINGS}'.encode()),
        job=heading.job,
        instrument=heading.instrument,
        laboratory=heading.laboratory,
        standards=heading.standards,
        environment__temperature_c=Decimal(20),
        environment__humidity_pct=Decimal(50),
        environment__pressure_kpa=Decimal(101),
    )


@pytest.fixture
def saved(gauge, tmp_path):
    path = tmp_path / "archive" / "gauge.toml"
    path.parent.mkdir()
    path.write_bytes(dumps(approved(gauge)))
    return path


def figures_in_per_cent(text):
    return set(re.findall(r"(8\.00|0\.64|0\.32|±10)\s*%", text))


def test_the_screens(gauge):
    desk = Desk().open(engine.new_session("pressure-gauge", STAMP))
    for key in operate(desk.shell, gauge):
        desk.press(key)
    screen = desk.screen()
    desk.shell.end()
    assert re.search(r"8\.00 kPa +0\.64 kPa +±10 kPa +pass", screen), screen


def test_text_and_json(saved):
    text = run_cli("evaluate", "--monte-carlo", saved).output
    assert all(words in text for words in ("U = 0.64 kPa (k = 2)", "u = 0.319 kPa", "] kPa; first order"))
    assert not figures_in_per_cent(text)
    data = json.loads(run_cli("evaluate", "--json", "--monte-carlo", saved).output)
    assert data["results"] == pytest.approx({"error_kpa": 8, "expanded_uncertainty_kpa": U})
    assert {*data["units"].values(), data["checks"][0]["unit"], data["monte_carlo"]["unit"]} == {"kPa"}
    standard = data["budget"][1]
    assert (standard["contribution_unit"], standard["contribution_pct"]) == ("kPa", None)
    assert standard["contribution"] == pytest.approx(0.5 / sqrt(3))


def test_list_and_history(gauge, saved):
    later = changed(gauge, job__date=date(2028, 3, 18), job__record_no="2", comparison__gauge_kpa__1=Decimal(411))
    saved.with_name("later.toml").write_bytes(dumps(later))
    data = json.loads(run_cli("history", gauge.instrument.serial, "--json").output)
    assert (data["unit"], data["drift_pct_per_year"]) == ("kPa", None)
    assert data["drift_per_year"] == pytest.approx(0.5, rel=0.01)
    assert [(row["error"], row["unit"], row["error_pct"]) for row in data["sessions"]] == [
        (8, "kPa", None),
        (9, "kPa", None),
    ]
    text = run_cli("history", gauge.instrument.serial).output
    assert "0.50 kPa a year" in text
    assert "%" not in text
    desk = Desk().press("a")
    desk.until(lambda: "8.00 kPa" in desk.press("down").screen())
    desk.shell.end()


@pytest.mark.parametrize("kind", ["record", "certificate"])
def test_the_pdfs(saved, tmp_path, kind):
    run_cli("export", saved, "--as", kind, "--lang", "en", "-o", tmp_path / "out.pdf")
    text = " ".join(" ".join(page.extract_text() for page in PdfReader(tmp_path / "out.pdf").pages).split())
    assert "8.00 kPa 0.64 kPa ±10 kPa" in text
    assert not figures_in_per_cent(text)


def test_the_dcc_and_the_workbook(saved, tmp_path):
    run_cli("export", saved, "--as", "dcc", "-o", tmp_path / "out.xml")
    xml = (tmp_path / "out.xml").read_text(encoding="utf-8")
    assert re.search(r"<si:value>8\.00</si:value>\s*<si:unit>\\kilo\\pascal<", xml)
    run_cli("export", saved, "--as", "xlsx", "--lang", "en", "-o", tmp_path / "out.xlsx")
    rows = [row for sheet in openpyxl.load_workbook(tmp_path / "out.xlsx") for row in sheet.values]
    assert any(row[0] == "Error" and "kPa" in row and "%" not in row for row in rows)
