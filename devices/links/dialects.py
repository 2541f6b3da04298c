"""What a bus needs to know of its protocol: the requests, and how to find and read the replies."""

from abc import ABC, abstractmethod
from collections.abc import Sequence

from devices.events import BAD_CHECKSUM, Frame, garbled
from devices.links.asking import Reply, Request
from devices.protocols import modbus, rtu
from devices.protocols.framing import misfit
from devices.readout import Readout


class Dialect(ABC):
    requests: dict[Readout, tuple[Request, ...]]  # the ways to ask for each, best first

    @abstractmethod
    def feed(self, data: bytes, now: float) -> list[Reply]:
        """The replies that these bytes complete. No bytes means that the line has paused."""

    @abstractmethod
    def leftover(self) -> Frame | None:
        """Forget what has arrived and was no reply, and say what was wrong with it."""

    @abstractmethod
    def read(self, readout: Readout, request: Request, raw: bytes) -> Frame:
        """What a reply to this request means for this readout."""


class ModbusDialect(Dialect):
    def __init__(self, readouts: Sequence[Readout]) -> None:
        self.requests = {}
        wanted = {readout: modbus.wanted(readout.settings) for readout in readouts}
        distinct = rtu.of_distinct_lengths(wanted.values())
        for readout, read in wanted.items():
            ways = dict.fromkeys((distinct[read], read))
            self.requests[readout] = tuple(
                Request(way.frame, way.reply_head, readout.timeout_s, way.refusal_head) for way in ways
            )
        self._finder = rtu.Finder([*distinct, *distinct.values()])

    def feed(self, data: bytes, now: float) -> list[Reply]:
        return [Reply(frame, rtu.head(frame), now) for frame in self._finder.feed(data)]

    def leftover(self) -> Frame | None:
        rest = self._finder.discard()
        return Frame(rest, (garbled(BAD_CHECKSUM),)) if len(rest) >= rtu.SHORTEST else None

    def read(self, readout: Readout, request: Request, raw: bytes) -> Frame:
        if rtu.head(raw) == request.refusal:
            return Frame(raw, (modbus.refusal(raw[2]),))
        registers = rtu.registers(request.data, raw, modbus.wanted(readout.settings))
        return Frame(raw, (modbus.interpret(readout.settings, registers),))


class LineDialect(Dialect):
    def __init__(self, readouts: Sequence[Readout]) -> None:
        self.requests = {}
        protocol = readouts[0].protocol
        self._sender = protocol.address.sender if protocol.address else None
        self._decoders = {readout: protocol.decoder(readout.settings) for readout in readouts}
        self._splitter = protocol.decoder(readouts[0].settings)
        self._unclaimed: Frame | None = None
        for readout in readouts:
            mark = _spelling(readout.settings.address) if self._sender else b""
            self.requests[readout] = (Request(protocol.request(readout.settings), mark, readout.timeout_s),)

    def feed(self, data: bytes, now: float) -> list[Reply]:
        replies = []
        for frame in self._splitter.feed(data):
            if (mark := self._mark(frame)) is not None:
                replies.append(Reply(frame.raw, mark, now))
            elif frame.events and all(event.kind == "error" for event in frame.events):
                self._unclaimed = frame
        return replies

    def _mark(self, frame: Frame) -> bytes | None:
        """None for an echo, for noise, and for a line that lacks the address it should have."""
        meanings = [decoder.read(frame.raw) for decoder in self._decoders.values()]
        if not any(meaning and meaning.events and meaning.understood for meaning in meanings):
            return None
        if not self._sender:
            return b""
        address = self._sender(self._splitter.text(frame.raw))
        return _spelling(address) if address else None

    def leftover(self) -> Frame | None:
        frame, self._unclaimed, rest = self._unclaimed, None, self._splitter.unfinished
        self._splitter.discard()
        return Frame(rest, tuple(misfit(rest.decode("latin-1"))), understood=False) if rest and not frame else frame

    def read(self, readout: Readout, request: Request, raw: bytes) -> Frame:
        return self._decoders[readout].read(raw) or Frame(raw, ())


def _spelling(address: str) -> bytes:
    return address.upper().lstrip("0").encode()
