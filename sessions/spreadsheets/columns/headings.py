"""What the text of one heading says, and which column of a table it names."""

import re
from collections.abc import Mapping
from difflib import get_close_matches
from functools import lru_cache
from typing import NamedTuple

from core.base import units
from core.base.i18n import Msg, Words
from core.base.parsing import tidy
from sessions.spreadsheets.columns import forms
from sessions.spreadsheets.columns.shapes import Column, Shape

_UNIT_ENDINGS = ("_s", "_kg", "_kg_h", "_l_min", "_pct", "_pa", "_kpa", "_c", "_deg", "_m_s", "_m3_h", "_per_h")
_ANY_READING = ("", "reading", "value", "读数", "测量值")
_STOPWATCH_UNITS = ("min:s", "m:s", "mm:ss", "分:秒")
_ROW_NUMBER = re.compile(r"|no|nr|n|number|row|index|序号|编号|行号|加载次数")
_SUMMARY = re.compile(r"mean|average|avg|total|sum|range|sd|stdev|stddev|平均.*|均值|合计|极差|标准偏?差")
_EXTREME = re.compile(r"max|maximum|min|minimum|最[大小]值?")
_DERIVED = re.compile(
    r"mean|average|avg|error|spread|deviation|repeatability|stability|uncertainty|remark|note|comment|difference"
    r"|平均|均值|误差|偏差|差值|极差|重复性|稳定性|不确定度|备注|说明|标准值$"
)
UP, DOWN = 1, 2
WAYS = {UP: Msg("up", "上行"), DOWN: Msg("down", "下行")}
_WAY = re.compile(
    r"(?P<up>↑|(?<![a-z])(?:up(?:wards?|scale)?|rising|loading|increasing|ascending)(?![a-z])|[上正]行程?|升[压程温]|上升|加载|进程)"
    r"|↓|(?<![a-z])(?:down(?:wards?|scale)?|falling|unloading|decreasing|descending)(?![a-z])|[下反]行程?|降[压程温]|下降|[卸减]载|回程",
    re.IGNORECASE,
)


class Heading(NamedTuple):
    name: str  # folded
    number: int | None = None  # which repeat
    unit: str = ""
    whole: str = ""  # all of it, folded, for a label that itself holds brackets or digits
    way: int = 0  # UP or DOWN, if it says


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """The text without case, blanks or punctuation, for comparing."""
    return re.sub(r"[\W_]", "", tidy(text[:200]).casefold())


@lru_cache(maxsize=4096)
def parse_heading(text: str) -> Heading:
    """Take apart `排出时间1 (s)`, `t1/s`, `Load [g]`, `times_s[2]` or `第3次`."""
    rest = tidy(text[:200])
    if re.fullmatch(r"(?i)\W*[ymd]{2,4}[-/.][ymd]{2}[-/.][ymd]{2,4}\W*", rest):  # a date's "unit"
        return Heading("")
    bare = rest.strip("()[]/ ")
    if units.canonical(bare) and rest != "S":
        return Heading("", None, bare)
    rest, unit = _split_unit(rest)
    name, number = _split_number(fold(rest))
    unit = unit.strip()
    if unit in _STOPWATCH_UNITS:
        unit = ""
    return Heading(name, number, unit, fold(text))


def _split_unit(text: str) -> tuple[str, str]:
    """The words, and the unit: in the last brackets, after a slash, or as the last word."""
    brackets = list(re.finditer(r"[(\[【] *([^\d第()\[\] ][^()\[\]]*?) *[)\]】]", text))
    if brackets:
        last = brackets[-1]
        return text[: last.start()] + text[last.end() :], last[1]
    words, _, last_word = text.rpartition(" ")
    ends_in_unit = units.canonical(last_word)
    if "/" in text and not ends_in_unit:
        words, _, unit = text.partition("/")
        return words, unit
    if words and ends_in_unit and last_word != "k":  # no kelvin: a coverage factor
        return words.removesuffix(" in"), last_word
    return text, ""


def _split_number(name: str) -> tuple[str, int | None]:
    counted = re.fullmatch(r"(\D*?)第?([0-9]{1,3})(?:次|st|nd|rd|th)?(\D*)", name)
    if not counted:
        return name, None
    return counted[1] + counted[3], int(counted[2])


def split_way(text: str) -> tuple[str, int]:
    """The text without its word for up or down, and which that was; 0 if it has none, or both."""
    found = {UP if match["up"] else DOWN for match in _WAY.finditer(text[:200])}
    if len(found) != 1:
        return text, 0
    return re.sub(r"[(\[]\s*[)\]]", "", _WAY.sub(" ", tidy(text[:200]))), found.pop()


def way_of(text: str) -> int:
    """UP or DOWN, for a cell that says no more than that and perhaps which time."""
    rest, way = split_way(text)
    return 0 if parse_heading(rest).name else way


def is_row_number(heading: Heading) -> bool:
    return bool(_ROW_NUMBER.fullmatch(heading.name)) and heading.number is None and not heading.unit


def is_summary(text: str) -> bool:
    """Whether a row that begins with this text holds figures worked out from the rows above."""
    return bool(_SUMMARY.fullmatch(parse_heading(text).name))


def is_extreme(text: str) -> bool:
    return bool(_EXTREME.fullmatch(fold(text)))


def spellings(*names: Words) -> set[str]:
    """Each name folded: a Msg in both languages, a string as its alternatives between bars."""
    texts: list[str] = []
    for name in names:
        if isinstance(name, Msg):
            texts += name.en, name.zh
        else:
            texts += name.split("|")
    return {fold(text) for text in texts} - {""}


class Vocabulary:
    """The headings of one table: keys, labels in both languages, and the wording of the record forms."""

    def __init__(self, shape: Shape, meanings: Mapping[str, str] | None = None) -> None:
        self.shape = shape
        self._columns: dict[str, list[Column]] = {}
        self._choices: dict[str, tuple[Column, str]] = {}
        for column in shape.columns:
            for name in _names(column):
                self._columns.setdefault(name, []).append(column)
            if column.required and len(shape.levels) == 1:
                for key, label in (column.field.choices or {}).items():
                    names = spellings(key, label, (column.field.synonyms or {}).get(key, ""))
                    self._choices |= dict.fromkeys(names, (column, key))
        beside = [shape.by_point(column) for column in shape.columns]
        readings = [c for c in shape.having("list") if c.field.kind == "number" and c not in beside]
        self.only_list = readings[0] if len(readings) == 1 else None
        names = {tidy(name) for c in shape.columns for name in (c.name, c.field.label.en, c.field.label.zh)}
        meanings = meanings or {}
        stems = {(parse_heading(text).name, key) for text, key in meanings.items()}
        if len(dict(stems)) < len(stems):  # “T1” and “T2” are given different keys, so are no repeats
            names |= set(map(tidy, meanings))
        self._literal = sorted((name for name in names if parse_heading(name).name != fold(name)), key=len)[::-1]
        self._meant = {self._parsed(text).name: key for text, key in meanings.items()}

    def heading(self, text: str) -> Heading:
        """`parse_heading`, with what only this table knows: its own labels, and whether up and down matter."""
        plain = self._parsed(text)
        rest, way = split_way(text) if self.shape.up_down and not is_row_number(plain) else (text, 0)
        in_label = way and self.columns(plain) and fold(rest) != fold(text) and not way_of(plain.unit)  # as in “加载值”
        if not way or in_label:
            return plain
        found = self._parsed(rest)._replace(way=way)
        return found if not found.name or any(c.role == "list" for c in self.columns(found)) else plain

    def _parsed(self, text: str) -> Heading:
        """A label such as “T1” or “U (k = 2)” holds no repeat's number and no unit."""
        text = tidy(text[:200])
        for label in self._literal:
            start, rest = text[: len(label)], text[len(label) :]
            if start.casefold() == label.casefold() and not rest[:1].isalnum() and not parse_heading(rest).name:
                return parse_heading(rest)._replace(name=fold(label), whole=fold(label))
        return parse_heading(text)

    def columns(self, heading: Heading) -> list[Column]:
        """What the heading could name: one column, unless it is unknown or ambiguous."""
        if key := self._meant.get(heading.name):
            return [column for column in self.shape.columns if column.name == key and column.role != "repeat"]
        if self.offers_either(heading):
            return [column for column in self._columns[heading.whole] if fits(heading.unit, column)]
        if heading.whole != heading.name and heading.number is None and heading.whole in self._columns:
            return self._columns[heading.whole]
        found = self._columns.get(heading.name, [])
        if heading.number is not None or heading.way:
            repeats = heading.name in _ANY_READING or any(column.role == "repeat" for column in found)
            found = [self.only_list] if repeats and self.only_list else [c for c in found if c.role == "list"]
        elif not found and heading.name and heading.name in _ANY_READING and self.only_list:
            return [self.only_list]
        if numbering := [column for column in found if column.role in ("index", "repeat")]:
            if not heading.unit:
                return numbering[-1:]
            # "Flow point (L/h)" gives each point's flow, not its number.
            found = [c for c in self.shape.having("value", numbering[0].level) if c.field.groups]
        if not heading.unit and (keyed := [column for column in found if fold(column.name) == heading.name]):
            return keyed  # “mpe” is a key itself, besides the stem of “mpe_pct”
        return [column for column in found if fits(heading.unit, column)] or found

    def offers_either(self, heading: Heading) -> bool:
        """Whether it is one like “A (m/s) or B (Pa)”, whose last unit does not settle which is meant."""
        return heading.whole != heading.name and len(self._columns.get(heading.whole, ())) > 1

    def choice(self, heading: Heading) -> tuple[Column, str] | None:
        """The choice that a heading such as "Nitrogen" makes for the readings under it."""
        return self._choices.get(heading.whole) or self._choices.get(heading.name)

    def misspelt(self, heading: Heading) -> Column | None:
        """The column that an unknown heading was probably meant to name."""
        if is_row_number(heading) or _DERIVED.search(heading.name):
            return None
        names = [name for name, found in self._columns.items() if found[0].field.kind != "text"]
        nearest = get_close_matches(heading.name, names, n=1, cutoff=0.75)
        return self._columns[nearest[0]][0] if nearest else None


def _names(column: Column) -> set[str]:
    field = column.field
    if column.role == "index":
        plain = spellings(
            field.label, field.aliases, column.name.removesuffix("s") if field.label.en != "Point" else ""
        )
        return plain | {name + ending for name in plain for ending in ("no", "number", "序号")}
    stems = (column.name.removesuffix(ending) for ending in _UNIT_ENDINGS)
    return spellings(
        column.name, field.label, field.aliases, min(stems, key=len), forms.COLUMNS.get(".".join(column.names), "")
    )


def fits(unit: str, column: Column) -> bool:
    """Whether a heading's unit suits the column, as far as can be told without the set-up."""
    return not unit or not column.field.unit or units.dimension(unit) == units.dimension(column.field.unit)
