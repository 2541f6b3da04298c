from pathlib import Path

import pytest

from sessions.documents import export
from sessions.storage.files import dumps
from tests.sessions.documents.samples import NOW


@pytest.fixture
def saved(tmp_path):
    def save(session):
        path = tmp_path / "session.toml"
        path.write_bytes(dumps(session))
        return path

    return save


@pytest.fixture
def exported(tmp_path, saved):
    """Exports a session, or a session file, and gives the document's bytes."""

    def run(source, kind, *langs):
        out = tmp_path / "document"
        path = source if isinstance(source, Path) else saved(source)
        export(path, kind, langs or ("en",), out, replace=True, now=NOW)
        return out.read_bytes()

    return run
