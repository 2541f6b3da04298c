import io
from decimal import Decimal

import pytest
from click.testing import CliRunner
from openpyxl import load_workbook

from core.base.errors import CalbenchError
from core.record.tree import put
from core.review import revise
from core.workflow.answers import Stamp
from sessions.documents import KINDS, default_name, export
from tests.sessions.documents.reading import Printed
from tests.sessions.documents.samples import NOW, approved, real
from tui.cli import cli


def run(*arguments):
    return CliRunner().invoke(cli, ["export", *map(str, arguments)], catch_exceptions=False)


def test_each_stage_and_kind_has_its_own_name():
    first = approved(real())
    second = revise(first, Stamp(NOW, "Operator A"), "Wrong address")
    names = [default_name(session, kind) for session in (real(), first, second, approved(second)) for kind in KINDS]
    assert len(set(names)) == len(names)
    assert names[4:8] == ["EX-001-record.pdf", "C-2026-0042-certificate.pdf", "C-2026-0042-dcc.xml", "EX-001.xlsx"]


def test_it_writes_beside_the_session_and_replaces_only_when_forced(saved):
    source = saved(real(job__record_no="../x"))
    out = source.with_name("x-draft-dcc.xml")
    assert run(source, "--as", "dcc").stdout == f"{out}\n"
    out.write_bytes(b"kept")
    refused = run(source, "--as", "dcc")
    assert (refused.exit_code, out.read_bytes()) == (2, b"kept") and "--force" in refused.stderr
    assert run(source, "--as", "dcc", "--force").exit_code == 0 and out.read_bytes().startswith(b"<?xml")


def test_it_never_replaces_the_session(saved, tmp_path):
    source = saved(real())
    before = source.read_bytes()
    (tmp_path / "folder").mkdir()
    result = run(source, "--as", "record", "-o", tmp_path / "folder" / ".." / source.name, "--force")
    assert (result.exit_code, source.read_bytes()) == (2, before) and "the session file itself" in result.stderr


def test_both_languages_into_a_folder(saved, tmp_path):
    (folder := tmp_path / "out").mkdir()
    assert run(saved(real()), "--as", "certificate", "--lang", "both", "-o", folder).exit_code == 0
    assert "校准证书 Calibration Certificate" in Printed((folder / "EX-001-draft-certificate.pdf").read_bytes())


def test_warnings_go_to_stderr(saved):
    result = run(saved(real(job__customer="\ue000")), "--as", "record")
    assert result.exit_code == 0 and "[U+E000]" in result.stderr and result.stdout.endswith(".pdf\n")


def test_a_missing_file_or_folder_is_named(saved, tmp_path):
    absent = tmp_path / "absent" / "x"
    for result in (run(absent, "--as", "dcc"), run(saved(real()), "--as", "dcc", "-o", absent)):
        assert (result.exit_code, result.stderr) == (2, f"calbench: {absent}: there is no such file or folder\n")


def test_an_unknown_kind(saved, tmp_path):
    with pytest.raises(CalbenchError, match="not a kind of document"):
        export(saved(real()), "docx", ("en",), tmp_path / "out", now=NOW)


def test_a_broken_seal_gives_a_marked_record_and_no_certificate(saved, tmp_path):
    source, out = saved(put(approved(real()), ("draws", 0, "times_s", 0), Decimal("77.35"))), tmp_path / "out"
    for kind in ("certificate", "dcc"):
        with pytest.raises(CalbenchError, match="the seal is broken"):
            export(source, kind, ("en",), out, now=NOW)
    assert not out.exists()
    assert "the seal is broken" in export(source, "record", ("en",), out, now=NOW)[0].en
    assert Printed(out.read_bytes()).on_every_page("FAILS VERIFICATION")


def test_the_workbook(exported):
    book = load_workbook(io.BytesIO(exported(real(), "xlsx")))
    assert "Example Co." in {cell for sheet in book for row in sheet.values for cell in row}
