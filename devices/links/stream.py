"""A port that carries frames, asked for or not. It is read all the time, so old bytes never pile up."""

import time
from typing import TYPE_CHECKING

from devices.events import Frame
from devices.links.base import POLL_S, Link
from devices.links.wire import Wire
from devices.protocols.framing import Decoder
from devices.readout import Readout

if TYPE_CHECKING:
    from serial import Serial

_JOIN_S = 0.08  # bytes this soon after opening may be the tail of a frame
_STALL_S = 2  # a frame with a gap this long may be two halves of different ones
_GATHER_S, _TIMER_GATHER_S = 0.01, 0.001
_REST_PER_FRAME_S = 0.0003  # about ten times what a frame takes to decode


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
    """One instrument, which several entries may read. With only one request, no reply can be another's."""

    def serve(self, port: "Serial") -> None:
        wire, request, opened = Wire(port), self.protocol.request(self.settings), time.perf_counter()
        # New decoders each time, so that no start outlives an unplugging.
        intakes = {
            readout: _Intake(self.protocol.decoder(readout.settings), self.protocol.anchored, opened)
            for readout in self.readouts
        }
        ask_at = opened + _JOIN_S
        self.ready()
        while not self.stopping.is_set():
            data = wire.read()
            now = time.perf_counter()
            frames = [frame for pair in intakes.items() for frame in self._take(*pair, data, now)]
            if any(frame.events for frame in frames):
                ask_at = now + POLL_S
            if request and now >= ask_at:
                ask_at = now + self.readouts[0].timeout_s
                for intake in intakes.values():
                    intake.asked()
                wire.write(request)
            if data:
                self._rest(len(frames))

    def _take(self, readout: Readout, intake: _Intake, data: bytes, now: float) -> list[Frame]:
        frames = intake.frames(data, now)
        if data:
            readout.heard(data, intake.decoder.unfinished)
        for frame in frames:
            self.deliver(readout, frame, now)
        return frames

    def _rest(self, frames: int) -> None:
        """Let bytes gather, and keep a babbling port to a small share of the interpreter.

        The work is counted and not timed, and the rest is a sleep: on Windows both the thread's clock and a wait on
        an event go in steps of 15.6 ms, which would enter a gate's next stamp.
        """
        least = _TIMER_GATHER_S if self.announcer else _GATHER_S
        time.sleep(max(least, frames * _REST_PER_FRAME_S))
