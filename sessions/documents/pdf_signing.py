"""The laboratory's digital signature on its PDFs: the setting, and where a bench keeps the passphrase."""

import os
from pathlib import Path
from typing import Annotated

from core.base.i18n import Msg
from core.record.fields import text, verbatim
from core.record.tree import Node
from sessions.storage.disk import failure, make_folder, read_bytes
from sessions.storage.folders import settings_file

PASSPHRASE_VARIABLE = "CALBENCH_PDF_PASSPHRASE"
_WHERE = Msg(
    "A .p12 or .pfx file with an RSA key. A relative path starts from the archive.",
    "含 RSA 密钥的 .p12 或 .pfx 文件。相对路径从档案目录算起。",
)


class PdfSigning(Node, frozen=True):
    file: Annotated[str, text("PKCS#12 file", "PKCS#12 文件", hint=_WHERE)] = ""
    sha256: Annotated[str, verbatim("Its certificate's fingerprint", "其数字证书的指纹")] = ""


def passphrase_file() -> Path:
    return settings_file().with_name("pdf-passphrase")


def known_passphrase() -> str | None:
    """From the environment, or else from this user's file. None if this bench was given none."""
    if PASSPHRASE_VARIABLE in os.environ:
        return os.environ[PASSPHRASE_VARIABLE]
    if not os.path.lexists(passphrase_file()):
        return None
    return read_bytes(passphrase_file()).decode("utf-8-sig", "replace").rstrip("\r\n")


def keep_passphrase(passphrase: str) -> None:
    """In a new file that only this user can read, from its first byte on."""
    path = passphrase_file()
    make_folder(path.parent)
    forget_passphrase()
    try:
        with open(path, "xb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            file.write(passphrase.encode())
    except OSError as error:
        raise failure(error, path) from None


def forget_passphrase() -> None:
    try:
        passphrase_file().unlink(missing_ok=True)
    except OSError as error:
        raise failure(error, passphrase_file()) from None
