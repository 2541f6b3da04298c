"""From a key to its save, at the first and the last reading of a long session."""

import time
from statistics import median

from core import engine
from core.workflow.answers import Enter, Hurry
from tests.support import STAMP, example, walk
from tests.tui.process.terminal import Terminal

from .measuring import row, saved


def key_to_saved(folder, session):
    """Of the third reading entered. The two before it warm the app up."""
    with Terminal("run", saved(folder, session)) as terminal:
        for value in ("28.01", "28.02", "28.03"):
            terminal.expect("saved").send(value)
            terminal.read(0.5)
            terminal.expect(value)
            began = time.perf_counter()
            terminal.send("\r")
            while value not in terminal.unmarked_text():
                terminal.read(0.001)
    return time.perf_counter() - began


def pitot_session(key, left):
    """At that step, where three more readings leave `left` to take."""
    session = walk(example("pitot-tube"), key)
    step = engine.steps(session).current
    session = engine.record(session, Hurry(step, "benchmark"), STAMP)
    filled = tuple((slot, slot.parse("28.00")) for slot in step.slots[: max(len(step.slots) - left - 3, 0)])
    return engine.record(session, Enter(step, filled), STAMP)


def run(folder, suncal):
    sessions = (pitot_session("positions-1", 500), pitot_session("traverse-3-3", 0))
    first, last = (median(key_to_saved(folder, session) for _ in range(5)) for session in sessions)
    row(
        "Key to saved, last pitot reading",
        f"{1000 * last:.0f} ms",
        f"{1000 * first:.0f} ms",
        f"{last / first:.1f}×",
        "< 100 ms",
        last < 0.1,
    )
