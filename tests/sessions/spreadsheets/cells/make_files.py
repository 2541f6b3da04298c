"""Writes the workbooks in `files` through LibreOffice: `python -m tests.sessions.spreadsheets.cells.make_files`."""

import subprocess
import tempfile
from datetime import date
from pathlib import Path

import openpyxl
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.formatting.rule import CellIsRule
from openpyxl.styles import Font

FILES = Path(__file__).parent / "files"
STRUCK = Font(strike=True)
FORMATTED = [
    (77.3, "0.00"),
    (77.345, "0.0"),
    (0.0044, "0.00%"),
    (77.3 / 86400, "mm:ss.00"),
    (77 / 86400, "mm:ss"),
    (date(2026, 3, 18), "yyyy-mm-dd"),
    (42, "0000"),
    (1200, "#,##0"),
    (2.5, '0.000" g"'),
    (-0.00012, "0.00E+00"),
    ("=A1+0.1", "0.00"),
    ("氮气", "General"),
]


def formats(book):
    sheet = book.create_sheet("formats")
    for row, (value, code) in enumerate(FORMATTED, 1):
        sheet.cell(row, 1, value).number_format = code


def faults(book):
    sheet = book.create_sheet("faults")
    sheet.append(["=1/0", "=NA()", 77 / 1440, '=""'])
    sheet.append([CellRichText("10", TextBlock(InlineFont(vertAlign="superscript"), "2"))])
    sheet["C1"].number_format = "h:mm"


def marks(book):
    def table(name):
        sheet = book.create_sheet(name)
        for row in (["a", "b", "c"], [1, 1.1, 1.2], [2, 2.1, 2.2], [3, 3.1, 3.2]):
            sheet.append(row)
        return sheet

    for cell in table("struck row")[3]:
        cell.font = STRUCK
    for cell in table("struck column")["B"]:
        cell.font = STRUCK
    table("struck cell")["B3"].font = STRUCK
    table("struck part")["B3"] = CellRichText(
        TextBlock(InlineFont(strike=True), "9.9"), TextBlock(InlineFont(), " 2.1")
    )
    table("hidden row").row_dimensions[3].hidden = True
    table("thin row").row_dimensions[3].height = 1
    table("collapsed").row_dimensions.group(3, 3, hidden=True)
    table("hidden column").column_dimensions["B"].hidden = True
    table("hidden sheet").sheet_state = "hidden"
    table("no format")["B3"].number_format = ";;;"
    table("rule").conditional_formatting.add("B3", CellIsRule(operator="greaterThan", formula=["2"], font=STRUCK))
    sheet = table("filtered")
    sheet.auto_filter.ref = "A1:C4"
    sheet.auto_filter.add_filter_column(0, ["1", "3"])
    sheet.row_dimensions[3].hidden = True
    sheet = table("harmless")
    sheet.row_dimensions[6].hidden = sheet.column_dimensions["E"].hidden = True
    sheet["D2"].font = STRUCK
    sheet.conditional_formatting.add("B3", CellIsRule(operator="greaterThan", formula=["2"], font=Font(bold=True)))
    sheet.merge_cells("A3:A4")
    book.create_sheet("empty").sheet_state = "hidden"


def write(name, fillers, endings):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for fill in fillers:
        fill(book)
    with tempfile.TemporaryDirectory() as folder:
        book.save(source := Path(folder, f"{name}.xlsx"))
        profile = f"-env:UserInstallation={Path(folder).as_uri()}"
        for ending in endings:
            subprocess.run(
                ["soffice", profile, "--headless", "--convert-to", ending, "--outdir", FILES, source], check=True
            )


if __name__ == "__main__":
    write("book", (formats, faults, marks), ("xlsx", "xls", "ods"))
    write("page", (formats,), ("html",))
