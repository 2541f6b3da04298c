"""The home page: start, resume, what waits for me and what is due."""

from collections import Counter
from functools import partial
from typing import NamedTuple

from core.base.i18n import Msg, Words, join
from core.base.version import VERSION
from core.procedures.registry import TITLES
from sessions.archive.due import NOTICE, Due, falling_due, standards_due
from sessions.archive.summary import Summary
from sessions.laboratory.tasks import TASKS, Task, forget_stale_choice, me, waiting_for
from sessions.storage.disk import failure
from tui.drawing.due import due_line, expiry_line
from tui.drawing.look import Line
from tui.drawing.summaries import index_progress, summary_line, task_line
from tui.pages.laboratory.sharing import offer_sharing
from tui.pages.procedures import OWN_PROCEDURES, choose_own, own_choices
from tui.parts.page import Key, Page
from tui.parts.picker import Picker, window
from tui.parts.reader import Choice, MenuPage
from tui.shell import Shell

_MOST_WAITING, _MOST_DUE, _MOST_RECENT = 4, 3, 30
_OWN = "…"  # stands for the laboratory's own procedures, which are read only when it is chosen
_RESCAN_S = 30  # so that another bench's work shows on a screen that is left open
Item = tuple[Msg, str | Task | Due | Summary]  # under which heading, and a procedure to start or a session to open
NEW, SAVED = Msg("New calibration", "新建校准"), Msg("Saved sessions", "已保存的记录")
_SHARE = Msg(
    "M shares this laboratory's name and standards with your other benches.",
    "按 M 可与其他工作台共用实验室名称和标准器。",
)


class _Contents(NamedTuple):
    items: list[Item]
    counts: Counter[str]  # of the tasks, by kind
    unfinished: Summary | None  # the latest


def _heading(title: Msg, count: int, most: int, key: str) -> Msg:
    return (
        title
        if count <= most
        else Msg("{t} ({k} shows all {n})", "{t}（共 {n} 项，按 {k} 查看）", t=title, k=key, n=count)
    )


class HomePage(Page):
    help = Msg(
        "Press a number to start a calibration, or choose a saved session: an unfinished one resumes at its step, "
        "a finished one opens at its results. W lists what waits for you, and signs several records at once; I says "
        "who you are. P runs the same steps on a simulated rig.",
        "按数字键新建校准，或选择已保存的记录：未完成的从中断处继续，已完成的显示结果。按 W 查看待办并可批量签字，"
        "按 I 换人。按 P 可在模拟装置上练习。",
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.picker = Picker(lambda: self._contents().items)
        self._made: tuple[object, object, _Contents] = (None, None, _Contents([], Counter(), None))
        self._looked = shell.clock.now()
        self._starts = list(TITLES)

    def title(self) -> Words:
        return f"calbench {VERSION}"

    def status(self) -> tuple[Words, bool]:
        return self.look.fit(self.shell.bench.settings.laboratory.name, 40).rstrip(), False

    def shown(self) -> None:
        """It raises nothing, because the page that has just closed may have more to do."""
        self._looked = self.shell.clock.now()
        self.shell.indexer.stop()
        self.shell.attempt(self._connect)
        self.shell.indexer.start()

    def _connect(self) -> None:
        bench = self.shell.bench
        try:
            moved = bench.connect()
        except OSError as error:
            raise failure(error, bench.home) from None
        if moved:
            self.shell.tell(Msg("Sessions moved into the archive: {n}.", "已将 {n} 份暂存记录移入档案。", n=moved))
        forget_stale_choice(bench)
        self._starts = [*TITLES, _OWN] if bench.procedures.files() else list(TITLES)

    def tick(self) -> None:
        idle = self.shell.page is self and not self.shell.indexer.progress
        if idle and self.shell.clock.now() - max(self._looked, self.shell.stamp) > _RESCAN_S:
            self.shown()

    def _contents(self) -> _Contents:
        bench = self.shell.bench
        entries, asked = bench.archive.entries, (me(bench.settings), self.shell.today(), self._starts)
        if self._made[0] is not entries or self._made[1] != asked:
            self._made = (entries, asked, self._gather(entries))
        return self._made[2]

    def _gather(self, entries: list[Summary]) -> _Contents:
        tasks = waiting_for(self.shell.bench, me(self.shell.bench.settings))
        due = falling_due(entries, (), self.shell.today() + NOTICE)
        recent = sorted(entries, key=lambda entry: (entry.state == "open", entry.stamp[0]), reverse=True)
        above = {task.entry.name for task in tasks[:_MOST_WAITING]}
        waiting_heading = _heading(Msg("Waiting", "待办"), len(tasks), _MOST_WAITING, "W")
        due_heading = _heading(Msg("Due", "到期提醒"), len(due), _MOST_DUE, "U")
        items: list[Item] = [
            *((NEW, name) for name in self._starts),
            *((waiting_heading, task) for task in tasks[:_MOST_WAITING]),
            *((due_heading, row) for row in due[-_MOST_DUE:]),  # not those that customers gave up years ago
            *((SAVED, entry) for entry in recent[:_MOST_RECENT] if entry.name not in above),
        ]
        unfinished = recent[0] if recent and recent[0].state == "open" else None
        return _Contents(items, Counter(task.kind for task in tasks), unfinished)

    @property
    def _could_share(self) -> bool:
        bench = self.shell.bench
        worth_it = bench.settings.laboratory.name or bench.settings.standards
        return bool(worth_it) and not bench.link.away and bench.unshared

    def keys(self) -> list[Key]:
        shell, unfinished = self.shell, self._contents().unfinished
        numbered = enumerate(self._starts, 1)
        return [
            Key("enter", Msg("open", "打开"), self.picker.act(lambda item: self._open(item[1]))),
            *(Key(str(n), "", partial(self._open, name)) for n, name in numbered),
            *([Key("r", Msg("resume", "继续上次"), partial(self._open, unfinished))] if unfinished else []),
            *self.picker.keys(),
            Key("w", Msg("waiting", "待办"), shell.go.waiting),
            Key("u", Msg("due", "到期"), shell.go.due),
            Key("i", Msg("who I am", "换人"), shell.go.who),
            Key("p", Msg("practise", "练习"), self._practise),
            Key("a", Msg("archive", "档案"), shell.go.archive),
            Key("d", Msg("devices", "设备"), shell.go.devices),
            Key("s", Msg("settings", "设置"), shell.go.settings),
            *([Key("m", "", partial(offer_sharing, shell))] if self._could_share else []),
            Key("l", Msg("中文", "English") if not self.look.plain else "", self._switch_language),
            Key("q", Msg("quit", "退出"), shell.end),
        ]

    def _open(self, item: str | Task | Due | Summary) -> None:
        if item == _OWN:
            choose_own(self.shell)
            return
        if isinstance(item, str):
            self.shell.go.new_session(item)
            return
        entry = item if isinstance(item, Summary) else item.entry
        if isinstance(item, Due):
            entry = item.under_way or entry
        if entry:
            self.shell.go.saved_session(self.shell.bench.archive.folder / entry.name)

    def _practise(self) -> None:
        numbered = enumerate(TITLES.items(), 1)
        choices = [Choice(title, partial(self.shell.go.practice, name), key=str(n)) for n, (name, title) in numbered]
        choices += own_choices(self.shell, self.shell.go.practice)
        intro = Msg("The real steps on a simulated rig, in a few minutes.", "在模拟装置上走一遍真实步骤，只需几分钟。")
        self.shell.open(MenuPage(self.shell, Msg("Practise", "练习"), lambda: choices, intro))

    def _switch_language(self) -> None:
        self.shell.set_language("en" if self.look.lang == "zh" else "zh")

    def _pinned(self, width: int) -> list[Line]:
        """What stays in sight above the list, however long that grows."""
        look, bench, today = self.look, self.shell.bench, self.shell.today()
        lines = look.wrap(bench.trouble, width, "warning")[:3] if bench.trouble else []
        if expiring := standards_due(bench.settings.standards, today + NOTICE):
            lines.append(expiry_line(look, expiring, today, width))
        counts, name = self._contents().counts, look.fit(me(bench.settings), 20).rstrip()
        summed = join((Msg("{n} {t}", "{t} {n}", n=count, t=TASKS[kind]) for kind, count in counts.items()), " · ")
        if name:
            words = Msg("For {n}: {s}", "{n}：{s}", n=name, s=summed or Msg("nothing waits", "没有待办"))
            lines += look.wrap(words, width, "strong" if summed else "faint")
        elif summed:
            lines += look.wrap(Msg("For anyone: {s}", "全部待办：{s}", s=summed), width, "strong")
        return lines

    def _item_lines(self, index: int, item: str | Task | Due | Summary, width: int) -> list[Line]:
        look, below = self.look, []
        if isinstance(item, str):
            line = [(f"{index + 1}  ", "key"), look.span(TITLES.get(item) or join((OWN_PROCEDURES, "…"), ""))]
        elif isinstance(item, Due):
            line = due_line(look, item, self.shell.today(), width - 2)
        elif isinstance(item, Summary):
            line = summary_line(look, item, width - 2)
        else:
            line = task_line(look, item, width - 2)
            if item.entry.sent_back:
                below = [[("    ", ""), (look.fit(Msg(*item.entry.sent_back), width - 4), "warning")]]
        return [self.picker.row(look, index, line, width), *below]

    def body(self, width: int, height: int) -> list[Line]:
        look, items, focus = self.look, self._contents().items, 0
        lines: list[Line] = []
        for n, (heading, item) in enumerate(items):
            if n == 0 or heading is not items[n - 1][0]:
                lines += [[], [look.span(heading, "title")]]
            if n == self.picker.index:
                focus = len(lines)
            lines += self._item_lines(n, item, width)
        if len(items) == len(self._starts) and not self.shell.indexer.progress:
            empty = Msg(
                "None yet. They will be saved in {f}", "暂无。记录将保存在 {f}", f=self.shell.bench.archive.folder
            )
            lines += [[], [look.span(SAVED, "title")], *look.wrap(empty, width, "faint", "  ")]
        top, bottom = self._pinned(width), index_progress(look, self.shell.indexer, width)
        if self._could_share:
            bottom += [[], *look.wrap(_SHARE, width, "faint")]
        return [*top, *(lines[n] for n in window(len(lines), focus, height - len(top + bottom))), *bottom]
