"""The second copy of the app, to which the clock check sends keys at known times."""

import sys
from pathlib import Path

from core.base.version import FORMAT
from devices.clock import Clock
from sessions.archive.index import Archive
from sessions.laboratory.bench import Bench
from sessions.laboratory.settings import Settings
from tui.commands.launch import run_app
from tui.drawing.digits import large
from tui.drawing.look import Line, Look
from tui.parts.page import Key, Page
from tui.routes import Routes
from tui.shell import Shell


class _ProbePage(Page):
    """Redraws a running clock, as a draw does, and reports each stamp on standard output."""

    animated = timing = True

    def keys(self) -> list[Key]:
        return [Key("space", "", lambda: print(self.shell.stamp, file=sys.__stdout__, flush=True))]

    def body(self, width: int, height: int) -> list[Line]:
        return [[("probe", "")], *large(self.look, f"{self.shell.clock.now() % 100:04.1f}", width)]


if __name__ == "__main__":
    probe = Shell(Bench(Settings(FORMAT), Archive(Path())), Look("en"), Clock(), Routes)
    probe.pages.append(_ProbePage(probe))
    run_app(probe)
