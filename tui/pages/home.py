"""The home page: start, resume, and what is due."""

from functools import partial

from core.base.i18n import Msg, Words
from core.base.version import VERSION
from core.procedures.registry import TITLES
from sessions.archive.due import falling_due
from sessions.archive.summary import Summary
from tui.drawing.look import Line
from tui.drawing.summaries import index_progress, summary_line
from tui.parts.page import Key, Page
from tui.parts.picker import Picker, window
from tui.parts.reader import Choice, MenuPage
from tui.shell import Shell

_MOST_DUE, _MOST_RECENT = 4, 30
Item = tuple[Msg, str | Summary]  # under which heading, and a procedure to start or a session to open
NEW, DUE, SAVED = Msg("New calibration", "新建校准"), Msg("Due", "到期提醒"), Msg("Saved sessions", "已保存的记录")


class HomePage(Page):
    help = Msg(
        "Press a number to start a calibration, or choose a saved session: an unfinished one resumes at its step, "
        "a finished one opens at its results. P runs the same steps on a simulated rig.",
        "按数字键新建校准，或选择已保存的记录：未完成的从中断处继续，已完成的显示结果。按 P 可在模拟装置上练习。",
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.picker = Picker(self._items)
        self._made: tuple[object, list[Item]] = (None, [])

    def title(self) -> Words:
        return f"calbench {VERSION}"

    def status(self) -> tuple[Words, bool]:
        return self.look.fit(self.shell.bench.settings.laboratory.name, 40).rstrip(), False

    def shown(self) -> None:
        self.shell.indexer.stop()
        if moved := self.shell.bench.connect():
            self.shell.tell(Msg("Sessions moved into the archive: {n}.", "已将 {n} 份暂存记录移入档案。", n=moved))
        self.shell.indexer.start()

    def _items(self) -> list[Item]:
        entries = self.shell.bench.archive.entries
        if self._made[0] is not entries:
            recent = sorted(entries, key=lambda entry: (entry.state == "open", entry.stamp[0]), reverse=True)
            due = falling_due(entries, self.shell.today())[:_MOST_DUE]
            items: list[Item] = [(NEW, name) for name in TITLES]
            self._made = (entries, [*items, *((DUE, e) for e in due), *((SAVED, e) for e in recent[:_MOST_RECENT])])
        return self._made[1]

    def keys(self) -> list[Key]:
        saved = [item for heading, item in self._items() if heading is SAVED]
        unfinished = [item for item in saved[:1] if isinstance(item, Summary) and item.state == "open"]
        return [
            Key("enter", Msg("open", "打开"), self.picker.act(lambda item: self._open(item[1]))),
            *(Key(str(n), "", partial(self._open, name)) for n, name in enumerate(TITLES, 1)),
            *(Key("r", Msg("resume", "继续上次"), partial(self._open, item)) for item in unfinished),
            *self.picker.keys(),
            Key("p", Msg("practise", "练习"), self._practise),
            Key("a", Msg("archive", "档案"), self.shell.go.archive),
            Key("d", Msg("devices", "设备"), self.shell.go.devices),
            Key("s", Msg("settings", "设置"), self.shell.go.settings),
            Key("l", Msg("中文", "English") if not self.look.plain else "", self._switch_language),
            Key("q", Msg("quit", "退出"), self.shell.end),
        ]

    def _open(self, item: str | Summary) -> None:
        if isinstance(item, str):
            self.shell.go.new_session(item)
        else:
            self.shell.go.saved_session(self.shell.bench.archive.folder / item.name)

    def _practise(self) -> None:
        choices = [Choice(title, partial(self.shell.go.practice, name)) for name, title in TITLES.items()]
        intro = Msg("The real steps on a simulated rig, in a few minutes.", "在模拟装置上走一遍真实步骤，只需几分钟。")
        self.shell.open(MenuPage(self.shell, Msg("Practise", "练习"), lambda: choices, intro))

    def _switch_language(self) -> None:
        self.shell.set_language("en" if self.look.lang == "zh" else "zh")

    def body(self, width: int, height: int) -> list[Line]:
        look, items, focus = self.look, self._items(), 0
        lines: list[Line] = []
        trouble = look.wrap(self.shell.bench.trouble, width, "warning")[:3] if self.shell.bench.trouble else []
        for n, (heading, item) in enumerate(items):
            if n == 0 or heading is not items[n - 1][0]:
                lines += [[], [look.span(heading, "title")]]
            if n == self.picker.index:
                focus = len(lines)
            if isinstance(item, str):
                line = [(f"{n + 1}  ", "key"), look.span(TITLES[item])]
            else:
                line = summary_line(look, item, width - 2, due=heading is DUE)
            lines.append(self.picker.row(look, n, line, width))
        if len(items) == len(TITLES) and not self.shell.indexer.progress:
            empty = Msg(
                "None yet. They will be saved in {f}", "暂无。记录将保存在 {f}", f=self.shell.bench.archive.folder
            )
            lines += [[], [look.span(SAVED, "title")], *look.wrap(empty, width, "faint", "  ")]
        progress = index_progress(look, self.shell.indexer, width)
        return [*trouble, *(lines[n] for n in window(len(lines), focus, height - len(progress + trouble))), *progress]
