"""The stack of pages, the frame around the top one, and what they all share."""

from collections.abc import Callable, Sequence
from contextlib import ExitStack
from datetime import date, datetime
from functools import partial
from typing import TYPE_CHECKING, Protocol, TypeVar

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Lang, Msg, Words, join
from core.record.device_settings import DeviceSettings
from devices.clock import Clock, collect_everything_again, keep_prompt, share_the_interpreter
from sessions.laboratory.bench import Bench
from tui.destinations import Destinations
from tui.drawing.frame import header, key_lines
from tui.drawing.look import Line, Look, clip
from tui.indexer import Indexer
from tui.jobs import Job
from tui.slow import CANCELLED, SlowWork, Turns, progress_line
from tui.view import Key, Move, Press, View, clickable, spot_at

if TYPE_CHECKING:
    from devices.hub import Hub, Timing

T = TypeVar("T")
FULL_SIZE = (80, 24)
_DOUBLE_CLICK_S = 0.5
_HELP = Msg("help", "帮助")
_QUIT = Msg("quit", "退出")


class OpenFile(Protocol):
    """A session that is being saved. Any thread may call the first two, which never touch its own disk."""

    def copy_unsaved(self, typed: Sequence[str]) -> None:
        """Keep a copy on this bench of what is not saved yet, and of numbers `typed` that were never handled."""

    def give_up(self) -> None:
        """The process ends without `close`: make sure of the copy, and say where it is."""

    def close(self) -> None:
        """Finish saving."""


class Shell:
    def __init__(
        self, bench: Bench, look: Look, clock: Clock, routes: Callable[["Shell"], Destinations], *, remote: bool = False
    ) -> None:
        self.bench, self.look, self.clock, self.remote = bench, look, clock, remote
        self.go = routes(self)
        self.pages: list[View] = []
        self.notice: tuple[Words, str] = ("", "")
        self.jobs: list[Job] = []
        self.open_files: list[OpenFile] = []
        self.farewell: list[Words] = []  # printed once the terminal is back to normal
        self.stamp = 0.0  # of the key being handled
        self.indexer = Indexer(bench.archive, self.redraw)
        self.on_timing: Callable[[Timing], None] | None = None
        self.devices: Sequence[DeviceSettings] = bench.settings.devices
        self.from_thread: Callable[[Callable[[], object]], None] = lambda action: None
        self.bell: Callable[[], None] = lambda: None
        self._exit: Callable[[], None] = lambda: None
        self._hub: Hub | None = None
        self.turns = Turns(self._show_error, self.redraw)
        self._frame: list[Line] = []
        bench.archive.on_progress = self.turns.report
        self._question: tuple[Msg, Callable[[], object]] | None = None
        self._began: dict[datetime, float] = {}
        self._size = FULL_SIZE  # as last drawn
        self._clicked_key_at = -_DOUBLE_CLICK_S

    def connect(
        self, from_thread: Callable[[Callable[[], object]], None], bell: Callable[[], None], end: Callable[[], None]
    ) -> None:
        """Called by the app once it runs. `from_thread` has an action done on its thread, and then redraws."""
        self.from_thread, self.bell, self._exit = from_thread, bell, end
        self.attempt(self.page.shown)

    # Pages

    @property
    def page(self) -> View:
        return self.pages[-1] if self.pages else View()

    def open(self, page: View) -> None:
        self.pages.append(page)
        page.shown()

    def close(self, page: View) -> None:
        if page not in self.pages:
            return
        was_top = page is self.page
        self.pages.remove(page)
        page.closed()
        if not self.pages:
            self._exit()
        elif was_top:
            if len(self.pages) == 1:
                collect_everything_again()
            self.page.shown()

    def end(self) -> None:
        """Close everything. Whatever was entered is in its file or in a copy, even if a page fails to close."""
        self.turns.wait(cancel=True)
        with ExitStack() as closing:  # last in, first out
            for close in (*(file.close for file in self.open_files), *(page.closed for page in self.pages)):
                closing.callback(self.attempt, close)
            self.pages.clear()
        self.indexer.stop()
        self.use_devices(())
        keep_prompt(False)
        self._exit()

    def copy_unsaved(self, typed: Sequence[str] = ()) -> None:
        """From any thread. `typed` goes with the session that was opened last."""
        files = list(self.open_files)
        for file in files:
            file.copy_unsaved(typed if file is files[-1] else ())

    def give_up_saving(self) -> None:
        """From any thread, when `end` cannot be waited for any longer."""
        for file in list(self.open_files):
            file.give_up()

    # Keys and time

    def attempt(self, action: Callable[[], object]) -> None:
        """Do `action`, and show its error as a notice. During slow work it waits its turn."""
        self.turns.take(action)

    def slowly(self, label: Words, action: Callable[[], object]) -> None:
        """Do `action` without stalling the screen, once the key in hand has been dealt with."""

        def with_preparation() -> None:
            action()
            self.page.prepare(self._size[0] - 2)

        share_the_interpreter()
        self.turns.slowly(label, with_preparation)

    def _show_error(self, error: CalbenchError) -> None:
        self.tell(error.message, "warning" if error.cause == CANCELLED else "bad")

    def in_background(self, label: Msg, call: "partial[T]", then: Callable[[T], object], failed: Words = "") -> Job:
        """Have `call` done in another process. `then` gets its value; an error is shown, after `failed`."""

        def finish(job: Job, outcome: T | CalbenchError) -> None:
            self.jobs.remove(job)
            if isinstance(outcome, CalbenchError) and job.cancelled:
                self.tell(CANCELLED, "warning")
            elif isinstance(outcome, CalbenchError):
                self.tell(join((failed, outcome.message), " "), "bad")
            else:
                then(outcome)

        self.jobs.append(Job(label, call, lambda job, outcome: self.from_thread(partial(finish, job, outcome))))
        return self.jobs[-1]

    def tell(self, words: Words, style: str = "good") -> None:
        """Show a line above the keys, until the next key."""
        self.notice = (words, style)

    def ask(self, question: Msg, then: Callable[[], object]) -> None:
        """Ask without covering the page, whose other keys go on working: Space must still stop a draw."""
        self._question = (question, then)

    def keys(self) -> list[Key]:
        leave = (Key(name, "", self._quit) for name in ("ctrl+q", "ctrl+c"))
        return [*self.page.keys(), *([] if self.page.busy else [Key("f1", _HELP, self._show_help)]), *leave]

    def press(self, press: Press) -> None:
        """Give a key to the open question, or else to the first key of that name, or else to the page."""
        self.stamp, self.notice = press.stamp, ("", "")
        question, self._question = self._question, None
        if question and press.name == "y":
            question[1]()
        elif question and press.name != "space":
            return
        elif key := next((key for key in self.keys() if key.name == press.name), None):
            self._run(key)
        else:
            self.page.type(press)

    def _run(self, key: Key) -> None:
        if key.slow:
            self.slowly(key.slow, key.run)
        else:
            key.run()

    def wheel(self, direction: int) -> None:
        """One notch up (-1) or down (1), in the page's list or text."""
        if self.page.busy or self._question:
            return
        if found := next((move for move in self._moves() if move.step == direction), None):
            found.move(direction * found.per_notch)

    def click(self, column: int, row: int, stamp: float) -> None:
        """The second half of a double click is dropped, since it would land on whatever the first half opened."""
        if self.page.busy or stamp - self._clicked_key_at < _DOUBLE_CLICK_S:
            return
        if self._question:
            self._question = None
            return
        lines = self.draw(*self._size)
        spot = spot_at(lines[row], column) if 0 <= row < len(lines) else None
        if spot is None:
            return
        self.notice = ("", "")
        offered = {key.name for key in self.keys() if key.is_offered}
        if not self._moves():
            offered.discard("space")  # outside a list it starts a clock or counts, which is for the keyboard alone
        if name := next((name for name in spot.click() or () if name in offered), None):
            self._clicked_key_at = stamp
            self.press(Press(name, None, stamp))

    def _moves(self) -> list[Move]:
        keys = self.page.keys()
        return [key.run for key in keys if isinstance(key.run, Move)]

    def _quit(self) -> None:
        if self.page.busy:
            self.ask(Msg("A timing is running. Quit and void it?", "正在计时。退出并作废本次计时？"), self.end)
        else:
            self.end()

    def tick(self) -> None:
        keep_prompt(any(page.timing for page in self.pages))
        for page in list(self.pages):
            page.tick()

    def today(self) -> date:
        return self.clock.wall().date()

    def since(self, began: datetime, stamp: float | None = None) -> float:
        """Seconds since `began`. The wall clock is asked only once, so it bridges a restart but cannot step."""
        if began not in self._began:
            self._began[began] = self.clock.now() - max((self.clock.wall() - began.astimezone()).total_seconds(), 0)
        return (self.clock.now() if stamp is None else stamp) - self._began[began]

    # Devices

    def has_device(self, role: str) -> bool:
        return any(role in device.roles for device in self.devices)

    @property
    def hub(self) -> "Hub":
        """The ports open when first needed, and stay open: opening one again would reset some gates."""
        if self._hub is None:
            from devices.hub import Hub  # with pyserial, about 50 ms of the start

            self._hub = Hub(
                self.devices, lambda timing: self.from_thread(lambda: self.on_timing and self.on_timing(timing))
            )
            self._hub.start()
        return self._hub

    def use_devices(self, devices: Sequence[DeviceSettings]) -> None:
        """Close the open ports; those of `devices` open when first needed."""
        if self._hub:
            self._hub.stop()
        self.devices, self._hub = devices, None

    # Drawing

    def set_language(self, lang: Lang) -> None:
        """Switch at once, and keep the choice for the next start."""
        self.look = self.look._replace(lang=lang)
        self.bench.change(lambda settings: structs.replace(settings, language=lang))

    def redraw(self) -> None:
        """From any thread. A key, and an animated page's tick, redraw by themselves."""
        self.from_thread(lambda: None)

    def draw(self, width: int, height: int) -> list[Line]:
        """The whole screen: header, the top page's body, notice and keys."""
        self._size = (width, height)
        if slow := self.turns.running():
            return self._frame_while_slow(slow, width, height)
        self._frame = self._whole_frame(width, height)
        return self._frame

    def _frame_while_slow(self, slow: SlowWork, width: int, height: int) -> list[Line]:
        """The last frame stays, because the pages are changing."""
        kept = [*self._frame, *[[]] * height][: max(height - 3, 0)]
        if not slow.is_shown:
            return self._frame
        foot = [[], progress_line(self.look, slow.label, slow.began, slow.share)]
        foot += key_lines(self.look, [("Esc", Msg("cancel", "取消"))], width)
        return [clip(line, width) for line in (*kept, *([(" ", ""), *line] for line in foot))][:height]

    def _whole_frame(self, width: int, height: int) -> list[Line]:
        look, page, inner = self.look, self.page, max(width - 2, 10)
        status, alarm = page.status()
        if not alarm and (width < FULL_SIZE[0] or height < FULL_SIZE[1]):
            status = Msg("{s} (enlarge to 80x24)", "{s}（请放大到 80x24）", s=status)
        top = header(look, page.title(), status, alarm, inner)
        foot = [*self._notice_lines(inner), *self._footer(inner)]
        room = max(height - 1 - len(foot), 1)
        body = page.body(inner, room)[:room]
        body += [[]] * (room - len(body))
        indented = [[(" ", ""), *line] for line in (*body, *foot)]
        return [clip(line, width) for line in [top, *indented][:height]]

    def _notice_lines(self, width: int) -> list[Line]:
        """An open question, or else the notice, or else a blank line."""
        words, style = self.notice
        if self._question:
            words = Msg("{q}  Y yes, any other key no", "{q}  按 Y 确认，其他键取消", q=self._question[0])
            style = "warning"
        if not words and self.jobs:
            return [progress_line(self.look, self.jobs[0].label, self.jobs[0].began)]
        if not words:
            return [[]]
        return self.look.wrap(words, width, style)[:4]

    def _footer(self, width: int) -> list[Line]:
        claimed: dict[str, Key] = {}
        for key in self.keys():
            claimed.setdefault(key.name, key)  # as in `press`, the first to name a key has it
        shown = [key for key in claimed.values() if key.is_offered]
        rows = key_lines(self.look, ((key.shown, key.label) for key in shown), width)
        names = iter(key.name for key in shown)
        for row in rows:
            for n in range(0, len(row), 2):  # a key's name, and its label
                row[n : n + 2] = clickable(row[n : n + 2], partial(tuple, [next(names)]))
        return rows

    def _show_help(self) -> None:
        self.go.help(self.page.help, [*self.page.keys(), Key("ctrl+q", _QUIT, self._quit)])
