"""An xlsx workbook as sheets of cells.

The parts are read here, not by openpyxl: this way each is measured before it is parsed, a sheet's stated size and
merged ranges allocate nothing, and one pass sees both a formula and the value saved with it.
"""

import io
import posixpath
import re
import zipfile
import zlib
from bisect import bisect_right
from collections.abc import Callable
from xml.etree.ElementTree import Element, ParseError

from defusedxml.ElementTree import fromstring  # type: ignore[import-untyped]

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.grid import Cell, Sheet, SheetRow, check_limit
from sessions.spreadsheets.cells.number_formats import BUILT_IN, EPOCH_1900, EPOCH_1904, number_cell

MAX_UNPACKED_MB = 32
MAX_PARTS = 2000
MAX_MARKUP = 750_000  # tags and attributes in the parts that are read

_DAMAGED = Msg(
    "it is damaged, or is not an xlsx workbook; save it as xlsx or CSV",
    "文件已损坏，或不是 xlsx 工作簿；请另存为 xlsx 或 CSV",
)
_NO_VALUE = Msg(
    "the formula has no saved value; open the workbook in a spreadsheet program and save it",
    "公式没有保存计算结果；请用电子表格软件打开并重新保存",
)
_FAULTS = (zipfile.BadZipFile, zlib.error, ParseError, EOFError, OSError, LookupError, ValueError, RuntimeError)


def read_xlsx(data: bytes, reports: Callable[[list[str]], set[str]]) -> list[Sheet]:
    """`reports` picks, from the sheets' names, those that need not be read."""
    check_limit(data.count(b"PK\x01\x02"), MAX_PARTS, Msg("parts in a workbook", "个工作簿部件"))
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            return _Book(archive).sheets(reports)
    except _FAULTS:
        raise CalbenchError(_DAMAGED) from None


class _Book:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        unpacked = sum(part.file_size for part in archive.infolist())
        check_limit(-(-unpacked // 2**20), MAX_UNPACKED_MB, Msg("MB when unpacked", "MB（解压后）"))
        self._archive = archive
        self._markup = self._cells = 0
        self._strings: list[str] = []
        self._formats: list[str] = []
        self._epoch = EPOCH_1900

    def sheets(self, reports: Callable[[list[str]], set[str]]) -> list[Sheet]:
        main = dict(self._links("").values())["officeDocument"]
        book, links = _parse(self._part(main)), self._links(main)
        listed = book.findall("{*}sheets/{*}sheet")
        check_limit(len(listed), grid.MAX_SHEETS, grid.SHEETS)
        unwanted = reports([entry.attrib["name"] for entry in listed])
        # Every part is measured before any is parsed, so that a refusal comes at once.
        wanted: list[tuple[str, bytes | None]] = []
        for entry in listed:
            kind, path = links[next((v for k, v in entry.items() if k.endswith("}id")), "")]
            if kind == "worksheet" and entry.attrib["name"] not in unwanted:
                visible = entry.get("state", "visible") == "visible"
                wanted.append((entry.attrib["name"], self._part(path) if visible else None))
        parts = [part for _, part in wanted if part]
        check_limit(sum(part.count(b"<c ") + part.count(b"<c>") for part in parts), grid.MAX_CELLS, grid.CELLS)
        check_limit(max((part.count(b"</row>") for part in parts), default=0), grid.MAX_ROWS, grid.ROWS)
        widths = (row.count(b"</c>") for part in parts for row in part.split(b"</row>"))
        check_limit(max(widths, default=0), grid.MAX_COLUMNS, grid.COLUMNS)
        self._read_shared(book, dict(links.values()))
        hidden = Msg("it is hidden", "已隐藏")
        return [Sheet(name, [], hidden) if part is None else self._sheet(name, part) for name, part in wanted]

    def _part(self, path: str) -> bytes:
        info = self._archive.getinfo(path)
        if info.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):  # the others unpack without bound
            raise CalbenchError(_DAMAGED)
        with self._archive.open(info) as file:
            data = file.read(info.file_size)
        self._markup += data.count(b"<") + data.count(b"=")
        check_limit(self._markup, MAX_MARKUP, Msg("XML tags and attributes", "个 XML 标记和属性"))
        return data

    def _links(self, path: str) -> dict[str, tuple[str, str]]:
        """The kind and path of each part that the part at `path` refers to."""
        folder, name = posixpath.split(path)
        return {
            link.attrib["Id"]: (
                posixpath.basename(link.attrib["Type"]),
                posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
            )
            for link in _parse(self._part(posixpath.join(folder, "_rels", f"{name}.rels")))
        }

    def _read_shared(self, book: Element, paths: dict[str, str]) -> None:
        strings, styles = (
            self._part(paths[kind]) if kind in paths else b"<a/>" for kind in ("sharedStrings", "styles")
        )
        check_limit(strings.count(b"</si>"), grid.MAX_CELLS, grid.CELLS)
        self._strings = [_text(item) for item in _parse(strings)]
        root = _parse(styles)
        own = {int(f.attrib["numFmtId"]): f.attrib["formatCode"][:255] for f in root.iterfind("{*}numFmts/{*}numFmt")}
        codes = BUILT_IN | own
        self._formats = [codes.get(int(style.get("numFmtId", 0)), "") for style in root.iterfind("{*}cellXfs/{*}xf")]
        if any(settings.get("date1904") in ("1", "true") for settings in book.iterfind("{*}workbookPr")):
            self._epoch = EPOCH_1904

    def _sheet(self, name: str, part: bytes) -> Sheet:
        root, number = _parse(part), 0
        rows: dict[int, dict[int, Cell]] = {}
        for row in root.iterfind("{*}sheetData/{*}row"):
            number, column = int(row.get("r", number + 1)), -1
            for element in row:
                column = _address(element.attrib["r"])[1] if "r" in element.attrib else column + 1
                if len(element) and (cell := self._cell(element)).text:
                    self._count()
                    rows.setdefault(number, {})[column] = cell
            check_limit(len(rows.get(number, ())), grid.MAX_COLUMNS, grid.COLUMNS)
        check_limit(len(rows), grid.MAX_ROWS, grid.ROWS)
        numbers = sorted(rows)
        for merge in root.iterfind("{*}mergeCells/{*}mergeCell"):
            corners = merge.attrib["ref"].split(":")
            (top, left), (bottom, _) = _address(corners[0]), _address(corners[-1])
            if first := rows.get(top, {}).get(left):
                for below in numbers[bisect_right(numbers, top) : bisect_right(numbers, bottom)]:
                    self._count()
                    rows[below][left] = first._replace(merged=True)
        return Sheet(name, [SheetRow(number, dict(sorted(rows[number].items()))) for number in numbers])

    def _count(self) -> None:
        self._cells += 1
        check_limit(self._cells, grid.MAX_CELLS, grid.CELLS)

    def _cell(self, element: Element) -> Cell:
        inner = {child.tag.rpartition("}")[2]: child for child in element}
        kind, stored = element.get("t", "n"), (inner["v"].text or "") if "v" in inner else ""
        check_limit(len(stored), grid.MAX_CELL_LENGTH, grid.CHARACTERS)
        if "is" in inner:
            return Cell(_text(inner["is"]))
        if not stored:
            uncomputed = "f" in inner and not (kind == "str" and "v" in inner)  # a formula may well give ""
            return Cell("=", fault=_NO_VALUE) if uncomputed else Cell("")
        if kind == "n":
            style = int(element.get("s", 0))
            return number_cell(stored, self._formats[style] if style < len(self._formats) else "", self._epoch)
        if kind == "e":
            return Cell(stored, fault=Msg("the cell shows the error {e}", "单元格为错误值 {e}", e=grid.excerpt(stored)))
        if kind == "b":
            return Cell("true" if stored == "1" else "false")
        return Cell(self._strings[int(stored)] if kind == "s" else stored[:10] if kind == "d" else stored.strip())


def _parse(part: bytes) -> Element:
    root: Element = fromstring(part, forbid_dtd=True)
    return root


def _text(item: Element) -> str:
    """A string's plain or formatted runs, without its phonetic guides."""
    runs = [item, *(child for child in item if child.tag.endswith("}r"))]
    text = "".join(child.text or "" for run in runs for child in run if child.tag.endswith("}t"))
    check_limit(len(text), grid.MAX_CELL_LENGTH, grid.CHARACTERS)
    return re.sub(r"_x([0-9A-Fa-f]{4})_", lambda match: chr(int(match[1], 16)), text).strip()


def _address(reference: str) -> tuple[int, int]:
    match = re.fullmatch(r"([A-Z]{1,3})([0-9]{1,7})", reference)
    if not match:
        raise CalbenchError(_DAMAGED)
    return int(match[2]), sum((ord(c) - ord("A") + 1) * 26**n for n, c in enumerate(reversed(match[1]))) - 1
