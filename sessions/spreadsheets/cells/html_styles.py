"""Which elements of an HTML page are struck out, hidden or raised, by their tags, attributes and style sheets."""

import re
from collections.abc import Iterator
from contextlib import suppress
from typing import Any
from xml.etree.ElementTree import Element

import cssselect2
import tinycss2

from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import THINNEST_PT, Budget
from sessions.spreadsheets.cells.grid import Mark, check_limit
from sessions.spreadsheets.cells.texts import PLAIN, Font

_BROWSER = "s, strike, del {text-decoration: line-through} sup {vertical-align: super} [hidden] {display: none}"
_PROPERTIES = {"display", "visibility", "mso-hide", "opacity", "font-size", "height", "width", "vertical-align"}
_STRIKES = {"text-decoration", "text-decoration-line", "text-line-through"}  # the last is Excel's
_LINES = {"tr": "height", "col": "width", "colgroup": "width"}
_STYLES = Msg("characters of style sheets", "个样式表字符")

Declaration = tuple[bool, str, str]  # whether it is !important, the property and its value


def fonts(root: Element, budget: Budget) -> dict[Element, Font]:
    """Every element's font, with what it inherits. A style sheet in another file is never fetched."""
    matcher = cssselect2.Matcher()
    sheets = "\n".join((_BROWSER, *(style.text or "" for style in root.iter("style"))))
    check_limit(len(sheets), grid.MAX_MARKUP, _STYLES)
    for rule in _rules(tinycss2.parse_stylesheet(sheets, skip_comments=True, skip_whitespace=True)):
        if declarations := _declarations(rule.content):
            with suppress(cssselect2.SelectorError):  # a browser passes over such a rule too
                for selector in cssselect2.compile_selector_list(rule.prelude):
                    matcher.add_selector(selector, declarations)
    found: dict[Element, Font] = {}
    for node in _timed(budget).from_html_root(root).iter_subtree():
        element = node.etree_element
        matched = [one for _, _, pseudo, declarations in matcher.match(node) if not pseudo for one in declarations]
        check_limit(len(inline := element.get("style", "")), grid.MAX_MARKUP, _STYLES)
        ranked = sorted((*matched, *(_declarations(inline) if inline else ())), key=lambda one: one[0])
        around = found[node.parent.etree_element] if node.parent else PLAIN
        found[element] = _font(element, {name: value for _, name, value in ranked}, around)
    return found


def _timed(budget: Budget) -> Any:
    """A kind of element that minds the time whenever a selector looks around it, as one can do without end."""

    class Timed(cssselect2.ElementWrapper):  # type: ignore[misc]
        def _chain(self, link: str) -> Iterator[Any]:
            node = self
            while (node := getattr(node, link)) is not None:
                budget.check_time()
                yield node

        ancestors = property(lambda self: self._chain("parent"))
        previous_siblings = property(lambda self: self._chain("previous"))

        def iter_children(self) -> Any:
            budget.check_time()
            return super().iter_children()

    return Timed


def _rules(rules: list[Any]) -> Iterator[Any]:
    for rule in rules:
        if rule.type == "qualified-rule":
            yield rule
        elif rule.type == "at-rule" and rule.content and tinycss2.serialize(rule.prelude).strip().lower() != "print":
            yield from _rules(tinycss2.parse_rule_list(rule.content))


def _declarations(content: Any) -> list[Declaration]:
    parsed = (one for one in tinycss2.parse_blocks_contents(content) if one.type == "declaration")
    return [
        (one.important, "strike" if one.lower_name in _STRIKES else one.lower_name, tinycss2.serialize(one.value))
        for one in parsed
        if one.lower_name in _PROPERTIES | _STRIKES
    ]


def _font(element: Element, declared: dict[str, str], around: Font) -> Font:
    style = {name: value.strip().lower() for name, value in declared.items()}
    extent = _LINES.get(element.tag, "")
    hidden = (
        style.get("display") == "none"
        or style.get("visibility") in ("hidden", "collapse")
        or style.get("mso-hide") == "all"
        or _is_below(style.get("opacity", ""), 0.01)
        or _is_below(style.get("font-size", ""), 0.01)
        or (bool(extent) and _is_below(style.get(extent) or element.get(extent, ""), THINNEST_PT))
    )
    strike = style.get("strike", "")
    struck = "line-through" in strike or strike in ("single", "double")
    mark = Mark.HIDDEN if hidden else Mark.STRUCK if struck else None
    return Font(around.mark or mark, around.raised or style.get("vertical-align") == "super")


def _is_below(length: str, points: float) -> bool:
    match = re.fullmatch(r"(\d*\.?\d+)([a-z%]*)", length[:20])
    return bool(match and float(match[1]) < (points if match[2] in ("", "pt", "px") else 0.01))
