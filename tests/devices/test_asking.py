"""Two requests whose replies look alike, on a simulated clock, so that hours of a bad line take a moment."""

import heapq
import random

import pytest

from devices.links.asking import Asker, Reply, Request

RIVALS = [Request(b"1", b"", 1), Request(b"2", b"", 1)]


class Line:
    """`delays` gives the seconds after which each copy of a reply comes. A queueing instrument keeps them in order."""

    def __init__(self, delays, queueing, value):
        self.delays, self.queueing, self.value = delays, queueing, value
        self.time = self.busy_until = 0.0
        self.coming = []

    def now(self):
        return self.time

    def send(self, data):
        raw = data + b":" + self.value(self.time)
        for delay in self.delays():
            self.busy_until = max(self.time, self.busy_until * self.queueing) + delay
            heapq.heappush(self.coming, (self.busy_until, raw))

    def receive(self, until):
        if not self.coming or self.coming[0][0] > until:
            self.time = until
            return None
        self.time, raw = heapq.heappop(self.coming)
        return Reply(raw, b"", self.time)


def poll(line, rounds):
    """How many replies were taken for their own request, and how many for the other."""
    asker, right, wrong = Asker(0.03), 0, 0
    for request in RIVALS:
        asker.expect(request, 0)
    for _ in range(rounds):
        for request in RIVALS:
            reply, sure = asker.ask(line, request)
            if sure:
                own = reply.raw.startswith(request.data)
                right, wrong = right + own, wrong + (not own)
        asker.drain(line, 0.3, 0.3)
    return right, wrong


def faulty(seed, usual_s, share):
    chance = random.Random(seed)

    def delays():
        usual = usual_s * chance.uniform(0.8, 1.2)
        faults = ([], [chance.uniform(1, 8)], [usual, usual], [usual, chance.uniform(0, 8)])
        return chance.choice(faults) if chance.random() < share else [usual]

    return delays


def steady(_now):
    return b"20"


def drifting(now):
    return b"%d" % (now // 5)


@pytest.mark.parametrize("value", [steady, drifting])
@pytest.mark.parametrize("queueing", [False, True])
@pytest.mark.parametrize("usual_s", [0.01, 0.1, 0.5])
def test_with_a_fault_in_one_reply_of_five_none_goes_to_the_rival(usual_s, queueing, value):
    right, wrong = poll(Line(faulty(0, usual_s, 0.2), queueing, value), 1000)
    assert wrong == 0
    assert right > (1000 if value is steady and not queueing else 0)  # the others are often refused, and may be


@pytest.mark.parametrize("queueing", [False, True])
@pytest.mark.parametrize("delays", [[1.1], [1.6], [2.5], [3.9], [7], [0.1, 0.1], [0.02, 0.2], [0.05, 0.5, 0.5]])
def test_an_instrument_that_is_always_late_or_always_repeats_misleads_nobody(delays, queueing):
    assert poll(Line(lambda: delays, queueing, steady), 100)[1] == 0


def test_on_a_sound_line_a_value_may_change_with_every_reply():
    assert poll(Line(lambda: [0.05], True, lambda now: b"%f" % now), 50) == (100, 0)
