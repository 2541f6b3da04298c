"""Modbus RTU frames: read requests, and their replies among echoes and noise."""

import struct
from collections.abc import Collection, Iterable
from typing import NamedTuple

SHORTEST = 5  # a refusal
_REFUSED = 0x80
_MOST_REGISTERS = 125
_KEPT = 512


def sealed(body: bytes) -> bytes:
    """A frame with its CRC."""
    crc = 0xFFFF
    for byte in body:
        crc ^= byte
        for _ in range(8):
            crc = (crc >> 1) ^ (0xA001 if crc & 1 else 0)
    return body + crc.to_bytes(2, "little")


class Read(NamedTuple):
    address: int
    function: int
    first: int
    length: int  # in registers

    @property
    def frame(self) -> bytes:
        return sealed(struct.pack(">BBHH", *self))

    @property
    def reply_head(self) -> bytes:
        return bytes((self.address, self.function, 2 * self.length))

    @property
    def refusal_head(self) -> bytes:
        return bytes((self.address, self.function | _REFUSED))


def head(reply: bytes) -> bytes:
    """All that a reply says of its request. The register is not in it."""
    return reply[: 2 if reply[1] & _REFUSED else 3]


def registers(request: bytes, reply: bytes, wanted: Read) -> tuple[int, ...]:
    """The wanted registers out of a reply that may hold more."""
    skipped = wanted.first - int.from_bytes(request[2:4])
    return struct.unpack_from(f">{wanted.length}H", reply, 3 + 2 * skipped)


def of_distinct_lengths(reads: Iterable[Read]) -> dict[Read, Read]:
    """Each read, widened where needed so that the length of a reply names its register.

    It grows towards the transmitter's lowest register in use, and by whole values: those are likeliest to exist.
    """
    ordered = sorted(set(reads))
    distinct: dict[Read, Read] = {}
    for read in ordered:
        lowest = next(other.first for other in ordered if other.refusal_head == read.refusal_head)
        taken = {other.reply_head for other in distinct.values()}
        lengths = range(read.length, _MOST_REGISTERS + 1, read.length)
        wider = (read._replace(first=max(lowest, read.first + read.length - n), length=n) for n in lengths)
        distinct[read] = next((way for way in wider if way.reply_head not in taken), read)
    return distinct


class Finder:
    """Finds replies by address and CRC. Silence between frames is no guide: USB adapters move it."""

    def __init__(self, reads: Collection[Read]) -> None:
        self._echoes = {read.frame for read in reads}
        self._replies = {read.reply_head[:2] for read in reads}
        self._refusals = {read.refusal_head for read in reads}
        self._pending = b""
        self._searched = True

    def feed(self, data: bytes) -> list[bytes]:
        """The replies that these bytes complete. No bytes means a pause, which ends a false beginning."""
        if not data and self._searched:
            return []
        self._pending, self._searched = (self._pending + data)[-_KEPT:], not data
        frames = []
        while found := self._search(patient=bool(data)):
            frame, self._pending = found
            if frame not in self._echoes:
                frames.append(frame)
        return frames

    def discard(self) -> bytes:
        """The bytes since the last frame, which are then forgotten."""
        rest, self._pending = self._pending, b""
        return rest

    def _search(self, *, patient: bool) -> tuple[bytes, bytes] | None:
        """The first frame, and what follows it."""
        for at in range(len(self._pending) - SHORTEST + 1):
            if not (length := self._length(self._pending[at : at + 3])):
                continue
            rest = self._pending[at:]
            # An echo goes first: less its last byte, or with a 00 after it, it can pass a reply's CRC.
            if rest[:8] in self._echoes:
                return rest[:8], rest[8:]
            if any(echo.startswith(rest) for echo in self._echoes) or (patient and len(rest) < length):
                return None
            if len(rest) >= length and rest[:length] == sealed(rest[: length - 2]):
                return rest[:length], rest[length:]
        return None

    def _length(self, beginning: bytes) -> int:
        """Of the frame that would begin so; 0 if none of ours would."""
        if beginning[:2] in self._replies:
            return SHORTEST + beginning[2]
        return SHORTEST if beginning[:2] in self._refusals else 0
