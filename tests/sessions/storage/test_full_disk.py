"""A number is not spent on a file that the disk had no room for."""

import errno
import os
from contextlib import contextmanager
from itertools import count

import pytest

from core import review
from core.base.errors import CalbenchError
from core.workflow.answers import Stamp
from sessions.archive.index import Archive
from sessions.laboratory import office
from sessions.laboratory.bench import Bench
from sessions.laboratory.settings import load_settings
from sessions.storage.store import Store
from tests.support import NOW, STAMP, approved, example

SYNCS = [0] if os.name == "nt" else [0, 1]  # the file's before its rename, and the folder's after


@pytest.fixture
def bench(tmp_path):
    return Bench(load_settings(), Archive(tmp_path / "archive"))


@contextmanager
def full_at(sync):
    syncs = count()

    def fsync(descriptor):
        if next(syncs) >= sync:
            raise OSError(errno.ENOSPC, "")

    with pytest.MonkeyPatch.context() as patch, pytest.raises(CalbenchError, match="disk is full"):
        patch.setattr(os, "fsync", fsync)
        yield


@pytest.mark.parametrize("sync", SYNCS)
def test_a_revision(bench, sync):
    session = approved(example())
    with Store.create(bench.home, "first", session) as first:
        with full_at(sync):
            office.revise(bench, session, first.path, STAMP, "a slip")
        assert list(bench.home.glob("*.toml")) == [first.path]
        store, revised = office.revise(bench, session, first.path, STAMP, "a slip")
    store.close()
    assert revised.revision.number == 1


@pytest.mark.parametrize("sync", SYNCS)
def test_a_new_record(bench, sync):
    with full_at(sync):
        bench.start("gas-density", STAMP)
    store, session = bench.start("gas-density", STAMP)
    store.close()
    assert session.job.record_no == "R-2026-001"


def test_an_approval(bench):
    checked = review.sign(review.sign(example(), STAMP, ""), Stamp(NOW, "Checker B"), "")
    approver = Stamp(NOW, "Approver C")
    with Store.create(bench.home, "first", checked) as store, full_at(0):
        office.save_signed(bench, store, checked, office.sign(bench, checked, approver, "Head"))
    assert office.sign(bench, checked, approver, "Head").job.certificate_no == "C-2026-001"
