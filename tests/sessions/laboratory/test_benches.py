"""Several benches on one archive, and one whose share is away."""

import json
import shutil
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import pytest
from msgspec import structs

from core.base.errors import CalbenchError
from core.record.standards import Standard
from core.record.tree import put
from sessions.archive.index import Archive
from sessions.laboratory import office
from sessions.laboratory.bench import Bench
from sessions.laboratory.settings import load_settings
from sessions.storage.files import load
from sessions.storage.folders import settings_file
from tests.support import FROZEN, STAMP, example, run_cli


def adding(name, settings):
    return structs.replace(settings, standards=(*settings.standards, Standard(name)))


def names(bench):
    bench.read_shared()
    return [standard.name for standard in bench.settings.standards]


@pytest.fixture
def at(tmp_path, monkeypatch):
    """Go to the bench of that name, and start calbench there."""

    def start(name):
        monkeypatch.setenv("CALBENCH_HOME", str(tmp_path / name))
        return Bench(load_settings(), Archive(tmp_path / "archive"))

    return start


@pytest.fixture
def laboratory(at):
    first = at("first")
    first.change(lambda settings: put(adding("Flask", settings), ("laboratory", "name"), "Lab"))
    first.share(who="Manager")
    return first


def test_a_second_bench_has_the_laboratory_and_keeps_its_own_language(laboratory, at):
    laboratory.change(lambda settings: structs.replace(settings, language="zh"))
    second = at("second")
    assert (second.settings.laboratory.name, names(second), second.settings.language) == ("Lab", ["Flask"], "")
    store, session = second.start("gas-density", STAMP)
    store.close()
    assert session.laboratory.name == "Lab"
    assert [entry.name for entry in second.archive.refresh()] == ["R-2026-001.toml"]


def test_settings_of_0_1_0_go_on_working_and_their_standards_join_once(laboratory, at):
    at("old")
    settings_file().parent.mkdir(parents=True)
    shutil.copy(FROZEN / "format-1/settings.toml", settings_file())
    old, own = at("old"), [standard.name for standard in load_settings().standards]
    assert own
    assert (names(old), old.unshared, old.settings.devices) == (["Flask", *own], True, load_settings().devices)
    old.share()
    assert names(laboratory) == ["Flask", *own]
    old.change(lambda settings: structs.replace(settings, standards=()))
    assert (names(at("old")), old.unshared) == ([], False)


def add_many(folder, prefix):
    bench = Bench(load_settings(), Archive(folder))
    for n in range(8):
        bench.change(partial(adding, f"{prefix}{n}"), prefix)


def test_benches_that_edit_at_once_lose_nothing_and_each_change_is_logged(laboratory):
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(partial(add_many, laboratory.home), "ab"))
    added = sorted(f"{prefix}{n}" for prefix in "ab" for n in range(8))
    assert sorted(names(laboratory)[1:]) == added
    log = [json.loads(line) for line in (laboratory.home / "laboratory.log").read_text(encoding="utf-8").splitlines()]
    assert sorted(entry["new"]["name"] for entry in log if entry["who"] in ("a", "b")) == added


def test_a_bench_whose_share_is_away_calibrates_and_hands_its_sessions_in_later(laboratory, at, tmp_path):
    home = at("second").home
    home.rename(tmp_path / "unplugged")
    bench = at("second")
    store, session = bench.start("gas-density", STAMP)
    store.close()
    assert (session.laboratory.name, home.exists()) == ("Lab", False)
    assert "out of reach" in run_cli("list").stderr
    for refused in (partial(bench.change, partial(adding, "x")), partial(office.sign, bench, example(), STAMP, "")):
        with pytest.raises(CalbenchError, match="out of reach"):
            refused()
    bench.change(lambda settings: structs.replace(settings, language="zh"))
    (tmp_path / "unplugged").rename(home)
    other, _ = at("first").start("gas-density", STAMP)
    other.close()
    assert (at("second").trouble, store.path.exists()) == (None, False)
    assert len({entry.record_no for entry in at("second").archive.refresh()}) == 2
    assert load(home / store.path.name) == session


def test_a_damaged_file_is_named_and_never_overwritten(laboratory, at):
    laboratory.link.path.write_text("format = 2\nstandrds = []", encoding="utf-8")
    bench = at("first")
    assert ("did you mean “standards”" in bench.trouble.en, names(bench)) == (True, ["Flask"])
    with pytest.raises(CalbenchError, match="standrds"):
        bench.change(partial(adding, "x"))
    assert "standrds" in laboratory.link.path.read_text(encoding="utf-8")
