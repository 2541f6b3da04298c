"""The base of every page, with the names that a page needs to declare its keys."""

from core.base.i18n import Msg
from tui.drawing.look import Look
from tui.shell import Shell
from tui.view import Key, Press, View

__all__ = ["AGAIN", "BACK", "HISTORY", "NEXT", "READING_ARCHIVE", "Key", "Page", "Press"]

AGAIN = Msg("calibrate again", "再次校准")
HISTORY = Msg("history", "历史")
READING_ARCHIVE = Msg("Reading the archive…", "正在读取档案…")
BACK = Msg("back", "返回")
NEXT = Msg("next", "下一步")


class Page(View):
    """Fills the terminal while it is on top of the shell's stack."""

    def __init__(self, shell: Shell) -> None:
        self.shell = shell

    @property
    def look(self) -> Look:
        return self.shell.look

    def keys(self) -> list[Key]:
        return [Key("escape", BACK, self.close)]

    def close(self) -> None:
        self.shell.close(self)
