"""Telling a table's rows of readings from the rest of the form around them."""

import re
from collections.abc import Iterator

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells.grid import SheetRow, excerpt, is_figure
from sessions.spreadsheets.columns.headings import is_extreme, is_row_number, is_summary, parse_heading
from sessions.spreadsheets.recognition.headers import Block
from sessions.spreadsheets.recognition.labels import SECTION_NUMBER, Labels

_VERDICT = re.compile(r"不?(合格|符合)(要求)?|正常|pass|fail|ok", re.IGNORECASE)
_FILLER = re.compile(r"\W*(以下空白|无|none)?\W*", re.IGNORECASE)


def reading_rows(block: Block, labels: Labels, *, alone: bool) -> list[SheetRow]:
    """The rows that belong to the table. `alone` says that its sheet has no other."""
    if block.header.vocabulary.shape.common:
        return list(_listed(block, labels, alone=alone))
    return _Readings(block, labels).rows()


def _listed(block: Block, labels: Labels, *, alone: bool) -> Iterator[SheetRow]:
    """Any text could name a standard, so on a form the list ends at the first row that says no more than a title."""
    name = next(place for place, head in block.header.known.items() if head.column.required)
    for row in block.rows:
        first, *others = (row.cells[place] for place in sorted(row.cells, key=lambda place: place != name))
        says_little = all(_VERDICT.fullmatch(cell.text) for cell in others)
        if all(_FILLER.fullmatch(cell.text) for cell in row.cells.values()):
            continue
        is_title = says_little and (others or not alone or SECTION_NUMBER.match(first.text))
        is_label = labels.opening(first) and (not alone or re.search("[:：]", first.text))
        if is_title or (is_label and (len(others) < 3 or any(map(labels.opening, others)))):
            return
        yield row


class _Readings:
    """Means and results are passed over, and so is what follows the table. Other text is left to be refused."""

    def __init__(self, block: Block, labels: Labels) -> None:
        self._block, self._labels, self._heads = block, labels, block.header.known

    def rows(self) -> list[SheetRow]:
        summed = any(is_summary(word) for row in self._block.rows for _, word in self._words(row))
        rows: list[SheetRow] = []
        end = 0
        for row in self._block.rows:
            kinds = self._label_kinds(row)
            if kinds - {"result"}:
                end = end or row.number
            elif kinds or any(is_summary(word) or (summed and is_extreme(word)) for _, word in self._words(row)):
                continue
            elif not end:
                rows.append(row)
            elif self._has_readings(row) and not self._is_prose(row):
                en = "this looks like readings, but the table ended at row {n}; repeat its header, or move the row"
                zh = "此行像是读数，但表格已在第 {n} 行结束；请重复表头，或移动此行"
                raise CalbenchError(Msg(en, zh, n=end), self._block.sheet.place(row.number))
        while rows and self._is_prose(rows[-1]):
            rows.pop()
        for row in rows:
            self._check_numbered(row)
        return rows

    def _kind_at(self, place: int) -> str:
        return self._heads[place].column.field.kind if place in self._heads else ""

    def _has_readings(self, row: SheetRow) -> bool:
        return any(is_figure(cell) or cell.fault for place, cell in row.cells.items() if place in self._heads)

    def _label_kinds(self, row: SheetRow) -> set[str]:
        """Of the form's labels that stand where readings should. One in a column of remarks is a remark."""
        cells = [cell for place, cell in row.cells.items() if self._kind_at(place) not in ("", "text")]
        place, first = next(iter(row.cells.items()))
        figures = sum(map(is_figure, cells))
        if not self._kind_at(place) and (figures < 2 or place not in self._block.header.heads):
            cells.append(first)
        kinds = {kind for cell in cells if (kind := self._labels.opening(cell)) and kind != "unknown"}
        return {"title"} if figures < 2 and SECTION_NUMBER.match(first.text) else {*kinds}

    def _words(self, row: SheetRow) -> Iterator[tuple[int, str]]:
        """The words that could say what kind of row this is. A remark beside the readings is not among them."""
        last, begun = max(self._heads), False
        for place, cell in row.cells.items():
            if place >= last or self._kind_at(place) == "text":
                return
            if is_figure(cell):
                begun = True
            elif place in self._heads or not begun:
                yield place, cell.text

    def _numbers_rows(self, place: int) -> bool:
        heads = self._block.header.heads
        return place in heads and is_row_number(heads[place].heading)

    def _is_prose(self, row: SheetRow) -> bool:
        place, first = next(iter(row.cells.items()))
        if is_figure(first) or first.fault or self._kind_at(place) == "text":
            return False
        if not self._has_readings(row):
            return first.text[0].isalpha() or len(row.cells) == 1
        if self._kind_at(place) == "choice":
            return False
        heading = parse_heading(first.text)
        names_column = bool(self._block.header.vocabulary.columns(heading)) and heading.number is None
        counts = place in self._heads or self._numbers_rows(place)
        return counts and (names_column or first.text.endswith((":", "：")))

    def _check_numbered(self, row: SheetRow) -> None:
        for place, word in self._words(row):
            unnumbered = self._numbers_rows(place) and word[0].isalpha() and not any(map(str.isdigit, word))
            if place not in self._heads and (unnumbered or is_extreme(word)):
                en = "“{t}” may head a row of readings or of results; number the row, or delete it"
                zh = "无法判断“{t}”这一行是读数还是计算结果；请改为序号，或删除该行"
                raise CalbenchError(Msg(en, zh, t=excerpt(word)), self._block.sheet.place(row.number, place))
