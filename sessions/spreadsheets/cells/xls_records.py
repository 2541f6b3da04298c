"""A first pass over an xls workbook's records, for its size and for what xlrd does not report ([MS-XLS] 2.4)."""

import io
import struct
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

import olefile

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from sessions.spreadsheets.cells import grid
from sessions.spreadsheets.cells.grid import check_limit

_BOF, _EOF, _BOUNDSHEET, _FILEPASS = 0x0809, 0x000A, 0x0085, 0x002F
_FORMULA, _UNCALCED, _CF, _MULRK = 0x0006, 0x005E, 0x01B1, 0x00BD
_VALUES = {_FORMULA, _MULRK, 0x0203, 0x027E, 0x00FD, 0x0204, 0x00D6, 0x0205}
# Blanks, names, links, comments and drawings hold no values. xlrd allocates for the first and is strict with the rest.
_NEEDLESS = {0x0201, 0x00BE, 0x0018, 0x0017, 0x0023, 0x01AE, 0x01B8, 0x0800, 0x001C, 0x005D, 0x01B6, 0x00EC, 0x005C}
_UNKNOWN = b"\xff\x7f"  # a type of record that xlrd passes over
_EMPTY_TEXT = (b"\x17\x00\x00", b"\x17\x00\x01")  # "" in a formula
_RECORDS = Msg("records in an xls workbook", "条 xls 记录")


@dataclass
class Survey:
    """Of one sheet."""

    formulas: set[tuple[int, int]] = field(default_factory=set)  # row from 1, and column
    calculated: bool = False  # a formula has a value other than those that libraries write in place of one
    stale: bool = False
    ruled: bool = False  # a conditional format strikes out
    rows: set[int] = field(default_factory=set)
    cells: int = 0


def workbook_stream(data: bytes) -> bytearray:
    """The records, out of their container. xlrd's own reader of it hangs on a ring, and refuses some sound files."""
    (table_sectors,) = struct.unpack_from("<I", data, 44)
    if table_sectors > 200:  # 8 MB need 128
        raise CalbenchError(grid.DAMAGED)
    container: Any  # the stubs lack its sizes
    with olefile.OleFileIO(io.BytesIO(data)) as container:
        sizes = (entry.size for entry in container.direntries if entry)
        if max(*sizes, container.num_mini_fat_sectors * container.sector_size) > len(data):  # olefile trusts them
            raise CalbenchError(grid.DAMAGED)
        if container.exists("EncryptedPackage"):
            raise CalbenchError(grid.LOCKED)
        return bytearray(container.openstream("Workbook" if container.exists("Workbook") else "Book").read())


def survey(stream: bytearray) -> list[Survey]:
    """One for each sheet of cells, in the workbook's order. Needless records are blanked out in `stream`."""
    starts: list[int] = []
    surveys: dict[int, Survey] = {}
    open_parts: list[Survey] = []  # a chart's records lie within its sheet's
    for position, code, data in _records(stream):
        if code == _BOF:
            open_parts.append(surveys.setdefault(position, Survey()))
        elif code in _NEEDLESS:
            stream[position : position + 2] = _UNKNOWN
        elif code == _FILEPASS:
            raise CalbenchError(grid.LOCKED)
        elif code == _BOUNDSHEET and data[5] == 0:
            starts.append(int.from_bytes(data[:4], "little"))
            check_limit(len(starts), grid.MAX_SHEETS, grid.SHEETS)
        elif code == _EOF and open_parts:
            open_parts.pop()
        elif open_parts:
            _note(open_parts[-1], code, data)
    check_limit(sum(part.cells for part in surveys.values()), grid.MAX_CELLS, grid.CELLS)
    return [surveys.pop(start) for start in starts]


def _records(stream: bytearray) -> Iterator[tuple[int, int, bytes]]:
    position = count = 0
    while position + 4 <= len(stream):
        code, length = struct.unpack_from("<HH", stream, position)
        count += bool(code)  # zeros pad the end
        check_limit(count, grid.MAX_MARKUP, _RECORDS)
        yield position, code, bytes(stream[position + 4 : position + 4 + length])
        position += 4 + length


def _note(part: Survey, code: int, data: bytes) -> None:
    part.stale |= code == _UNCALCED
    part.ruled |= code == _CF and _strikes(data)
    if code not in _VALUES:
        return
    row, column = struct.unpack_from("<HH", data)
    part.rows.add(row)
    part.cells += len(data) // 6 - 1 if code == _MULRK else 1
    check_limit(len(part.rows), grid.MAX_ROWS, grid.ROWS)
    if code == _FORMULA:
        part.formulas.add((row + 1, column))
        result = data[6:14]
        if result[0] == 3 and result.endswith(b"\xff\xff"):  # empty text
            part.calculated |= any(token in data[22:] for token in _EMPTY_TEXT)
        else:
            part.calculated |= any(result)


def _strikes(rule: bytes) -> bool:
    """Whether a conditional format has a font, in which the strike is set (DXFN and DXFFntD)."""
    (blocks,) = struct.unpack_from("<I", rule, 6)
    if not blocks & 1 << 26:
        return False
    font = 12
    if blocks & 1 << 25:  # a number format comes first: its own length and text, or an index
        font += int.from_bytes(rule[12:14], "little") if rule[10] & 1 else 2
    return bool(rule[font + 68] & 0x80) and not rule[font + 88] & 0x80
