"""The Textual app: it passes keys to the shell in the order they came, and shows the lines that the shell draws."""

import asyncio
import contextlib
import signal
import sys
import threading
from collections.abc import Callable
from functools import partial

from textual import events
from textual.app import App, ComposeResult
from textual.driver import Driver
from textual.geometry import Offset

from tui.drawing.look import width_of
from tui.parts.page import Press
from tui.shell import Shell
from tui.terminal.canvas import Canvas
from tui.terminal.inbox import Inbox, Input, KeepsInput

TICK_S = 0.1
_LEFT_BUTTON = 1


class BenchApp(App[None], inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    CSS = "Screen { background: ansi_default; }"

    def __init__(self, shell: Shell) -> None:
        super().__init__(ansi_color=True)
        self.shell = shell
        self.canvas = Canvas()
        self.inbox = Inbox()
        self.crash: BaseException | None = None
        self._numbers: list[str] = []
        self._turn = threading.RLock()  # held by the thread that is using the shell, and never while writing
        self._draw_pending = False

    def _build_driver(self, headless: bool, inline: bool, mouse: bool, size: tuple[int, int] | None) -> Driver:
        driver = super()._build_driver(headless, inline, mouse, size)
        if isinstance(driver, KeepsInput):
            driver.inbox = self.inbox
        return driver

    def _fatal_error(self) -> None:
        """Textual's own prints every local variable, and one may hold a passphrase."""
        self.crash = self._exception
        self.panic()

    def get_driver_class(self) -> type[Driver]:
        if sys.platform != "win32":
            from tui.terminal.driver import StampingDriver  # needs termios

            return StampingDriver
        else:  # noqa: RET505 - mypy skips the other platform's branch only in this form
            from tui.terminal.windows import ConsoleDriver

            return ConsoleDriver

    def compose(self) -> ComposeResult:
        yield self.canvas

    def on_mount(self) -> None:
        loop = asyncio.get_running_loop()

        def soon(call: Callable[..., object], *arguments: object) -> None:
            with contextlib.suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(call, *arguments)

        if sys.platform != "win32" and not self.is_headless:
            signal.signal(signal.SIGCONT, lambda number, frame: self.shell.clock.note_pause())
        with self._turn:
            self.shell.connect(
                lambda action: soon(self.call_later, self._act, action),
                lambda: soon(self.bell),
                lambda: soon(self.exit),
            )
            if not self.shell.pages:  # a signal came first
                self.exit()
        self._draw()
        self.set_interval(TICK_S, self._tick)

    async def on_event(self, event: events.Event) -> None:
        # One queue for all keys. With Textual's own, a priority Enter overtakes the digits typed before it.
        if not isinstance(event, Input):
            await super().on_event(event)
            return
        with self._turn:
            if self.crash:  # the page may be half way through a change, and take a value for the wrong field
                return
            if self.inbox.waiting and self.inbox.waiting[0] is event:
                self.inbox.take()
            if self.shell.pages and (action := self._action_for(event)):
                self._act(action)

    def _action_for(self, event: Input) -> Callable[[], object] | None:
        shell, slow = self.shell, self.shell.turns.running()
        if isinstance(event, events.Key) and event.key == "escape" and shell.turns.takes_escape(event.time):
            return None
        if isinstance(event, events.Key):
            return partial(shell.press, Press(event.key, event.character if event.is_printable else None, event.time))
        if isinstance(event, events.Paste):
            return lambda: shell.page.paste(event.text)
        if slow or shell.page.busy:  # a running stopwatch is not even redrawn for the mouse
            return None
        if isinstance(event, events.MouseScrollUp | events.MouseScrollDown):
            return partial(shell.wheel, -1 if isinstance(event, events.MouseScrollUp) else 1)
        if isinstance(event, events.MouseDown) and event.button == _LEFT_BUTTON:
            return partial(shell.click, event.screen_x, event.screen_y, event.time)
        return None

    def finish(self) -> None:
        """From any thread: handle every key that has arrived, and end the shell."""
        if self.is_running and isinstance(self._driver, KeepsInput):
            self._driver.read_to_the_end()
        with self._turn:
            try:
                while self.inbox.waiting and self.shell.pages and not self.crash:
                    if action := self._action_for(self.inbox.take()):
                        self.shell.attempt(action)
                    self.shell.turns.wait(cancel=True)
            finally:
                self.shell.copy_unsaved(self.unhandled_numbers())
                self.shell.end()

    def unhandled_numbers(self) -> list[str]:
        """Those that wait behind a key that is stuck or has crashed. Only a step's: other pages ask for passphrases."""
        if self.shell.pages:  # once they are closed, the last answer stands
            self._numbers = self.inbox.numbers() if self.shell.page.takes_readings else []
        return self._numbers

    def leave_terminal(self) -> None:
        """From another thread, when the app's own is stuck and cannot put the terminal back to normal."""
        if self._driver and self.is_running:
            self._driver.stop_application_mode()
            self._driver.close()

    def on_resize(self) -> None:
        self._draw_soon()

    def _act(self, action: Callable[[], object]) -> None:
        with self._turn:
            self.shell.attempt(action)
        self._draw_soon()

    def _tick(self) -> None:
        with self._turn:
            was_animated = self.shell.page.animated  # the tick may put a still panel in its place
            if not (slow := self.shell.turns.running()):
                self.shell.attempt(self.shell.tick)
            if slow or was_animated or self.shell.jobs or self.shell.page.animated:
                self._draw_soon()

    def _draw_soon(self) -> None:
        if not self._draw_pending:  # a burst of keys is drawn once
            self._draw_pending = self.call_later(self._draw)

    def _draw(self) -> None:
        self._draw_pending = False
        with self._turn:
            if not self.shell.pages:
                return
            lines = self.shell.draw(*self.size)
        self.canvas.show(lines)
        for y, line in enumerate(lines):
            for n, (_, style) in enumerate(line):
                if style == "cursor":  # an input method opens its window here
                    self.cursor_position = Offset(width_of(line[:n]), y)
