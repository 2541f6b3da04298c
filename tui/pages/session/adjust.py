"""Measuring again after an adjustment."""

from collections.abc import Callable

from tui.pages.session.work import Work
from tui.parts.page import Key


def adjustment_keys(work: Work, go_on: Callable[[], None]) -> list[Key]:
    """For the results page of an open session."""
    return []
