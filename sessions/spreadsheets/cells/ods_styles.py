"""What an ods workbook's styles say about being struck out, hidden or raised."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from sessions.spreadsheets.cells.draft import THINNEST_PT
from sessions.spreadsheets.cells.grid import Mark
from sessions.spreadsheets.cells.texts import Font

_POINTS = {"pt": 1, "pc": 12, "in": 72, "cm": 28.35, "mm": 2.835, "px": 0.75}
_MOST_PARENTS = 20  # a damaged file's may form a ring


class Styles:
    def __init__(self, *roots: Element) -> None:
        self._styles = {(s.get("family"), s.get("name")): s for root in roots for s in root.iter("style")}
        self._properties: dict[tuple[str, str | None], dict[str, str]] = {}

    def font(self, family: str, name: str | None, around: Font) -> Font:
        """The font under this style, which keeps from the one `around` it whatever it does not set."""
        own, mark, raised = self._of(family, name), around.mark, around.raised
        if lines := [own[key] for key in ("text-line-through-style", "text-line-through-type") if key in own]:
            mark = None if "none" in lines else Mark.STRUCK
        if own.get("display") == "none" or own.get("cell-protect") == "hidden-and-protected":
            mark = Mark.HIDDEN
        if "text-position" in own:
            raised = bool(re.match(r"super|[1-9]", own["text-position"]))
        return Font(mark, raised)

    def strikes_by_rule(self, name: str | None) -> bool:
        rules = (rule for style in self._lineage("table-cell", name) for rule in style.iterfind("map"))
        return any(self.font("table-cell", rule.get("apply-style-name"), Font()).mark for rule in rules)

    def hides(self, element: Element) -> bool:
        """Whether a table, row or column is not shown."""
        own = self._of(element.tag, element.get("style-name"))
        size = re.fullmatch(r"([\d.]+)(\w\w)", own.get("row-height") or own.get("column-width", ""))
        thin = bool(size and float(size[1]) * _POINTS.get(size[2], 72) < THINNEST_PT)
        fitted = own.get("use-optimal-row-height") == "true"
        return (
            (thin and not fitted) or own.get("display") == "false" or element.get("visibility", "visible") != "visible"
        )

    def _of(self, family: str, name: str | None) -> dict[str, str]:
        if (family, name) not in self._properties:
            oldest_first = reversed(list(self._lineage(family, name)))
            groups = (group for style in oldest_first for group in style if group.tag.endswith("properties"))
            self._properties[family, name] = {key: value for group in groups for key, value in group.items()}
        return self._properties[family, name]

    def _lineage(self, family: str, name: str | None) -> Iterator[Element]:
        for _ in range(_MOST_PARENTS):
            if (style := self._styles.get((family, name))) is None:
                return
            yield style
            name = style.get("parent-style-name")
