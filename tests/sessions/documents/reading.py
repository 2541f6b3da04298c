"""Reading a PDF back. Blanks are left out of comparisons, because a line can break at any of them."""

import io

from pypdf import PdfReader

from core.base.i18n import say


def squeezed(text):
    return "".join(text.split())


class Printed:
    def __init__(self, data):
        self.reader = PdfReader(io.BytesIO(data))
        self.pages = [squeezed(page.extract_text()) for page in self.reader.pages]
        self.text = "".join(self.pages)

    def __contains__(self, text):
        return squeezed(text) in self.text

    def lacks(self, *texts):
        return [text for text in texts if text not in self]

    def on_every_page(self, text):
        return all(squeezed(text) in page for page in self.pages)


def row_text(row, lang):
    """A table's row as it is extracted: the cells in turn, with subscripts run in."""
    return "".join(say(cell, lang) for cell in row).replace("_", "")
