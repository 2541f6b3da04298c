import io
import json
import zipfile
from datetime import UTC, datetime

import openpyxl
import pytest
from click.testing import CliRunner

from core.base.errors import CalbenchError
from core.engine import evaluate, record
from core.record.tree import get, leaves
from core.workflow.answers import Stamp
from sessions.spreadsheets.importing import Import
from sessions.spreadsheets.recognition.contents import contents_of
from sessions.storage.files import load, loads
from tests import support
from tui.cli import cli

CASES = support.CASES
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
STAMP = Stamp(datetime(2026, 3, 18, 10, tzinfo=UTC))

GAS, EMISSION, PITOT = "gas-density", "emission-source", "pitot-tube"

ANNEX_I = """\
run,gas,t1,t2,t3
1,air,77.34,77.36,77.28
1,nitrogen,75.89,75.86,75.97
2,air,77.19,77.30,77.43
2,nitrogen,75.97,75.77,75.82
"""


def case(name):
    return load(CASES / f"{name}.toml")


def bare(procedure, more=""):
    return loads(f'format = 1\nprocedure = "{procedure}"\n{more}'.encode())


def fuel(unit="L"):
    return bare("fuel-meter", f'[setup]\nunit = "{unit}"')


def imported(table, session, mode="keep", name="table.csv", mark="", **options):
    data = table.encode() if isinstance(table, str) else table
    return record(session, Import(contents_of(data, name, session, mark, **options), mode), STAMP)


def refusal(table, session, **options):
    with pytest.raises(CalbenchError) as caught:
        imported(table, session, **options)
    return caught.value.text("en")


def spelt(session, *path):
    """The values under `path` with their decimal places, which comparing numbers would overlook."""
    return " ".join(str(value) for key, value in leaves(get(session, path)) if "source" not in str(key))


def assert_results(session, name):
    results = evaluate(session).results
    for key, wanted in EXPECTED[name].items():
        if isinstance(wanted, list) and isinstance(wanted[0], list):
            assert results[key] == [pytest.approx(row, rel=1e-5) for row in wanted], key
        else:
            assert results[key] == pytest.approx(wanted, rel=1e-5), key


def run(*arguments):
    return CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False)


def opened(data):
    return openpyxl.load_workbook(io.BytesIO(data))


def saved(book):
    book.save(data := io.BytesIO())
    return data.getvalue()


def book_of(rows, formats=(), merged=()):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for address, code in dict(formats).items():
        book.active[address].number_format = code
    for cells in merged:
        book.active.merge_cells(cells)
    return saved(book)


def patched(data, part, old, new):
    """A workbook with some bytes of one part replaced, as no library would write it."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as target:
        assert old in source.read(part)
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(old, new, 1) if name == part else source.read(name))
    return out.getvalue()
