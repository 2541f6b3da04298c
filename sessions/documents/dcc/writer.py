"""Building DCC elements: texts in each language, and numbers with unit and uncertainty."""

import re
from collections.abc import Sequence
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement

from core.base.i18n import Lang, Words, join, say
from core.metrology.rounding import with_unit
from sessions.documents.dcc.units import d_si

NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")


class Coverage(NamedTuple):
    factor: str  # none, where each figure has its own
    probability: str


class Stated(NamedTuple):
    """An expanded uncertainty, with its k if that is its own."""

    expanded: str = ""
    k: str = ""


_NO_U = Stated()


def is_number(words: Words) -> bool:
    return isinstance(words, str) and bool(NUMBER.fullmatch(words))


class Writer:
    """A place in the document. A tag with no prefix is in the `dcc` namespace."""

    def __init__(self, element: Element, langs: tuple[Lang, ...], coverage: Coverage) -> None:
        self._coverage = coverage
        self._element = element
        self._langs = langs

    def add(self, tag: str, value: Words = "", **attributes: str) -> "Writer":
        child = SubElement(
            self._element, tag if ":" in tag else f"dcc:{tag}", {k: v for k, v in attributes.items() if v}
        )
        child.text = say(value, self._langs[0]).strip() or None
        return Writer(child, self._langs, self._coverage)

    def text(self, tag: str, *paragraphs: Words) -> None:
        """One element for each language, as the Schematron wants. A name that a user typed stands once, with none."""
        holder = self.add(tag)
        if tag in ("name", "further") and len(paragraphs) == 1 and isinstance(paragraphs[0], str):
            holder.add("content", paragraphs[0])
            return
        for lang in self._langs:
            holder.add("content", say(join(paragraphs, "\n"), lang), lang=lang)

    def named(self, tag: str, name: Words, **attributes: str) -> "Writer":
        child = self.add(tag, **attributes)
        child.text("name", name)
        return child

    def quantity(self, name: Words, value: Words, unit: str, stated: Stated = _NO_U, ref_type: str = "") -> "Writer":
        """A number if it is one and D-SI has its unit; otherwise the words."""
        quantity = self.named("quantity", name, refType=ref_type)
        if is_number(value) and (spelt := d_si(unit)):
            quantity.add("si:real")._numbers("", [value], spelt, [stated])
            return quantity
        u = stated.expanded and f"U = {with_unit(stated.expanded, unit)} (k = {stated.k or self._coverage.factor})"
        quantity.text("noQuantity", join((join((value, unit), " "), u), ", "))
        return quantity

    def series(self, name: Words, values: Sequence[Words], spelt: str, stated: Sequence[Stated], ref_type: str) -> None:
        self.named("quantity", name, refType=ref_type).add("si:realListXMLList")._numbers(
            "XMLList", values, spelt, stated
        )

    def _numbers(self, suffix: str, values: Sequence[Words], unit: str, stated: Sequence[Stated]) -> None:
        self.add(f"si:value{suffix}", join(values, " "))
        self.add(f"si:unit{suffix}", unit)
        if all(u.expanded for u in stated):
            expanded = self.add(f"si:measurementUncertaintyUnivariate{suffix}").add(f"si:expandedMU{suffix}")
            expanded.add(f"si:valueExpandedMU{suffix}", join((u.expanded for u in stated), " "))
            expanded.add(f"si:coverageFactor{suffix}", self._coverage.factor or join((u.k for u in stated), " "))
            expanded.add(f"si:coverageProbability{suffix}", self._coverage.probability)
