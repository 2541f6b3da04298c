"""Take the READMEs' pictures from the running app: `python -m tests.screenshots`."""

import asyncio
import os
import subprocess
import tempfile
from html import escape
from pathlib import Path

from pypdf import PdfReader, PdfWriter
from rich.cells import cell_len
from rich.terminal_theme import MONOKAI

from core.base.i18n import say
from core.procedures.registry import TITLES
from sessions.documents import export
from sessions.storage.files import dumps
from tests.support import NOW, approved, changed, example, walk
from tests.tui.desk import Desk
from tui.terminal.app import BenchApp

DOCS = Path(__file__).parents[2] / "docs"
WIDE, HIGH = 10, 20  # one cell


def cells(strip, y):
    """Each character at its own cell, so that the picture does not depend on the viewer's fonts for its layout."""
    x = 0
    for text, style, _ in strip:
        colour = style.color.get_truecolor(MONOKAI).hex if style.color else MONOKAI.foreground_color.hex
        paint = f'fill="{colour}" opacity="{0.55 if style.dim else 1}"'
        if style.reverse:
            yield f'<rect x="{x * WIDE}" y="{y * HIGH}" width="{cell_len(text) * WIDE}" height="{HIGH}" {paint}/>'
            paint = f'fill="{MONOKAI.background_color.hex}"'
        for character in text:
            if character == "█":
                yield f'<rect x="{x * WIDE}" y="{y * HIGH}" width="{WIDE}" height="{HIGH}" {paint}/>'
            elif character != " ":
                weight = ' font-weight="bold"' * bool(style.bold)
                yield f'<text x="{x * WIDE}" y="{y * HIGH + 15}" {paint}{weight}>{escape(character)}</text>'
            x += cell_len(character)


async def take(lang, name):
    desk = Desk(lang).open(changed(walk(example(), "draws-1-nitrogen"), job__record_no="R-2026-014"))
    desk.press("space", 75.89, "space", 20, "space", 75.86, "space", 20, "space", 68.4).settle()
    app = BenchApp(desk.shell)
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.pause()
        shapes = "".join(shape for y in range(24) for shape in cells(app.canvas.render_line(y), y))
        desk.shell.end()
    frame = f'viewBox="0 0 {80 * WIDE} {24 * HIGH}" width="{80 * WIDE}" font-family="monospace" font-size="16.6"'
    back = f'<rect width="100%" height="100%" fill="{MONOKAI.background_color.hex}"/>'
    picture = f'<svg xmlns="http://www.w3.org/2000/svg" shape-rendering="crispEdges" {frame}>{back}{shapes}</svg>\n'
    (DOCS / name).write_text(picture, encoding="utf-8")


def certificate(lang, name, scratch):
    """The cover beside the results. This needs poppler's pdftoppm."""
    session = changed(
        walk(example()),
        job__record_no="R-2026-014",
        job__certificate_no="C-2026-011",
        instrument__name=say(TITLES["gas-density"], lang),
    )
    source, whole, both = (Path(scratch) / f"{lang}{ending}" for ending in (".toml", ".pdf", "-both.pdf"))
    source.write_bytes(dumps(approved(session)))
    export(source, "certificate", (lang,), whole, now=NOW)
    pages, writer = PdfReader(whole).pages, PdfWriter()
    width, height = pages[0].mediabox.width, pages[0].mediabox.height
    sheet = writer.add_blank_page(2 * width, height)
    for place, page in enumerate((pages[0], pages[-1])):
        sheet.merge_translated_page(page, place * width, 0)
    writer.write(both)
    subprocess.run(["pdftoppm", "-png", "-singlefile", "-r", "64", both, DOCS / name], check=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(CALBENCH_HOME=scratch, CALBENCH_DIR=scratch)
        asyncio.run(take("en", "screenshot.svg"))
        asyncio.run(take("zh", "screenshot.zh.svg"))
        certificate("en", "certificate", scratch)
        certificate("zh", "certificate.zh", scratch)
