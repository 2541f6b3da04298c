"""What 0.2.0 stored opens whole, and says what it said then. These files are never made again."""

import json
import shutil
from decimal import Decimal

import pytest
import tomli

from core import engine, review
from core.base.i18n import say
from core.record.binding import unbind
from sessions.archive.index import Archive
from sessions.laboratory.settings import Settings, Shared, from_bytes
from sessions.storage.files import load
from tests import staff
from tests.support import FROZEN, approved, example

FOLDER = FROZEN / "format-2"
AS_ISSUED = json.loads((FOLDER / "as-issued.json").read_text(encoding="utf-8"))
SETTINGS = {"settings": Settings, "laboratory": Shared}


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.toml")), ids=lambda path: path.stem)
def test_no_value_is_lost_in_opening(path):
    opened = from_bytes(SETTINGS[path.stem], path.read_bytes(), path) if path.stem in SETTINGS else load(path)
    assert unbind(opened) == tomli.loads(path.read_text(encoding="utf-8"), parse_float=Decimal)


@pytest.mark.parametrize("name", AS_ISSUED)
def test_an_approved_file_is_as_issued(name):
    session = load(FOLDER / f"{name}.toml")
    found = engine.evaluate(session)
    shown = [[item.key, say(item.with_unit, "en"), item.uncertainty] for item in (*found.found_items, *found.items)]
    assert {"verdict": found.verdict, "seal": session.certified.sha256, "shown": shown} == AS_ISSUED[name]
    assert review.verify(session).faults == []


def test_the_archive_knows_each_state():
    states = {entry.name.removesuffix(".toml"): entry.state for entry in Archive(FOLDER).refresh()}
    expected = {"own-unfinished": "open", "void": "void", "sent-back": "returned", "revision": "withdrawn"}
    expected |= {"customers-copy": "copy", "own-customers-copy": "copy"}
    assert {name: states[name] for name in expected} == expected


def test_open_work_goes_on():
    assert engine.steps(load(FOLDER / "own-unfinished.toml")).current.key == "step-4-2"
    assert approved(load(FOLDER / "sent-back.toml")).certified


def test_the_staff_can_still_sign(tmp_path):
    (tmp_path / "archive").mkdir()
    shutil.copy(FOLDER / "laboratory.toml", tmp_path / "archive")
    assert staff.signed(staff.new_bench(), example()).signatures[-1].is_digital
