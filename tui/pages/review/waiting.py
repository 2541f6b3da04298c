"""Everything that waits for one person, from which several records are marked to be signed together."""

from functools import partial

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from sessions.laboratory.tasks import Task, choose_me, me, people, waiting_for
from tui.drawing.look import Line
from tui.drawing.summaries import about, index_progress, task_line
from tui.pages.review.sitting import SittingPage
from tui.parts.identity import ask_identified
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.parts.reader import Choice, MenuPage
from tui.shell import Shell

_WHO = Msg("Who are you?", "您是谁？")
_OPEN_IT = Msg("this one is not ready to sign; Enter opens it", "该记录尚不能签字，请按回车打开")


def ask_who(shell: Shell) -> None:
    """Choose whose work is shown. Nothing goes on record by it."""

    def choose(name: str) -> None:
        choose_me(shell.bench, name)
        menu.close()

    def another() -> None:
        ask_identified(shell, _WHO, [], lambda _, stamp: choose(stamp.who))

    choices = [Choice(name, partial(choose, name)) for name in people(shell.bench)]
    known = bool(choices)
    if not shell.bench.settings.staff:
        choices.append(Choice(Msg("Someone else…", "其他人…"), another))
    intro = Msg("This bench then shows what waits for you.", "选定后，本机将显示您的待办事项。")
    menu = MenuPage(shell, _WHO, lambda: choices, intro)
    if known:
        shell.open(menu)
    else:
        another()


class WaitingPage(Page):
    help = Msg(
        "Mark the records to sign, and press S. Each one's verdict and deviations are shown, and you identify yourself "
        "once. To read a record whole, or to send it back, open it.",
        "标记要签字的记录后按 S：将逐份显示结论和偏离，只需确认一次身份。如需查看完整记录或退回，请先打开。",
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.picker = Picker(self._tasks)
        self._marked: set[Task] = set()  # a record that changes is another task, and so loses its mark
        self._made: tuple[object, list[Task]] = (None, [])

    def title(self) -> Words:
        name = me(self.shell.bench.settings)
        return Msg("Waiting for {n}", "{n} 的待办", n=name) if name else Msg("Waiting", "待办")

    def status(self) -> tuple[Words, bool]:
        marked = Msg("{a} of {b} marked", "共 {b} 项，已选 {a} 项", a=len(self._to_sign()), b=len(self._tasks()))
        return marked if self._tasks() else "", False

    def shown(self) -> None:
        self._made = (None, [])
        self.shell.indexer.start()

    def _tasks(self) -> list[Task]:
        bench = self.shell.bench
        entries = bench.archive.entries
        if self._made[0] is not entries:
            self._made = (entries, waiting_for(bench, me(bench.settings)))
        return self._made[1]

    def _to_sign(self) -> list[Task]:
        return [task for task in self._tasks() if task in self._marked]

    def keys(self) -> list[Key]:
        keys = [Key("enter", Msg("open", "打开"), self.picker.act(self._open)), *self.picker.keys()]
        if any(task.signable for task in self._tasks()):
            keys += [
                Key("space", Msg("mark", "标记"), self.picker.act(self._mark)),
                Key("a", Msg("mark all", "全选"), self._mark_all),
                Key(
                    "s", Msg("sign", "签字"), self.picker.act(self._sign), Msg("Reading the records…", "正在读取记录…")
                ),
            ]
        return [*keys, Key("i", Msg("who I am", "换人"), partial(ask_who, self.shell)), *super().keys()]

    def _open(self, task: Task) -> None:
        self.shell.go.saved_session(self.shell.bench.archive.folder / task.entry.name)

    def _mark(self, task: Task) -> None:
        if not task.signable:
            raise CalbenchError(_OPEN_IT)
        self._marked ^= {task}
        self.picker.go(self.picker.index + 1)

    def _mark_all(self) -> None:
        signable = {task for task in self._tasks() if task.signable}
        self._marked = set() if signable <= self._marked else signable

    def _sign(self, chosen: Task) -> None:
        if not self._to_sign() and not chosen.signable:
            raise CalbenchError(_OPEN_IT)
        entries = [task.entry for task in self._to_sign() or [chosen]]
        self.shell.open(SittingPage(self.shell, entries, me(self.shell.bench.settings)))

    def _line(self, task: Task, width: int) -> Line:
        box = "[x] " if task in self._marked else "[ ] "
        return [(box if task.signable else "    ", "key"), *task_line(self.look, task, width - 6)]

    def body(self, width: int, height: int) -> list[Line]:
        look, chosen = self.look, self.picker.chosen
        progress = index_progress(look, self.shell.indexer, width)
        if chosen is None:
            return [[], *(progress or look.wrap(Msg("Nothing waits for you.", "没有待办事项。"), width))]
        bottom = [*look.wrap(about(chosen.entry), width, "faint")[:3], *progress]
        room = height - 1 - max(len(bottom), 3)
        rows = self.picker.lines(look, lambda task: self._line(task, width), width, room)
        return [[], *rows, *[[]] * (room - len(rows)), *bottom]
