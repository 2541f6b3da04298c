"""Saving, locking and numbering."""

import errno
import os
from concurrent.futures import ThreadPoolExecutor

import pytest
from filelock import FileLock

from core.base.errors import CalbenchError
from sessions.archive.numbering import claim_next
from sessions.storage.disk import safe_name
from sessions.storage.files import load
from sessions.storage.saver import Saver
from sessions.storage.store import Store
from tests.support import HOSTILE, case_text, changed, example


@pytest.fixture
def store(tmp_path):
    with Store.create(tmp_path, "one", example()) as made:
        yield made


def test_a_save_syncs_the_file_before_the_rename_and_the_folder_after(store, monkeypatch):
    seen, fsync = [], os.fsync
    monkeypatch.setattr(os, "fsync", lambda fd: (seen.append(load(store.path).job.customer), fsync(fd)))
    store.save(changed(example(), job__customer="New"))
    assert seen == (["Example Co."] if os.name == "nt" else ["Example Co.", "New"])


def test_a_failed_save_leaves_the_old_file_and_can_be_retried(store, monkeypatch):
    def full(descriptor):
        raise OSError(errno.ENOSPC, "text that Windows would translate")

    saver, new = Saver(store, example(), lambda: None), changed(example(), job__customer="New")
    with monkeypatch.context() as patch:
        patch.setattr(os, "fsync", full)
        saver.save(new)
        saver.wait()
    assert (saver.behind, saver.failure.cause.en, load(store.path)) == (True, "the disk is full", example())
    assert not list(store.path.parent.glob(".*.tmp"))
    saver.save(new)
    saver.wait()
    assert (saver.behind, load(store.path)) == (False, new)


def test_a_change_made_outside_is_never_overwritten(store):
    outside = store.path.read_bytes().replace(b"77.34", b"77.35")
    store.path.write_bytes(outside)
    with pytest.raises(CalbenchError, match="changed outside"):
        store.save(example())
    assert store.path.read_bytes() == outside


def test_a_second_opener_may_only_read(store):
    second, session = Store.open(store.path)
    assert session == example()
    with pytest.raises(CalbenchError, match="open in another"):
        second.save(session)
    store.close()
    with Store.open(store.path)[0] as third:
        assert third.refusal is None


def test_a_typed_file_with_comments_is_kept_beside_the_saved_one(tmp_path):
    path = tmp_path / "typed.toml"
    path.write_bytes(case_text("gas-density-annex-i").encode())
    store, session = Store.open(path)
    with store:
        store.save(session)
        store.save(changed(session, job__customer="New"))
    assert [bak.read_text(encoding="utf-8") for bak in tmp_path.glob("*.bak")] == [case_text("gas-density-annex-i")]


@pytest.mark.parametrize("text", [*HOSTILE, "..", "CON", "a/b\\c:d", "", "长" * 300])
def test_a_users_text_never_leads_a_file_out_of_its_folder(tmp_path, text):
    with Store.create(tmp_path, text, example()) as store:
        assert store.path.parent == tmp_path
        assert not store.path.name.startswith(".")
    assert safe_name(text).upper() != "CON"


def test_numbers_stay_unique_between_benches(tmp_path):
    (tmp_path / "R-2026-002.toml").touch()
    with ThreadPoolExecutor(8) as benches:
        numbers = list(
            benches.map(lambda _: claim_next(tmp_path, "record", "R-{year}-{n}", 2026, {"R-2026-003"}), range(60))
        )
    assert sorted(numbers) == [f"R-2026-{n:03}" for n in (1, *range(4, 63))]


@pytest.mark.parametrize("written", [False, True])
def test_a_name_that_another_bench_takes_at_the_same_moment_is_passed_over(tmp_path, monkeypatch, written):
    theirs, acquire = tmp_path / "one.toml", FileLock.acquire
    lock = FileLock(tmp_path / ".one.toml.lock")

    def beaten_to_it(self, **options):
        if written:
            theirs.write_text("theirs")
        else:
            acquire(lock)
        return acquire(self, **options)

    monkeypatch.setattr(FileLock, "acquire", beaten_to_it)
    with Store.create(tmp_path, "one", example()) as store:
        assert store.path.name == "one-2.toml"
        assert load(store.path) == example()
    lock.release(force=True)
    assert theirs.read_text() == "theirs" if written else not theirs.exists()


def test_a_share_that_grants_no_lock_gives_an_error(tmp_path, monkeypatch):
    def refused(self, **options):
        raise TimeoutError

    monkeypatch.setattr(FileLock, "acquire", refused)
    with pytest.raises(CalbenchError, match="open in another calbench"):
        Store.create(tmp_path, "one", example())
    assert not list(tmp_path.glob("*.toml"))
