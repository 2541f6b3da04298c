"""A port whose devices are asked in turn: Modbus, or several addresses of another protocol."""

import threading
import time
from collections import deque
from functools import cached_property
from typing import TYPE_CHECKING

from core.base.i18n import Msg
from devices.events import Frame, error
from devices.links.asking import Asker, Reply, Request
from devices.links.base import POLL_S, Link
from devices.links.dialects import Dialect, LineDialect, ModbusDialect
from devices.links.wire import Wire
from devices.readout import Readout

if TYPE_CHECKING:
    from serial import Serial

GAP_S = 0.03  # before a request: longer than a USB adapter holds bytes back
_GAP_BITS = 44  # on a slow line, four characters
_GATHER_S = 0.005
_TRIES = 3  # failures in a row, after which a request is put another way, or less often
_RETRY = 5  # time-outs for which a silent device is then left alone

_UNSURE = Msg(
    "the replies cannot be told from another's on this port; raise the time-out, or use separate ports",
    "无法区分该端口上各设备的应答；请加大应答超时，或改用不同端口",
)


class _StoppingError(Exception):
    pass


class _Channel:
    def __init__(self, wire: Wire, dialect: Dialect, stopping: threading.Event) -> None:
        self._wire, self._dialect, self._stopping = wire, dialect, stopping
        self._replies: deque[Reply] = deque()

    def now(self) -> float:
        return time.perf_counter()

    def send(self, data: bytes) -> None:
        self._dialect.leftover()  # half a frame must not be joined to the answer
        self._wire.write(data)

    def receive(self, until: float) -> Reply | None:
        while not self._replies and (left := until - self.now()) > 0:
            if self._stopping.is_set():
                raise _StoppingError
            data = self._wire.read(left)
            self._replies.extend(self._dialect.feed(data, self.now()))
            if data and not self._replies:
                time.sleep(_GATHER_S)  # which also keeps a babbling port to a small share of the interpreter
        return self._replies.popleft() if self._replies else None


class _Turn:
    """One request, and the readouts that its reply serves."""

    def __init__(self, ways: tuple[Request, ...], readouts: list[Readout]) -> None:
        self.readouts = readouts
        self.silences = 0  # in a row
        self.asked_at = 0.0
        self._ways = deque(ways)
        self._best = ways[0]
        self._failures = 0

    @property
    def request(self) -> Request:
        return self._ways[0]

    def note(self, reply: Reply | None, now: float) -> bool:
        """Whether the reply is worth showing. A refusal of registers that the user never named is not."""
        self.asked_at, self.silences = now, 0 if reply else self.silences + 1
        on_trial = len(self._ways) > 1 and self.request == self._best
        if reply and not (on_trial and reply.mark == self.request.refusal):
            self._failures = 0
            if on_trial:
                self._ways = deque([self._best])
            return True
        self._failures += 1
        if self._failures % _TRIES == 0:
            self._ways.rotate()
        return False


class BusLink(Link):
    # These outlive an unplugging, as a late reply can.
    @cached_property
    def _dialect(self) -> Dialect:
        return (ModbusDialect if self.protocol.transport == "modbus" else LineDialect)(self.readouts)

    @cached_property
    def _asker(self) -> Asker:
        return Asker(max(GAP_S, _GAP_BITS / self.protocol.line_for(self.settings).baud))

    def serve(self, port: "Serial") -> None:
        channel, turns = _Channel(Wire(port), self._dialect, self.stopping), self._turns()
        self.ready()
        try:
            while True:
                for turn in _due(turns, channel.now()):
                    self._take(turn, channel)
                self._asker.drain(channel, POLL_S, POLL_S)
        except _StoppingError:
            return

    def _turns(self) -> list[_Turn]:
        sharing: dict[tuple[Request, ...], list[Readout]] = {}
        for readout, ways in self._dialect.requests.items():
            sharing.setdefault(ways, []).append(readout)
        for ways in sharing:
            self._asker.expect(ways[0], time.perf_counter())
        return [_Turn(ways, readouts) for ways, readouts in sharing.items()]

    def _take(self, turn: _Turn, channel: _Channel) -> None:
        request = turn.request
        reply, sure = self._asker.ask(channel, request)
        worth_showing = turn.note(reply, channel.now())
        if reply and worth_showing:
            for readout in turn.readouts:
                frame = self._dialect.read(readout, request, reply.raw) if sure else Frame(reply.raw, (error(_UNSURE),))
                self.deliver(readout, frame, reply.stamp)
        elif not reply and (leftover := self._dialect.leftover()):
            for readout in turn.readouts:
                self.deliver(readout, leftover, channel.now())


def _due(turns: list[_Turn], now: float) -> list[_Turn]:
    """All that answer, and one that does not: waiting for several would let the others' readings go stale."""
    answering = [turn for turn in turns if not turn.silences]
    silent = [turn for turn in turns if turn.silences]
    if answering:
        silent = [t for t in silent if t.silences <= _TRIES or now - t.asked_at > _RETRY * t.request.timeout_s]
    return [*answering, *sorted(silent, key=lambda turn: turn.asked_at)[:1]]
