"""An HTML page, such as many programs export under the name .xls, as one sheet, through lxml.

As in a spreadsheet program, its tables follow one another, and a paragraph between them is a row.
"""

import re
from collections.abc import Container, Iterator
from contextlib import suppress
from itertools import groupby
from typing import Any

from lxml import etree

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import Area, Budget, Draft
from sessions.spreadsheets.cells.grid import Cell, Mark
from sessions.spreadsheets.cells.html_styles import Styles
from sessions.spreadsheets.cells.number_formats import format_shown, number_cell
from sessions.spreadsheets.cells.texts import ERROR, NO_VALUE, Run, error_cell, text_cell, with_mark
from sessions.storage.disk import CUT_OFF, decode

_UNSEEN = ("head", "title", "script", "style", "template", "xml", "comment")
_BLOCKS = {"br", "p", "div", "li", "caption", "center", "table", "tr", "td", "th", *(f"h{n}" for n in range(1, 7))}
_GROUPS = {"thead": 0, "table": 1, "tbody": 1, "tfoot": 2}  # in the order shown, wherever they are written
_NO_TABLE = Msg(
    "it is a web page or XML with no HTML table; open it in a spreadsheet program and save it as xlsx",
    "这是不含 HTML 表格的网页或 XML 文件；请用电子表格软件打开并另存为 xlsx",
)
_TOO_DEEP = Msg("its HTML tags are nested too deeply", "HTML 标记嵌套过深")


def read_html(data: bytes, budget: Budget) -> list[Draft]:
    text = _decoded(data).encode()
    budget.count_markup(text)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, remove_pis=True, no_network=True)
    # libxml2 would drop whatever follows the first end of a page, which browsers show.
    root = etree.fromstring(re.sub(rb"(?i)</(?:body|html)\s*>", b"", text), parser)
    if any(error.level == etree.ErrorLevels.FATAL for error in parser.error_log):
        raise CalbenchError(_TOO_DEEP)
    if root is None or not root.xpath("//td | //th"):
        raise CalbenchError(_NO_TABLE)
    if re.search(rb"<t[dh]", text.lower().rpartition(b"</table")[2]):
        raise CalbenchError(CUT_OFF)
    return [_Page(root, budget).draft]


def _decoded(data: bytes) -> str:
    """A page that is valid UTF-8 is read so, since programs often save it under their template's charset."""
    declared = re.search(rb"(?i)<(?:meta[^>]{0,200}charset|\?xml[^>]{0,60}encoding)\s*=\s*[\"']?([-\w]+)", data[:8192])
    charset = declared[1].decode().lower() if declared else "utf-8"
    if not charset.startswith("utf"):
        for name in ("utf-8-sig", "gb18030" if "gb" in charset else charset):
            with suppress(UnicodeError, LookupError):
                return data.decode(name)
    return decode(data)


class _Page:
    def __init__(self, root: Any, budget: Budget) -> None:
        styles = Styles(root, budget)
        etree.strip_elements(root, *_UNSEEN, with_tail=False)
        self.draft, self._fonts, self._row = Draft("", budget, ruled=styles.ruled), styles.fonts, 0
        self._flow(root)

    def _flow(self, element: Any) -> None:
        line: list[Run] = []
        for part in (*self._parts(element), None):
            if isinstance(part, tuple):
                line.append(part)
                continue
            if (cell := _text(line)).text:
                self._row += 1
                self.draft.add(self._row, 0, cell)
            line = []
            if part is not None and part.tag == "table":
                self._table(part)

    def _parts(self, element: Any) -> Iterator[Any]:
        """Runs of text, and the blocks that break them into lines. A table is left to the caller."""
        font = self._fonts[element]
        typed = element.tag == "input" and element.get("type", "text").lower() in ("text", "number")
        yield element.get("value", "") if typed else element.text or "", font
        for child in element:
            edge = [child] if child.tag in _BLOCKS else []
            yield from edge if child.tag == "table" else (*edge, *self._parts(child), *edge)
            yield child.tail or "", font

    def _table(self, table: Any) -> None:
        for caption in table.iterfind("caption"):
            self._flow(caption)
        hidden = self._hidden_columns(table)
        for rows in _row_groups(table):
            spans: dict[int, int] = {}  # for each column, the last row that a cell from above reaches
            for n, row in enumerate(rows):
                if any(cell.find(".//table") is not None for cell in row):  # this table only lays out the page
                    for cell in row:
                        self._flow(cell)
                else:
                    self._cells(row, len(rows) - n, spans, hidden)

    def _hidden_columns(self, table: Any) -> set[int]:
        hidden: list[bool] = []
        for column in table.xpath("col | colgroup/col | colgroup[not(col)]"):
            hidden += [self._fonts[column].mark is Mark.HIDDEN] * _span(column, "span")
            del hidden[grid.LAST_COLUMN :]
        return {column for column, is_hidden in enumerate(hidden) if is_hidden}

    def _cells(self, row: list[Any], rows_left: int, spans: dict[int, int], hidden: set[int]) -> None:
        self._row, column = self._row + 1, 0
        for element in row:
            while spans.get(column, 0) >= self._row:
                column += 1
            width, height = _span(element, "colspan") or 1, min(_span(element, "rowspan") or rows_left, rows_left)
            grid.check_limit(column + width, grid.LAST_COLUMN, grid.COLUMNS)
            unseen = hidden.issuperset(range(column, column + width))
            self.draft.add(self._row, column, with_mark(self._cell(element), Mark.HIDDEN if unseen else None))
            if height > 1:
                spans |= dict.fromkeys(range(column, column + width), self._row + height - 1)
                self.draft.merges.append(Area(self._row, column, self._row + height - 1, column + width - 1))
            column += width

    def _cell(self, element: Any) -> Cell:
        """Excel and LibreOffice give the number in full beside the text, which may be rounded."""
        shown = _text([part if isinstance(part, tuple) else (" ", self._fonts[part]) for part in self._parts(element)])
        stored = element.get("sdval") or element.get("x:num")
        if ERROR.fullmatch(shown.text) or element.get("x:err"):
            return with_mark(error_cell(shown.text), shown.mark)
        if not stored and not shown.text and element.get("x:fmla") and element.get("x:str") is None:
            return with_mark(NO_VALUE, self._fonts[element].mark)
        with suppress(ValueError):
            if stored and not shown.rest and (code := format_shown(stored, shown.text)):
                return with_mark(number_cell(stored, code), shown.mark)
        return shown


def _row_groups(table: Any) -> list[list[list[Any]]]:
    """The cells of each row of the head, each body and the foot. Cells with no <tr> around them make a row too."""
    groups: dict[Any, list[list[Any]]] = {}
    for row, found in groupby(_own(table), lambda element: _nearest(element, ("tr", *_GROUPS))):
        groups.setdefault(_nearest(row, _GROUPS), []).append([cell for cell in found if cell.tag != "tr"])
    return [groups[group] for group in sorted(groups, key=lambda group: _GROUPS[group.tag])]


def _own(parent: Any) -> Iterator[Any]:
    """Rows and cells, even where a <form> or a <font> wraps them, but not those of a table within a cell."""
    for child in parent:
        if child.tag in ("tr", "td", "th"):
            yield child
        if child.tag not in ("td", "th"):
            yield from _own(child)


def _nearest(element: Any, tags: Container[str]) -> Any:
    return element if element.tag in tags else _nearest(element.getparent(), tags)


def _span(element: Any, name: str) -> int:
    digits = re.match(r"\s*(\d{1,6})", element.get(name, ""))
    return min(int(digits[1]), 65534 if name == "rowspan" else 1000) if digits else 1  # HTML's own limits


def _text(runs: list[Run]) -> Cell:
    cell = text_cell((re.sub(r"\s+", " ", text), font) for text, font in runs)
    return cell._replace(text=" ".join(cell.text.split()))
