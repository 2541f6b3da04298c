"""Typst, run offline with only the fonts that are installed with calbench."""

import json
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import Any

import pylopdf_fonts_zh_cn
import typst

from core.base.errors import CalbenchError
from core.base.i18n import Msg

_TEMPLATES = Path(__file__).with_name("templates")


@cache
def _fonts() -> typst.Fonts:
    return typst.Fonts(include_system_fonts=False, font_paths=[pylopdf_fonts_zh_cn.sans_path().parent])


def _compile(template: str, data: object, timestamp: datetime | int) -> bytes:
    """Data goes in as JSON and is never evaluated, so no text can become markup."""
    compiler = typst.Compiler(
        _TEMPLATES / template, root=_TEMPLATES, font_paths=_fonts(), sys_inputs={"data": json.dumps(data)}
    )
    pdf = compiler.compile(format="pdf", pdf_standards="a-3b", timestamp=timestamp, pdf_tags=False)
    assert isinstance(pdf, bytes)
    return pdf


def compile_document(document: dict[str, Any], now: datetime) -> bytes:
    try:
        return _compile("document.typ", document, (now if now.tzinfo else now.astimezone()).replace(microsecond=0))
    except typst.TypstError as error:
        raise CalbenchError(Msg("the PDF could not be typeset: {e}", "PDF 排版失败：{e}", e=error.message)) from None


def can_show(image: bytes, image_format: str) -> bool:
    """Whether Typst can decode the image, and put it into PDF/A."""
    try:
        _compile("picture.typ", {"bytes": list(image), "format": image_format}, 0)
    except typst.TypstError:
        return False
    return True


@cache
def has_glyphs(text: str) -> bool:
    """Asks Typst itself, which refuses a missing glyph in PDF/A and alone knows its built-in fonts."""
    try:
        _compile("probe.typ", text, 0)
    except typst.TypstError:
        return False
    return True
