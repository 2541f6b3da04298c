"""The quick reading of approved files says what the ordinary one does, or nothing."""

import os
import random
import sys
from collections import Counter
from pathlib import Path

import pytest

from core import review
from sessions.archive import many
from sessions.archive.index import Archive
from sessions.archive.many import summarise
from sessions.archive.reading import summary_of
from sessions.archive.sealed import sealed_summary
from sessions.storage.files import dumps
from sessions.storage.toml_reader import LAST_LINE
from tests.core.own_procedures.support import measured, own
from tests.core.workflow.test_adjusting import adjusted
from tests.support import FROZEN, HOSTILE, METHODS, STAMP, approved, changed, example, walk

STAMPED = ("file.toml", (0, 0, 0))
APPROVED = [path for path in sorted(FROZEN.glob("*/*.toml")) if "\n[certified]" in path.read_text(encoding="utf-8")]


def same_both_ways(data):
    assert sealed_summary(data, *STAMPED) == summary_of(Path("file.toml"), data, *STAMPED)


@pytest.mark.parametrize(
    "path", [p for p in APPROVED if "copy" not in p.stem], ids=lambda p: f"{p.parent.name}/{p.stem}"
)
def test_frozen_files(path):
    same_both_ways(path.read_bytes())


@pytest.mark.parametrize("method", METHODS, ids=str)
def test_every_method(method):
    same_both_ways(dumps(approved(example(*method))))


def test_adjusted_revised_own_and_oddly_named():
    odd = changed(example(), job__customer=" ".join(HOSTILE) + ' it\'s "[{" \\')
    revised = review.revise(approved(odd), STAMP, "slip")
    for session in (walk(example(), session=adjusted(walk(example()))), revised, measured(own("balance"))):
        same_both_ways(dumps(approved(session)))


@pytest.mark.parametrize("path", [p for p in APPROVED if p.stem == "gas-density"], ids=lambda p: p.parent.name)
def test_a_changed_file_gets_the_ordinary_readers_state(path, tmp_path):
    lines, chance = path.read_text(encoding="utf-8").splitlines(), random.Random(1)
    for n in chance.sample([n for n, line in enumerate(lines) if "1" in line and not line.startswith("#")], 25):
        data = "\n".join((*lines[:n], lines[n].replace("1", "2", 1), *lines[n + 1 :], "")).encode()
        assert sealed_summary(data, *STAMPED) is None
        (tmp_path / "file.toml").write_bytes(data)
        assert summarise(tmp_path, *STAMPED).state in ("broken-seal", "damaged")


@pytest.fixture
def folder(tmp_path):
    """More files than are read in this process."""
    (tmp_path / "archive").mkdir()
    for n in range(3 * many.FEW):
        (tmp_path / f"archive/{n}.toml").write_bytes(APPROVED[0].read_bytes())
    return tmp_path / "archive"


def test_a_file_that_crashes_the_quick_parser_is_listed_as_damaged(folder):
    (folder / "deep.toml").write_text("a = " + "[\n" * 400_000 + f"\n[certified]\n{LAST_LINE}\n")
    os.utime(folder / "deep.toml", ns=(0, (folder / "30.toml").stat().st_mtime_ns))
    states = Counter(entry.state for entry in Archive(folder).refresh())
    assert states == {"approved": 3 * many.FEW, "damaged": 1}


def test_without_the_other_process_every_file_is_still_read(folder, monkeypatch):
    monkeypatch.setattr(sys, "executable", str(folder / "absent"))
    assert [entry.state for entry in Archive(folder).refresh()] == ["approved"] * 3 * many.FEW
