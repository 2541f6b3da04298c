"""A document being put together, block by block, for document.typ."""

from collections.abc import Iterable, Sequence
from typing import Any

from core.base.i18n import Lang, Msg, Words, join, say
from core.results.evaluation import Plot, Table
from sessions.documents.pdf.compiler import compile_document
from sessions.documents.pdf.lettering import Lettering, Text
from sessions.documents.pdf.plots import plot_block
from sessions.documents.pdf.tables import table_blocks
from sessions.documents.source import Labelled, Source, holds_named_values
from sessions.documents.statements import marks

_PAGE = Msg("Page {page} of {pages}", "第 {page} 页 共 {pages} 页")  # the template fills the holes
_RUNNING_LENGTH = 100  # what fits the head of a page; the first page has the whole text


class Sheet:
    def __init__(self, source: Source, langs: tuple[Lang, ...]) -> None:
        self._source = source
        self._lettering = Lettering(source.session, langs)
        self._blocks: list[dict[str, Any]] = []
        self._attachments: list[dict[str, Any]] = []
        self.text = self._lettering.text

    def add(self, kind: str, **content: object) -> None:
        self._blocks.append({"kind": kind, **content})

    def pairs(self, rows: Iterable[Labelled]) -> list[tuple[Text, Text]]:
        return [(self.text(label), self.text(value)) for label, value in rows]

    def heading(self, words: Msg) -> None:
        self.add("heading", text=self.text(words))

    def paragraph(self, words: Words, *, strong: bool = False) -> None:
        self.add("paragraph", text=self.text(words), strong=strong)

    def numbered(self, items: Sequence[Words]) -> None:
        self.add("numbered", items=[self.text(item) for item in items])

    def formulas(self, formulas: Iterable[Words]) -> None:
        self.add("formulas", items=[self._lettering.symbols(formula) for formula in formulas])

    def form(self, rows: Sequence[Labelled], *, title: Words = "", across: int = 2, label_share: float = 0.7) -> None:
        """Labelled boxes, as at the head of a paper form. A label is `label_share` times as wide as its value."""
        self.add("form", title=self.text(title), rows=self.pairs(rows), across=across, share=label_share)

    def tables(self, tables: Sequence[Table], plots: Iterable[Plot] = ()) -> None:
        """A plot follows the table of its title, or fills the page of a folded table. The others come last."""
        waiting = [plot for plot in plots if any(series.points for series in plot.series)]
        titles = {table.title for table in tables}
        for table in (table for table in tables if table.rows):
            if holds_named_values(table):
                rows = [(label, join((value, unit), " ") if unit else value) for label, value, unit in table.rows]
                self.form(rows, title=table.title, label_share=1.6)
                if table.note:
                    self.paragraph(table.note)
                continue
            blocks = list(table_blocks(table, self._lettering))
            self._blocks += blocks
            folded = len(blocks[-1]["parts"]) > 1
            fitting = (plot for plot in waiting if plot.title == table.title or (folded and plot.title not in titles))
            if plot := next(fitting, None):
                waiting.remove(plot)
                blocks[-1]["with-next"] = folded
                self._blocks.append(plot_block(plot, self._lettering))
        self._blocks += [plot_block(plot, self._lettering) for plot in waiting]

    def attach(self, name: str, data: bytes, mime_type: str, relationship: str, about: Msg) -> None:
        description = say(about, self._lettering.langs[0])
        self._attachments.append(
            {"name": name, "bytes": list(data), "mime": mime_type, "relationship": relationship, "about": description}
        )

    def finish(self, title: Msg, number_label: Msg, number: Words, *, cover: bool) -> tuple[bytes, list[Msg]]:
        """The PDF, and warnings about characters that it could not print."""
        source, langs, glyphs = self._source, self._lettering.langs, self._lettering.glyphs
        laboratory, number = _running(source.session.laboratory.name), _running(number)
        found = marks(source)
        document = {
            "lang": langs[0],
            "title": glyphs.printable(say(join((self._lettering.term(title), number), " "), langs[0])),
            "author": glyphs.printable(say(laboratory, langs[0])),
            "cover": cover,
            "laboratory": self.text(laboratory),
            "number": self.pairs([(number_label, number)])[0],
            "page": [say(_PAGE, lang) for lang in langs],
            "software": source.software,
            "marks": [self.text(mark.name) for mark in found],
            "attachments": self._attachments,
            "blocks": self._blocks,
        }
        return compile_document(document, source.now), glyphs.warnings()


def _running(words: Words) -> Words:
    if isinstance(words, Msg):
        return words
    line = words.replace("\n", " ")
    return line if len(line) <= _RUNNING_LENGTH else f"{line[:_RUNNING_LENGTH]}…"
