"""The Textual app: it passes keys to the shell in the order they came, and shows the lines that the shell draws."""

import asyncio
import contextlib
import signal
import sys
from collections.abc import Callable

from textual import events
from textual.app import App, ComposeResult
from textual.driver import Driver
from textual.geometry import Offset

from tui.drawing.look import width_of
from tui.parts.page import Press
from tui.shell import Shell
from tui.terminal.canvas import Canvas

TICK_S = 0.1
_LEFT_BUTTON = 1


class BenchApp(App[None], inherit_bindings=False):
    ENABLE_COMMAND_PALETTE = False
    CSS = "Screen { background: ansi_default; }"

    def __init__(self, shell: Shell) -> None:
        super().__init__(ansi_color=True)
        self.shell = shell
        self.canvas = Canvas()
        self._draw_pending = False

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

        def from_thread(action: Callable[[], object]) -> None:
            with contextlib.suppress(RuntimeError):  # the loop has closed
                loop.call_soon_threadsafe(self.call_later, self._act, action)

        if sys.platform != "win32" and not self.is_headless:
            loop.add_signal_handler(signal.SIGCONT, self.shell.clock.note_pause)
        self.shell.connect(from_thread, self.bell, self.exit)
        self._draw()
        self.set_interval(TICK_S, self._tick)

    async def on_event(self, event: events.Event) -> None:
        # One queue for all keys. With Textual's own, a priority Enter overtakes the digits typed before it.
        if isinstance(event, events.Key):
            press = Press(event.key, event.character if event.is_printable else None, event.time)
            self._act(lambda: self.shell.press(press))
        elif isinstance(event, events.Paste):
            pasted = event.text
            self._act(lambda: self.shell.page.paste(pasted))
        elif isinstance(event, events.MouseEvent):
            if not self.shell.page.busy:  # a running stopwatch is not even redrawn for it
                self._point(event)
        else:
            await super().on_event(event)

    def _point(self, event: events.MouseEvent) -> None:
        if isinstance(event, events.MouseScrollUp | events.MouseScrollDown):
            self._act(lambda: self.shell.wheel(-1 if isinstance(event, events.MouseScrollUp) else 1))
        elif isinstance(event, events.MouseDown) and event.button == _LEFT_BUTTON:
            self._act(lambda: self.shell.click(event.screen_x, event.screen_y, event.time))

    def on_resize(self) -> None:
        self._draw_soon()

    def _act(self, action: Callable[[], object]) -> None:
        self.shell.attempt(action)
        self._draw_soon()

    def _tick(self) -> None:
        self.shell.attempt(self.shell.tick)
        if self.shell.page.animated:
            self._draw_soon()

    def _draw_soon(self) -> None:
        if not self._draw_pending:  # a burst of keys is drawn once
            self._draw_pending = self.call_later(self._draw)

    def _draw(self) -> None:
        self._draw_pending = False
        if not self.shell.pages:
            return
        lines = self.shell.draw(*self.size)
        self.canvas.show(lines)
        for y, line in enumerate(lines):
            for n, (_, style) in enumerate(line):
                if style == "cursor":  # an input method opens its window here
                    self.cursor_position = Offset(width_of(line[:n]), y)
