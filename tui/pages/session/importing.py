"""Importing a table into the open session."""

from collections.abc import Callable

from tui.pages.session.work import Work
from tui.parts.page import Key


def import_keys(work: Work, go_on: Callable[[], None]) -> list[Key]:
    return []
