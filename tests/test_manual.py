"""The manual's examples run, and its links and stated formats hold."""

import doctest
import hashlib
import json
import re
import tomllib
from datetime import UTC, date, datetime
from decimal import Decimal

import pytest

from sessions.storage.files import dumps
from tests.support import ROOT, approved, example

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def test_the_python_example(monkeypatch):
    monkeypatch.chdir(ROOT)
    outcome = doctest.testfile("docs/commands.md", module_relative=False, encoding="utf-8")
    assert (outcome.failed, outcome.attempted) == (0, 5)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\(([\w./-]+\.(?:md|svg|png))", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_seal_can_be_recomputed_from_its_description():
    def digest(data):
        def spelled(item):
            return {"decimal": f"{item:f}"} if isinstance(item, Decimal) else {"iso": item.isoformat()}

        text = json.dumps(data, sort_keys=True, ensure_ascii=False, separators=(",", ":"), default=spelled)
        return hashlib.sha256(text.encode()).hexdigest()

    tables = tomllib.loads(dumps(approved(example())).decode(), parse_float=Decimal)
    withheld = {name: tables.pop(name) for name in ("setup", "checks", "draws", "log")}
    withheld["certified"] = {"record": tables["certified"].pop("record")}
    assert tables["certified"].pop("sha256") == digest(tables)
    assert tables["signatures"][-1]["record_sha256"] == digest(withheld)


def test_so_can_that_of_format_1():
    def spelled(item):
        if isinstance(item, dict):
            return {key: spelled(value) for key, value in item.items()}
        if isinstance(item, list):
            return list(map(spelled, item))
        if isinstance(item, date):
            return (item.astimezone(UTC) if isinstance(item, datetime) else item).isoformat()
        return item if isinstance(item, str | bool) else f"{Decimal(item).normalize():f}"

    tables = tomllib.loads((ROOT / "tests/frozen/format-1/gas-density.toml").read_text("utf-8"), parse_float=Decimal)
    seal = tables["certified"].pop("sha256")
    text = json.dumps(spelled(tables), sort_keys=True, ensure_ascii=False, separators=(",", ":"))
    assert hashlib.sha256(text.encode()).hexdigest() == seal
