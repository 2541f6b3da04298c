"""Opening and searching 10,000 sessions, beside parsing them all."""

import os
import shutil
from datetime import date
from pathlib import Path

from sessions.archive.history import histories
from sessions.archive.index import Archive, Query
from sessions.storage.files import dumps, load
from sessions.storage.folders import cache_folder
from tests.support import case, changed, example, walk
from tests.tui.process.terminal import Terminal

from .measuring import row, timed


def run(folder, suncal):
    kinds = [
        walk(example()),
        case("fuel-meter-volumetric"),
        case("emission-source-flow"),
        case("pitot-tube-round-duct"),
    ]
    figures = {}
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
