"""Which elements of an HTML page are struck out, hidden or raised, by their tags, attributes and style sheets.

Only a selector of one tag, classes and an id is followed. Where a mark depends on any other, or on which of two rules
wins, the page is `ruled`, as a sheet with a conditional format is. A style sheet in another file is never fetched.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple
from xml.etree.ElementTree import Element

from sessions.spreadsheets.cells.draft import THINNEST_PT, Budget
from sessions.spreadsheets.cells.grid import Mark
from sessions.spreadsheets.cells.texts import PLAIN, Font

_TAGS = dict.fromkeys(("s", "strike", "del"), "text-decoration:line-through") | {"sup": "vertical-align:super"}
_DECLARATION = re.compile(  # text-line-through is Excel's
    r"(?<![-\w])(display|visibility|mso-hide|opacity|font-size|height|width|vertical-align"
    r"|text-decoration(?:-line)?|text-line-through)\s*:([^;!]*)"
)
_UNSEEN = re.compile(r"/\*.*?(?:\*/|$)|<!--|-->|@media\s+print\s*\{(?:[^{}]*+\{[^{}]*+\})*+\s*\}", re.DOTALL)
_NAME = re.compile(r"[.#]?[-\w]+")
_EXTENTS = {"tr": "height", "col": "width", "colgroup": "width"}


class _Rule(NamedTuple):
    names: set[str]  # an element's tag, .classes and #id
    certain: bool  # the selector asks for nothing else
    style: dict[str, str]


class Styles:
    def __init__(self, root: Element, budget: Budget) -> None:
        self.ruled = False
        self.fonts = {root: PLAIN}
        self._rules = [rule for sheet in root.iter("style") for rule in _rules(sheet.text or "")]
        for parent in root.iter():
            for element in parent:
                budget.check_time()
                self.fonts[element] = self._font(element, self.fonts[parent])

    def _font(self, element: Element, around: Font) -> Font:
        classes = (f".{name}" for name in element.get("class", "").lower().split())
        names = {element.tag, f"#{element.get('id', '').lower()}", *classes}
        rules = [_Rule(names, True, _own_style(element)), *(rule for rule in self._rules if rule.names <= names)]
        declared = [(rule, name, _mark(element, name, value)) for rule in rules for name, value in rule.style.items()]
        # A rule for a bare tag loses to any other, as Excel's for td does.
        undone = {name for rule, name, mark in declared if not mark and rule.names - {element.tag}}
        marks = {(mark, rule.certain and name not in undone) for rule, name, mark in declared if mark}
        sure = [mark for mark in (Mark.HIDDEN, Mark.STRUCK) if (mark, True) in marks]
        self.ruled |= bool(marks) and not sure and any(map(str.strip, element.itertext()))
        raised = any(rule.style.get("vertical-align") == "super" for rule in rules)
        return Font(around.mark or next(iter(sure), None), around.raised or raised)


def _rules(sheet: str) -> Iterator[_Rule]:
    for block in _UNSEEN.sub(" ", sheet.lower()).split("}"):
        *before, body = block.split("{")
        if before and not before[-1].rpartition(";")[2].lstrip().startswith("@") and (style := _style(body)):
            for selector in map(str.strip, before[-1].rpartition(";")[2].split(",")):
                last = re.split(r"[\s>+~]", re.sub(r"\([^()]*\)|\[[^][]*\]|:[-\w]+", "", selector))[-1]
                if "::" not in selector:  # what is drawn beside an element is not read
                    yield _Rule(set(_NAME.findall(last)), last == selector and len(before) == 1, style)


def _own_style(element: Element) -> dict[str, str]:
    hidden = "display:none" if "hidden" in element.attrib else ""
    sizes = (f"{name}:{element.get(name)}" for name in ("height", "width") if element.get(name))
    return _style(";".join((_TAGS.get(element.tag, ""), hidden, *sizes, element.get("style", "").lower())))


def _style(declarations: str) -> dict[str, str]:
    return {name: value.strip() for name, value in _DECLARATION.findall(declarations)}


def _mark(element: Element, name: str, value: str) -> Mark | None:
    if name.startswith("text-"):
        struck = value != "none" if name == "text-line-through" else "line-through" in value
        return Mark.STRUCK if struck else None
    if name in ("opacity", "font-size", _EXTENTS.get(element.tag)):
        size = re.fullmatch(r"(\d*\.?\d+)([a-z%]*)", value[:20])
        least = THINNEST_PT if size and name != "opacity" and size[2] in ("", "pt", "px") else 0.01
        return Mark.HIDDEN if size and float(size[1]) < least else None
    hiding = {"display": ("none",), "visibility": ("hidden", "collapse"), "mso-hide": ("all",)}
    return Mark.HIDDEN if value in hiding.get(name, ()) else None
