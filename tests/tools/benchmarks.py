"""Each figure beside its baseline, in one run: `python -m tests.benchmarks [NAME…] [--suncal PYTHON]`. Linux only.

PYTHON is the interpreter of an environment that has Suncal. Without it, the two rows that need it are left out.
"""

import argparse
import compileall
import os
import random
import re
import shutil
import subprocess
import sys
import tempfile
import time
from datetime import date
from itertools import pairwise
from pathlib import Path
from statistics import median

from msgspec import structs

from core import engine
from core.metrology.monte_carlo import propagate
from core.workflow.answers import Enter, Hurry
from devices.simulator import Simulator
from sessions.archive.history import histories
from sessions.archive.index import Archive, Query
from sessions.laboratory.settings import update_settings
from sessions.storage.files import dumps, load
from sessions.storage.folders import cache_folder
from tests.support import CASES, STAMP, case, changed, example, walk
from tests.tui.process.terminal import COMMAND, Terminal

ANNEX_I = CASES / "gas-density-annex-i.toml"
INTERVALS = 300

# The real app, with only its two guards against slips shortened, so that 300 draws do not take a quarter of an hour.
QUICK_APP = """
import devices.stopwatch, tui.cli, core.procedures.gas_density.steps, sys
devices.stopwatch.QUIET_S = sys.modules["core.procedures.gas_density.steps"].SHORTEST_DRAW_S = 0.005
tui.cli.main()
"""
FAST_APP = """
import time, devices.clock, tui.cli, tui.terminal.app
tui.terminal.app.TICK_S /= 30
devices.clock.Clock.now = lambda clock: 30 * time.perf_counter()
tui.cli.main()
"""
BARE_LOOP = """
import os, sys, time, tty
tty.setraw(0); stamps = []; os.write(1, b"READY")
while os.read(0, 1) == b" ":
    stamps.append(time.perf_counter())
open(sys.argv[1], "w").write(" ".join(map(repr, stamps)))
"""
EMPTY_APP = """
from textual.app import App
from textual.widgets import Static
class Empty(App):
    def compose(self):
        yield Static("New calibration")
Empty().run()
"""
SUNCAL_MODEL = """
import sys, time, suncal
model = suncal.Model(
    "E = 100*((((n1+r2)/(a1+r1))**2 + ((n2+r4)/(a2+r3))**2)/2 - 0.0005457 - dT - dF"
    " - 28.0134/(x*31.9988 + (1-x)*28.0134)*(1 - 1.005531*(x*0.0265 + (1-x)*0.0156)**2)/(1 - "
    "1.005531*0.0156**2))/0.96689707"
)
sets = {"a1": (77.34, 77.36, 77.28), "n1": (75.89, 75.86, 75.97)}
sets |= {"a2": (77.19, 77.3, 77.43), "n2": (75.97, 75.77, 75.82)}
for name, t in sets.items():
    model.var(name).measure(sum(t) / 3).typeb(dist="normal", std=(max(t) - min(t)) / 1.69 / 3**0.5)
for name in ("r1", "r2", "r3", "r4"):
    model.var(name).measure(0).typeb(dist="triangular", a=0.2)
for name, value, u in (("x", 0.24, 0.0008), ("dT", 0, 0.0016), ("dF", 0, 0.0000115)):
    model.var(name).measure(value).typeb(dist="normal", std=u)
if sys.argv[1] == "gum":
    assert abs(2 * float(model.calculate_gum().uncertainty["E"]) - 0.618) < 0.001
else:
    for _ in range(4):
        began = time.perf_counter()
        model.monte_carlo(samples=10**6).expand("E", conf=0.95)
        print(time.perf_counter() - began)
"""


def row(what, ours, baseline, outcome, target, met):
    print(f"| {what} | {ours} | {baseline} | {outcome} | {target} | {'yes' if met else 'NO'} |", flush=True)


def timed(action, repeats=5):
    times = []
    for _ in range(repeats):
        began = time.perf_counter()
        action()
        times.append(time.perf_counter() - began)
    return median(times)


def python(script):
    return (sys.executable, "-P", "-c", script)


def saved(folder, session):
    path = Path(tempfile.mkdtemp(dir=folder)) / "session.toml"
    path.write_bytes(dumps(session))
    return path


def status(terminal, name):
    return int(re.search(rf"{name}:\s+(\d+)", Path(f"/proc/{terminal.process.pid}/status").read_text())[1]) / 1024


def cpu_seconds(terminal):
    fields = Path(f"/proc/{terminal.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def use_devices(*devices):
    update_settings(lambda settings: structs.replace(settings, devices=devices))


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
            gap = chance.uniform(
                *(rest_s if n % 2 else (0.1, 0.17) if n % 4 else (0.2, 0.3))
            )  # these times spread, so the set keeps coming back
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
    measured = (
        [float(e.raw.split()[0]) for e in load(path).log if e.source == "key"],
        [b - a for a, b in pairwise(stamps)][::2],
    )
    (p99, worst), (floor, floor_worst) = (
        (errors[len(errors) * 99 // 100 - 1], errors[-1])
        for errors in (
            sorted(
                1000 * abs(got - (stop - start))
                for got, start, stop in zip(found, times[::2], times[1::2], strict=True)
            )
            for found, times in zip(measured, sent, strict=True)
        )
    )
    figures = (f"p99 {a:.2f} ms, worst {b:.2f} ms" for a, b in ((p99, worst), (floor, floor_worst)))
    row(
        f"Stopwatch, {what}",
        *figures,
        f"{p99 - floor:+.2f} ms",
        "p99 within 2 ms; worst < 10 ms",
        p99 - floor < 2 and worst < 10,
    )


def stopwatch(folder, suncal):
    session = walk(example(), "draws-1-air")
    capture(folder, "idle", session, (0.15, 0.3))
    capture(folder, "while saving", structs.replace(session, log=session.log * 40), (0.012, 0.03))
    with Simulator("yaohua-stx", rate_hz=50) as balance:
        use_devices(balance.settings(["balance"]))
        capture(folder, "50 Hz device", session, (0.15, 0.3))
        use_devices()


def launch(folder, suncal):
    def first_frame(command):
        began = time.perf_counter()
        with Terminal(command=command) as terminal:
            while b"New calibration" not in terminal.output:
                terminal.read(0.001)
            seconds = time.perf_counter() - began
            terminal.read(0.5)
            return seconds, status(terminal, "VmHWM")

    pairs = [(first_frame((COMMAND,)), first_frame(python(EMPTY_APP))) for _ in range(11)]
    ours, empty = (median(pair[side][0] for pair in pairs) for side in (0, 1))
    memory = max(pair[0][1] for pair in pairs)
    row(
        "Launch to first frame",
        f"{1000 * ours:.0f} ms, {memory:.0f} MB",
        f"{1000 * empty:.0f} ms",
        f"{ours / empty:.2f}×",
        "≤ 1.3×; < 80 MB",
        ours <= 1.3 * empty and memory < 80,
    )


def evaluate(folder, suncal):
    if not suncal:
        return
    ours = timed(lambda: subprocess.run([COMMAND, "evaluate", ANNEX_I], check=True, capture_output=True), 11)
    theirs = timed(lambda: subprocess.run([suncal, "-c", SUNCAL_MODEL, "gum"], check=True, capture_output=True))
    row(
        "`evaluate` of annex I",
        f"{1000 * ours:.0f} ms",
        f"{1000 * theirs:.0f} ms",
        f"{theirs / ours:.1f}× faster",
        "15×",
        theirs >= 15 * ours,
    )
    budget = engine.evaluate(load(ANNEX_I)).budgets[0]
    ours = timed(lambda: propagate(budget))
    theirs = median(
        map(
            float,
            subprocess.run([suncal, "-c", SUNCAL_MODEL, "mc"], check=True, capture_output=True).stdout.split()[1:],
        )
    )
    row(
        "Monte Carlo, 10⁶ trials",
        f"{1000 * ours:.0f} ms",
        f"{1000 * theirs:.0f} ms",
        f"{theirs / ours:.1f}× faster",
        "2×",
        theirs >= 2 * ours,
    )


def saving(folder, suncal):
    def key_to_saved(key, left):
        """Enter the step's reading that has `left` after it, with the two before it to warm the app up."""
        session = walk(example("pitot-tube"), key)
        step = engine.steps(session).current
        session = engine.record(session, Hurry(step, "benchmark"), STAMP)
        filled = tuple((slot, slot.parse("28.00")) for slot in step.slots[: max(len(step.slots) - left - 3, 0)])
        with Terminal("run", saved(folder, engine.record(session, Enter(step, filled), STAMP))) as terminal:
            for value in ("28.01", "28.02", "28.03"):
                terminal.expect("saved").send(value)
                terminal.read(0.5)
                terminal.expect(value)
                began = time.perf_counter()
                terminal.send("\r")
                while value not in terminal.unmarked_text():
                    terminal.read(0.001)
        return time.perf_counter() - began

    first, last = (
        median(key_to_saved(*place) for _ in range(5)) for place in (("positions-1", 500), ("traverse-3-3", 0))
    )
    row(
        "Key to saved, last pitot reading",
        f"{1000 * last:.0f} ms",
        f"{1000 * first:.0f} ms",
        f"{last / first:.1f}×",
        "< 100 ms",
        last < 0.1,
    )


def archive(folder, suncal):
    kinds, figures = (
        [walk(example()), case("fuel-meter-volumetric"), case("emission-source-flow"), case("pitot-tube-round-duct")],
        {},
    )
    files = Path(os.environ["CALBENCH_DIR"])
    files.mkdir(exist_ok=True)

    def use():
        opened = Archive(files)
        assert opened.refresh()
        assert opened.search(Query("customer 7"))
        assert histories(opened.entries, "S7")

    for start, count in ((0, 1000), (1000, 10_000)):
        for n in range(start, count):
            session = changed(
                kinds[n % 4],
                job__record_no=f"R-{n}",
                job__customer=f"Customer {n % 97}",
                instrument__serial=f"S{n % 500}",
            )
            (files / f"{n}.toml").write_bytes(dumps(changed(session, job__date=date(2006 + n // 500, 3, 18))))
        shutil.rmtree(cache_folder(), ignore_errors=True)
        figures[count] = timed(use, 1), timed(use, 15)
    parsing = timed(lambda: all(load(path) for path in files.glob("*.toml")), 1)
    indexed = figures[10_000][1]
    row(
        "Archive of 10,000: open, search, history",
        f"{1000 * indexed:.0f} ms",
        f"{parsing:.1f} s",
        f"{parsing / indexed:.0f}× faster",
        "20×",
        parsing >= 20 * indexed,
    )
    for what, small, large in zip(("indexing", "indexed"), *figures.values(), strict=True):
        row(
            f"Archive, {what}: 10,000 against 1,000",
            f"{large:.3f} s",
            f"{small:.3f} s",
            f"{large / small:.1f}×",
            "linear (≤ 13×)",
            large <= 13 * small,
        )
    shutil.rmtree(cache_folder())
    with Terminal() as terminal:
        terminal.expect("New calibration")
        seconds = timed(lambda: terminal.expect("Customer", "indexing"), 1)
    row(
        "Archive, first rows and progress bar",
        f"{seconds:.2f} s",
        f"{figures[10_000][0]:.1f} s",
        "",
        "at once (< 1 s)",
        seconds < 1,
    )
    shutil.rmtree(files)


def endurance(folder, suncal):
    """A minute at real speed while timing; then an hour's frames and redraws, thirty times as fast."""
    path = saved(folder, walk(example(), "draws-1-air"))
    with Simulator("yaohua-stx", rate_hz=50) as balance:
        use_devices(balance.settings(["balance"]))
        with Terminal("run", path) as terminal:
            terminal.expect("READY").send("77.34\r ")
            terminal.expect("TIMING")
            cpu, output = cpu_seconds(terminal), len(terminal.output)
            terminal.read(60)
            share, rate = (cpu_seconds(terminal) - cpu) / 60, (len(terminal.output) - output) / 60_000
        row(
            "Timing with a 50 Hz device",
            f"{share:.1%} of a core, {rate:.1f} kB/s",
            "",
            "",
            "< 10 %; < 5 kB/s",
            share < 0.1 and rate < 5,
        )
        balance.rate_hz = 50 * 30
        with Terminal("run", path, command=python(FAST_APP)) as terminal:
            terminal.expect("READY").send(" ")
            terminal.read(2)
            first = status(terminal, "VmRSS")
            terminal.read(118)
            last = status(terminal, "VmRSS")
        row(
            "Memory after an hour",
            f"{last:.1f} MB",
            f"{first:.1f} MB",
            f"{last - first:+.1f} MB",
            "flat (< 5 %)",
            last < 1.05 * first,
        )
        use_devices()


BENCHMARKS = {run.__name__: run for run in (stopwatch, launch, evaluate, saving, archive, endurance)}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--suncal", metavar="PYTHON")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for package in ("core", "devices", "sessions", "tui"):  # as installing a wheel does
            compileall.compile_dir(Path(__file__).parents[2] / package, quiet=1)
        os.environ.pop("CALBENCH_HOME", None)
        os.environ.update(
            XDG_CONFIG_HOME=scratch,
            XDG_CACHE_HOME=scratch,
            XDG_DATA_HOME=scratch,
            CALBENCH_DIR=f"{scratch}/archive",
            LANG="en_US.UTF-8",
            TERM="xterm-256color",
        )
        print("| What | calbench | Baseline | Outcome | Target | Met |\n|---|---|---|---|---|---|")
        for name in arguments.names or BENCHMARKS:
            BENCHMARKS[name](Path(scratch), arguments.suncal)
