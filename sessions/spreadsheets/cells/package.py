"""The zip file that holds an xlsx or ods workbook. Each part is measured before it is unpacked or parsed."""

import io
import re
import zipfile
from urllib.parse import unquote
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import Budget
from sessions.spreadsheets.cells.grid import check_limit

MAX_UNPACKED_MB = 32
MAX_PARTS = 2000


class Package:
    def __init__(self, data: bytes, budget: Budget) -> None:
        check_limit(data.count(b"PK\x01\x02"), MAX_PARTS, Msg("parts in a workbook", "个工作簿部件"))
        self._archive, self._budget = zipfile.ZipFile(io.BytesIO(data)), budget
        self._parts = {_folded(part.filename): part for part in self._archive.infolist()}
        self._unpacked = 0
        _check_size(sum(part.file_size for part in self._archive.infolist()))

    def __contains__(self, path: str) -> bool:
        return _folded(path) in self._parts

    def tree(self, path: str) -> Element:
        info = self._parts[_folded(path)]
        if info.flag_bits & 1:
            raise CalbenchError(grid.LOCKED)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without bound
            raise CalbenchError(grid.DAMAGED)
        self._unpacked += info.file_size  # many sheets may name one part
        _check_size(self._unpacked)
        with self._archive.open(info) as file:
            data = file.read(info.file_size)
        return parse(data.strip() or b"<none/>", self._budget)

    def optional(self, path: str) -> Element:
        return self.tree(path) if path in self else Element("none")


def _check_size(size: int) -> None:
    check_limit(-(-size // 2**20), MAX_UNPACKED_MB, Msg("MB when unpacked", "MB（解压后）"))


def _folded(path: str) -> str:
    """Programs differ in a name's case, its slashes and its escapes."""
    return unquote(path).replace("\\", "/").lstrip("/").lower()


def parse(part: bytes, budget: Budget) -> Element:
    """Tags and attributes lose their namespaces, which differ between editions of one format."""
    budget.count_markup(part)
    chinese = re.match(rb"<\?xml[^>]{0,60}encoding=.gb", part, re.IGNORECASE)  # which expat cannot decode
    root: Element = fromstring(part.decode("gb18030") if chinese else part, forbid_dtd=True)
    for element in root.iter():
        element.tag = element.tag.rpartition("}")[2]
        if any("}" in name for name in element.attrib):
            element.attrib = {name.rpartition("}")[2]: value for name, value in element.items()}
    return root
