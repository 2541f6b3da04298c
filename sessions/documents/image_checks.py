"""What a logo or an accreditation mark may be: an image that stands alone, and that PDF/A can hold."""

import base64
import binascii
import re
import struct
from xml.etree.ElementTree import Element, ParseError

from defusedxml import DefusedXmlException, ElementTree  # type: ignore[import-untyped]

from core.base.errors import CalbenchError
from core.base.i18n import Msg

MAX_BYTES = 2**20
MAX_PIXELS = 4000  # a side

_NOT_AN_IMAGE = Msg("it is not a PNG, JPEG or SVG image", "不是 PNG、JPEG 或 SVG 图片")
DAMAGED = Msg("the image is damaged or cut off", "图片已损坏或不完整")
_TEXT = Msg(
    "the SVG holds text, whose font may be missing; convert it to outlines, or save it as PNG",
    "SVG 中含有文字，其字体可能缺失；请将文字转为轮廓，或另存为 PNG",
)
_NOT_A_DRAWING = Msg(
    "the SVG holds a script, a filter, an entity or foreign content; save it as plain SVG or PNG",
    "SVG 中含有脚本、滤镜、实体或外来内容；请另存为普通 SVG 或 PNG",
)
_REFERS_OUT = Msg(
    "the SVG refers to something outside itself; embed that, or save it as PNG",
    "SVG 引用了外部内容；请将其嵌入，或另存为 PNG",
)
_REFUSED_ELEMENTS = {
    **dict.fromkeys(("text", "flowRoot"), _TEXT),
    **dict.fromkeys(("script", "filter", "foreignObject"), _NOT_A_DRAWING),
}
_JPEG_FRAMES = set(range(0xC0, 0xD0)) - {0xC4, 0xC8, 0xCC}  # ITU-T T.81, table B.1
_EMBEDDED = re.compile(r"data:image/(?:png|jpe?g);base64,(.*)", re.DOTALL)


def checked_format(data: bytes) -> str:
    """“png”, “jpg” or “svg”, going by the content. Anything else is refused."""
    if len(data) > MAX_BYTES:
        raise CalbenchError(Msg("the image is larger than {n} MB", "图片超过 {n} MB", n=MAX_BYTES // 2**20))
    if raster := _checked_raster(data):
        return raster
    _check_svg(data)
    return "svg"


def _checked_raster(data: bytes) -> str:
    try:
        if data.startswith(b"\x89PNG\r\n\x1a\n"):
            name, size = "png", struct.unpack_from(">II", data, 16)
        elif data.startswith(b"\xff\xd8\xff"):
            name, size = "jpg", _jpeg_size(data)
        else:
            return ""
    except struct.error:
        raise CalbenchError(DAMAGED) from None
    if max(size) > MAX_PIXELS:
        en, zh = "the image has {w} × {h} pixels; at most {n} a side are allowed", "图片为 {w} × {h} 像素，每边最多 {n}"
        raise CalbenchError(Msg(en, zh, w=size[0], h=size[1], n=MAX_PIXELS))
    return name


def _jpeg_size(data: bytes) -> tuple[int, int]:
    at = 2
    while True:
        marker, length = struct.unpack_from(">xBH", data, at)
        if marker in _JPEG_FRAMES:
            break
        at += 1 if marker == 0xFF else 2 + length  # 0xFF is padding
    height, width, channels = struct.unpack_from(">HHB", data, at + 5)
    if channels == 4:  # PDF/A would need a printer's colour profile with it
        raise CalbenchError(Msg("the JPEG is in CMYK; save it as RGB", "JPEG 为 CMYK 模式，请另存为 RGB"))
    if data.rfind(b"\xff\xd9") < at:  # a decoder would fill the lost part with grey
        raise CalbenchError(DAMAGED)
    return width, height


def _check_svg(data: bytes) -> None:
    try:
        root = ElementTree.fromstring(data)
    except DefusedXmlException:
        raise CalbenchError(_NOT_A_DRAWING) from None
    except (ParseError, LookupError, ValueError):  # the last two are for encodings
        raise CalbenchError(DAMAGED if b"<svg" in data else _NOT_AN_IMAGE) from None
    if _local(root.tag) != "svg":
        raise CalbenchError(_NOT_AN_IMAGE)
    for element in root.iter():
        if cause := _REFUSED_ELEMENTS.get(_local(element.tag)):
            raise CalbenchError(cause)
        _check_references(element)


def _check_references(element: Element) -> None:
    """An image must be embedded, since even “#a” would be tried as a file's name. All else points within the SVG."""
    for name, target in element.attrib.items():
        if _local(name) != "href":
            continue
        if _local(element.tag) in ("image", "feImage"):
            _check_embedded(target)
        elif not target.startswith("#"):
            raise CalbenchError(_REFERS_OUT)


def _check_embedded(target: str) -> None:
    if not (embedded := _EMBEDDED.fullmatch(target)):
        raise CalbenchError(_REFERS_OUT)
    try:
        data = base64.b64decode(embedded[1].encode())
    except binascii.Error:
        data = b""
    if not _checked_raster(data):
        raise CalbenchError(DAMAGED)


def _local(name: str) -> str:
    return name.rpartition("}")[2]
