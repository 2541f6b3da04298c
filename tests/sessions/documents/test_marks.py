"""The logo, the accreditation and the QR code."""

import base64
import hashlib
import shutil
import subprocess
from datetime import date

import pytest

from core.base.errors import CalbenchError
from core.record.seal import customers_copy, seal_is_whole
from core.review import revise
from sessions.documents import Issuer, export, images
from sessions.documents.pdf.trial import read_image
from sessions.storage.files import dumps, loads
from tests.sessions.documents.marks import jpeg, png, svg
from tests.sessions.documents.reading import Printed
from tests.sessions.documents.samples import NOW, approved, changed, real
from tests.support import STAMP

LOGO, MARK = png(width=6), png(width=4)


def sha256(data):
    return hashlib.sha256(data).hexdigest()


def marked(**values):
    return real(
        laboratory__logo_sha256=sha256(LOGO),
        laboratory__accreditation_sha256=sha256(MARK),
        laboratory__accreditation_no="L0042",
        **values,
    )


def widths(printed):
    """Of the images on the cover, which tell them apart."""
    objects = printed.reader.pages[0]["/Resources"].get("/XObject", {}).values()
    return sorted(each["/Width"] for each in objects if each["/Subtype"] == "/Image")


@pytest.fixture
def folder(tmp_path):
    """The images, as another bench left them in the archive."""
    (folder := tmp_path / "archive/marks").mkdir(parents=True)
    for data in (LOGO, MARK):
        (folder / f"{sha256(data)}.png").write_bytes(data)
    return folder


@pytest.fixture
def printing(tmp_path, saved, folder):
    def run(session):
        out, issuer = tmp_path / "c.pdf", Issuer(folder.parent)
        warnings = export(saved(session), "certificate", ("en",), out, replace=True, now=NOW, issuer=issuer)
        return out.read_bytes(), [warning.en for warning in warnings]

    return run


def test_a_new_logo_changes_no_reprint(printing, folder):
    session = approved(marked())
    first, _ = printing(session)
    assert widths(Printed(first)) == [4, 6]
    assert "Accreditation No. L0042" in Printed(first)
    images.keep(images.Image(png(width=9), "png"), folder.parent)
    assert printing(session)[0] == first
    assert not seal_is_whole(changed(session, laboratory__logo_sha256=sha256(png(width=9))))
    assert seal_is_whole(loads(dumps(session)))


@pytest.mark.parametrize(
    "session",
    [
        marked,
        lambda: changed(marked(), simulated=True),
        lambda: approved(marked(laboratory__accredited_for=("pitot-tube",))),
    ],
)
def test_a_draft_a_demo_and_work_out_of_scope_claim_no_accreditation(printing, session):
    printed = Printed(printing(session())[0])
    assert widths(printed) == [6]
    assert "L0042" not in printed


@pytest.mark.parametrize("cause", ["missing", "altered"])
def test_no_other_image_is_printed_for_a_lost_one(printing, folder, cause):
    logo = folder / f"{sha256(LOGO)}.png"
    logo.unlink() if cause == "missing" else logo.write_bytes(png(width=9))
    with pytest.raises(CalbenchError, match=cause):
        printing(approved(marked()))
    for session, left in ((marked(), []), (customers_copy(approved(marked())), [4])):
        pdf, warnings = printing(session)
        assert widths(Printed(pdf)) == left
        assert "This print lacks the laboratory's logo" in Printed(pdf)
        assert cause in " ".join(warnings)


def test_a_full_cover_in_both_languages_stays_one_page(exported, folder):
    details = {"instrument__range": "0~1", "instrument__asset_no": "A-1", "job__received": date(2026, 1, 1)}
    long = {"laboratory__name": "计量" * 15, "laboratory__contact": "010-0000", "job__customer_address": "开发区" * 20}
    revised = revise(approved(changed(marked(), **details, **long)), STAMP, "The serial number was wrong")
    shutil.copytree(folder, folder.parents[1] / "marks")  # beside the session
    assert "010-0000" in Printed(exported(approved(revised), "certificate", "zh", "en")).pages[0]


def test_a_digest_is_never_taken_for_a_path(folder):
    with pytest.raises(CalbenchError, match="not a SHA-256 digest"):
        images.find("../logo", folder.parent)


def embedding(data):
    return svg(f'<image width="9" height="9" href="data:image/png;base64,{base64.b64encode(data).decode()}"/>')


@pytest.mark.parametrize(
    ("data", "name"), [(png(), "png"), (jpeg(), "jpg"), (jpeg(3), "jpg"), (svg(), "svg"), (embedding(png()), "svg")]
)
def test_an_image_is_known_by_its_content(tmp_path, data, name):
    (tmp_path / "logo.gif").write_bytes(data)
    assert read_image(tmp_path / "logo.gif") == (data, name)


BAD = {
    "not a PNG, JPEG or SVG": [b"", b"GIF89a", b"<html/>"],
    "damaged": [png()[:12], png()[:50], jpeg()[:-2], jpeg()[:30], svg()[:-3], embedding(b"<svg/>")],
    "larger than 1 MB": [png() + bytes(2**20)],
    "4001 × 3 pixels": [png(width=4001), embedding(png(width=4001))],
    "CMYK": [jpeg(4)],
    "outlines": [svg("<text>Lab</text>")],
    "outside itself": [svg('<image xlink:href="other.png"/>'), svg('<image href="#a"/>'), svg('<use href="b.svg#a"/>')],
    "a script": [svg("<script/>"), b'<!DOCTYPE svg [<!ENTITY a "b">]>' + svg("&a;")],
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_image_is_refused_with_its_cause(tmp_path, cause):
    for data in BAD[cause]:
        (tmp_path / "logo").write_bytes(data)
        with pytest.raises(CalbenchError, match=f"logo: .*{cause}"):
            read_image(tmp_path / "logo")


@pytest.mark.parametrize("number", ["C-2026-0042", "校字第 2026-42 号"])
def test_the_qr_code_gives_the_number_and_the_seal(printing, number):
    zxing = pytest.importorskip("zxingcpp", reason="zxing-cpp, which reads the code, is not installed")
    if not shutil.which("pdftoppm"):
        pytest.skip("poppler's pdftoppm is not installed")

    def scanned(session):
        command = ["pdftoppm", "-gray", "-r", "150", "-l", "1", "-"]
        page = subprocess.run(command, input=printing(session)[0], capture_output=True, check=True).stdout
        _, size, _, pixels = page.split(b"\n", 3)
        width, height = map(int, size.split())
        return [code.text for code in zxing.read_barcodes(memoryview(pixels).cast("B", (height, width)))]

    session = approved(marked(), number)
    assert scanned(session) == [f"{number}\nSHA-256 {session.certified.sha256}"]
    assert scanned(marked()) == []
