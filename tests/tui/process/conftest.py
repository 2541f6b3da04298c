import sys

import pytest

from sessions.storage.files import dumps
from tests.support import example, walk

collect_ignore_glob = [] if sys.platform == "linux" else ["test_*.py"]  # they use ptys, signals and Linux limits


@pytest.fixture
def path(tmp_path):
    """A session in the archive, at its first draw."""
    (tmp_path / "archive").mkdir()
    made = tmp_path / "archive" / "session.toml"
    made.write_bytes(dumps(walk(example(), "draws-1-air")))
    return made
