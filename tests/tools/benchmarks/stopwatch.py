"""The stopwatch's error, beside that of a bare loop that reads the same keys."""

import random
import time
from itertools import pairwise

from msgspec import structs

from devices.simulator import Simulator
from sessions.storage.files import load
from tests.support import example, walk
from tests.tui.process.terminal import Terminal

from .measuring import python, row, saved, use_devices

INTERVALS = 300

# The real app, with only its two guards against slips shortened, so that 300 draws do not take a quarter of an hour.
QUICK_APP = """
import devices.stopwatch, tui.cli, core.procedures.gas_density.steps, sys
devices.stopwatch.QUIET_S = sys.modules["core.procedures.gas_density.steps"].SHORTEST_DRAW_S = 0.005
tui.cli.main()
"""

BARE_LOOP = """
import os, sys, time, tty
tty.setraw(0); stamps = []; os.write(1, b"READY")
while os.read(0, 1) == b" ":
    stamps.append(time.perf_counter())
open(sys.argv[1], "w").write(" ".join(map(repr, stamps)))
"""


def gap_range(n, rest_s):
    """The wait after key `n`. Draws are long and short by turns: their times spread, so the set keeps coming back."""
    if n % 2:
        return rest_s
    if n % 4:
        return 0.1, 0.17
    return 0.2, 0.3


def errors_ms(intervals, sent):
    """The 99th percentile and the worst of the intervals' errors, against the times at which the keys were sent."""
    true = [stop - start for start, stop in zip(sent[::2], sent[1::2], strict=True)]
    errors = sorted(1000 * abs(got - wanted) for got, wanted in zip(intervals, true, strict=True))
    return errors[len(errors) * 99 // 100 - 1], errors[-1]


def capture(folder, what, session, rest_s):
    """Each key goes to the app, and half a gap later to the bare loop, so both meet the same machine."""
    path, chance, sent = saved(folder, session), random.Random(1), ([], [])
    with (
        Terminal("run", path, command=python(QUICK_APP)) as app,
        Terminal(folder / "bare", command=python(BARE_LOOP)) as bare,
    ):
        app.expect("READY")
        bare.expect("READY")
        for n in range(2 * INTERVALS):
            gap = chance.uniform(*gap_range(n, rest_s))
            for terminal, times in zip((app, bare), sent, strict=True):
                times.append(time.perf_counter())
                terminal.send(b" ")
                app.read(gap / 2)
        bare.send("q")
        app.read(1)
        app.send("\x11")
        app.wait()
        bare.wait()
    stamps = [float(stamp) for stamp in (folder / "bare").read_text().split()]
    ours = [float(entry.raw.split()[0]) for entry in load(path).log if entry.source == "key"]
    theirs = [stop - start for start, stop in pairwise(stamps)][::2]
    p99, worst = errors_ms(ours, sent[0])
    floor, floor_worst = errors_ms(theirs, sent[1])
    row(
        f"Stopwatch, {what}",
        f"p99 {p99:.2f} ms, worst {worst:.2f} ms",
        f"p99 {floor:.2f} ms, worst {floor_worst:.2f} ms",
        f"{p99 - floor:+.2f} ms",
        "p99 within 2 ms; worst < 10 ms",
        p99 - floor < 2 and worst < 10,
    )


def run(folder, suncal):
    session = walk(example(), "draws-1-air")
    capture(folder, "idle", session, (0.15, 0.3))
    capture(folder, "while saving", structs.replace(session, log=session.log * 40), (0.012, 0.03))
    with Simulator("yaohua-stx", rate_hz=50) as balance:
        use_devices(balance.settings(["balance"]))
        capture(folder, "50 Hz device", session, (0.15, 0.3))
        use_devices()
