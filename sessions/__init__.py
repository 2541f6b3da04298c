"""Session files and what is made from them. The names in `__all__` are calbench's whole public Python API."""

from os import PathLike
from pathlib import Path
from typing import Any

from core.base.errors import CalbenchError
from core.base.i18n import Lang, say

__all__ = ["CalbenchError", "evaluate_file", "verify_file"]


def evaluate_file(path: str | PathLike[str], *, lang: Lang = "en", monte_carlo: bool = False) -> dict[str, Any]:
    """What `calbench evaluate --json` prints for a session file. Raises `CalbenchError` if the file is unusable."""
    from msgspec import structs

    from core import engine
    from core.metrology.monte_carlo import propagate
    from core.results.report import as_data
    from sessions.storage.files import load

    session = load(Path(path))
    evaluation = engine.evaluate(session)
    data = {"file": str(path), **as_data(session, evaluation, lang)}
    if monte_carlo:
        budgets = engine.budgets_to_check(session, evaluation)
        data["monte_carlo"] = structs.asdict(propagate(budgets[0])) if budgets else None
    return data


def verify_file(path: str | PathLike[str], *, lang: Lang = "en") -> list[str]:
    """What is wrong with an approved session's seal, signatures or results; an empty list if nothing is."""
    from sessions.laboratory.personnel.roster import roster_at_hand
    from sessions.laboratory.personnel.vouching import verify
    from sessions.storage.files import load

    return [say(fault, lang) for fault in verify(roster_at_hand(), load(Path(path))).faults]
