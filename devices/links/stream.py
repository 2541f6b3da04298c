"""A port that carries frames, asked for or not. It is read all the time, so old bytes never pile up."""

import time
from typing import TYPE_CHECKING

from devices.events import Frame
from devices.links.base import POLL_S, Link
from devices.protocols.framing import Decoder

if TYPE_CHECKING:
    from serial import Serial

_CHUNK = 512
_JOIN_S = 0.08  # bytes this soon after opening may be the tail of a frame
_STALL_S = 2  # a frame with a gap this long may be two halves of different ones
_GATHER_S, _TIMER_GATHER_S = 0.01, 0.001
_REST_FACTOR, _MAX_REST_S = 10, 0.2


class _Intake:
    """A decoder on a live line, where a frame may lack its beginning or have another's."""

    def __init__(self, decoder: Decoder, anchored: bool, now: float) -> None:
        self.decoder = decoder
        self._anchored = anchored
        self._opened = self._last_byte = now
        self._doubtful = True

    def frames(self, data: bytes, now: float) -> list[Frame]:
        if not data:
            if now - self._opened >= _JOIN_S and not self.decoder.unfinished:
                self._doubtful = False  # a quiet line is between frames
            return self.decoder.pause()
        if self.decoder.unfinished and now - self._last_byte > _STALL_S:
            self.decoder.discard()
            self._doubtful = True
        self._last_byte = now
        frames = self.decoder.feed(data)
        if frames and self._doubtful:
            self._doubtful = False
            return frames if self._trusted(frames[0]) else frames[1:]
        return frames

    def asked(self) -> None:
        """A frame that began before the request is not its answer."""
        self._doubtful = bool(self.decoder.unfinished)

    def _trusted(self, frame: Frame) -> bool:
        return frame.understood and (self._anchored or all(event.kind == "impulse" for event in frame.events))


class StreamLink(Link):
    def serve(self, port: "Serial") -> None:
        readout, request, opened = self.readouts[0], self.protocol.request(self.settings), time.perf_counter()
        # A new decoder each time, so that no start outlives an unplugging.
        intake = _Intake(self.protocol.decoder(self.settings), self.protocol.anchored, opened)
        ask_at = opened + _JOIN_S
        self.ready()
        while not self.stopping.is_set():
            data = _read(port)
            now, began_work = time.perf_counter(), time.thread_time()
            frames = intake.frames(data, now)
            if data:
                readout.heard(data, intake.decoder.unfinished)
            for frame in frames:
                self.deliver(readout, frame, now)
            if any(frame.events for frame in frames):
                ask_at = now + POLL_S
            if request and now >= ask_at:
                ask_at = now + self.protocol.patience_s
                intake.asked()
                _write(port, request)
            if data:
                self._rest(time.thread_time() - began_work)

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
