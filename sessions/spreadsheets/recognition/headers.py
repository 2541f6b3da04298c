"""Finding the tables on a sheet: their headers of one or two rows, and what each column holds."""

from collections.abc import Sequence
from typing import NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from sessions.spreadsheets.cells.grid import Sheet, SheetRow, excerpt
from sessions.spreadsheets.columns import forms
from sessions.spreadsheets.columns.headings import Heading, Vocabulary, fits, fold, spellings
from sessions.spreadsheets.columns.shapes import Column

MAX_TITLE_ROWS = 200
OR = Msg(" or ", "或")


class Head(NamedTuple):
    """One column of a sheet."""

    text: str
    heading: Heading
    candidates: Sequence[Column] = ()
    choice: tuple[Column, str] | None = None

    @property
    def column(self) -> Column:
        return self.candidates[0]


def _heads_results(head: Head) -> bool:
    return head.column.role == "index" and bool(forms.RESULT.fullmatch(head.heading.name))


class Header(NamedTuple):
    vocabulary: Vocabulary
    heads: dict[int, Head]
    height: int

    @property
    def known(self) -> dict[int, Head]:
        """The heads that name a column, by place."""
        known = {place: head for place, head in self.heads.items() if head.candidates}
        # “Stability” numbers that table's rows in its first column, and is their result in any other.
        return {p: h for p, h in known.items() if p == min(known) or not _heads_results(h)}

    @property
    def score(self) -> tuple[int, int, bool]:
        """Ranks rival headers: by columns known, then units that fit, then having every grouping column."""
        known = self.known.values()
        found = {head.column.key for head in known}
        whole = all(column.key in found for column in self.vocabulary.shape.columns if column.field.groups)
        return len(known), sum(fits(head.heading.unit, head.column) for head in known), whole


class Block(NamedTuple):
    sheet: Sheet
    header: Header
    line: int  # the header's row number
    rows: list[SheetRow]  # down to the next header


def divide(sheet: Sheet, vocabularies: list[Vocabulary], file_name: str) -> tuple[list[SheetRow], list[Block]]:
    """The rows above the first header, and the others by the header that they stand under."""
    titles: list[SheetRow] = []
    blocks: list[Block] = []
    place, rows = 0, titles
    while place < len(sheet.rows) and (blocks or place < MAX_TITLE_ROWS):
        row, height = sheet.rows[place], 1
        if best := _best(vocabularies, sheet.rows[place : place + 2]):
            hints = [cell.text for above in rows[-1:] for cell in above.cells.values()]
            header = _settle(best, (*hints, sheet.name, file_name), sheet.place(row.number))
            rows, height = [], header.height
            blocks.append(Block(sheet, header, row.number, rows))
        else:
            rows.append(row)
        place += height
    return titles, blocks


def _best(vocabularies: list[Vocabulary], rows: list[SheetRow]) -> list[Header]:
    """The readings of these rows as a header that explain most of its cells."""
    if not _could_head(rows[0]):
        return []
    texts = [cell.text for cell in rows[0].cells.values()]
    likely = [v for v in vocabularies if any(v.columns(h) or v.choice(h) for h in map(v.heading, texts))]
    found = [header for vocabulary in likely if (header := _header(vocabulary, rows)) and _plausible(header)]
    top = max((header.score for header in found), default=None)
    return [header for header in found if header.score == top]


def _could_head(row: SheetRow) -> bool:
    """A header holds no numbers but those of repeats, which run 1, 2, 3."""
    expected, run = 1, False
    for cell in row.cells.values():
        text = cell.text
        if cell.merged or not text.lstrip("+-.")[:1].isdigit() or text.endswith(("st", "nd", "rd", "th")):
            continue
        if text == "1" and (run or expected == 1):
            expected, run = 2, False
        elif text == str(expected):
            expected, run = expected + 1, True
        else:
            return False
    return run or expected == 1


def _header(vocabulary: Vocabulary, rows: list[SheetRow]) -> Header:
    single = _one_row(vocabulary, rows[0])
    if len(rows) < 2 or not _could_head(rows[1]):
        return single
    double = _two_rows(vocabulary, rows[0], rows[1])
    lower = [vocabulary.heading(cell.text) for cell in rows[1].cells.values() if not cell.merged]
    only_units = any(h.unit for h in lower) and all(not h.name and h.number is None for h in lower)
    chooses = any(head.choice or head.heading.way for head in single.heads.values())
    better = len(double.known) > max(len(single.known), len(_one_row(vocabulary, rows[1]).known))
    numbers = any(not heading.name and heading.number for heading in lower)
    numbered = numbers and len(double.known) >= len(single.known) and _only_repeats_numbered(double, rows[1])
    chooses &= len(double.known) >= len(single.known)
    named = any(vocabulary.columns(heading) for heading in lower if heading.name)
    ways = sum(bool(heading.way) for heading in lower) > 1 and all(h.number is None or h.way for h in lower)
    return double if only_units or numbered or ways or (named and (better or chooses)) else single


def _only_repeats_numbered(header: Header, lower: SheetRow) -> bool:
    """A first row of readings could run 1, 2, 3 as well, but would put a number under something that is no list."""
    under = [header.heads[place] for place, cell in lower.cells.items() if cell.text.isdigit()]
    spanned = len({head.heading.name for head in under}) < len(under)
    return spanned and any(head.candidates for head in under)


def _one_row(vocabulary: Vocabulary, row: SheetRow) -> Header:
    heads = {place: _head(vocabulary, cell.text) for place, cell in row.cells.items()}
    return Header(vocabulary, heads, 1)


def _head(vocabulary: Vocabulary, text: str) -> Head:
    heading = vocabulary.heading(text)
    if vocabulary.offers_either(heading):
        heading = heading._replace(unit="")
    candidates = vocabulary.columns(heading)
    if not candidates and vocabulary.only_list and (choice := vocabulary.choice(heading)):
        number = None if vocabulary.choice(Heading(heading.whole)) else heading.number  # N2 is no second reading
        return Head(excerpt(text), heading._replace(number=number), [vocabulary.only_list], choice)
    return Head(excerpt(text), heading, candidates)


def _two_rows(vocabulary: Vocabulary, upper: SheetRow, lower: SheetRow) -> Header:
    heads, above = {}, Head("", Heading(""))
    for place in sorted({*upper.cells, *lower.cells}):
        if place in upper.cells:  # otherwise the heading to the left spans this column too
            above = _head(vocabulary, upper.cells[place].text)
        cell = lower.cells.get(place)
        if cell is None or cell.merged:
            heads[place] = above
            continue
        own = vocabulary.heading(cell.text)
        if own.name:
            head = _named_below(above, _head(vocabulary, cell.text), own.unit)
        else:
            head = _numbered_below(vocabulary, above, own)
        heads[place] = head._replace(text=excerpt(f"{above.text} {cell.text}"))
    return Header(vocabulary, heads, 2)


def _named_below(above: Head, head: Head, unit: str) -> Head:
    """A lower heading that names a column takes the choice above it and, if it is a reading, the unit and direction."""
    choice, way = head.choice, head.heading.way
    if head.candidates:
        choice = choice or above.choice
        if head.column.role == "list":
            unit, way = unit or above.heading.unit, way or above.heading.way
    return head._replace(heading=head.heading._replace(unit=unit, way=way), choice=choice)


def _numbered_below(vocabulary: Vocabulary, above: Head, own: Heading) -> Head:
    """A lower heading with only a number, a direction or a unit adds them to the heading above it."""
    number = above.heading.number if own.number is None else own.number
    heading = above.heading._replace(
        number=number, unit=own.unit or above.heading.unit, way=own.way or above.heading.way
    )
    if above.choice:
        return above._replace(heading=heading)
    return above._replace(heading=heading, candidates=vocabulary.columns(heading))


def _plausible(header: Header) -> bool:
    known, shape = header.known.values(), header.vocabulary.shape
    innermost = "list" if shape.having("list") and not shape.common else "value"
    named = any(head.heading.name and not head.choice for head in known) or len({h.heading.name for h in known}) > 1
    readings = [h for h in known if h.column.role == innermost and h.column.level == len(shape.levels) - 1]
    if shape.common:  # "Name" and "Number" head many things
        return len(readings) > 2 and any(head.column.required for head in readings)
    return len(known) > 1 and named and bool(readings)


def _settle(headers: list[Header], hints: tuple[str, ...], place: Msg) -> Header:
    """Where the headings suit several tables, the title, the sheet's name or the file's must say which."""
    if len(headers) == 1:
        return headers[0]
    tables = [header.vocabulary.shape for header in headers]
    for hint in map(fold, hints):
        named = [n for n, shape in enumerate(tables) if any(s in hint for s in spellings(shape.name, shape.label))]
        if len(named) == 1:
            return headers[named[0]]
    en = "the headings suit {t}; add the units, or put the table's name in a row above them"
    zh = "表头可能属于{t}；请注明单位，或在表头上方写明表名"
    names = (Msg("“{t}”", "“{t}”", t=shape.label) for shape in tables)
    raise CalbenchError(Msg(en, zh, t=join(names, OR)), place)
