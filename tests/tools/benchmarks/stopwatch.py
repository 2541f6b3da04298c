"""The stopwatch's error, beside that of a bare loop that reads the same keys."""

import random
import time
from itertools import pairwise

from msgspec import structs

from devices.simulator import Simulator
from sessions.storage.files import load
from tests.support import example, walk
from tests.tui.process.terminal import Terminal

from .measuring import forget_index, python, row, saved, use_devices
from .sessions import large_archive

INTERVALS, REPEATS = 200, 3

# The real app, with only its two guards against slips shortened, so that the draws do not take an hour.
QUICK_APP = """
import devices.stopwatch, tui.cli, core.procedures.gas_density.steps, sys
devices.stopwatch.QUIET_S = sys.modules["core.procedures.gas_density.steps"].SHORTEST_DRAW_S = 0.005
tui.cli.main()
"""

# One export follows another. Opening a session stops the indexer, unless INDEX keeps it going.
BUSY_APP = (
    """
import os, pathlib, datetime, functools, tui.indexer, tui.shell, sessions.documents
if os.environ["INDEX"]:
    tui.indexer.Indexer.stop = lambda indexer: None
connect, folder = tui.shell.Shell.connect, pathlib.Path(os.environ["EXPORTS"])
source = pathlib.Path(os.environ["CALBENCH_DIR"]) / "6.toml"
call = functools.partial(sessions.documents.issue, source, ["record"], ("zh",), folder, datetime.datetime.now())
def export(shell):
    shell.in_background("Exporting", call, lambda _: export(shell))
def connect_and_work(shell, *how):
    connect(shell, *how)
    if os.environ["INDEX"]:
        shell.indexer.start()
    export(shell)
tui.shell.Shell.connect = connect_and_work
"""
    + QUICK_APP
)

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


def capture(folder, session, rest_s, script=QUICK_APP, **environment):
    """Each key goes to the app, and half a gap later to the bare loop, so both meet the same machine."""
    forget_index()
    path, chance, sent = saved(folder, session), random.Random(1), ([], [])
    with (
        Terminal("run", path, command=python(script), **environment) as app,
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
    return (*errors_ms(ours, sent[0]), *errors_ms(theirs, sent[1]))


def compare(what, *how, **more):
    """The range over the repeats, since a single run's difference can be less than the noise."""
    p99, worst, floor, floor_worst = zip(*(capture(*how, **more) for _ in range(REPEATS)), strict=True)
    above = [ours - theirs for ours, theirs in zip(p99, floor, strict=True)]
    row(
        f"Stopwatch, {what}",
        f"p99 {min(p99):.1f}–{max(p99):.1f} ms, worst {max(worst):.1f}",
        f"p99 {min(floor):.1f}–{max(floor):.1f} ms, worst {max(floor_worst):.1f}",
        f"{min(above):+.1f} to {max(above):+.1f} ms",
        "p99 within 2 ms; worst < 10 ms",
        max(above) < 2 and max(worst) < 10,
    )


def run(folder, suncal):
    session, rest_s = walk(example(), "draws-1-air"), (0.1, 0.2)
    compare("idle", folder, session, rest_s)
    compare("while saving", folder, structs.replace(session, log=session.log * 40), (0.012, 0.03))
    with Simulator("yaohua-stx", rate_hz=50) as balance:
        use_devices(balance.settings(["balance"]))
        compare("50 Hz device", folder, session, rest_s)
        use_devices()
    places = {"CALBENCH_DIR": str(large_archive(folder, 2)[0]), "EXPORTS": str(folder / "exports")}
    compare("exporting", folder, session, (0.012, 0.03), BUSY_APP, INDEX="", **places)
    compare("exporting, and made to index too", folder, session, (0.012, 0.03), BUSY_APP, INDEX="1", **places)
