"""Offering the copies that were kept when a session could not be saved in its own file."""

from collections.abc import Callable
from pathlib import Path

from core import engine
from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from sessions.storage.rescue import Rescued, find_rescued
from tui.drawing.look import Line
from tui.drawing.results import listed
from tui.pages.session.work import values_since
from tui.parts.page import Key, Page
from tui.parts.picker import Scroller
from tui.shell import Shell

_FITS = Msg(
    "calbench ended before this session was saved. A copy was kept on this bench. Enter puts its values in the file.",
    "上次退出时本记录尚未保存完毕，本机留有副本。按回车将其中的数值写入原文件。",
)
_APART = Msg(
    "calbench ended before this session was saved, and its file has changed since or cannot be read. Enter saves the "
    "copy as a file of its own; void whichever of the two is not wanted.",
    "上次退出时本记录尚未保存完毕，而原文件此后已有改动或无法读取。按回车将副本另存为新文件；不需要的一份请作废。",
)
_ONLY_TYPED = Msg(
    "The file holds every answer, but the numbers below never reached a step. Note them, and enter them again.",
    "原文件已含全部回答，但以下数字未能录入任何步骤。请抄下后重新输入。",
)


class RescuedPage(Page):
    """Each copy in turn, or those `of` one file. `otherwise` is done if none is taken up."""

    help = Msg(
        "While a session's file is slow or cannot be saved, calbench keeps a copy on this bench. Taking it up never "
        "overwrites a later change. A copy that is left for later is offered again at the next start, and whenever "
        "that session is opened.",
        "记录保存缓慢或失败时，calbench 会在本机保留副本。恢复副本不会覆盖此后的改动。暂不处理的副本，"
        "下次启动或打开该记录时会再次提示。",
    )

    def __init__(self, shell: Shell, of: Path | None = None, otherwise: Callable[[], object] = lambda: None) -> None:
        super().__init__(shell)
        self._of, self._otherwise = of, otherwise
        self._passed: set[Path] = set()
        self._scroller = Scroller()
        self.copies = find_rescued(of)

    def shown(self) -> None:
        self.copies = [copy for copy in find_rescued(self._of) if copy.path not in self._passed]
        self._scroller = Scroller()
        if not self.copies:
            self.close()
            self._otherwise()

    def title(self) -> Words:
        return Msg("Rescued readings", "待恢复的读数")

    def status(self) -> tuple[Words, bool]:
        more = len(self.copies) - 1
        return Msg("{n} more", "另有 {n} 份", n=more) if more > 0 else "", False

    def keys(self) -> list[Key]:
        only_typed = self.copies and self.copies[0].contained
        question = Msg("Never offer this again?", "以后不再提示？")
        return [
            Key("enter", Msg("open", "打开") if only_typed else Msg("take up", "恢复"), self._take_up),
            Key("d", Msg("dismiss", "不再提示"), lambda: self.shell.ask(question, self._dismiss)),
            *self._scroller.keys(),
            Key("escape", Msg("later", "以后再说"), self._pass),
        ]

    def _take_up(self) -> None:
        copy, bench = self.copies[0], self.shell.bench
        bench.read_shared()
        if bench.link.away and not copy.origin.exists():
            en, zh = "the archive is out of reach; the copy is kept until it is back", "无法连接档案；副本将继续保留"
            raise CalbenchError(Msg(en, zh))
        store, session = copy.take_up(bench.archive.folder)
        if self._of:
            self.close()
        self.shell.go.held_session(store, session)
        if copy.note.typed:
            self.shell.tell(Msg("To enter again: {v}", "需重新输入：{v}", v=join(copy.note.typed, "  ")), "warning")
        else:
            self.shell.tell(Msg("The rescued readings are now in {f}.", "读数已恢复到 {f}。", f=store.path.name))

    def _dismiss(self) -> None:
        copy = self.copies[0]
        copy.dismiss()
        if not copy.contained:
            self.shell.tell(Msg("The copy stays in {p}", "副本仍保留在 {p}", p=copy.path))
        self.shown()

    def _pass(self) -> None:
        self._passed.add(self.copies[0].path)
        self.shown()

    def body(self, width: int, height: int) -> list[Line]:
        return self._scroller.lines(self.look, self._lines(self.copies[0], width), height)

    def _lines(self, copy: Rescued, width: int) -> list[Line]:
        look = self.look
        advice = _ONLY_TYPED if copy.contained else _FITS if copy.fits else _APART
        values = [] if copy.contained else values_since(copy.session, copy.shared_entries)
        typed = [join(copy.note.typed, "  ")] if copy.note.typed else []
        return [
            [],
            *look.wrap(engine.heading(copy.session), width, "strong"),
            *look.wrap(str(copy.origin), width, "faint"),
            [],
            *look.wrap(advice, width, "warning"),
            [],
            *listed(look, Msg("Typed, but never taken: enter these again", "已键入但未录入，需重新输入"), typed, width),
            *listed(look, Msg("Only in the copy", "仅存于副本"), values, width),
        ]
