"""The laboratory's signature on a certificate's PDF."""

import os
import shutil
import subprocess
import sys

import pytest
from cryptography import x509
from cryptography.hazmat.primitives.asymmetric import ec
from msgspec import structs

from core.base.errors import CalbenchError
from sessions.documents import ISSUED, Issuer, export, images, issue_all
from sessions.documents.pdf_signing import PASSPHRASE_VARIABLE, PdfSigning, forget_passphrase, keep_passphrase
from sessions.documents.signing_key import open_key
from sessions.laboratory.settings import update_settings
from sessions.storage.files import load
from sessions.storage.folders import settings_file
from tests.sessions.documents.marks import HOLDER, PASSPHRASE, jpeg, p12, png, rsa_key, svg
from tests.sessions.documents.reading import Printed
from tests.sessions.documents.samples import NOW, SIGNERS, approved, real
from tests.support import ROOT, SHARED, run_cli

JAR = "VERAPDF_JAR"


@pytest.fixture
def issuer(tmp_path):
    key = open_key(p12(tmp_path / "archive/lab.p12"), PASSPHRASE, NOW)
    keep_passphrase(PASSPHRASE)
    return Issuer(tmp_path / "archive", PdfSigning("lab.p12", key.sha256))


@pytest.fixture
def written(tmp_path, saved):
    def run(session, issuer, name="c.pdf", langs=("en",)):
        export(saved(session), "certificate", langs, tmp_path / name, replace=True, now=NOW, issuer=issuer)
        return tmp_path / name

    return run


def is_signed(path):
    return b"/ByteRange" in path.read_bytes()


def test_signing_only_appends_and_spares_drafts(written, issuer):
    plain = written(approved(real()), issuer.without_signing()).read_bytes()
    signed = written(approved(real()), issuer).read_bytes()
    assert signed.startswith(plain)
    reader = Printed(signed).reader
    assert reader.get_fields()["Laboratory"]["/FT"] == "/Sig"
    assert dict(reader.attachments) == dict(Printed(plain).reader.attachments)
    assert set(reader.attachments) == {"session.toml", "dcc.xml"}
    assert not is_signed(written(real(), issuer))


@pytest.mark.skipif(not shutil.which("pdfsig"), reason="poppler's pdfsig is not installed")
def test_pdfsig_accepts_it_until_a_byte_changes(written, issuer):
    def verdict():
        return subprocess.run(["pdfsig", "-nocert", path], capture_output=True, text=True, check=False).stdout

    path = written(approved(real()), issuer)
    assert all(text in verdict() for text in ("Signature is Valid", "Total document signed", "Example Laboratory"))
    path.write_bytes(path.read_bytes().replace(b"C-2026-0042", b"C-2026-0043", 1))
    assert "Digest Mismatch" in verdict()


@pytest.mark.skipif(JAR not in os.environ, reason=f"{JAR} does not name veraPDF's jar")
@pytest.mark.skipif(not (SHARED / "checkers/Vera.java").exists(), reason="the shared reference files are absent")
def test_verapdf_passes_it_with_each_kind_of_image(written, issuer):
    paths = []
    for image in map(images.Image, (png(), jpeg(3), svg()), ("png", "jpg", "svg")):
        images.keep(image, issuer.archive)
        session = approved(real(laboratory__logo_sha256=image.sha256))
        paths.append(written(session, issuer, f"{image.format}.pdf", ("zh", "en")))
    command = ["java", "-cp", os.environ[JAR], SHARED / "checkers/Vera.java", *paths]
    report = subprocess.run(command, capture_output=True, text=True, check=False)
    assert report.stdout.count("PASS") == 3, report.stdout + report.stderr


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (lambda: {"key": ec.generate_private_key(ec.SECP256R1())}, "not RSA.*PDF/A"),
        (lambda: {"key": rsa_key(1024)}, "1024 bits"),
        (lambda: {"end": (2026, 3, 19)}, "expired on 2026-03-19"),
        (lambda: {"start": (2026, 3, 21)}, "not valid until 2026-03-21"),
        (lambda: {"extension": x509.KeyUsage(False, False, True, *[False] * 6)}, "not meant for signing"),
    ],
)
def test_an_unfit_key_is_refused(tmp_path, options, cause):
    with pytest.raises(CalbenchError, match=cause):
        open_key(p12(tmp_path / "lab.p12", **options()), PASSPHRASE, NOW)


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda path: forget_passphrase(), "does not have its passphrase"),
        (lambda path: keep_passphrase("other"), "passphrase is wrong"),
        (lambda path: path.unlink(), "no such file"),
        (lambda path: path.write_text("-----BEGIN CERTIFICATE-----"), "not a PKCS#12 file"),
        (p12, "not the certificate that was set up"),
    ],
)
def test_a_failure_is_told_and_leaves_no_unsigned_certificate(tmp_path, saved, issuer, spoil, cause):
    spoil(issuer.archive / "lab.p12")
    paths, _, [failure] = issue_all([saved(approved(real()))], ISSUED, ("en",), tmp_path / "issued", NOW, issuer)
    assert cause in failure.en
    assert paths == list((tmp_path / "issued").iterdir())
    assert [path.name.rpartition("-")[2] for path in paths] == ["record.pdf"]


def test_a_certificate_near_its_end_still_signs_and_warns(tmp_path, saved, issuer):
    path = p12(tmp_path / "old.p12", end=(2026, 4, 10))
    assert open_key(path, PASSPHRASE, NOW).holder == HOLDER
    out, old = tmp_path / "c.pdf", Issuer(issuer.archive, PdfSigning(str(path)))
    [warning] = export(saved(approved(real())), "certificate", ("en",), out, now=NOW, issuer=old)
    assert "expires on 2026-04-10" in warning.en
    assert is_signed(out)


def test_the_command_signs_or_refuses_unless_told_not_to(tmp_path, saved, issuer, monkeypatch):
    def run(*more):
        return run_cli("export", str(source), "--as", "certificate", "--force", "-o", str(out), *more)

    source, out = saved(approved(real())), tmp_path / "c.pdf"
    update_settings(lambda settings: structs.replace(settings, pdf_signing=issuer.signing))
    forget_passphrase()
    assert (run().exit_code, out.exists()) == (2, False)
    assert (run("--unsigned").exit_code, is_signed(out)) == (0, False)
    monkeypatch.setenv(PASSPHRASE_VARIABLE, PASSPHRASE)
    assert (run().exit_code, is_signed(out)) == (0, True)
    settings_file().write_text("[")
    assert "--unsigned" in run().stderr
    assert run("--unsigned").exit_code == 0


@pytest.mark.parametrize("passphrase", [PASSPHRASE, "other"])
def test_approval_at_the_command_line_signs_or_says_why_not(saved, issuer, passphrase):
    update_settings(lambda settings: structs.replace(settings, pdf_signing=issuer.signing))
    keep_passphrase(passphrase)
    source = saved(real())
    for name, position in SIGNERS:
        result = run_cli("sign", str(source), "--by", name, "--title", position)
    assert (result.exit_code, bool(load(source).certified)) == (0, True)
    signed = [is_signed(path) for path in issuer.archive.glob("issued/*-certificate.pdf")]
    assert (signed, "passphrase is wrong" in result.stderr) == (
        ([], True) if passphrase == "other" else ([True], False)
    )


def test_pyhanko_is_not_imported_before_a_signature_is_made():
    code = (
        "import sys, tui.routes, tui.commands.export, sessions.documents.signing_key; print('pyhanko' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True).stdout == "False\n"
