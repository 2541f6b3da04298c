"""The stopwatch panel. Space, a switch and a timer all drive the same watch."""

from decimal import Decimal
from typing import TYPE_CHECKING

from core.base.i18n import Msg, Words, say
from core.record.sources import TIMER, Device
from core.record.tree import get
from core.workflow.answers import Choose, Void
from core.workflow.steps import DISCARD, Slot
from core.workflow.steps import Stopwatch as StopwatchStep
from devices.stopwatch import Interval, Stopwatch
from tui.drawing.digits import large
from tui.drawing.look import Line
from tui.parts.entry import Captured, Entry
from tui.parts.page import NEXT, Key, Press
from tui.run.panels.panel import Host, Panel

if TYPE_CHECKING:
    from devices.hub import Timing


class StopwatchPanel(Panel[StopwatchStep]):
    wants_prompt_keys = True

    def __init__(self, page: Host, step: StopwatchStep) -> None:
        super().__init__(page, step)
        self.watch = Stopwatch(self.shell.clock)
        self.rig = page.demo.timed_run() if page.demo else None
        self.typing: Entry | None = None
        self._last = next((slot for slot in reversed(step.slots) if get(self.work.session, slot.path)), None)
        self._begun_by: Device | None = None
        self._timer_outrun = False  # the timer's run was ended here, so its interval must not count as well

    @property
    def slot(self) -> Slot | None:
        return self.step.next_slot(self.work.session)

    @property
    def busy(self) -> bool:
        return self.watch.started is not None

    def keys(self) -> list[Key]:
        if typing := self.typing:
            return [
                Key("enter", Msg("store", "确定"), lambda: self._store(typing.submit())),
                Key("escape", Msg("cancel", "取消"), self._stop_typing),
            ]
        if self.busy:
            void = Key(
                DISCARD,
                Msg("discard this timing", "作废本次计时"),
                lambda: self.abandon(Msg("discarded by the operator", "校准员作废")),
            )
            return [Key("space", Msg("stop", "停止"), lambda: self._press(self.shell.stamp, "key")), void]
        if self.slot is None:
            return [Key("enter", NEXT, self.page.go_on)]
        start = Key("space", Msg("start", "开始"), lambda: self._press(self.shell.stamp, "key"))
        return [start, Key("t", Msg("or a digit: type a time", "或数字键 录入时间"), self._start_typing)]

    def action_keys(self) -> list[Key]:
        return [] if self.typing else super().action_keys()

    def type(self, press: Press) -> None:
        if not self.typing and not self.busy and press.name.isdecimal():
            self._start_typing()
        if self.typing:
            self.typing.type(press)

    def paste(self, text: str) -> None:
        if self.typing:
            self.typing.edit.insert(" ".join(text.split()))

    def _start_typing(self) -> None:
        self.typing = Entry(self.shell, self.slot, None, self.doubt) if self.slot else None

    def _stop_typing(self) -> None:
        self.typing = None

    def _press(self, stamp: float, source: str, device: Device | None = None) -> None:
        by_timer = self.busy and self.watch.source != source
        if interval := self.watch.press(stamp, self.step.shortest_s, source):
            self._timer_outrun = by_timer
            self._stopped(interval, stamp, device)
        else:
            self._begun_by = device
            self.shell.bell()

    def _stopped(self, interval: Interval, stamp: float, device: Device | None) -> None:
        device = device or self._begun_by  # half of the time is the timer's, even if Space ended it
        if self.rig:
            interval = interval._replace(seconds=interval.seconds + self.rig.skipped(stamp))
        if interval.interrupted:
            self._void(
                Msg("the computer slept or was stopped during the timing", "计时期间计算机休眠或被暂停"),
                interval.reading,
            )
        else:
            self._store(Captured(interval.reading, interval.source, device, f"{interval.seconds:.6f} s"))

    def _store(self, captured: Captured) -> None:
        assert self.slot
        self._last, single = self.slot, len(self.step.slots) == 1
        self.record(self.slot, captured, amending=False)
        self.typing = None
        self.shell.bell()
        if self.rig:
            self.rig.refill()
        if single:
            self.page.go_on()

    def _void(self, reason: Msg, seconds: Decimal | None = None) -> None:
        self.work.answer(Void(self.step, say(reason, self.shell.look.lang), seconds))
        self.shell.tell(Msg("Timing voided: {r}.", "本次计时作废：{r}。", r=reason), "warning")
        if self.rig:
            self.rig.refill()

    def abandon(self, reason: Msg) -> None:
        if self.watch.started is not None:
            seconds = Interval(self.shell.clock.now() - self.watch.started, "", False).reading
            self._timer_outrun = self.watch.source != "key"
            self.watch.cancel()
            self._void(reason, seconds)

    def on_timing(self, timing: "Timing") -> bool:
        """Whether the event was of use here."""
        if timing.kind == "withdrawn":
            return self._withdraw(timing.seconds)
        if timing.kind == "lost":
            if self.watch.source != "key":  # a draw begun by hand does not depend on the timer
                self.abandon(Msg("the timer was unplugged", "计时器已断开"))
            return True
        if self.slot is None or (timing.kind == "interval" and self._timer_outrun):
            self._timer_outrun = False
            return False
        self.typing = None
        if timing.kind == "start":
            self.shell.tell("")
            self.abandon(Msg("the timer started again", "计时器重新启动"))
            self.watch.start(timing.stamp, timing.source)
            self._begun_by, self._timer_outrun = timing.device, False
            self.shell.bell()
        elif timing.kind == "toggle":
            self._press(timing.stamp, timing.source, timing.device)
        elif timing.kind == "stop":
            self._stopped(
                self.watch.stop(timing.stamp, self.step.shortest_s, timing.source), timing.stamp, timing.device
            )
        elif timing.seconds is not None:
            self.watch.cancel()
            if timing.seconds < self.step.shortest_s:
                self._void(Msg("too short to be real", "时间过短，不可能是真实测量"), timing.seconds)
            else:
                self._store(Captured(timing.seconds, timing.source, timing.device, timing.raw))
        return True

    def _withdraw(self, seconds: Decimal | None) -> bool:
        reason = Msg("withdrawn at the timer", "已在计时器上撤销")
        if seconds is None:
            self.abandon(reason)
            return True
        discard = next((action for action in self.step.actions if action.key == DISCARD), None)
        if not discard or not self._last or get(self.work.session, self._last.path) != seconds:
            return False
        self.work.answer(Choose(discard, say(reason, self.shell.look.lang)))
        self.shell.tell(Msg("{s} s was {r}.", "{s} s {r}。", s=seconds, r=reason), "warning")
        return True

    def tick(self) -> None:
        if self.rig and self.slot and self.page.demo:
            target = self.page.demo.value(self.work.session, self.step, self.slot)
            self.rig.advance(target if isinstance(target, Decimal) else None, running=self.busy)

    def _elapsed(self) -> float:
        if self.watch.started is None:
            return 0
        now = self.shell.clock.now()
        skipped = self.rig.skipped(now) if self.rig else 0
        return now - self.watch.started + skipped

    def _digits(self, elapsed: float, *, hidden: bool) -> str:
        """The running time, or else the last one stored."""
        if self.busy:
            return "--.-" if hidden else f"{elapsed:04.1f}"
        last = say(self.work.displayed(self._last), "en") if self._last else ""
        return last if last[:1].isdecimal() else "0.00"

    def _state(self) -> tuple[Msg, Words, str]:
        """The word beside the digits, what to do now, and the style of the digits."""
        if self.busy:
            return Msg("TIMING", "计时中"), self.step.stop_cue, "warning"
        if self.slot:
            return Msg("READY", "就绪"), self.step.start_cue, "strong"
        return Msg("DONE", "已完成"), Msg("Press Enter to go on.", "按回车继续。"), "good"

    def _awaits_timer(self) -> bool:
        begun_by_hand = self.busy and self.watch.source == "key"
        if not self.slot or not self.shell.has_device(TIMER) or begun_by_hand:
            return False
        return not self.shell.hub.live(TIMER, "s").problem

    def _count(self) -> Words:
        slots = self.step.slots
        if len(slots) <= 1:
            return ""
        turn = slots.index(self.slot) + 1 if self.slot else len(slots)
        return Msg("{n} of {m}", "第 {n}/{m} 次", n=turn, m=len(slots))

    def lines(self, width: int, height: int) -> list[Line]:
        look, step, elapsed = self.shell.look, self.step, self._elapsed()
        hidden = bool(self.busy and self.shell.bench.settings.hide_clock)
        digits = self._digits(elapsed, hidden=hidden)
        state, cue, style = self._state()
        if self._awaits_timer():
            en, zh = "Waiting for the timer at the {m}. Space works too.", "等待计时器在{m}发出信号；也可按空格键。"
            cue = Msg(en, zh, m=step.marks[self.busy])
        beside: tuple[Line, ...] = (
            [look.span(state, style)],
            [],
            [look.span(self._count())],
            [],
            [(f"{digits} s", "faint")],
        )
        above = look.wrap(cue, width, "strong")
        if self.typing:
            label = look.span(Msg("Time from your stopwatch, s: ", "秒表读数（s）："))
            below = [[], [label, *self.typing.edit.line(look, 14)], *self.typing.guidance(width)[:2]]
        elif self.rig and self.slot:
            below = self.rig.lines(look, step.marks, width)
        else:
            below = [[], self._forecast(elapsed, width) if self.busy and not hidden else []]
        below += [[], self._taken()]
        room = height - len(above) - sum(map(bool, below))
        return [*above, [], *large(look, digits, width - 12, style, beside, room), *below]

    def _forecast(self, elapsed: float, width: int) -> Line:
        look, expected = self.shell.look, self.step.expected_s
        if not expected:
            return []
        left = round(expected - elapsed)
        words = (
            Msg(" {m} in about {s} s", " 约 {s} s 后到{m}", m=self.step.marks[1], s=left)
            if left > 3
            else Msg(" watch the {m}", " 注意{m}", m=self.step.marks[1])
        )
        # It stops short of the end, so that the eye goes to the instrument and the press is not led by the bar.
        return [*look.bar(min(elapsed, expected - 3) / expected, max(width - 28, 5)), look.span(words)]

    def _taken(self) -> Line:
        look, line = self.shell.look, []
        for n, slot in enumerate(self.step.slots, 1):
            value = self.work.displayed(slot)
            line += [(f"{n} ", "faint"), look.span(f"{value} s" if value else "-", "strong"), ("    ", "")]
        return line
