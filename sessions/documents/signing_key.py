"""The laboratory's PKCS#12 key: opening it, judging it, and signing a PDF with it."""

import io
import warnings
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.documents.pdf_signing import PdfSigning, known_passphrase
from sessions.storage.disk import read_bytes
from sessions.storage.folders import typed_path

LEAST_BITS, MOST_BITS = 2048, 8192
_LARGEST_SIGNATURE = 32767  # bytes in a string: ISO 19005-3, 6.1.13
_SIGNATURE_OVERHEAD = 4096  # all but the certificates
_PFX_VERSION = b"\x02\x01\x03"  # RFC 7292, 4: the first member of the outer sequence

_NOT_PKCS12 = Msg("it is not a PKCS#12 file (.p12 or .pfx)", "不是 PKCS#12 文件（.p12 或 .pfx）")
_WRONG_PASSPHRASE = Msg("the passphrase is wrong, or the file is damaged", "口令错误，或文件已损坏")
_NO_PASSPHRASE = Msg(
    "this bench does not have its passphrase; give it in the settings, under “Signing of PDFs”",
    "本机尚无其口令，请在设置的“PDF 签名”中输入",
)
_NOT_RSA = Msg(
    "its key is not RSA, and any other kind would break PDF/A-3; ask for an RSA certificate",
    "其密钥不是 RSA，其他类型会使文件不符合 PDF/A-3；请申请 RSA 数字证书",
)
_SWAPPED = Msg(
    "it is not the certificate that was set up; if it was renewed, set it up again",
    "与设置时的数字证书不同；如已换发，请重新设置",
)


class SigningKey(NamedTuple):
    key: rsa.RSAPrivateKey
    certificate: x509.Certificate
    chain: list[x509.Certificate]

    @property
    def sha256(self) -> str:
        return self.certificate.fingerprint(hashes.SHA256()).hex()

    @property
    def holder(self) -> str:
        subject = self.certificate.subject
        names = subject.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
        return str(names[0].value) if names else subject.rfc4514_string()

    @property
    def room(self) -> int:
        """The bytes to leave for a signature."""
        return _SIGNATURE_OVERHEAD + sum(len(_der(each)) for each in (self.certificate, *self.chain))

    def sign(self, pdf: bytes) -> bytes:
        """Append an invisible signature, since a visible one brings a font that is not embedded. No server is asked."""
        with warnings.catch_warnings(action="ignore"):  # it names deprecated ciphers, which is nothing to an operator
            from pyhanko.keys import load_certs_from_pemder_data, load_private_key_from_pemder_data
            from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
            from pyhanko.pdf_utils.misc import PdfError
            from pyhanko.sign import signers
            from pyhanko.sign.general import SigningError
            from pyhanko_certvalidator.registry import SimpleCertificateStore

        plain = self.key.private_bytes(
            serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
        )
        own, *chain = (next(load_certs_from_pemder_data(_der(each))) for each in (self.certificate, *self.chain))
        key = load_private_key_from_pemder_data(plain, None)
        signer = signers.SimpleSigner(own, key, SimpleCertificateStore.from_certs(chain))  # type: ignore[no-untyped-call]
        about = signers.PdfSignatureMetadata(field_name="Laboratory", md_algorithm="sha256")
        signed = io.BytesIO()
        try:
            writer = IncrementalPdfFileWriter(io.BytesIO(pdf + b"\n"))  # an object starts a line: ISO 19005-3, 6.1.9
            signers.sign_pdf(writer, about, signer, bytes_reserved=2 * self.room, output=signed)  # in hexadecimal
        except (SigningError, PdfError, ValueError) as error:
            raise CalbenchError(Msg("signing failed: {e}", "签名失败：{e}", e=error)) from None
        return signed.getvalue()


def open_key(path: Path, passphrase: str | None, now: datetime) -> SigningKey:
    """A key that can sign a PDF/A-3 file at `now`. Any other is refused, with the cause."""
    data = read_bytes(path)
    try:
        found = _unlocked(data, passphrase)
        _check_certificate(found.certificate, now.astimezone())
        if found.room > _LARGEST_SIGNATURE:
            en, zh = "its chain of certificates is too long for PDF/A-3", "其证书链过长，不符合 PDF/A-3"
            raise CalbenchError(Msg(en, zh))
    except CalbenchError as error:
        raise error.within(str(path)) from None
    return found


def laboratory_key(signing: PdfSigning, archive: Path, now: datetime) -> SigningKey:
    """The key that was set up, opened with this bench's passphrase."""
    path = archive / typed_path(signing.file)
    found = open_key(path, known_passphrase(), now)
    if signing.sha256 not in ("", found.sha256):
        raise CalbenchError(_SWAPPED, str(path))
    return found


def _der(certificate: x509.Certificate) -> bytes:
    return certificate.public_bytes(serialization.Encoding.DER)


def _unlocked(data: bytes, passphrase: str | None) -> SigningKey:
    if not data.startswith(b"\x30") or _PFX_VERSION not in data[:9]:
        raise CalbenchError(_NOT_PKCS12)
    try:
        secret = passphrase.encode() if passphrase else None
        key, certificate, chain = pkcs12.load_key_and_certificates(data, secret)
    except UnsupportedAlgorithm:
        raise CalbenchError(_NOT_RSA) from None
    except ValueError:
        raise CalbenchError(_NO_PASSPHRASE if passphrase is None else _WRONG_PASSPHRASE) from None
    if key is None or certificate is None:
        raise CalbenchError(
            Msg("it must hold both a private key and its certificate", "文件须同时含有私钥及其数字证书")
        )
    if not isinstance(key, rsa.RSAPrivateKey):
        raise CalbenchError(_NOT_RSA)
    if not LEAST_BITS <= key.key_size <= MOST_BITS:
        en, zh = "its key has {n} bits; {a} to {b} are allowed", "其密钥为 {n} 位，须为 {a} 至 {b} 位"
        raise CalbenchError(Msg(en, zh, n=key.key_size, a=LEAST_BITS, b=MOST_BITS))
    return SigningKey(key, certificate, chain)


def _check_certificate(certificate: x509.Certificate, now: datetime) -> None:
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if now > end:
        raise CalbenchError(Msg("its certificate expired on {d}", "其数字证书已于 {d} 过期", d=end.date()))
    if now < start:
        raise CalbenchError(Msg("its certificate is not valid until {d}", "其数字证书自 {d} 起才生效", d=start.date()))
    for usage in (extension.value for extension in certificate.extensions):
        if isinstance(usage, x509.KeyUsage) and not (usage.digital_signature or usage.content_commitment):
            raise CalbenchError(Msg("its certificate is not meant for signing", "其数字证书的用途不含签名"))
