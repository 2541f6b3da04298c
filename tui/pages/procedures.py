"""Choosing one of the laboratory's own procedures."""

from collections.abc import Callable
from functools import partial

from core.base.i18n import Msg
from sessions.laboratory.procedures import Installed
from tui.parts.reader import Choice, MenuPage
from tui.shell import Shell

OWN_PROCEDURES = Msg("The laboratory's own procedures", "实验室自编校准程序")


def _choice(shell: Shell, entry: Installed, start: Callable[[str], None]) -> Choice:
    if entry.own:
        name = entry.own.definition.name
        return Choice(entry.own.title, partial(start, name), name)
    assert entry.fault
    return Choice(entry.path.name, partial(shell.tell, entry.fault.message, "bad"), Msg("BROKEN", "有错误"))


def own_choices(shell: Shell, start: Callable[[str], None]) -> list[Choice]:
    """One for each file. A broken one says what is wrong with it."""
    return [_choice(shell, entry, start) for entry in shell.bench.procedures.installed()]


def choose_own(shell: Shell) -> None:
    def start(name: str) -> None:
        menu.close()
        shell.go.new_session(name)

    choices = own_choices(shell, start)
    kept = Msg("The files are in {d}", "程序文件位于 {d}", d=shell.bench.procedures.folder)
    menu = MenuPage(shell, OWN_PROCEDURES, lambda: choices, kept)
    shell.open(menu)
