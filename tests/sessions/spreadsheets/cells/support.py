import pytest

from core.base.errors import CalbenchError
from sessions.spreadsheets.cells.reading import read_sheets
from tests.sessions.spreadsheets.cells.make_files import FILES

BOOKS = {ending: (FILES / f"book.{ending}").read_bytes() for ending in ("xlsx", "xls", "ods")}


def sheets(data, only=None, marked=None):
    data = data.encode() if isinstance(data, str) else data
    return read_sheets(data, lambda names: {name for name in names if only and name != only}, marked)


def shown(data, only=None, marked=None):
    """Rows between slashes, with _ for a blank and ! for a cell that would be refused."""

    def row(cells):
        return " ".join(
            "_" if n not in cells else "!" if cells[n].fault else cells[n].text for n in range(max(cells) + 1)
        )

    return " / ".join(row(cells) for sheet in sheets(data, only, marked) for _, cells in sheet.rows)


def refused(data, only=None, marked=None, kind=CalbenchError):
    with pytest.raises(kind) as caught:
        sheets(data, only, marked)
    return caught.value.text("en")


def flat_ods(rows, styles="", columns=""):
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table", "text", "style"))
    table = f'<table:table table:name="S">{columns}{rows}</table:table>'
    body = f"<office:automatic-styles>{styles}</office:automatic-styles><office:body><office:spreadsheet>{table}"
    return f"<office:document {spaces}>{body}</office:spreadsheet></office:body></office:document>"


def page(*rows, head=""):
    """Each row is its cells between bars. A cell that starts with < is complete."""
    lines = ("".join(c if c.startswith("<td") else f"<td>{c}" for c in row.split("|")) for row in rows)
    return f"<html>{head}<table>{''.join(f'<tr>{line}</tr>' for line in lines)}</table></html>"
