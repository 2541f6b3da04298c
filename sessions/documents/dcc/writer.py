"""Building DCC elements: texts in each language, and numbers with unit and uncertainty."""

import re
from collections.abc import Sequence
from xml.etree.ElementTree import Element, SubElement

from core.base.i18n import Lang, Msg, Words, join, say
from sessions.documents.dcc.units import d_si

NUMBER = re.compile(r"-?[0-9]+(?:\.[0-9]+)?")
_COVERAGE_PROBABILITY = "0.95"


def is_number(words: Words) -> bool:
    return isinstance(words, str) and bool(NUMBER.fullmatch(words))


class Writer:
    """A place in the document. A tag with no prefix is in the `dcc` namespace."""

    def __init__(self, element: Element, langs: tuple[Lang, ...], coverage_factor: str) -> None:
        self._coverage_factor = coverage_factor
        self._element = element
        self._langs = langs

    def add(self, tag: str, value: Words = "", **attributes: str) -> "Writer":
        child = SubElement(self._element, tag if ":" in tag else f"dcc:{tag}", attributes)
        child.text = say(value, self._langs[0]).strip() or None
        return Writer(child, self._langs, self._coverage_factor)

    def text(self, tag: str, *paragraphs: Words) -> None:
        """A message is given in each language; what a user typed, once and with none."""
        holder = self.add(tag)
        for words in paragraphs:
            if isinstance(words, Msg):
                for lang in self._langs:
                    holder.add("content", say(words, lang), lang=lang)
            else:
                holder.add("content", words)

    def named(self, tag: str, name: Words, **attributes: str) -> "Writer":
        child = self.add(tag, **attributes)
        child.text("name", name)
        return child

    def quantity(self, name: Words, value: Words, unit: str, uncertainty: str = "") -> "Writer":
        """A number if it is one and D-SI has its unit; otherwise the words."""
        quantity = self.named("quantity", name)
        if is_number(value) and (spelt := d_si(unit)):
            quantity.add("si:real")._numbers("", [value], spelt, [uncertainty] if uncertainty else [])
        else:
            quantity.text("noQuantity", join((value, unit), " ") if unit else value)
        return quantity

    def series(self, name: Words, values: Sequence[Words], spelt_unit: str, uncertainties: Sequence[Words]) -> None:
        self.named("quantity", name).add("si:realListXMLList")._numbers("XMLList", values, spelt_unit, uncertainties)

    def _numbers(self, suffix: str, values: Sequence[Words], unit: str, uncertainties: Sequence[Words]) -> None:
        self.add(f"si:value{suffix}", join(values, " "))
        self.add(f"si:unit{suffix}", unit)
        if uncertainties:
            expanded = self.add(f"si:measurementUncertaintyUnivariate{suffix}").add(f"si:expandedMU{suffix}")
            expanded.add(f"si:valueExpandedMU{suffix}", join(uncertainties, " "))
            expanded.add(f"si:coverageFactor{suffix}", self._coverage_factor)
            expanded.add(f"si:coverageProbability{suffix}", _COVERAGE_PROBABILITY)
