import gc
import weakref
from types import SimpleNamespace

import pytest

from devices import clock
from devices.clock import keep_prompt
from devices.stopwatch import Stopwatch


class Cycle:
    def __init__(self):
        self.itself = self


def test_while_timing_only_new_objects_are_collected_however_long_they_lived():
    old = weakref.ref(kept := Cycle())
    try:
        keep_prompt(True)
        new = weakref.ref(made := Cycle())
        for _ in range(3):
            keep_prompt(True)
        del kept, made
        keep_prompt(True)
        assert (gc.isenabled(), old() is None, new() is None) == (False, False, True)
    finally:
        keep_prompt(False)
    gc.collect()
    assert (gc.isenabled(), old()) == (True, None)


class WindowsTime:
    """Its clocks count the time asleep, and it has no other to compare them with."""

    def __init__(self, monkeypatch):
        self.seconds = 100.0
        monkeypatch.setattr(clock, "sys", SimpleNamespace(platform="win32"))
        monkeypatch.setattr(clock, "time", SimpleNamespace(monotonic=lambda: self.seconds))
        self.pulse = clock.Pulse()
        monkeypatch.setattr(clock, "_pulse", lambda: self.pulse)

    def run(self, seconds):
        for _ in range(seconds * 4):
            self.seconds += 0.25
            self.pulse.beat()


@pytest.mark.parametrize(("asleep_s", "then_s", "void"), [(0, 40, False), (1, 40, False), (9, 40, True), (9, 0, True)])
def test_on_windows_a_suspend_voids_the_timing_across_it_and_no_other(monkeypatch, asleep_s, then_s, void):
    pc, watch = WindowsTime(monkeypatch), Stopwatch(clock.Clock())
    watch.start(pc.seconds, "key")
    pc.run(30)
    pc.seconds += asleep_s
    pc.run(then_s)
    assert watch.stop(pc.seconds, 1, "key").interrupted == void
    watch.start(pc.seconds, "key")
    pc.run(77)
    assert not watch.stop(pc.seconds, 1, "key").interrupted
