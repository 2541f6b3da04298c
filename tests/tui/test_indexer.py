import threading
import time

from sessions.archive.index import Archive
from sessions.storage.files import dumps
from tests.support import example
from tui.indexer import Indexer


def test_a_file_saved_during_a_scan_is_found_when_another_is_asked_for(tmp_path):
    listed, asked_again = threading.Event(), threading.Event()

    def hold_the_scan():
        listed.set()
        asked_again.wait()

    archive = Archive(tmp_path / "archive")
    archive.folder.mkdir()
    (archive.folder / "early.toml").write_bytes(dumps(example()))
    indexer = Indexer(archive, hold_the_scan)
    indexer.start()
    listed.wait()
    (archive.folder / "late.toml").write_bytes(dumps(example()))
    indexer.start()
    asked_again.set()
    while indexer.progress:
        time.sleep(0.005)
    assert sorted(entry.name for entry in archive.entries) == ["early.toml", "late.toml"]
