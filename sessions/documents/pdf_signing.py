"""The laboratory's digital signature on its PDFs."""

from typing import Annotated

from core.record.fields import text
from core.record.tree import Node


class PdfSigning(Node, frozen=True):
    file: Annotated[str, text("PKCS#12 file", "PKCS#12 文件")] = ""
