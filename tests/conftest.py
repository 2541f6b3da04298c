import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, max_examples=100, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def own_bench(tmp_path, monkeypatch):
    """No test sees the developer's settings, archive, language or terminal."""
    for name in [name for name in os.environ if name.startswith(("CALBENCH_", "LC_", "SSH_", "NO_COLOR", "LANGUAGE"))]:
        monkeypatch.delenv(name)
    monkeypatch.setenv("CALBENCH_HOME", str(tmp_path / "home"))
    monkeypatch.setenv("CALBENCH_DIR", str(tmp_path / "archive"))
    monkeypatch.setenv("LANG", "en_US.UTF-8")
    monkeypatch.setenv("TERM", "xterm-256color")
