import gc
import weakref

from devices.clock import keep_prompt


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
