"""The run page: the list of steps on the left, and the panel of one step on the right."""

from functools import partial
from itertools import groupby
from typing import TYPE_CHECKING, Any

from core.base.i18n import Msg, Words, join, say
from core.procedures.registry import is_test
from core.record.session import Session
from core.record.sources import ROLES, TIMER
from core.workflow.answers import Void
from core.workflow.steps import Checklist, Counter, Form, Hold, Readings, Standards, Step, Stopwatch
from sessions.laboratory.earlier import catch_up
from tui.drawing.look import Line, clip
from tui.pages.session.next_instrument import SerialPage
from tui.pages.session.page import SessionPage
from tui.pages.session.work import Work
from tui.parts.page import READING_ARCHIVE, Key, Press
from tui.parts.picker import window
from tui.run.demo import Demo
from tui.run.jump import JUMP, JumpPage
from tui.run.panels.checklist import ChecklistPanel
from tui.run.panels.form import FormPanel
from tui.run.panels.grid import GridPanel
from tui.run.panels.heading import HeadingPanel
from tui.run.panels.panel import Panel
from tui.run.panels.series import SeriesPanel
from tui.run.panels.standards import StandardsPanel
from tui.run.panels.stopwatch import StopwatchPanel
from tui.run.panels.waiting import CounterPanel, HoldPanel
from tui.view import clickable

if TYPE_CHECKING:
    from devices.hub import Timing

PANELS: dict[type[Step], type[Panel[Any]]] = {
    Form: FormPanel,
    Checklist: ChecklistPanel,
    Hold: HoldPanel,
    Counter: CounterPanel,
    Standards: StandardsPanel,
    Stopwatch: StopwatchPanel,
    Readings: GridPanel,
}
_LIST_WIDTH = 18
_TONES = {"plain": "", "good": "good", "warning": "warning"}


def _padded(lines: list[Line], height: int) -> list[Line]:
    """Exactly `height` lines."""
    return lines[:height] + [[]] * (height - len(lines))


class RunPage(SessionPage):
    takes_readings = True
    help = Msg(
        "Do what the bold line says. Every answer is saved at once, so you may leave at any time and resume later. "
        "PgUp and PgDn go through the steps already done, where a value can be changed; "
        "Ctrl+G goes straight to one, and F2 lists every value. "
        "A change keeps the old value in the log. A number may carry its unit (1018.9 hPa), and a time may be "
        "typed as 1:17.34. In a grid, the arrow keys go back to a cell, and a block of cells can be pasted.",
        "请按粗体提示操作。每个回答都会立即保存，可随时退出、以后继续。PgUp 和 PgDn 可查看并修改已完成的步骤，"
        "Ctrl+G 可直接跳转；"
        "F2 列出全部数值。修改时原值保留在日志中。数值可带单位（1018.9 hPa），时间可写成 1:17.34。"
        "在表格中可用方向键回到任一格，也可粘贴一块单元格。",
    )

    def __init__(self, work: Work, demo: Demo | None = None) -> None:
        super().__init__(work)
        self.demo = demo
        self._waiting: Panel[Any] | None = None  # the step to do, while an earlier one is looked at
        first = work.plan.current or work.plan.steps[-1]
        if self._is_heading(first):
            catch_up(self.shell.bench)
        self.panel = self._panel(first)

    def _is_heading(self, step: Step) -> bool:
        return isinstance(step, Form) and step.heading and not self.demo

    def _panel(self, step: Step) -> Panel[Any]:
        if self._waiting and self._waiting.step.key == step.key:
            return self._waiting
        if isinstance(step, Form) and step.from_history and not self.demo:
            self.shell.slowly(READING_ARCHIVE, self.shell.bench.archive.refresh)
        if isinstance(step, Readings) and step.every_s:
            return SeriesPanel(self, step)
        panel: type[Panel[Any]] = HeadingPanel if self._is_heading(step) else PANELS[type(step)]
        return panel(self, step)

    def follow(self, like: Session) -> None:
        """Offer to head this new session as `like` was."""
        self.shell.open(SerialPage(self.work, like, lambda: self.go_on(afresh=True)))

    def go_on(self, *, afresh: bool = False) -> None:
        """Show the step to do now, or the results."""
        if afresh:
            self._waiting = None
        if current := self.work.plan.current:
            self.panel, self._waiting = self._panel(current), None
        else:
            self.show_results()

    def show_standards(self) -> None:
        self.panel = self._panel(next(step for step in self.work.plan.steps if isinstance(step, Standards)))

    def show_results(self) -> None:
        from tui.pages.review.results import ResultsPage  # about 20 ms that the first step need not wait

        self.shell.open(ResultsPage(self.work, self))

    def _reached(self) -> list[Step]:
        """The steps that have something to show, as far as the one to do."""
        plan = self.work.plan
        end = plan.done.index(False) + 1 if plan.current else len(plan.steps)
        return [step for step in plan.steps[:end] if step.slots or not isinstance(step, Form)]

    def _show(self, step: Step) -> None:
        """Look at a step reached. The one to do waits as it is, with whatever was typed in it."""
        current, place = self.work.plan.current, self.work.plan.index(step.key)
        if place is None or step.key == self.panel.step.key or self.busy:
            return
        if current and self.panel.step.key == current.key:
            self._waiting = self.panel
        self.panel = self._panel(self.work.plan.steps[place])
        if self.panel is self._waiting:
            self._waiting = None

    def _browse(self, direction: int) -> None:
        """Show the step before (-1) or after (1), no further than the step to do."""
        plan = self.work.plan
        here = plan.index(self.panel.step.key) or 0
        that_way = (s for s in self._reached()[::direction] if ((plan.index(s.key) or 0) - here) * direction > 0)
        if target := next(that_way, None):
            self._show(target)
        elif direction > 0:
            self.go_on()

    def _jump(self) -> None:
        self.shell.open(JumpPage(self.shell, self._reached(), self.work.plan.current, self._show))

    def _show_group(self, steps: tuple[Step, ...]) -> None:
        """The step to do if it is among `steps`, or else the first that was reached."""
        reached = [step for step in self._reached() if step in steps]
        if reached:
            self._show(reached[-1] if reached[-1] is self.work.plan.current else reached[0])

    def _forward(self) -> None:
        if self.panel.done:
            self._browse(1)

    def shown(self) -> None:
        self.shell.on_timing = self._on_timing
        if self.shell.devices:
            self.shell.hub.start()
        self._keep_in_step()

    def _keep_in_step(self) -> None:
        """An amendment can take the step shown away, or reopen an earlier one, which must then be done first."""
        plan = self.work.plan
        current = plan.current or plan.steps[-1]
        here, last = plan.index(self.panel.step.key), plan.index(current.key) or 0
        if self._waiting and self._waiting.step.key != current.key:
            self._waiting = None
        if here is None or (here > last and not isinstance(self.panel.step, Standards)):
            self.panel, self._waiting = self._panel(current), None

    def closed(self) -> None:
        self.shell.on_timing = None
        self.shell.attempt(lambda: self.panel.abandon(Msg("the app was left", "已退出")))
        self.work.close()
        self.shell.bench.drop_if_untouched(self.work.session, self.work.saver.store)
        if self.demo:
            self.demo.close()

    @property
    def animated(self) -> bool:
        return bool(self.shell.devices) or isinstance(self.panel, HoldPanel | StopwatchPanel | GridPanel)

    @property
    def timing(self) -> bool:
        return self.panel.wants_prompt_keys

    @property
    def busy(self) -> bool:
        return self.panel.busy

    def keys(self) -> list[Key]:
        if self.busy:
            question = Msg("A timing is running. Leave and void it?", "正在计时。离开并作废本次计时？")
            return [*self.panel.keys(), Key("escape", "", lambda: self.shell.ask(question, self.leave))]
        first = self.work.plan.index(self.panel.step.key) == 0
        return [
            *self.panel.keys(),
            *self.panel.action_keys(),
            Key("pageup", "" if first else Msg("back", "上一步"), lambda: self._browse(-1)),
            Key("pagedown", Msg("forward", "下一步") if self._waiting else "", self._forward),
            Key("ctrl+g", "" if first and not self._waiting else JUMP, self._jump),
            Key("f2", Msg("mend", "更正"), self.mend),
            Key("f9", Msg("results", "结果"), self.show_results),
            Key("escape", Msg("leave", "离开"), self.leave),
        ]

    def type(self, press: Press) -> None:
        self.panel.type(press)

    def paste(self, text: str) -> None:
        self.panel.paste(text)

    def tick(self) -> None:
        super().tick()
        self._keep_in_step()
        for panel in {self.panel, self._waiting or self.panel}:
            panel.tick()

    def _on_timing(self, timing: "Timing") -> None:
        panel = self._waiting or self.panel
        if timing.kind in ("start", "toggle") and isinstance(panel, StopwatchPanel):
            self.panel, self._waiting = panel, None  # a running watch must be in sight
        used = timing.kind != "fault" and isinstance(panel, StopwatchPanel) and panel.on_timing(timing)
        loss_explained = used and timing.kind == "lost" and self.shell.notice[0]
        if timing.note and not loss_explained:
            self.shell.tell(timing.note, "warning")
        elif timing.seconds is not None and not used and not self.work.read_only:
            self._log_stray(timing, panel.step)

    def _log_stray(self, timing: "Timing", step: Step) -> None:
        """A time that no step wanted still goes into the log."""
        if timing.kind == "withdrawn":
            en, zh = (
                "the timer withdrew {s} s; if it was stored, discard it",
                "计时器撤销了 {s} s；如已记录，请将其舍弃",
            )
        else:
            en, zh = "the timer sent {s} s when no timing was due", "计时器发来 {s} s，但当前不需要计时"
        reason = Msg(en, zh, s=timing.seconds)
        self.work.answer(Void(step, say(reason, self.look.lang), timing.seconds))
        self.shell.tell(reason, "warning")

    def body(self, width: int, height: int) -> list[Line]:
        if width < 70:
            return self._step_lines(width, height)
        steps, right = self._step_list(height), self._step_lines(width - _LIST_WIDTH - 2, height)
        rule = self.look.span("│ ", "faint")
        rows = zip(_padded(steps, height), _padded(right, height), strict=True)
        return [[*clip(listed, _LIST_WIDTH, ""), rule, *line] for listed, line in rows]

    def _step_list(self, height: int) -> list[Line]:
        look, plan, focus = self.look, self.work.plan, 0
        lines: list[Line] = []
        for group, pairs in groupby(zip(plan.steps, plan.done, strict=True), lambda pair: pair[0].group):
            steps, done = zip(*pairs, strict=True)
            here = any(step.key == self.panel.step.key for step in steps)
            if here:
                focus = len(lines)
            line = self._group_line(group, steps[-1].summary, here=here, done=all(done))
            lines.append(clickable(line, partial(self._show_group, steps)))
        results = Msg("  Results", "  检测结果" if is_test(self.work.session.procedure) else "  校准结果")
        lines.append([look.span(results, "faint")])
        return [lines[n] for n in window(len(lines), focus, height)]

    def _group_line(self, group: Words, summary: str, *, here: bool, done: bool) -> Line:
        if here:
            mark, mark_style, name_style = "▶ ", "title", "title"
        elif done:
            mark, mark_style, name_style = "✓ ", "good", ""
        else:
            mark, mark_style, name_style = "  ", "faint", "faint"
        outcome = summary.replace(" ", "") if done else ""
        return [self.look.span(mark, mark_style), *self.look.spread(group, outcome, _LIST_WIDTH - 2, name_style)]

    def _step_lines(self, width: int, height: int) -> list[Line]:
        look, step = self.look, self.panel.step
        top = [look.spread(step.title, step.clause, width, "title")]
        if height > 12:
            top += look.wrap(step.instruction, width)
            if not isinstance(step, Readings):
                top.append([])
        notes = [line for note in step.notes for line in look.wrap(note.text, width, _TONES[note.tone])]
        devices = self._devices(width)
        lines = [*top, *self.panel.lines(width, height - len(top) - len(notes) - len(devices)), *notes]
        while len(lines) + len(devices) > height and [] in lines:  # blank lines go before anything is cut
            lines.remove([])
        return [*lines, *[[]] * (height - len(lines) - len(devices)), *devices]

    def _devices(self, width: int) -> list[Line]:
        """The room's instruments at a glance, and any device that is down."""
        if self.shell.devices and not self.work.session.simulated and (simulators := self.shell.hub.simulators()):
            en, zh = (
                "! Simulator: {r}. One capture marks this session simulated, and it can then never be signed.",
                "! {r}是模拟仪器。一经采集，本记录即标为模拟，不能再签字。",
            )
            if roles := join(ROLES[role].label for device in simulators for role in device.roles):
                return self.look.wrap(Msg(en, zh, r=roles), width, "warning")
        parts: list[Words] = []
        for role in dict.fromkeys(role for device in self.shell.devices for role in device.roles):
            live = self.shell.hub.live(role, ROLES[role].unit)
            index = next(n for n, device in enumerate(self.shell.devices) if role in device.roles)
            if live.problem and (role == TIMER or not self.shell.hub.monitor(index).connected):
                down = Msg("✗ {r}: {p}", "✗ {r}：{p}", r=ROLES[role].label, p=live.problem)
                return [[(self.look.fit(down, width), "warning")]]
            if role == TIMER:
                parts.append(join((ROLES[role].label, "✓"), " "))
            elif live.value is None:
                parts.append("")  # the line is kept for it, so the panel does not jump when it arrives
            else:
                parts.append(f"{live.value:f} {ROLES[role].unit}")
        return [[(self.look.fit(join(parts, " · "), width), "faint")]] if parts else []
