"""Each figure beside its baseline, in one run: `python -m tests.benchmarks [NAME…] [--suncal PYTHON]`. Linux only.

PYTHON is the interpreter of an environment that has Suncal. Without it, the two rows that need it are left out.
"""

import argparse
import compileall
import os
import tempfile
from pathlib import Path

from . import archive, endurance, evaluate, launch, own_procedure, saving, stalls, stopwatch
from .measuring import set_up_a_laboratory

BENCHMARKS = {
    "stopwatch": stopwatch,
    "launch": launch,
    "evaluate": evaluate,
    "saving": saving,
    "own-procedure": own_procedure,
    "archive": archive,
    "stalls": stalls,
    "endurance": endurance,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(BENCHMARKS))
    parser.add_argument("--suncal", metavar="PYTHON")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        for package in ("core", "devices", "sessions", "tui"):  # as installing a wheel does
            compileall.compile_dir(Path(__file__).parents[3] / package, quiet=1)
        os.environ.pop("CALBENCH_HOME", None)
        os.environ.update(
            XDG_CONFIG_HOME=scratch,
            XDG_CACHE_HOME=scratch,
            XDG_DATA_HOME=scratch,
            CALBENCH_DIR=f"{scratch}/archive",
            LANG="en_US.UTF-8",
            TERM="xterm-256color",
        )
        set_up_a_laboratory()
        print("| What | calbench | Baseline | Outcome | Target | Met |\n|---|---|---|---|---|---|")
        for name in arguments.names or BENCHMARKS:
            BENCHMARKS[name].run(Path(scratch), arguments.suncal)
