"""Setting up the logo, the accreditation and the signing of PDFs, and what approval then writes."""

import hashlib
import os

from core.record.laboratory import Laboratory
from sessions.documents.pdf_signing import forget_passphrase, passphrase_file
from sessions.storage.files import dumps
from tests.sessions.documents.marks import PASSPHRASE, p12, png
from tests.sessions.documents.samples import approved, real
from tests.support import STAMP
from tui.pages.laboratory import marks
from tui.pages.review.export import write_issued_files


def test_a_new_session_takes_the_chosen_marks(desk, tmp_path):
    bench, logo = desk.shell.bench, tmp_path / "logo.png"
    bench.share()
    marks.choices(desk.shell)[0].run()
    logo.write_bytes(b"GIF89a")
    assert desk.press("enter", f'"{logo}"', "enter").shows("not a PNG")
    logo.write_bytes(png())
    assert desk.press("enter").shows("PNG, 1 kB")
    desk.press("down", "down", "enter", "L0042", "enter", "enter", *("n", "enter") * 4)
    store, session = bench.start("gas-density", STAMP)
    with store:
        digest = hashlib.sha256(png()).hexdigest()
        assert session.laboratory == Laboratory(
            logo_sha256=digest, accreditation_no="L0042", accredited_for=("gas-density",)
        )
    desk.press("down", "enter", "y")
    assert bench.settings.laboratory.logo_sha256 == ""
    assert (bench.home / f"marks/{digest}.png").read_bytes() == png()


def test_signing_is_set_up_fails_aloud_and_is_tried_again(desk, tmp_path):
    bench = desk.shell.bench
    bench.share()
    key = p12(bench.home / "lab.p12")
    marks.choices(desk.shell)[1].run()
    assert desk.press("n", str(key), "enter", "wrong", "enter").shows("passphrase is wrong")
    assert bench.settings.pdf_signing is None
    assert "tulip" not in desk.press(PASSPHRASE).screen()
    assert desk.press("enter").shows("valid until 2120-01-01")
    assert bench.settings.pdf_signing.file == "lab.p12"
    holding = [path for path in tmp_path.rglob("*") if path.is_file() and b"tulip" in path.read_bytes()]
    assert holding == [passphrase_file()]
    assert os.name == "nt" or passphrase_file().stat().st_mode & 0o777 == 0o600

    forget_passphrase()
    (source := bench.home / "approved.toml").write_bytes(dumps(approved(real())))
    certificate = bench.home / "issued/C-2026-0042-certificate.pdf"
    write_issued_files(desk.shell, [source])
    assert desk.shows("could not be signed")
    assert not certificate.exists()
    desk.press("p", PASSPHRASE, "enter")
    desk.shell.go.saved_session(source)
    assert desk.press("w").shows("Written")
    assert b"/ByteRange" in certificate.read_bytes()
