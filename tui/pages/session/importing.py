"""Importing a table file into the open session: which file, what it would store, and the word to store it."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from itertools import islice

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.record.fields import text
from core.workflow.answers import Answer
from core.workflow.steps import Slot
from sessions.storage.folders import typed_path
from tui.drawing.look import Line
from tui.jobs import Job
from tui.pages.session.amending import amendment_form
from tui.pages.session.import_reading import Preview, Question, Request, read
from tui.pages.session.work import Work
from tui.parts.completion import Names
from tui.parts.form import FormPage, Values, asking
from tui.parts.page import Key, Page
from tui.parts.picker import Picker, Scroller

_IMPORT = Msg("Import", "导入")
_CANCEL = Msg("cancel", "取消")
_STORING = Msg("Storing…", "正在保存…")
_MOST_LISTED = 2000


def import_keys(work: Work, go_on: Callable[[], None]) -> list[Key]:
    return [Key("i", Msg("import", "导入"), lambda: work.shell.open(_FileForm(work)))]


class _Paths(Names):
    """The files in the folder typed so far."""

    def matching(self, typed: str) -> list[str]:
        start = typed.replace(os.sep, "/").rpartition("/")[2]
        folder, names = typed.removesuffix(start), []
        with suppress(OSError, ValueError), os.scandir(typed_path(folder or ".")) as entries:
            for entry in islice(entries, _MOST_LISTED):
                if entry.name.casefold().startswith(start.casefold()) and not entry.name.startswith((".", "~$")):
                    names.append(folder + entry.name + os.sep * entry.is_dir())
        return [] if not typed or names == [typed] else sorted(names)


class _FileForm(FormPage):
    def __init__(self, work: Work, **values: str) -> None:
        intro = Msg(
            "Type the path of a workbook or a table of readings. You will see every value before it is stored.",
            "请输入工作簿或读数表的路径。保存之前会先列出每一个值。",
        )
        super().__init__(work.shell, _IMPORT, [asking("file", text("File", "文件"))], self._read, intro, **values)
        self._work = work

    def names(self, slot: Slot) -> Names:
        return _Paths(())

    def _read(self, values: Values) -> None:
        path = typed_path(values["file"].strip("\"'"))  # a file dragged onto a terminal comes in quotes
        self.shell.open(ImportPage(self._work, Request(path)))


class ImportPage(Page):
    help = Msg(
        "Nothing is stored until you press Enter on the list of values. The log then names the file.",
        "在数值列表上按回车之前不会保存任何内容。保存后日志会记下文件名。",
    )

    def __init__(self, work: Work, request: Request) -> None:
        super().__init__(work.shell)
        self._work = work
        self._job: Job | None = None
        self._read(request)

    def _read(self, request: Request) -> None:
        self._request = request
        self._outcome: Preview | Question | CalbenchError | None = None
        self._scroller = Scroller()
        self._picker = Picker(lambda: self._outcome.options if isinstance(self._outcome, Question) else [])
        call = partial(read, request, self._work.session, self._work.stamp(), self.look)
        label = Msg("Reading the file…", "正在读取文件…")
        self._job = Job(label, call, lambda job, got: self.shell.from_thread(partial(self._arrived, job, got)))
        self.shell.jobs.append(self._job)

    def _arrived(self, job: Job, outcome: Preview | Question | CalbenchError) -> None:
        if job is self._job:
            self._drop_job()
            self._outcome = outcome

    def _drop_job(self) -> None:
        if self._job:
            self._job.cancel()
            self.shell.jobs.remove(self._job)
        self._job = None

    def closed(self) -> None:
        self._drop_job()

    def title(self) -> Words:
        return join((_IMPORT, self._request.path.name), " · ")

    def keys(self) -> list[Key]:
        outcome, keys = self._outcome, []
        if isinstance(outcome, Question):
            answer = self._picker.act(lambda option: self._read(option[1]))
            keys = [Key("enter", Msg("choose this", "确定"), answer), *self._picker.keys()]
        elif isinstance(outcome, Preview):
            keys = [*self._preview_keys(outcome), *self._scroller.keys()]
        elif outcome:
            keys = [Key("enter", Msg("read it again", "重新读取"), partial(self._read, self._request))]
            keys.append(Key("f", Msg("another file", "换一个文件"), self._another_file))
        return [*keys, Key("escape", _CANCEL, self.close)]

    def _preview_keys(self, preview: Preview) -> list[Key]:
        keys = []
        if preview.answer:
            keys.append(
                Key("enter", Msg("store", "保存"), partial(self._confirm, preview.answer, preview.changed), _STORING)
            )
        if preview.differs and self._request.mode == "keep":
            again = partial(self._read, structs.replace(self._request, mode="replace"))
            keys.append(Key("r", Msg("replace the kept values", "改用文件的值"), again))
        return keys

    def _another_file(self) -> None:
        self.shell.open(_FileForm(self._work, file=str(self._request.path)))
        self.close()

    def _confirm(self, answer: Answer, count: int) -> None:
        def store(_: Values) -> None:
            self.shell.tell(
                Msg("Imported {n} values from {f}.", "已从 {f} 导入 {n} 个值。", n=count, f=self._request.path.name)
            )
            self._work.answer(answer)  # after the notice, since what it has to say matters more
            self.close()

        if self._work.roster().in_use:
            self.shell.open(amendment_form(self._work, self.title(), [], store))
        else:
            store({})

    def body(self, width: int, height: int) -> list[Line]:
        look, outcome = self.look, self._outcome
        if outcome is None:
            return [[], *look.wrap(Msg("Reading {f}…", "正在读取 {f}…", f=self._request.path), width)]
        if isinstance(outcome, CalbenchError):
            return [
                [],
                *look.wrap(outcome.message, width, "bad"),
                [],
                [look.span(Msg("Nothing was stored.", "未保存任何内容。"))],
            ]
        if isinstance(outcome, Question):
            text = [[], *look.wrap(outcome.text, width)[: height - len(outcome.options) - 2], []]
            return [*text, *self._picker.lines(look, lambda option: [look.span(option[0])], width, height - len(text))]
        if outcome.answer:
            head = Msg(
                "{n} values would change. Nothing is stored yet.", "将更改 {n} 个值；尚未保存。", n=outcome.changed
            )
        else:
            head = Msg("The session already has all of this.", "记录中已有这些内容。")
        return [[look.span(head, "strong")], *self._scroller.lines(look, outcome.lines, height - 1)]
