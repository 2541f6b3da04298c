"""Starting the app on a terminal, and ending it whatever happens to that terminal."""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from types import FrameType

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from devices.clock import Clock
from tui.commands.common import Call
from tui.drawing.look import Look
from tui.pages.home import HomePage
from tui.routes import Routes
from tui.shell import Shell
from tui.terminal.environment import has_terminal, is_remote, wants_mouse, wants_plain_glyphs

_GRACE_S = 3
NO_TERMINAL = Msg(
    "this needs a terminal. Without one, use `calbench evaluate FILE`; over SSH, use `ssh -t`",
    "此功能需要终端。没有终端时请使用 `calbench evaluate 文件`；通过 SSH 请使用 `ssh -t`",
)


def launch(call: Call, first: Callable[[Shell], object] | None = None) -> int:
    """Run the app until it is left. `first` opens a page over the home page."""
    if not has_terminal():
        raise CalbenchError(NO_TERMINAL)
    shell = Shell(call.bench(), Look(call.lang, wants_plain_glyphs()), Clock(), Routes, remote=is_remote())
    try:
        shell.pages.append(HomePage(shell))
        if first:
            first(shell)
        return run_app(shell)
    finally:
        shell.end()
        for words in shell.farewell:
            call.echo(words, err=True)


def run_app(shell: Shell) -> int:
    """Run `shell` on this terminal, and give the exit code."""
    if sys.platform != "win32":  # the kitty protocol garbles input methods and keypads; Windows needs it for Esc
        os.environ.setdefault("TEXTUAL_DISABLE_KITTY_KEY", "1")
    from tui.terminal.app import BenchApp  # Textual reads that variable when it is imported

    app = BenchApp(shell)
    caught: list[int] = []

    def give_up() -> None:
        time.sleep(_GRACE_S)  # Textual can block for ever on a terminal that takes no more output
        shell.end()
        os._exit(128 + caught[0])

    def on_signal(number: int, frame: FrameType | None) -> None:
        if sys.platform != "win32" and number == signal.SIGHUP:
            for descriptor in (1, 2):
                os.dup2(os.open(os.devnull, os.O_WRONLY), descriptor)
        caught.append(number)
        shell.from_thread(shell.end)
        threading.Thread(target=give_up, daemon=True).start()

    for name in ("SIGHUP", "SIGTERM", "SIGINT", "SIGQUIT"):
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), on_signal)
    app.run(mouse=wants_mouse())
    return 128 + caught[0] if caught else app.return_code or 0
