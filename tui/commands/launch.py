"""Starting the app on a terminal, and ending it whatever happens to that terminal."""

import os
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from devices.clock import Clock
from sessions.storage.folders import rescue_notes
from tui.commands.common import Call
from tui.drawing.look import Look
from tui.pages.home import HomePage
from tui.routes import Routes
from tui.shell import Shell
from tui.terminal.environment import has_terminal, is_remote, wants_mouse, wants_plain_glyphs
from tui.view import View

_RESCUED = Msg(
    "Another session has rescued readings. They are offered when you leave this page.",
    "另一份记录有待恢复的读数，离开本页后会提示。",
)
NO_TERMINAL = Msg(
    "this needs a terminal. Without one, use `calbench evaluate FILE`; over SSH, use `ssh -t`",
    "此功能需要终端。没有终端时请使用 `calbench evaluate 文件`；通过 SSH 请使用 `ssh -t`",
)


class _RescuingRoutes(Routes):
    """A session with a rescued copy offers that first."""

    def saved_session(self, path: Path) -> None:
        as_it_is = partial(super().saved_session, path)
        if page := _rescued_page(self._shell, path, as_it_is):
            self._shell.open(page)
        else:
            as_it_is()


def _rescued_page(shell: Shell, of: Path | None = None, otherwise: Callable[[], object] = lambda: None) -> View | None:
    if not rescue_notes():
        return None
    from tui.pages.session.rescued import RescuedPage  # with the engine, which the first frame need not wait for

    page = RescuedPage(shell, of, otherwise)
    return page if page.copies else None


def launch(call: Call, first: Callable[[Shell], object] | None = None) -> int:
    """Run the app until it is left. `first` opens a page over the home page."""
    if not has_terminal():
        raise CalbenchError(NO_TERMINAL)
    shell = Shell(call.bench(), Look(call.lang, wants_plain_glyphs()), Clock(), _RescuingRoutes, remote=is_remote())

    def say_farewell() -> None:
        while shell.farewell:
            call.echo(shell.farewell.pop(0), err=True)

    try:
        shell.pages.append(HomePage(shell))
        if rescued := _rescued_page(shell):
            shell.pages.append(rescued)
        if first:
            first(shell)
        if rescued and not isinstance(shell.page, type(rescued)) and not shell.notice[0]:
            shell.tell(_RESCUED, "warning")
        return run_app(shell, say_farewell)
    finally:
        shell.end()
        say_farewell()


def run_app(shell: Shell, say_farewell: Callable[[], None] = lambda: None) -> int:
    """Run `shell` on this terminal, and give the exit code."""
    if sys.platform != "win32":  # the kitty protocol garbles input methods and keypads; Windows needs it for Esc
        os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    from tui.commands.ending import Ending
    from tui.terminal.app import BenchApp  # Textual reads that variable when it is imported

    app = BenchApp(shell)
    ending = Ending(app, say_farewell)
    ending.listen()
    try:
        app.run(mouse=wants_mouse())
    finally:
        app.finish()
    if app.crash and not ending.code:
        raise app.crash
    return ending.code or app.return_code or 0
