"""An archive that belongs to a group."""

import os
import shutil
import stat
import sys
import tempfile
import traceback
from pathlib import Path

import pytest
from msgspec import structs

from sessions.archive.index import Archive
from sessions.archive.numbering import claim_next
from sessions.archive.withdrawals import Withdrawal, write_notice
from sessions.laboratory.bench import Bench
from sessions.laboratory.settings import load_settings
from sessions.storage.disk import make_folder, write_durably
from sessions.storage.files import load
from sessions.storage.store import Store
from tests.support import NOW, STAMP, changed

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="Windows inherits a folder's rights by itself")
GROUP, ACCOUNTS = 54320, (54321, 54322)


@pytest.fixture(params=[0o022, 0o077], ids=oct)
def umask(request):
    before = os.umask(request.param)
    yield request.param
    os.umask(before)


def mode(path):
    return stat.S_IMODE(path.stat().st_mode)


def a_days_work(archive, name):
    """Everything that writes to an archive, on new files and on those that are there."""
    bench = Bench(load_settings(), Archive(archive))
    bench.share(lambda settings: structs.replace(settings, laboratory=structs.replace(settings.laboratory, name=name)))
    bench.start("gas-density", STAMP)[0].close()
    for entry in bench.archive.refresh():
        store, session = Store.open(archive / entry.name)
        with store:
            store.save(changed(session, job__customer=name))
    number = claim_next(archive, "certificate", "C-{n}", 2026)
    make_folder(archive / "issued" / "2026")
    write_durably(archive / "issued" / "2026" / f"{number}.pdf", b"%PDF", replace=False)
    write_notice(Withdrawal(1, number, "0" * 64, name, NOW, "wrong"), archive)


def test_all_that_is_made_has_the_groups_rights(tmp_path, umask):
    (archive := tmp_path / "archive").mkdir()
    archive.chmod(0o770)
    a_days_work(archive, "A")
    made = list(archive.rglob("*"))
    assert {".lock", ".log", ".pdf", ".toml", ""} <= {path.suffix for path in made}
    assert {path: mode(path) for path in made} == {
        path: (0o777 & ~umask | 0o070) if path.is_dir() else (0o666 & ~umask | 0o060) for path in made
    }


@pytest.mark.parametrize("rights", [0o755, 0o700, 0o1777], ids=oct)
def test_in_any_other_folder_the_umask_rules(tmp_path, umask, rights):
    (archive := tmp_path / "archive").mkdir()
    archive.chmod(rights)
    a_days_work(archive, "A")
    assert {mode(path) for path in archive.rglob("*")} == {0o777 & ~umask, 0o666 & ~umask}


def test_a_benchs_own_files_stay_its_own_even_in_a_groups_folder(tmp_path, umask):
    tmp_path.chmod(0o2770)
    a_days_work(tmp_path / "archive", "A")
    assert {mode(path) for path in (tmp_path / "home").glob("*/**/*") if path.is_file()} == {0o666 & ~umask}


def test_a_file_that_was_made_private_stays_so(tmp_path, umask):
    tmp_path.chmod(0o2770)
    (path := tmp_path / "mine").touch(0o600)
    write_durably(path, b"new", replace=True)
    assert mode(path) == 0o600


def as_account(uid, action):
    """The exit code of `action` in a process of that account. 77 says that accounts cannot be changed here."""
    if pid := os.fork():
        return os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
    code = 77
    try:
        os.setgroups([GROUP])
        os.setgid(uid)
        os.setuid(uid)
        code = 1
        action()
        code = 0
    except BaseException:
        traceback.print_exc()
    finally:
        os._exit(code)


@pytest.fixture
def open_folder():
    """pytest's own folders are closed to other accounts."""
    folder = Path(tempfile.mkdtemp())
    folder.chmod(0o1777)
    yield folder
    shutil.rmtree(folder)


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("rights", [0o2770, 0o770], ids=oct)
def test_two_accounts_take_turns(tmp_path, open_folder, monkeypatch, umask, rights):
    if as_account(ACCOUNTS[0], lambda: None):
        pytest.skip("changing to another account needs root")
    a_days_work(tmp_path / "archive", "imports")  # the other accounts may be unable to read this checkout
    (archive := open_folder / "archive").mkdir()
    os.chown(archive, 0, GROUP)
    archive.chmod(rights)
    for turn, uid in enumerate(ACCOUNTS * 2):
        monkeypatch.setenv("CALBENCH_HOME", str(open_folder / str(uid)))
        assert as_account(uid, lambda turn=turn: a_days_work(archive, f"turn {turn}")) == 0
    customers = {path.stem: load(path).job.customer for path in archive.glob("R-*.toml")}
    assert customers == {f"R-2026-00{n}": "turn 3" for n in (1, 2, 3, 4)}
    assert {path.stat().st_gid for path in archive.rglob("*")} == {GROUP}
