"""The help on F1: what a page is for, and its keys."""

from collections.abc import Sequence

from rich.cells import cell_len

from core.base.i18n import Msg, Words
from tui.drawing.look import Line
from tui.parts.page import Key
from tui.parts.reader import ReaderPage
from tui.shell import Shell

_TITLE = Msg("Help", "帮助")


def show_help(shell: Shell, about: Words, keys: Sequence[Key]) -> None:
    """Open the help, unless it is on top already."""

    def lines(width: int) -> list[Line]:
        look = shell.look
        shown = [(look.text(key.shown), key.label) for key in keys if key.is_offered]
        room = max(cell_len(name) for name, _ in shown) + 2
        listed = [[(look.fit(name, room), "key"), look.span(label)] for name, label in shown]
        purpose = look.wrap(about, width) if about else []
        return [*purpose, [], *listed]

    if shell.page.title() != _TITLE:
        shell.open(ReaderPage(shell, _TITLE, lines))
