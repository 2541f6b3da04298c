"""What the benchmarks share: a row of the table, a timer, and a bench to run on."""

import re
import shutil
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

from msgspec import structs

from sessions.examples import starter
from sessions.laboratory.settings import update_settings
from sessions.storage.files import dumps
from sessions.storage.folders import cache_folder
from tests.staff import new_bench
from tests.support import example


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
    """A memory figure of the process, in MB."""
    return int(re.search(rf"{name}:\s+(\d+)", Path(f"/proc/{terminal.process.pid}/status").read_text())[1]) / 1024


def use_devices(*devices):
    update_settings(lambda settings: structs.replace(settings, devices=devices))


def forget_index():
    shutil.rmtree(cache_folder(), ignore_errors=True)


def set_up_a_laboratory():
    """A laboratory's file, and 20 procedures of its own."""
    bench = new_bench()
    bench.share(lambda settings: structs.replace(settings, standards=example().standards))
    bench.procedures.folder.mkdir(exist_ok=True)
    for n in range(20):
        (bench.procedures.folder / f"own-{n}.toml").write_text(starter(f"own-{n}", "pressure-gauge"), encoding="utf-8")
    bench.connect()
