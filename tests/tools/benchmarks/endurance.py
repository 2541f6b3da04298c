"""Processor time, output and memory while timing with a fast device."""

import os
from pathlib import Path

from devices.simulator import Simulator
from tests.support import example, walk
from tests.tui.process.terminal import Terminal

from .measuring import python, row, saved, status, use_devices

FAST_APP = """
import time, devices.clock, tui.cli, tui.terminal.app
tui.terminal.app.TICK_S /= 30
devices.clock.Clock.now = lambda clock: 30 * time.perf_counter()
tui.cli.main()
"""


def cpu_seconds(terminal):
    fields = Path(f"/proc/{terminal.process.pid}/stat").read_text().rpartition(")")[2].split()
    return (int(fields[11]) + int(fields[12])) / os.sysconf("SC_CLK_TCK")


def run(folder, suncal):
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
            "Memory after 2 min at 30 times the speed",
            f"{last:.1f} MB",
            f"{first:.1f} MB",
            f"{last - first:+.1f} MB",
            "flat (< 5 %)",
            last < 1.05 * first,
        )
        use_devices()
