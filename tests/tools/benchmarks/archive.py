"""The first listing of 10,000 approved sessions beside tomllib's parsing of them, and then their use."""

import subprocess
import time
import tomllib
from datetime import date

from sessions.archive.due import falling_due
from sessions.archive.history import histories
from sessions.archive.index import Archive, Query

from .measuring import forget_index, python, row, timed
from .sessions import large_archive

FIRST_LISTING = """
import re, resource, sys, pathlib
from sessions.archive.index import Archive
assert {entry.state for entry in Archive(pathlib.Path(sys.argv[1])).refresh()} == {"approved"}
own = int(re.search(r"VmHWM:\\s+(\\d+)", open("/proc/self/status").read())[1])
print(own + resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)
"""


def first_listing(folder):
    """Seconds and MB of a whole process, with the one that it starts."""
    forget_index()
    began = time.perf_counter()
    done = subprocess.run([*python(FIRST_LISTING), folder], check=True, capture_output=True)
    return time.perf_counter() - began, int(done.stdout) / 1024


def unindexed(scratch, format_):
    large, small = large_archive(scratch, format_)
    files = list(small.iterdir())
    size = sum(path.stat().st_size for path in files) / len(files) / 1000
    parsing = timed(lambda: all(tomllib.loads(path.read_text(encoding="utf-8")) for path in files), 3)
    few, (many, memory) = timed(lambda: first_listing(small), 3), first_listing(large)
    what = f"First listing of 1,000, format {format_} ({size:.0f} kB each)"
    row(what, f"{few:.1f} s", f"{parsing:.1f} s", f"{parsing / few:.1f}× faster", "3×", parsing >= 3 * few)
    met = many <= 12 * few and memory < 300
    row(
        "The same of 10,000",
        f"{many:.0f} s, {memory:.0f} MB",
        f"{few:.1f} s",
        f"{many / few:.1f}×",
        "linear; < 300 MB",
        met,
    )


def indexed(folder):
    def opened():
        archive = Archive(folder)
        assert len(archive.refresh()) == 10_000
        return archive

    def first_use(use):
        """On an archive just opened, so that nothing is remembered from the repeat before."""
        times = []
        for archive in (opened() for _ in range(7)):
            began = time.perf_counter()
            assert use(archive)
            times.append(time.perf_counter() - began)
        return sorted(times)[3]

    figures = {
        "open": timed(opened, 7),
        "search": first_use(lambda archive: archive.search(Query("customer 7"))),
        "history": first_use(lambda archive: histories(archive.entries, "S7")),
        "due": first_use(lambda archive: falling_due(archive.entries, (), date(2099, 1, 1))),
        "by standard": first_use(lambda archive: archive.search(Query(standard="g-01"))),
    }
    shown = ", ".join(f"{1000 * seconds:.0f}" for seconds in figures.values())
    row(
        f"Among 10,000 indexed: {', '.join(figures)}",
        f"{shown} ms",
        "",
        "",
        "< 100 ms each",
        max(figures.values()) < 0.1,
    )


def run(folder, suncal):
    for format_ in (1, 2):
        unindexed(folder, format_)
    indexed(large_archive(folder, 2)[0])
