"""The app's pages under a clock that the test moves, and an operator who reads the screen's step and presses keys."""

import queue
import time
from datetime import timedelta
from functools import partial

from rich.cells import cell_len

from core.base.i18n import say
from core.record.tree import get
from devices.clock import Clock
from sessions.archive.index import Archive
from sessions.examples import Rig
from sessions.laboratory.bench import Bench
from sessions.laboratory.settings import load_settings
from sessions.storage.folders import archive_folder
from sessions.storage.store import Store
from tests.support import NOW
from tui.drawing.look import Look
from tui.pages.home import HomePage
from tui.pages.session.page import SessionPage
from tui.parts.page import Press
from tui.routes import Routes
from tui.run.page import RunPage
from tui.run.panels.checklist import ChecklistPanel
from tui.run.panels.form import FormPanel
from tui.run.panels.grid import GridPanel
from tui.run.panels.series import SeriesPanel
from tui.run.panels.standards import StandardsPanel
from tui.run.panels.stopwatch import StopwatchPanel
from tui.run.panels.waiting import CounterPanel, HoldPanel
from tui.shell import Shell

NAMED = {
    "enter",
    "escape",
    "up",
    "down",
    "left",
    "right",
    "pageup",
    "pagedown",
    "backspace",
    "delete",
    "tab",
    "ctrl+g",
    "ctrl+q",
    "ctrl+u",
}
NAMED |= {f"f{n}" for n in range(1, 10)}


class SteppedClock(Clock):
    def __init__(self):
        super().__init__()
        self.seconds = 1000.0
        self.wall_shift = 0.0

    def now(self):
        return self.seconds

    def wall(self):
        return NOW + timedelta(seconds=self.seconds - 1000 + self.wall_shift)


def new_shell(lang="en", *, plain=False, clock=None, remote=False):
    bench = Bench(load_settings(), Archive(archive_folder(None, "")))
    shell = Shell(bench, Look(lang, plain), clock or SteppedClock(), Routes, remote=remote)
    shell.pages.append(HomePage(shell))
    return shell


def presses(item):
    """A key's name, or text to type, as (key, character) pairs."""
    return [(item, None)] if item in NAMED else [(c, c) for c in item.replace("space", " ")]


class Desk:
    """A shell without Textual. `press` takes key names, text, and numbers of seconds to let pass."""

    def __init__(self, lang="en", **options):
        self.shell = new_shell(lang, **options)
        self.clock, self.bells = self.shell.clock, 0
        self._posted = queue.SimpleQueue()
        self.shell.connect(self._posted.put, self._ring, lambda: None)

    def _ring(self):
        self.bells += 1

    def open(self, session):
        """Resume `session`, as after a restart."""
        with Store.create(self.shell.bench.archive.folder, "session", session) as store:
            path = store.path
        self.shell.go.saved_session(path)
        self.shell.turns.wait()
        return self

    @property
    def run(self):
        return next(page for page in reversed(self.shell.pages) if isinstance(page, RunPage))

    @property
    def work(self):
        return next(page for page in reversed(self.shell.pages) if isinstance(page, SessionPage)).work

    @property
    def session(self):
        return self.work.session

    @property
    def step(self):
        return self.run.panel.step.key

    def press(self, *items):
        for item in items:
            if isinstance(item, str):
                for key, character in presses(item):
                    self.shell.attempt(
                        lambda key=key, character=character: self.shell.press(Press(key, character, self.clock.now()))
                    )
                    self.shell.turns.wait()
            else:
                self.clock.seconds += item
                self.shell.attempt(self.shell.tick)
        return self

    def click(self, text):
        """Click on the last place where the screen shows `text`, a second after whatever came before."""
        row, line = [(n, line) for n, line in enumerate(self.screen().splitlines()) if text in line][-1]
        self.clock.seconds += 1
        self.shell.attempt(lambda: self.shell.click(cell_len(line[: line.index(text)]), row, self.clock.now()))
        self.shell.turns.wait()
        return self

    @property
    def key_names(self):
        keys = self.shell.keys()
        return {key.name for key in keys}

    def settle(self):
        self.shell.turns.wait()
        for page in self.shell.pages:
            if isinstance(page, SessionPage):
                page.work.saver.wait()
        while self.shell.indexer.progress:
            time.sleep(0.005)
        while self.shell.jobs or not self._posted.empty():
            self.shell.attempt(self._posted.get())
        self.shell.attempt(self.shell.tick)

    def until(self, condition):
        """Let devices' threads work until `condition` holds."""
        deadline = time.monotonic() + 20
        while not condition():
            assert time.monotonic() < deadline, self.screen()
            time.sleep(0.01)
            self.settle()

    def screen(self, width=80, height=24):
        self.settle()
        return "\n".join("".join(text for text, _ in line).rstrip() for line in self.shell.draw(width, height))

    def shows(self, text):
        """Whether the screen has `text`, wherever the lines of the panel break."""
        panel = " ".join(line.split("│")[-1].strip() for line in self.screen().splitlines())
        return text in panel


def operate(shell, source, until=None):
    """The keys and waits that take the run page through `source`'s values."""
    rig = Rig([source])
    for _ in range(5000):
        page = shell.page
        if not isinstance(page, RunPage) or page.panel.step.key == until:
            return
        yield from one_move(
            shell, page.panel, lambda slot, page=page: rig.value(page.work.session, page.panel.step, slot)
        )
    raise AssertionError(f"stuck at {page.panel.step.key}: {shell.notice}")


def one_move(shell, panel, value_of):
    def typed(slot):
        value = value_of(slot)
        return [] if value is None else [say(slot.field.show(value), shell.look.lang)]

    if isinstance(panel, FormPanel):
        slot = panel.entry.slot
        yield from (*(typed(slot) if get(panel.work.session, slot.path) is None else []), "enter")
    elif isinstance(panel, ChecklistPanel):
        yield "y"
    elif isinstance(panel, HoldPanel):
        yield from ("space", panel.step.seconds + 0.5, "enter")
    elif isinstance(panel, CounterPanel):
        yield from (*(1, "space") * panel.step.least, "enter")
    elif isinstance(panel, StandardsPanel) or panel.done:
        yield "enter"
    elif isinstance(panel, StopwatchPanel):
        yield from (1, "space", float(value_of(panel.slot)), "space")
    elif isinstance(panel, SeriesPanel):
        yield "space" if panel.elapsed is None else 60
        yield from (*typed(panel.entry.slot), "enter")
    elif isinstance(panel, GridPanel):
        yield panel.step.settle_s
        for cell in panel.row.cells:
            yield from (*typed(cell), "enter")


def demo_moves(desk, source):
    """As `operate`, but the rig fills each grid, and times are typed."""
    rig = Rig([source])
    for _ in range(500):
        if not isinstance(desk.shell.page, RunPage):
            return
        panel = desk.run.panel
        if "f8" in desk.key_names:
            yield "f8"
        elif isinstance(panel, StopwatchPanel) and panel.slot:
            yield from (str(rig.value(desk.session, panel.step, panel.slot)), "enter")
        else:
            yield from one_move(desk.shell, panel, partial(rig.value, desk.session, panel.step))
    raise AssertionError(desk.screen())
