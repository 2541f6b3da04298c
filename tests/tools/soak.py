"""End the real app at random moments while readings go in: `python -m tests.tools.soak [ROUNDS]`.

After SIGKILL the file must open, and hold every reading that the screen showed as stored. After SIGHUP or SIGTERM it
must hold every reading that was sent, shown or not, once any rescued copy is taken up.
"""

import os
import random
import re
import signal
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path

from core import engine
from core.record.tree import leaves
from core.workflow.answers import Hurry
from sessions.storage.files import dumps, load
from sessions.storage.rescue import find_rescued
from tests.support import STAMP, example, walk
from tests.tui.process.faults import faulty, slow_disk
from tests.tui.process.terminal import Terminal

GRID_FULL = 350
KILL_AFTER_S = 3  # as an impatient service manager would


def shown_as_stored(terminal):
    rows = terminal.unmarked_text().splitlines()
    return {
        number
        for row in rows
        if re.search(r"│ +\d+ +-?\d+ +-?\d+ ", row)
        for number in re.findall(r"\b10\.\d{3}\b", row)
    }


def empty_grid():
    start = walk(example("pitot-tube"), "positions-1")
    return dumps(engine.record(start, Hurry(engine.steps(start).current, "soak"), STAMP))


def readings(path):
    return {str(value) for _, value in leaves(load(path).speeds) if str(value).startswith("10.")}


def type_some(terminal, chance, first):
    """The readings sent. Nothing waits for the last."""
    terminal.expect("Speed 1", "saved")
    sent = [f"10.{first + n:03}" for n in range(chance.randint(3, 25))]
    for reading in sent:
        terminal.read(chance.uniform(0, 0.04))
        terminal.send(f"{reading}\r\r")  # the second Enter keeps one that is doubted
    return set(sent)


def take_up_copies(folder):
    copies = find_rescued()
    for copy in copies:
        assert copy.fits or copy.contained, "the copy does not fit its file"
        copy.take_up(folder)[0].close()
    return len(copies)


def soak(folder, kills, seed=1, fsync_s=0):
    """How many readings were shown as stored in all. Raises at the first one lost."""
    chance, path, seen, stored = random.Random(seed), folder / "soak.toml", 0, set()
    for _ in range(kills):
        if not stored or len(stored) > GRID_FULL:
            path.write_bytes(empty_grid())
            stored = set()
        with Terminal("run", path, command=faulty(slow_disk(fsync_s))) as terminal:
            type_some(terminal, chance, len(stored))
            terminal.read(chance.uniform(0, 0.04 + 5 * fsync_s))
            terminal.kill()
            shown = shown_as_stored(terminal)
        assert shown | stored <= readings(path), f"lost: {sorted((shown | stored) - readings(path))}"
        seen += len(shown - stored)
        for copy in find_rescued():
            copy.dismiss()  # only the file is on trial here
        stored = readings(path)
    return seen


@dataclass
class Tally:
    entered: int = 0
    not_shown: int = 0  # as stored, when the signal came
    killed: int = 0
    rescued: int = 0


def soak_endings(folder, endings, seed=1, fsync_s=0):
    """One or two signals, and in half the rounds a SIGKILL soon after. Raises at the first reading lost."""
    chance, path, tally, stored = random.Random(seed), folder / "soak.toml", Tally(), set()
    for _ in range(endings):
        if not stored or len(stored) > GRID_FULL:
            path.write_bytes(empty_grid())
            stored = set()
        with Terminal("run", path, command=faulty(slow_disk(fsync_s))) as terminal:
            sent = type_some(terminal, chance, len(stored))
            for number in chance.choices((signal.SIGHUP, signal.SIGTERM), k=chance.randint(1, 2)):
                terminal.process.send_signal(number)
            tally.not_shown += len(sent - shown_as_stored(terminal))
            if chance.random() < 0.5:
                deadline = time.monotonic() + KILL_AFTER_S
                while terminal.process.poll() is None and time.monotonic() < deadline:
                    terminal.read(0.05)
                terminal.process.kill()
            tally.killed += terminal.wait() == -signal.SIGKILL
        tally.rescued += take_up_copies(folder)
        before, stored = stored, readings(path)
        assert before | sent == stored, f"lost: {sorted((before | sent) - stored)}"
        tally.entered += len(sent)
    return tally


def main(rounds, folder):
    for fsync_s in (0, 0.2):
        print(f"fsync +{fsync_s} s, {rounds} kills: {soak(folder, rounds, fsync_s=fsync_s)} shown as stored, none lost")
    for fsync_s in (0, 2):
        tally = soak_endings(folder, rounds, fsync_s=fsync_s)
        print(
            f"fsync +{fsync_s} s, {rounds} signals: {tally.entered} entered, {tally.not_shown} not yet shown as stored,"
            f" {tally.killed} killed, {tally.rescued} copies taken up, none lost"
        )


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(CALBENCH_HOME=scratch, CALBENCH_DIR=scratch, CALBENCH_LANG="en", LANG="C.UTF-8", TERM="xterm")
        main(int(sys.argv[1]) if len(sys.argv) > 1 else 100, Path(scratch))
