"""The archive page, with its search and filters, and an instrument's history."""

from collections.abc import Mapping
from functools import cache

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join, ranged
from core.procedures.registry import TITLES, is_test
from core.record.fields import day
from core.results.evaluation import VERDICTS
from sessions.archive.history import histories
from sessions.archive.index import Query
from sessions.archive.summary import STATES, Summary
from sessions.storage.files import load
from tui.drawing.history import history_lines
from tui.drawing.look import Line
from tui.drawing.summaries import about, index_progress, summary_line
from tui.parts.form import FormPage, Values, asking
from tui.parts.line_edit import LineEdit
from tui.parts.page import AGAIN, HISTORY, READING_ARCHIVE, Key, Page, Press
from tui.parts.picker import Picker
from tui.parts.reader import ReaderPage
from tui.shell import Shell

_FILTERS = ("procedure", "state", "verdict")


def _again(procedure: str) -> Msg:
    return Msg("test again", "再次检测") if is_test(procedure) else AGAIN


def calibrate_again(shell: Shell, procedure: str, serial: str, otherwise: Summary | None = None) -> None:
    """Start from the details of the instrument's last session."""

    def start() -> None:
        shell.indexer.stop()
        shell.bench.archive.refresh()
        last = shell.bench.last_session(procedure, serial)
        if not last and otherwise:
            last = load(shell.bench.archive.folder / otherwise.name)
        shell.go.new_session(procedure, like=last)

    shell.slowly(READING_ARCHIVE, start)


def show_history(shell: Shell, procedure: str, serial: str) -> None:
    """Open the instrument's history, or say that it has none."""
    found = [history for history in histories(shell.bench.archive.entries, serial) if history.procedure == procedure]
    if not found and is_test(procedure):
        raise CalbenchError(
            Msg("the archive has no finished test of this sampling point", "档案中没有该采样点已完成的检测")
        )
    if not found:
        raise CalbenchError(
            Msg("the archive has no finished calibration of this instrument", "档案中没有该仪器已完成的校准")
        )
    lines = cache(lambda width: history_lines(shell.look, found[0], width))
    title = Msg("History", "检测历史" if is_test(procedure) else "校准历史")
    again = Key("n", _again(procedure), lambda: calibrate_again(shell, procedure, serial))
    shell.open(ReaderPage(shell, title, lines, again))


class ArchivePage(Page):
    help = Msg(
        "Type any part of a customer, operator, maker, model, serial number, record number or certificate number. "
        "Press a filter's key again for its next value.",
        "输入委托单位、校准员、制造厂、型号、出厂编号、记录编号或证书编号的任意部分即可查找。再按一次筛选键可切换到下一个值。",
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.search = LineEdit()
        self.filters = Query()
        self.picker = Picker(self._found)
        self._last: tuple[object, Query | None, list[Summary]] = (None, None, [])

    def title(self) -> Words:
        return Msg("Archive · {f}", "档案 · {f}", f=self.shell.bench.archive.folder)

    def status(self) -> tuple[Words, bool]:
        return f"{len(self._found())}/{len(self.shell.bench.archive.entries)}", False

    def shown(self) -> None:
        self.shell.indexer.start()

    def _found(self) -> list[Summary]:
        archive, query = self.shell.bench.archive, structs.replace(self.filters, text=self.search.text)
        if self._last[0] is not archive.entries or self._last[1] != query:
            self._last = (archive.entries, query, archive.search(query))
        return self._last[2]

    def keys(self) -> list[Key]:
        folder, entry = self.shell.bench.archive.folder, self.picker.chosen
        of_instrument = []
        if entry and not entry.damage:
            of_instrument = [
                Key("f6", HISTORY, lambda: show_history(self.shell, entry.procedure, entry.followed)),
                Key(
                    "f7",
                    _again(entry.procedure),
                    lambda: calibrate_again(self.shell, entry.procedure, entry.followed, entry),
                ),
            ]
        open_chosen = self.picker.act(lambda chosen: self.shell.go.saved_session(folder / chosen.name))
        return [
            Key("enter", Msg("open", "打开"), open_chosen),
            *self.picker.keys(),
            Key("f2", Msg("procedure", "项目"), lambda: self._cycle("procedure")),
            Key("f3", Msg("state", "状态"), lambda: self._cycle("state")),
            Key("f4", Msg("verdict", "结论"), lambda: self._cycle("verdict")),
            Key("f5", Msg("dates", "日期"), self._ask_dates),
            *of_instrument,
            *super().keys(),
        ]

    def _choices(self, name: str) -> Mapping[str, Msg]:
        if name != "procedure":
            return STATES if name == "state" else VERDICTS
        return TITLES | {entry.procedure: entry.title for entry in self.shell.bench.archive.entries if entry.own_title}

    def _cycle(self, name: str) -> None:
        values = ["", *self._choices(name)]
        self._filter({name: values[(values.index(getattr(self.filters, name)) + 1) % len(values)]})

    def _filter(self, values: Values) -> None:
        self.filters = structs.replace(self.filters, **values)
        self.picker.go(0)

    def _ask_dates(self) -> None:
        slots = [
            asking("since", day("From", "起始日期"), required=False),
            asking("until", day("To", "截止日期"), required=False),
        ]
        self.shell.open(
            FormPage(
                self.shell,
                Msg("Dates", "日期范围"),
                slots,
                self._filter,
                since=self.filters.since,
                until=self.filters.until,
            )
        )

    def type(self, press: Press) -> None:
        self.search.type(press)
        self.picker.go(0)

    def paste(self, text: str) -> None:
        self.search.insert(" ".join(text.split()))

    def _active_filters(self) -> Words:
        query = self.filters
        chosen = [self._choices(name).get(getattr(query, name), "") for name in _FILTERS if getattr(query, name)]
        if query.since or query.until:
            chosen.append(ranged(f"{query.since or ''}~{query.until or ''}"))
        return join(chosen, " · ")

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look
        search = [look.span(Msg("Search ", "查找 ")), *self.search.line(look, width - 8)]
        top = [search, [look.span(self._active_filters(), "warning")]]
        chosen = self.picker.chosen
        said = about(chosen) if chosen else Msg("Nothing matches.", "没有符合条件的记录。")
        bottom = [*look.wrap(said, width, "faint")[:2], *index_progress(look, self.shell.indexer, width)]
        room = height - len(top) - max(len(bottom), 2)
        rows = self.picker.lines(look, lambda found: summary_line(look, found, width - 2), width, room)
        return [*top, *rows, *[[]] * (room - len(rows)), *bottom]
