"""A port that carries frames, asked for or not. It is read all the time, so old bytes never pile up."""

import time
from typing import TYPE_CHECKING

from devices.events import Frame
from devices.links.base import POLL_S, Link

if TYPE_CHECKING:
    from serial import Serial

_CHUNK = 512
_JOIN_S = 0.15  # bytes this soon after opening may be the tail of a frame
_STALL_S = 2  # a frame with a gap this long may be two halves of different ones
_GATHER_S, _TIMER_GATHER_S = 0.01, 0.001
_REST_FACTOR, _MAX_REST_S = 10, 0.2


class StreamLink(Link):
    def serve(self, port: "Serial") -> None:
        readout = self.readouts[0]
        decoder = self.protocol.decoder(self.settings)  # a new one, so no start outlives an unplugging
        request = self.protocol.request(self.settings)
        opened = last_byte = time.perf_counter()
        ask_at = opened + _JOIN_S
        doubtful = True  # whether the next frame may lack its beginning, or have another's
        joining = True
        self.ready()
        while not self.stopping.is_set():
            data = _read(port)
            now, began_work = time.perf_counter(), time.thread_time()
            if joining and (data or now - opened >= _JOIN_S):
                joining, doubtful = False, now - opened < _JOIN_S
            if decoder.unfinished and now - last_byte > _STALL_S:
                doubtful = True
            frames = decoder.feed(data) if data else decoder.pause()
            if data:
                last_byte = now
                readout.heard(data, decoder.unfinished)
            for frame in frames:
                if not doubtful or self._trusted(frame):
                    self.deliver(readout, frame, now)
                if frame.events and (frame.understood or not doubtful):
                    ask_at = now + POLL_S
                doubtful = False
            if request and now >= ask_at:
                doubtful = doubtful or bool(decoder.unfinished)  # it began before the request
                ask_at = now + self.protocol.patience_s
                _write(port, request)
            if data:
                self._rest(time.thread_time() - began_work)

    def _trusted(self, frame: Frame) -> bool:
        return frame.understood and (self.protocol.anchored or all(event.kind == "impulse" for event in frame.events))

    def _rest(self, worked: float) -> None:
        """Let bytes gather, and keep a babbling port to a small share of the interpreter."""
        least = _TIMER_GATHER_S if self.announcer else _GATHER_S
        self.stopping.wait(min(max(least, worked * _REST_FACTOR), _MAX_REST_S))


def _read(port: "Serial") -> bytes:
    first = port.read(1)
    return first and first + port.read(min(port.in_waiting, _CHUNK))


def _write(port: "Serial", request: bytes) -> None:
    from serial import SerialTimeoutException

    try:
        port.write(request)
    except SerialTimeoutException:  # nothing takes our bytes, which shows as silence
        port.reset_output_buffer()
