"""What a certificate needs from the laboratory, besides its session file."""

from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.documents.pdf_signing import PdfSigning

WARN_DAYS = 30
UNSIGNED = Msg("the certificate could not be signed, so it was not written", "证书未能签名，因此未生成")


class Issuer(NamedTuple):
    archive: Path | None = None  # it holds the images, and a key's relative path starts there
    signing: PdfSigning | None = None

    @property
    def signs(self) -> bool:
        return bool(self.signing and self.signing.file)

    def without_signing(self) -> "Issuer":
        return Issuer(self.archive)

    def signed(self, pdf: bytes, now: datetime) -> tuple[bytes, list[Msg]]:
        """The PDF with the laboratory's signature, if it has one, and any warning."""
        if not (self.signing and self.signs):
            return pdf, []
        from sessions.documents.signing_key import laboratory_key

        try:
            key = laboratory_key(self.signing, self.archive or Path(), now)
            pdf = key.sign(pdf)
        except CalbenchError as error:
            raise error.within(UNSIGNED) from None
        end = key.certificate.not_valid_after_utc
        en, zh = "The certificate that signs the PDFs expires on {d}.", "用于 PDF 签名的数字证书将于 {d} 过期。"
        return pdf, [Msg(en, zh, d=end.date())] if (end - now.astimezone()).days < WARN_DAYS else []
