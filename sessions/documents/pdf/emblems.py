"""What the cover has besides words: the logo, the accreditation mark and the QR code."""

import io
from pathlib import Path
from typing import Any

import segno

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.procedures.registry import is_accredited
from core.record.session import Session
from sessions.documents import images
from sessions.documents.source import Source

Picture = dict[str, Any]

_LOGO, _MARK = Msg("laboratory's logo", "实验室标志"), Msg("accreditation mark", "认可标识")
_LONGEST_CODED = 100  # with a longer number the modules would be too small to scan
_RESTORE = Msg(
    "no certificate is made without the image it was approved with; restore it, or choose it again in the settings",
    "缺少批准时的图片，不能生成证书；请恢复该文件，或在设置中重新选择同一图片",
)


class Emblems:
    """`lacking` says which images could not be had. Only a draft or a customer's copy is printed without them."""

    def __init__(self, source: Source, archive: Path | None) -> None:
        self._source, self._archive = source, archive
        self.lacking: list[Msg] = []
        self.warnings: list[Msg] = []
        session = source.session
        laboratory = session.laboratory
        accredited = source.issued and is_accredited(laboratory, session.procedure)
        self.logo = self._picture(laboratory.logo_sha256, _LOGO)
        self.accreditation = self._picture(laboratory.accreditation_sha256, _MARK) if accredited else None
        self.accreditation_no = laboratory.accreditation_no if accredited else ""
        self.code = _qr_code(session) if source.issued else None

    def _picture(self, sha256: str, name: Msg) -> Picture | None:
        if not sha256:
            return None
        session = self._source.session
        try:
            image = images.find(sha256, self._archive, self._source.path)
        except CalbenchError as error:
            if session.certified and not session.is_copy:
                raise CalbenchError(_RESTORE, *error.place, error.cause) from None
            self.lacking.append(Msg("This print lacks the {n}.", "本打印件缺少{n}。", n=name))
            self.warnings.append(Msg("The {n} is left out. {e}", "未印出{n}。{e}", n=name, e=error.message))
            return None
        return {"bytes": list(image.data), "format": image.format}


def _qr_code(session: Session) -> Picture:
    """The number and the seal, a line each. It is plain text, so scanning it contacts nobody."""
    assert session.certified
    content = f"{session.job.certificate_no[:_LONGEST_CODED]}\nSHA-256 {session.certified.sha256}"
    code = segno.make_qr(content, error="m", mode="byte", encoding="utf-8", eci=not content.isascii())
    code.save(svg := io.BytesIO(), kind="svg", border=0)  # the cover leaves the quiet zone
    return {"bytes": list(svg.getvalue()), "format": "svg"}
