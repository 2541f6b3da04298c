"""What the operator sees when a save fails."""

from core.base.i18n import Msg, Words
from core.record.fields import text
from sessions.storage.folders import rescue_folder, typed_path
from sessions.storage.store import CHANGED_OUTSIDE
from tui.drawing.look import Line
from tui.drawing.results import listed
from tui.pages.session.work import Work
from tui.parts.form import FormPage, Values, asking
from tui.parts.page import Key, Page


class SaveFailedPage(Page):
    def __init__(self, work: Work) -> None:
        super().__init__(work.shell)
        self.work = work
        work.failure_seen = work.saver.failure

    def title(self) -> Words:
        return Msg("The save failed", "保存失败")

    def status(self) -> tuple[Words, bool]:
        return self.work.status()

    def keys(self) -> list[Key]:
        return [
            Key("r", Msg("retry", "重试"), self._retry),
            Key("f", Msg("save in another folder or file", "另存到其他目录或文件"), self._ask_folder),
            Key("escape", Msg("go on unsaved", "暂不保存，继续"), self.close),
        ]

    def tick(self) -> None:
        if self.shell.page is self and not self.work.saver.behind:  # a share that hung has answered after all
            self.close()
            self.shell.redraw()

    def _retry(self) -> None:
        saver = self.work.saver
        saver.save(self.work.session)
        saver.wait()
        self.work.failure_seen = saver.failure
        if saver.failure:
            self.shell.tell(Msg("It failed again.", "仍然失败。"), "bad")
        else:
            self.close()

    def _ask_folder(self) -> None:
        failure = self.work.saver.failure
        folder = self.work.path.parent if failure and failure.cause == CHANGED_OUTSIDE else rescue_folder()
        intro = Msg(
            "The session goes on in a new file there. The old file is left as it is.",
            "记录将在该目录的新文件中继续，原文件保持不变。",
        )
        self.shell.open(
            FormPage(
                self.shell,
                self.title(),
                [asking("folder", text("Folder", "目录"))],
                self._move,
                intro,
                folder=str(folder),
            )
        )

    def _move(self, values: Values) -> None:
        self.work.saver.move(typed_path(values["folder"]))
        self.shell.tell(Msg("Saved as {p}", "已保存为 {p}", p=self.work.path))
        self.close()

    def body(self, width: int, height: int) -> list[Line]:
        failure = self.work.saver.failure
        kept = self.work.unsaved()
        comfort = Msg("Nothing is lost while calbench stays open.", "只要不关闭 calbench，数据就不会丢失。")
        return [
            [],
            *(self.look.wrap(failure.message, width, "bad") if failure else ()),
            [],
            *self.look.wrap(comfort, width),
            [],
            *listed(self.look, Msg("Kept, but not yet on disk", "已保留但尚未写入磁盘"), kept[-10:], width),
        ]
