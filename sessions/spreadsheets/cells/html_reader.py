"""An HTML page, such as many programs export under the name .xls, as one sheet.

As in a spreadsheet program, its tables follow one another, and a paragraph between them is a row.
"""

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import groupby
from xml.etree.ElementTree import Element

import webencodings
from lxml import etree

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import Area, Budget, Draft
from sessions.spreadsheets.cells.grid import Cell, Mark
from sessions.spreadsheets.cells.html_styles import fonts
from sessions.spreadsheets.cells.number_formats import EPOCH_1900, format_shown, number_cell
from sessions.spreadsheets.cells.texts import ERROR, NO_VALUE, Run, error_cell, text_cell, with_mark
from sessions.storage.disk import CUT_OFF, decode

_UNSEEN = {"head", "title", "script", "style", "template", "xml", "comment"}
_BLOCKS = {"br", "p", "div", "li", "caption", "center", "table", "tr", "td", "th", *(f"h{n}" for n in range(1, 7))}
_NO_TABLE = Msg(
    "it is a web page or XML with no HTML table; open it in a spreadsheet program and save it as xlsx",
    "这是不含 HTML 表格的网页或 XML 文件；请用电子表格软件打开并另存为 xlsx",
)
_TOO_DEEP = Msg("its HTML tags are nested too deeply", "HTML 标记嵌套过深")


def read_html(data: bytes, budget: Budget) -> list[Draft]:
    text = _decoded(data).encode()
    budget.count_markup(text)
    lowered = text.lower()
    last_cell = max(lowered.rfind(b"<td"), lowered.rfind(b"<th"))
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True)
    # libxml2 would drop whatever follows the first end of a page, which browsers show.
    root = etree.fromstring(re.sub(rb"(?i)</(?:body|html)\s*>", b"", text), parser)
    if any(error.level == etree.ErrorLevels.FATAL for error in parser.error_log):
        raise CalbenchError(_TOO_DEEP)
    if root is None or not root.xpath("//td | //th"):
        raise CalbenchError(_NO_TABLE)
    if lowered.rfind(b"</table") < last_cell:
        raise CalbenchError(CUT_OFF)
    _mend_rows(root)
    return [_Page(root, budget).read()]


def _mend_rows(root: Element) -> None:
    """Cells with no <tr> around them make a row in a browser, but not in libxml2."""
    for parent in [element for element in root.iter() if element.tag in ("table", "thead", "tbody", "tfoot")]:
        children = list(parent)
        if any(child.tag in ("td", "th") for child in children):
            mended: list[Element] = []
            for are_cells, group in groupby(children, lambda child: child.tag in ("td", "th")):
                if are_cells:
                    mended.append(parent.makeelement("tr", {}))
                (mended[-1] if are_cells else mended).extend(list(group))
            parent[:] = mended


def _decoded(data: bytes) -> str:
    """A page that is valid UTF-8 is read so, since programs often save it under their template's charset."""
    declared = re.search(rb"(?i)<(?:meta[^>]{0,200}charset|\?xml[^>]{0,60}encoding)\s*=\s*[\"']?([-\w]+)", data[:8192])
    encoding = declared and webencodings.lookup(declared[1].decode())
    if encoding and not encoding.name.startswith("utf"):
        for name in ("utf-8-sig", "gb18030" if encoding.name == "gbk" else encoding.codec_info.name):
            with suppress(UnicodeError, LookupError):
                return data.decode(name)
    return decode(data)


class _Page:
    def __init__(self, root: Element, budget: Budget) -> None:
        self._root, self._budget, self._fonts = root, budget, fonts(root, budget)
        self._draft, self._row = Draft("", budget), 0
        self._line: list[Run] = []
        self._merges: list[Area] = []
        self._around_tables: set[Element] = set()
        for element in reversed(list(root.iter())):
            if any(child.tag == "table" or child in self._around_tables for child in element):
                self._around_tables.add(element)

    def read(self) -> Draft:
        self._flow(self._root)
        self._end_line()
        for area in self._merges:
            self._draft.merge(area)
        return self._draft

    def _flow(self, element: Element) -> None:
        if element.tag == "table":
            self._table(element)
            return
        if element.tag in _BLOCKS:
            self._end_line()
        self._line.append((element.text or "", self._fonts[element]))
        for child in element:
            if child.tag not in _UNSEEN:
                self._flow(child)
            self._line.append((child.tail or "", self._fonts[element]))
        if element.tag in _BLOCKS:
            self._end_line()

    def _end_line(self) -> None:
        cell, self._line = _text(self._line), []
        if cell.text:
            self._row += 1
            self._draft.add(self._row, 0, cell)

    def _table(self, table: Element) -> None:
        self._end_line()
        for caption in table.iterfind("caption"):
            self._flow(caption)
        hidden = self._hidden_columns(table)
        spans: dict[int, int] = {}  # for each column, the last row that a cell from above reaches
        for row, rows_left in _rows(table):
            if row in self._around_tables:  # this table only lays out the page
                self._flow(row)
                continue
            self._row += 1
            if self._fonts[row].mark is Mark.HIDDEN:
                self._draft.hidden_rows.add(self._row)
            self._cells(row, rows_left, spans, hidden)

    def _hidden_columns(self, table: Element) -> set[int]:
        hidden: set[int] = set()
        start = 0
        for column in (*table.iterfind("col"), *table.iterfind("colgroup")):
            for part in column.findall("col") or [column]:
                span = range(start, min(start + (_span(part, "span") or 1), grid.LAST_COLUMN))
                hidden.update(span if self._fonts[part].mark is Mark.HIDDEN else ())
                start = span.stop
        return hidden

    def _cells(self, row: Element, rows_left: int, spans: dict[int, int], hidden: set[int]) -> None:
        column = 0
        for element in _below(row, ("td", "th")):
            self._budget.check_time()
            while spans.get(column, 0) >= self._row:
                column += 1
            width, height = _span(element, "colspan") or 1, min(_span(element, "rowspan") or rows_left, rows_left)
            grid.check_limit(column + width, grid.LAST_COLUMN, grid.COLUMNS)
            unseen = hidden.issuperset(range(column, column + width))
            self._draft.add(self._row, column, with_mark(self._cell(element), Mark.HIDDEN if unseen else None))
            if height > 1:
                spans |= dict.fromkeys(range(column, column + width), self._row + height - 1)
                self._merges.append(Area(self._row, column, self._row + height - 1, column + width - 1))
            column += width

    def _cell(self, element: Element) -> Cell:
        """Excel and LibreOffice give the number in full beside the text, which may be rounded."""
        shown = _text(list(self._runs(element)))
        stored = element.get("sdval") or element.get("x:num")
        if ERROR.fullmatch(shown.text) or element.get("x:err"):
            return with_mark(error_cell(shown.text), shown.mark)
        if not stored and not shown.text and element.get("x:fmla") and element.get("x:str") is None:
            return with_mark(NO_VALUE, self._fonts[element].mark)
        with suppress(ValueError):
            if stored and not shown.rest and (code := format_shown(stored, shown.text)):
                return with_mark(number_cell(stored, code, EPOCH_1900), shown.mark)
        return shown

    def _runs(self, element: Element) -> Iterator[Run]:
        font = self._fonts[element]
        typed = element.tag == "input" and element.get("type", "text").lower() in ("text", "number")
        yield " " if element.tag in _BLOCKS else "", font
        yield element.get("value", "") if typed else element.text or "", font
        for child in element:
            if child.tag not in _UNSEEN:
                yield from self._runs(child)
            yield (" " if child.tag in _BLOCKS else "") + (child.tail or ""), font


def _below(parent: Element, tags: tuple[str, ...]) -> Iterator[Element]:
    """The nearest elements of these kinds, even where a <form> or a <font> wraps them."""
    for child in parent:
        if child.tag in tags:
            yield child
        elif child.tag not in _UNSEEN:
            yield from _below(child, tags)


def _rows(table: Element) -> Iterator[tuple[Element, int]]:
    """In the order shown, each with the number of rows that a cell in it can span."""
    groups: list[tuple[str, list[Element]]] = []
    for child in _below(table, ("thead", "tbody", "tfoot", "tr")):
        if child.tag != "tr" or not groups or groups[-1][0] != "tr":
            groups.append((child.tag, []))
        groups[-1][1].extend([child] if child.tag == "tr" else _below(child, ("tr",)))
    for _, rows in sorted(groups, key=lambda group: {"thead": 0, "tfoot": 2}.get(group[0], 1)):
        yield from ((row, len(rows) - n) for n, row in enumerate(rows))


def _span(element: Element, name: str) -> int:
    digits = re.match(r"\s*(\d{1,6})", element.get(name, ""))
    return min(int(digits[1]), 65534 if name == "rowspan" else 1000) if digits else 1  # HTML's own limits


def _text(runs: list[Run]) -> Cell:
    cell = text_cell((re.sub(r"\s+", " ", text), font) for text, font in runs)
    return cell._replace(text=" ".join(cell.text.split()))
