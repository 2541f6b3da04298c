"""The copy that is kept while a save is behind, and taking it up."""

import errno
import os
import threading

import pytest

from core.base.errors import CalbenchError
from sessions.storage import saver as saver_module
from sessions.storage.files import dumps, load
from sessions.storage.folders import rescue_folder
from sessions.storage.rescue import find_rescued
from sessions.storage.saver import NO_ANSWER, Saver
from sessions.storage.store import Store
from tests.support import changed, enter, example, walk

START = walk(example(), "draws-1-air")
ONE = enter(START, "77.34")
TWO = enter(ONE, "77.36")


@pytest.fixture
def path(tmp_path):
    """A session whose copy has one reading more."""
    store = Store.create(tmp_path / "archive", "one", START)

    def fail(session):
        raise OSError(errno.EIO, "")

    store.save = fail
    saver = Saver(store, START, lambda: None)
    saver.save(ONE)
    assert saver.close() == rescue_folder() / "one.toml"
    return store.path


def take_up(tmp_path):
    [copy] = find_rescued()
    store, session = copy.take_up(tmp_path / "elsewhere")
    store.close()
    assert (load(store.path), find_rescued()) == (session, [])
    return store.path


def test_it_goes_into_its_own_file(path, tmp_path):
    assert (len(find_rescued(path)), find_rescued(tmp_path / "other.toml")) == (1, [])
    assert (take_up(tmp_path), load(path)) == (path, ONE)


@pytest.mark.parametrize(
    "data", [dumps(enter(START, "77.99")), dumps(changed(START, job__customer="By hand")), b"damaged ="]
)
def test_a_file_that_has_changed_meanwhile_stays(path, tmp_path, data):
    path.write_bytes(data)
    assert (load(take_up(tmp_path)), path.read_bytes()) == (ONE, data)


def test_nor_is_one_overwritten_that_changes_while_the_offer_is_shown(path, tmp_path):
    [copy] = find_rescued()
    path.write_bytes(dumps(enter(START, "77.99")))
    with pytest.raises(CalbenchError, match="changed outside"):
        copy.take_up(tmp_path)
    assert load(copy.path) == ONE


def test_one_whose_folder_is_gone_goes_elsewhere(path, tmp_path):
    path.parent.rename(tmp_path / "moved")
    assert take_up(tmp_path) == tmp_path / "elsewhere" / "one.toml"


def test_it_waits_while_another_calbench_has_the_file(path, tmp_path):
    with Store.open(path)[0], pytest.raises(CalbenchError, match="open in another"):
        take_up(tmp_path)
    assert take_up(tmp_path) == path


@pytest.mark.parametrize("landed", [ONE, TWO])
def test_a_copy_that_adds_nothing_is_removed(path, landed):
    path.write_bytes(dumps(landed))
    assert (find_rescued(), list(rescue_folder().glob("one*"))) == ([], [])


def test_a_dismissed_copy_stays_in_the_folder(path):
    [copy] = find_rescued()
    copy.dismiss()
    assert (find_rescued(), load(copy.path)) == ([], ONE)


def test_a_damaged_note_is_passed_over(path):
    [note] = rescue_folder().glob("*-origin")
    for data in (b"", b"{}", b'{"origin": "zz", "follows": [], "typed": []}'):
        note.write_bytes(data)
        assert (find_rescued(), load(rescue_folder() / "one.toml")) == ([], ONE)


class TestHungShare:
    @pytest.fixture
    def saver(self, tmp_path, monkeypatch):
        store, fsync = Store.create(tmp_path / "archive", "one", START), os.fsync
        self.answers, self.attempted, asked = threading.Event(), threading.Semaphore(0), threading.Event()

        def hung(descriptor):
            if threading.current_thread().name == "saver":
                asked.set()
                self.answers.wait()
            fsync(descriptor)

        monkeypatch.setattr(os, "fsync", hung)
        monkeypatch.setattr(saver_module, "PATIENCE_S", 0.01)
        made = Saver(store, START, self.attempted.release)
        made.save(ONE)
        asked.wait()
        made.save(TWO)
        made.wait()
        yield made
        self.answers.set()

    def test_it_counts_as_a_failure_until_it_answers(self, saver):
        assert saver.failure.cause == NO_ANSWER
        self.answers.set()
        self.attempted.acquire(), self.attempted.acquire()
        assert (saver.failure, saver.close(), load(saver.store.path), find_rescued()) == (None, None, TWO, [])

    def test_the_work_can_go_on_in_another_folder(self, saver, tmp_path):
        saver.move(tmp_path / "other")
        assert (saver.close(), load(tmp_path / "other" / "one.toml"), find_rescued()) == (None, TWO, [])

    def test_a_save_that_lands_after_the_copy_was_left_is_no_outside_change(self, saver):
        saver.close()
        self.answers.set()
        self.attempted.acquire()
        [copy] = find_rescued()
        assert (load(saver.store.path), copy.session, copy.fits) == (ONE, TWO, True)
