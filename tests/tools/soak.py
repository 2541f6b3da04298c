"""Kill the real app at random moments while readings go in: `python -m tests.soak [KILLS]`.

After each kill the file must open, and hold every reading that the screen showed as stored.
"""

import os
import random
import re
import sys
import tempfile
from pathlib import Path

from core import engine
from core.record.tree import leaves
from core.workflow.answers import Hurry
from sessions.storage.files import dumps, load
from tests.support import STAMP, example, walk
from tests.tui.process.terminal import Terminal


def shown_as_stored(terminal):
    rows = terminal.unmarked_text().splitlines()
    return {
        number
        for row in rows
        if re.search(r"│ +\d+ +-?\d+ +-?\d+ ", row)
        for number in re.findall(r"\b10\.\d{3}\b", row)
    }


def soak(folder, kills, seed=1):
    """How many readings were shown as stored in all. Raises at the first one lost."""
    chance, path, seen = random.Random(seed), folder / "soak.toml", 0
    start = walk(example("pitot-tube"), "positions-1")
    start = engine.record(start, Hurry(engine.steps(start).current, "soak"), STAMP)
    stored = set()
    for _ in range(kills):
        if not stored or len(stored) > 350:
            path.write_bytes(dumps(start))
            stored = set()
        with Terminal("run", path) as terminal:
            terminal.expect("Speed 1", "saved")
            for n in range(chance.randint(3, 25)):
                terminal.send(f"10.{len(stored) + n:03}\r")
                terminal.read(chance.uniform(0, 0.04))
            terminal.kill()
            shown = shown_as_stored(terminal)
        before, stored = stored, {str(value) for _, value in leaves(load(path).speeds) if str(value).startswith("10.")}
        assert shown | before <= stored, f"lost: {sorted((shown | before) - stored)}"
        seen += len(shown - before)
    return seen


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 500
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(CALBENCH_HOME=scratch, CALBENCH_DIR=scratch, CALBENCH_LANG="en", LANG="C.UTF-8", TERM="xterm")
        print(f"{count} kills, {soak(Path(scratch), count)} readings shown as stored, none lost")
