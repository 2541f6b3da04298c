"""An xlsx workbook cut down to what an import needs, in the one layout that openpyxl reads without fault.

As they come, openpyxl refuses many sound files over a part's name or a style that is of no use here, and gives no sign
of a formula that was never calculated.
"""

import io
import posixpath
import re
import zipfile
from typing import NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from openpyxl.xml.constants import ARC_CONTENT_TYPES, ARC_WORKBOOK_RELS, SHARED_STRINGS, SHEET_MAIN_NS, XLSX

from core.base.errors import CalbenchError
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.draft import Reports
from sessions.spreadsheets.cells.grid import check_limit
from sessions.spreadsheets.cells.number_formats import BUILT_IN
from sessions.spreadsheets.cells.package import Package
from sessions.spreadsheets.cells.texts import RECALCULATE

# openpyxl passes an error's text on as it is, so these cells travel as errors.
UNSAVED, STALE, ISO = "unsaved", "stale", "iso:"
RAW = ";"  # before a number format, keeps openpyxl from making a time of the number and rounding it to 1 ms

_KEPT = {  # tags, with their attributes
    **dict.fromkeys(("sheets", "fonts", "font", "cellXfs", "numFmts", "cols", "sheetData"), ()),
    **dict.fromkeys(("si", "is", "r", "rPr", "t", "v"), ()),
    **dict.fromkeys(("strike", "vertAlign"), ("val",)),
    "workbookPr": ("date1904",),
    "sheet": ("name", "sheetId", "id", "state"),
    "numFmt": ("numFmtId", "formatCode"),
    "xf": ("numFmtId", "fontId"),
    "col": ("min", "max", "hidden", "width", "style"),
    "row": ("r", "hidden", "ht", "s"),
    "c": ("r", "s", "t"),
}
_CASED = ("t", "state", "formatCode")
_NUMBER = re.compile(r"\s*[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?\s*")
_MANIFEST = (
    f'<Types><Override PartName="/xl/workbook.xml" ContentType="{XLSX}"/>'
    f'<Override PartName="/xl/sharedStrings.xml" ContentType="{SHARED_STRINGS}"/></Types>'
)
_LINKS = "".join(f'<Relationship Id="{n}" Type="worksheet" Target="{n}.xml"/>' for n in range(grid.MAX_SHEETS))


class Withheld(NamedTuple):
    """What is kept from openpyxl, which would erase the values behind a merged cell and drop newer kinds of rule."""

    name: str
    merges: list[str]
    ruled: bool


def mended(package: Package, reports: Reports) -> tuple[io.BytesIO, list[Withheld]]:
    """The workbook, and an entry for each of its sheets."""
    main = dict(_links(package, "").values()).get("officeDocument", "xl/workbook.xml")
    book, links = package.tree(main), _links(package, main)
    listed = book.findall("sheets/sheet")
    check_limit(len(listed), grid.MAX_SHEETS, grid.SHEETS)
    unwanted = reports([entry.attrib["name"] for entry in listed])
    listed = [e for e in listed if e.get("id") and links[e.attrib["id"]][0] == "worksheet"]
    sheets = {e: package.tree(links[e.attrib["id"]][1]) for e in listed if e.attrib["name"] not in unwanted}
    check_limit(sum(len(cell) > 0 for s in sheets.values() for cell in s.iter("c")), grid.MAX_CELLS, grid.CELLS)
    paths = dict(links.values())
    parts = {kind: package.optional(paths.get(kind, f"xl/{kind}.xml")) for kind in ("styles", "sharedStrings")}
    striking = {str(n) for n, style in enumerate(parts["styles"].iterfind("dxfs/*")) if _strikes(style)}
    _spell_out_formats(parts["styles"])
    stale, withheld = _is_stale(book, list(sheets.values())), []
    book.findall("sheets")[0][:] = list(sheets)
    for n, (entry, sheet) in enumerate(sheets.items()):
        merges = [merge.attrib["ref"] for merge in sheet.iter("mergeCell") if merge.get("ref")]
        ruled = any(rule.get("dxfId") in striking or _strikes(rule) for rule in sheet.iter("cfRule"))
        withheld.append(Withheld(entry.attrib["name"], merges, ruled))
        _mend_cells(sheet, stale=stale or any(_is_on(s.get("fullCalcOnLoad")) for s in sheet.iterfind("sheetCalcPr")))
        entry.attrib |= dict.fromkeys(("name", "sheetId", "id"), str(n))
        parts[str(n)] = sheet
    return _packed(parts | {"workbook": book}), withheld


def _links(package: Package, path: str) -> dict[str, tuple[str, str]]:
    """The kind and path of each part that the part at `path` refers to."""
    folder, name = posixpath.split(path)
    return {
        link.attrib["Id"]: (
            posixpath.basename(link.attrib["Type"]),
            posixpath.normpath(posixpath.join(folder, link.get("Target", "").replace("\\", "/"))),
        )
        for link in package.optional(posixpath.join(folder, "_rels", f"{name}.rels"))
    }


def _spell_out_formats(styles: Element) -> None:
    """openpyxl does not know the built-in Chinese dates and times."""
    own = {entry.get("numFmtId", ""): entry.get("formatCode", "")[:255] for entry in styles.iterfind("numFmts/numFmt")}
    listed = SubElement(styles, "numFmts")  # the last such list is the one that counts
    for number, code in ({str(n): code for n, code in BUILT_IN.items()} | own).items():
        SubElement(listed, "numFmt", numFmtId=number, formatCode=RAW + code)


def _is_stale(book: Element, sheets: list[Element]) -> bool:
    """Whether the values saved with formulas may be placeholders, or older than the cells that they come from."""
    settings = book.find("calcPr")
    if settings is None:  # no program that calculates leaves this out, but a script may still give true values
        saved = (cell.findtext("v", "") for sheet in sheets for cell in sheet.iterfind("sheetData/row/c[f]"))
        return not any(value.strip("0. ") for value in saved)
    unsaved = settings.get("calcMode") == "manual" and not _is_on(settings.get("calcOnSave", "1"))
    return unsaved or _is_on(settings.get("fullCalcOnLoad")) or not _is_on(settings.get("calcCompleted", "1"))


def _mend_cells(sheet: Element, *, stale: bool) -> None:
    for cell in sheet.iterfind("sheetData/row/c"):
        kind, saved, formula = cell.get("t"), cell.findtext("v"), cell.find("f")
        is_text = cell.find("is") is not None or (kind == "str" and saved is not None)  # a formula may well give ""
        if stale and formula is not None and formula.get("t") == "array" and ":" in formula.get("ref", ""):
            raise CalbenchError(RECALCULATE)  # only the first of its results shows that it is one
        if formula is not None and (stale or not (saved or is_text)):
            _replace(cell, "e", STALE if saved else UNSAVED)
        elif kind == "d" and saved:  # openpyxl cuts some of these short
            _replace(cell, "e", ISO + saved.strip())
        elif cell.find("is") is not None:
            cell.set("t", "inlineStr")
        elif kind == "inlineStr" or (saved and kind != "e" and not _NUMBER.fullmatch(saved)):
            cell.set("t", "str")


def _replace(cell: Element, kind: str, value: str) -> None:
    cell[:] = []
    cell.set("t", kind)
    SubElement(cell, "v").text = value


def _packed(parts: dict[str, Element]) -> io.BytesIO:
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(ARC_CONTENT_TYPES, _MANIFEST)
        archive.writestr(ARC_WORKBOOK_RELS, f"<Relationships>{_LINKS}</Relationships>")
        for name, root in parts.items():
            _prune(root)
            root.set("xmlns", SHEET_MAIN_NS)
            # openpyxl would undo this one escape, after which the text behind it looks like another.
            archive.writestr(f"xl/{name}.xml", tostring(root, "unicode").replace("_x005F_", "_x005f_"))
    return data


def _prune(element: Element) -> None:
    """Some programs leave attributes empty, write False or 15,75, or wrap an entry in alternatives."""
    given = ((name, value.strip()) for name, value in element.items() if name in _KEPT.get(element.tag, ()))
    element.attrib = {name: v if name in _CASED else v.lower().replace(",", ".") for name, v in given if v}
    children = (one for child in element for one in (child[0] if child.tag == "AlternateContent" else (child,)))
    element[:] = [child for child in children if child.tag in _KEPT]
    for child in element:
        _prune(child)


def _strikes(style: Element) -> bool:
    return any(_is_on(strike.get("val") or "1") for strike in style.iter("strike"))


def _is_on(value: str | None) -> bool:
    return (value or "").strip().lower() in ("1", "true")
