"""The page behind each destination. Each is imported when first visited, so the first frame waits for none."""

from collections.abc import Sequence
from pathlib import Path

from core.base.i18n import Words
from core.record.session import Session
from sessions.storage.store import Store
from tui.destinations import Destinations
from tui.pages.help import show_help
from tui.shell import Shell
from tui.view import Key


class Routes(Destinations):
    def __init__(self, shell: Shell) -> None:
        self._shell = shell

    def new_session(self, procedure: str, *, like: Session | None = None) -> None:
        from tui.run import opening

        opening.start(self._shell, procedure, like=like)

    def practice(self, procedure: str, *, devices: bool = False) -> None:
        from tui.run import opening

        opening.start_demo(self._shell, procedure, devices=devices)

    def saved_session(self, path: Path) -> None:
        from tui.run import opening

        opening.resume(self._shell, path)

    def held_session(self, store: Store, session: Session) -> None:
        from tui.run import opening

        opening.show(self._shell, store, session)

    def archive(self) -> None:
        from tui.pages.archive import ArchivePage

        self._shell.open(ArchivePage(self._shell))

    def waiting(self) -> None:
        from tui.pages.review.waiting import WaitingPage

        self._shell.open(WaitingPage(self._shell))

    def who(self) -> None:
        from tui.pages.review.waiting import ask_who

        ask_who(self._shell)

    def due(self) -> None:
        from tui.pages.due import DuePage

        self._shell.open(DuePage(self._shell))

    def history(self, procedure: str, serial: str) -> None:
        from tui.pages.archive import show_history

        show_history(self._shell, procedure, serial)

    def devices(self) -> None:
        from tui.pages.devices.overview import DevicesPage

        self._shell.open(DevicesPage(self._shell))

    def settings(self) -> None:
        from tui.pages.settings.menu import settings_menu

        self._shell.open(settings_menu(self._shell))

    def clock_check(self) -> None:
        from tui.pages.settings.clock_check import ClockCheckPage

        self._shell.open(ClockCheckPage(self._shell))

    def help(self, about: Words, keys: Sequence[Key]) -> None:
        show_help(self._shell, about, keys)
