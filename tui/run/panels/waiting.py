"""The panels of a timed hold and of a cycle count."""

from decimal import Decimal
from math import ceil
from typing import TypeVar

from core.base.errors import CalbenchError
from core.base.i18n import Msg, ranged
from core.record.fields import Value, positive
from core.workflow.answers import Begin, Count, Finish, cut_short
from core.workflow.steps import Action, Counter, Hold, Routine, Slot
from devices.stopwatch import REPEATED
from tui.drawing.digits import large, minutes
from tui.drawing.look import Line
from tui.parts.entry import Entry
from tui.parts.form import asking
from tui.parts.page import NEXT, Key, Press
from tui.run.panels.panel import Panel

R = TypeVar("R", bound=Routine)

CUT_SHORT = Msg("cut short", "提前结束")
_SKIP = Msg("skip", "跳过")
_READING = asking("elapsed_s", positive("Time from your stopwatch", "秒表读数", "s", 10**6))
DEVIATION = Msg(
    "This departs from the specification, and the certificate will say so.", "这是对校准规范的偏离，将印在证书上。"
)
_REPEAT_GAP_S = 0.15  # a held key repeats faster than this


class RoutinePanel(Panel[R]):
    def finish(self, elapsed_s: Decimal | None = None, *, typed: bool = False, skipping: bool = False) -> None:
        """End the step, asking for a reason first if that cuts it short."""

        def finished(reason: str = "") -> None:
            self.work.answer(Finish(self.step, elapsed_s, reason, typed))
            self.page.go_on()

        if cut_short(self.step, self.progress, elapsed_s):
            given = next((entry.reason for entry in reversed(self.work.session.progress) if entry.reason), "")
            self.ask_reason(_SKIP if skipping else CUT_SHORT, finished, Msg(given, given) or None, DEVIATION)
        else:
            finished()

    def done_keys(self) -> list[Key]:
        again = Action("r", Msg("do it again", "重做"), reopens=(self.step.key,))
        repeatable = self.work.plan.can_repeat(self.work.session, self.step.key)
        return [
            Key("enter", NEXT, self.page.go_on),
            *([Key("r", again.label, lambda: self.choose(again))] if repeatable else []),
        ]


class HoldPanel(RoutinePanel[Hold]):
    _rung = 0
    _typing: Entry | None = None

    @property
    def elapsed(self) -> float | None:
        if self.done:
            return float((self.progress and self.progress.elapsed_s) or 0)
        if not self.progress or not self.progress.started:
            return None
        waited = self.shell.since(self.progress.started)
        return self.page.demo.hurried(waited, self.step.seconds) if self.page.demo else waited

    def keys(self) -> list[Key]:
        elapsed = self.elapsed
        if self.done:
            return self.done_keys()
        if typing := self._typing:
            return [
                Key("enter", Msg("store", "确定"), lambda: self._store(typing)),
                Key("escape", Msg("cancel", "取消"), self._stop_typing),
            ]
        by_hand = Key("t", Msg("type a time", "录入时间"), self._start_typing)
        if elapsed is None:
            start = Key("space", Msg("start", "开始计时"), self._start)
            return [start, Key("enter", "", self._start), by_hand, Key("s", _SKIP, lambda: self.finish(skipping=True))]
        restart = Key("r", Msg("restart", "重新计时"), self._restart)
        if elapsed < self.step.seconds:
            return [Key("s", CUT_SHORT, self._end), restart, by_hand]
        return [Key("enter", NEXT, self._end), Key("space", "", self._end), restart, by_hand]

    def action_keys(self) -> list[Key]:
        return [] if self._typing else super().action_keys()

    def type(self, press: Press) -> None:
        if not self._typing and self.elapsed is None and press.name.isdecimal():
            self._start_typing()
        if self._typing:
            self._typing.type(press)

    def paste(self, text: str) -> None:
        if self._typing:
            self._typing.edit.insert(" ".join(text.split()))

    def _start_typing(self) -> None:
        self._typing = Entry(self.shell, _READING, None, self.doubt)

    def _stop_typing(self) -> None:
        self._typing = None

    def doubt(self, slot: Slot, value: Value) -> Msg | None:
        """Minutes typed as seconds are the likely slip, and a digit too many the other."""
        assert isinstance(value, Decimal)
        if value < self.step.seconds:
            return Msg("{v} s is short of the {n} s required", "{v} s 短于要求的 {n} s", v=value, n=self.step.seconds)
        if value > (most := self.step.longest or 10 * self.step.seconds):
            return Msg("{v} s is longer than {n} s", "{v} s 长于 {n} s", v=value, n=most)
        return None

    def _store(self, typing: Entry) -> None:
        seconds = typing.submit().value
        assert isinstance(seconds, Decimal)
        self._typing = None
        self.finish(seconds, typed=True)

    def _start(self) -> None:
        self.work.answer(Begin(self.step))
        self._rung = 0
        self.tick()  # ties the start to the steady clock at once

    def _restart(self) -> None:
        self.shell.ask(Msg("Start this wait again from the beginning?", "从头重新计时？"), self._start)

    def _end(self) -> None:
        self.finish(Decimal(int(self.elapsed or 0)))

    def tick(self) -> None:
        elapsed = 0 if self.done else self.elapsed or 0
        passed = sum(elapsed >= limit for limit in (self.step.seconds, self.step.longest) if limit)
        if passed > self._rung:
            self._rung = passed
            self.shell.bell()

    def _state(self, elapsed: float | None, left: float) -> tuple[Msg, Msg, str]:
        """The word beside the digits, what to do now, and the style of the digits."""
        if self.done and (not self.progress or self.progress.elapsed_s is None):
            return Msg("SKIPPED", "已跳过"), Msg("This wait was not timed.", "本次等待未计时。"), "warning"
        if self.done:
            return Msg("DONE", "已完成"), Msg("Waited {t}.", "已等待 {t}。", t=minutes(elapsed or 0)), "good"
        if elapsed is None:
            en = "Press Space to start the wait, or type your own stopwatch's reading."
            return Msg("READY", "就绪"), Msg(en, "按空格键开始计时；如用秒表计时，请直接输入其读数。"), "strong"
        if left:
            cue = Msg("{t} left. A bell rings at the end.", "剩余 {t}，结束时响铃。", t=minutes(ceil(left)))
            return Msg("WAITING", "等待中"), cue, "water"
        if self.step.longest and elapsed > self.step.longest:
            cue = Msg("Past the longest time. End it now, and press Enter.", "已超过最长时间。请立即结束，然后按回车。")
            return Msg("OVERDUE", "已超时"), cue, "warning"
        return Msg("TIME IS UP", "时间到"), Msg("The time is up. Press Enter to go on.", "时间到。按回车继续。"), "good"

    def lines(self, width: int, height: int) -> list[Line]:
        look, step, elapsed = self.shell.look, self.step, self.elapsed
        left = max(step.seconds - (elapsed or 0), 0)
        span = ranged(minutes(step.seconds) + (f"~{minutes(step.longest)}" if step.longest else ""))
        state, cue, style = self._state(elapsed, left)
        beside: tuple[Line, ...] = ([], [look.span(state, style)], [], [look.span(span, "faint")])
        if self._typing:
            cue = Msg("Type the stopwatch's reading, as 305 or 5:05.", "请输入秒表读数，如 305 或 5:05。")
            label = look.span(Msg("Time from your stopwatch, s: ", "秒表读数（s）："))
            typed = [[label, *self._typing.edit.line(look, 14)], *self._typing.guidance(width)[:2]]
            return [*look.wrap(cue, width, "strong"), [], *typed]
        above = look.wrap(cue, width, "strong")
        digits = large(look, minutes(ceil(left)), width, style, beside, height - len(above) - 1)
        return [*above, [], *digits, [], look.bar(1 - left / step.seconds, width)]


class CounterPanel(RoutinePanel[Counter]):
    _last_press = -1.0

    @property
    def cycles(self) -> int:
        return (self.progress and self.progress.cycles) or 0

    def keys(self) -> list[Key]:
        if self.done:
            return self.done_keys()
        enough = self.cycles >= self.step.least
        early = Key("s", CUT_SHORT if self.cycles else _SKIP, lambda: self.finish(skipping=not self.cycles))
        return [
            Key("space", Msg("count one", "计一次"), self._count),
            Key("enter", NEXT, self.finish) if enough else early,
            Key(
                "backspace",
                Msg("take one back", "减一次") if self.cycles else "",
                lambda: self.work.answer(Count(self.step, -1)),
            ),
        ]

    def _count(self) -> None:
        gap, self._last_press = self.shell.stamp - self._last_press, self.shell.stamp
        if gap < _REPEAT_GAP_S:
            raise CalbenchError(REPEATED)
        self.work.answer(Count(self.step))
        if self.cycles == self.step.least:
            self.shell.bell()

    def lines(self, width: int, height: int) -> list[Line]:
        look, step, enough = self.shell.look, self.step, self.cycles >= self.step.least
        cue = (
            Msg("Enough. Press Enter to go on, or Space for more.", "次数已够。按回车继续，或按空格键再计一次。")
            if enough
            else Msg("Press Space after each cycle.", "每完成一次，按一下空格键。")
        )
        beside: tuple[Line, ...] = (
            [],
            [look.span(Msg("{n} done", "已完成 {n} 次", n=self.cycles))],
            [],
            [look.span(Msg("{a} to {b} needed", "要求 {a}～{b} 次", a=step.least, b=step.most), "faint")],
        )
        above, style = look.wrap(cue, width, "strong"), "good" if enough else "strong"
        return [*above, [], *large(look, str(self.cycles), width, style, beside, height - len(above))]
