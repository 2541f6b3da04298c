"""Which reply answers which request, on a line where replies come late, twice or never.

A reply's mark is what it says of its request: an address, or a Modbus address, function and length. While no other
request has that mark, the reply cannot be another's. Requests that share one, such as a Fluke's two channels, are
rivals, and only repetition and a quiet line tell their replies apart.
"""

from collections import defaultdict, deque
from math import inf
from typing import NamedTuple, Protocol

DRAIN_S = 0.3  # of quiet after a time-out
_LATEST = 30  # time-outs for which a reply may still turn up
_RIVALRY_S = 600  # for which a request that is no longer sent stays a rival
_SPARE_ASKS = 5
_MOST_WAITS = 5  # time-outs spent on a line that will not fall quiet
_AGREEING = 3  # replies in a row, where there is doubt
_KEPT = 16


class Request(NamedTuple):
    data: bytes
    mark: bytes
    timeout_s: float
    refusal: bytes | None = None  # the mark of a refusal, where that differs


class Reply(NamedTuple):
    raw: bytes
    mark: bytes
    stamp: float


class Outcome(NamedTuple):
    reply: Reply | None  # None after a time-out
    sure: bool = False


class Channel(Protocol):
    def now(self) -> float: ...

    def send(self, data: bytes) -> None: ...

    def receive(self, until: float) -> Reply | None:
        """The next reply, or None once it is `until`."""


class _History:
    """What has happened under one mark."""

    def __init__(self) -> None:
        self.asked_at: dict[bytes, float] = {}  # by request
        self.answers: defaultdict[bytes, deque[bytes]] = defaultdict(lambda: deque(maxlen=_KEPT))  # by request
        self.delays: deque[float] = deque(maxlen=_KEPT)
        self.last = b""
        self.owed = True  # a reply may be on its way; at first, to whoever had the port before
        self.troubled_at = -inf
        self.unanswered: deque[float] = deque()  # when each time-out came
        self.accepted: dict[bytes, bytes] = {}  # by request

    def forget(self, now: float, timeout_s: float) -> None:
        """Give up on the replies to older requests."""
        before = now - _LATEST * timeout_s
        self.asked_at = {request: at for request, at in self.asked_at.items() if at > min(before, now - _RIVALRY_S)}
        while self.unanswered and self.unanswered[0] <= before:
            self.unanswered.popleft()
        if self.troubled_at <= before:
            self.troubled_at = -inf

    def agreeing(self, request: bytes, raw: bytes) -> int:
        """How many equal replies in a row show that one is this request's and no rival's."""
        rivals = self.asked_at.keys() - {request}
        if self.troubled_at == -inf and not any(raw in self.answers[rival] for rival in rivals):
            return 1
        # A new value must outnumber all the replies that may still come.
        return _AGREEING + (0 if raw == self.accepted.get(request) else len(self.unanswered))


class Asker:
    def __init__(self, gap_s: float) -> None:
        """`gap_s` is the quiet that the line needs before a request."""
        self._gap_s = gap_s
        self._histories: defaultdict[bytes, _History] = defaultdict(_History)

    def expect(self, request: Request, now: float) -> None:
        """Name a request before any is sent, so that rivals are wary from their first turn."""
        self._histories[request.mark].asked_at[request.data] = now

    def ask(self, channel: Channel, request: Request) -> Outcome:
        """Ask as often as it takes to be sure whose the reply is."""
        history, run = self._histories[request.mark], list[bytes]()
        history.forget(channel.now(), request.timeout_s)
        reply = None
        for _ in range(_AGREEING + len(history.unanswered) + _SPARE_ASKS):
            reply = self._exchange(channel, request)
            if not reply:
                return Outcome(None)
            run.append(reply.raw)
            if self._confirmed(channel, request, run):
                history.owed, history.accepted[request.data] = False, reply.raw
                return Outcome(reply, sure=True)
        return Outcome(reply)

    def drain(self, channel: Channel, quiet_s: float, most_s: float) -> list[Reply] | None:
        """The replies that come unasked until the line is quiet; None if it is not within `most_s`."""
        strays, give_up = [], channel.now() + most_s
        while reply := channel.receive(channel.now() + quiet_s):
            self._note_stray(reply)
            strays.append(reply)
            if channel.now() > give_up:
                return None
        return strays

    def _exchange(self, channel: Channel, request: Request) -> Reply | None:
        history = self._histories[request.mark]
        self.drain(channel, self._gap_s, request.timeout_s)
        channel.send(request.data)
        sent = history.asked_at[request.data] = channel.now()
        while reply := channel.receive(sent + request.timeout_s):
            if reply.mark in (request.mark, request.refusal):
                history.last = reply.raw
                history.answers[request.data].append(reply.raw)
                history.delays.append(reply.stamp - sent)
                return reply
            self._note_stray(reply)
        history.owed, history.troubled_at = True, channel.now()
        history.unanswered.append(channel.now())
        self.drain(channel, min(DRAIN_S, request.timeout_s), request.timeout_s)
        return None

    def _note_stray(self, reply: Reply) -> None:
        history = self._histories.get(reply.mark)
        if history and reply.raw != history.last:  # a mere repeat shows nothing out of step
            history.troubled_at = reply.stamp

    def _confirmed(self, channel: Channel, request: Request, run: list[bytes]) -> bool:
        """Whether the last of a run of replies is the request's own, and new."""
        history = self._histories[request.mark]
        if len(history.asked_at) == 1:
            return len(run) > history.owed
        if history.owed:  # asking on at once would keep an instrument that has fallen behind just as far behind
            history.owed = self.drain(channel, request.timeout_s, _MOST_WAITS * request.timeout_s) is None
            run.clear()
            return False
        needed = history.agreeing(request.data, run[-1])
        if len(run) < 2 or run[-needed:] != [run[-1]] * needed:  # a first reply may be a repeat that was slow to come
            return False
        if self._nothing_follows(channel, request, run[-1]):
            return True
        history.owed = True
        return False

    def _nothing_follows(self, channel: Channel, request: Request, raw: bytes) -> bool:
        """An instrument that is working off old requests has more to say after the reply that seemed ours."""
        quiet_s = min(self._gap_s + 1.5 * max(self._histories[request.mark].delays), request.timeout_s)
        strays = self.drain(channel, quiet_s, _MOST_WAITS * request.timeout_s)
        return strays is not None and all(stray.raw == raw for stray in strays if stray.mark == request.mark)
