"""The laboratory's staff."""

from tui.parts.reader import Choice
from tui.shell import Shell


def choices(shell: Shell) -> list[Choice]:
    """Its entries in the settings menu."""
    return []
