"""A file that another process holds open, as Windows reports it. Its errors are imitated; none of this ran there."""

import errno
import os
import time
from pathlib import Path

import pytest

from core.base.errors import CalbenchError
from sessions.archive.numbering import claim, release
from sessions.storage import disk
from sessions.storage.files import load
from sessions.storage.store import Store
from tests.support import changed, example

NEW = changed(example(), job__customer="New")
CODES = [5, 32, 33, None]  # `open` goes through the C library, which leaves only EACCES


@pytest.fixture
def slept(monkeypatch):
    pauses = []
    monkeypatch.setattr(disk, "WINDOWS", True)
    monkeypatch.setattr(time, "sleep", pauses.append)
    return pauses


@pytest.fixture
def store(tmp_path):
    with Store.create(tmp_path, "one", example()) as made:
        yield made


def hold(monkeypatch, call, code, times):
    """`Path.call` fails that many times, for any file but a temporary one that is being made or removed."""
    real, left = getattr(Path, call), iter(range(times))

    def held(path, *arguments, **options):
        if (call == "replace" or path.suffix != ".tmp") and next(left, None) is not None:
            error = PermissionError(errno.EACCES, "拒绝访问。")
            error.winerror = code
            raise error
        return real(path, *arguments, **options)

    monkeypatch.setattr(Path, call, held)


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("call", ["replace", "open"])
def test_a_save_outlasts_a_reader(store, monkeypatch, slept, call, code):
    hold(monkeypatch, call, code, 10)
    store.save(NEW)
    assert (load(store.path), len(slept)) == (NEW, 10)


@pytest.mark.parametrize("code", CODES)
@pytest.mark.parametrize("call", ["replace", "open"])
def test_a_file_that_stays_held_is_in_use_and_can_be_saved_later(store, monkeypatch, slept, call, code):
    with monkeypatch.context() as patch:
        hold(patch, call, code, 1000)
        with pytest.raises(CalbenchError, match="in use by another program") as caught:
            store.save(NEW)
    assert "read-only" not in str(caught.value)
    assert 1 <= sum(slept) <= 2
    assert (load(store.path), list(store.path.parent.glob(".*.tmp"))) == (example(), [])
    store.save(NEW)
    assert load(store.path) == NEW


def test_deleting_outlasts_a_reader(store, tmp_path, monkeypatch, slept):
    claim(tmp_path, "record", "R-1")
    hold(monkeypatch, "unlink", 32, 5)
    release(tmp_path, "record", "R-1")
    assert claim(tmp_path, "record", "R-1")
    hold(monkeypatch, "unlink", 32, 5)
    assert (store.remove_if_new(), store.path.exists()) == (True, False)


def test_a_new_file_on_a_disk_without_links_leaves_no_empty_one(tmp_path, monkeypatch, slept):
    def no_links(*_):
        raise OSError(errno.EINVAL, "")

    monkeypatch.setattr(os, "link", no_links)
    hold(monkeypatch, "replace", 32, 1000)
    with pytest.raises(CalbenchError, match="in use"):
        disk.write_durably(tmp_path / "new.pdf", b"x", replace=False)
    assert list(tmp_path.iterdir()) == []


def test_elsewhere_a_denial_is_final(store, monkeypatch, slept):
    monkeypatch.setattr(disk, "WINDOWS", False)
    hold(monkeypatch, "replace", None, 1)
    with pytest.raises(CalbenchError, match="permission is denied"):
        store.save(NEW)
    assert slept == []
