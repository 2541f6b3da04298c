"""The Due page: instruments, standards and measurements, up to any date."""

from datetime import date

from core.base.i18n import Msg, Words, join
from core.record.fields import day
from sessions.archive.due import NOTICE, Due, falling_due
from tui.drawing.due import due_line, nothing_due
from tui.drawing.look import Line
from tui.drawing.summaries import index_progress
from tui.pages.archive import calibrate_again, show_history
from tui.parts.form import FormPage, Values, asking
from tui.parts.page import AGAIN, HISTORY, Key, Page
from tui.parts.picker import Picker
from tui.shell import Shell


def _about(row: Due) -> Words:
    if row.entry is None:
        en = "Certificate {c}. Enter its new one in the register of standards, under Settings."
        return Msg(en, "证书 {c}。取得新证书后，请在设置的标准器台账中登记。", c=row.certificate_no or "–")
    entry = row.entry
    last = Msg("calibrated on {d}", "校准日期 {d}", d=entry.day) if row.kind == "instrument" else ""
    begun = Msg("begun again as {r}", "已开始复校：{r}", r=row.under_way.record_no) if row.under_way else ""
    return join((entry.title, entry.customer, entry.model, entry.record_no, last, begun), " · ")


class DuePage(Page):
    help = Msg(
        "An instrument stays here until its next calibration is finished, and a standard until the register has its "
        "new certificate. T looks further ahead.",
        "仪器在完成下次校准前、标准器在台账登记新证书前，均保留在此。按 T 可查看更远的日期。",
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.until: date = shell.today() + NOTICE
        self.picker = Picker(self._rows)
        self._made: tuple[object, list[Due]] = (None, [])

    def title(self) -> Words:
        return Msg("Due by {d}", "到期提醒 · 截至 {d}", d=self.until)

    def status(self) -> tuple[Words, bool]:
        today, rows = self.shell.today(), self._rows()
        return Msg(
            "{a} of {b} overdue", "共 {b} 项，逾期 {a} 项", a=sum(r.due < today for r in rows), b=len(rows)
        ), False

    def shown(self) -> None:
        self._made = (None, [])
        self.shell.indexer.start()

    def _rows(self) -> list[Due]:
        bench = self.shell.bench
        entries = bench.archive.entries
        if self._made[0] is not entries:
            self._made = (entries, falling_due(entries, bench.settings.standards, self.until))
        return self._made[1]

    def keys(self) -> list[Key]:
        keys = [*self.picker.keys(), Key("t", Msg("up to", "截止日期"), self._ask_date)]
        return [*self._row_keys(self.picker.chosen), *keys, *super().keys()]

    def _row_keys(self, row: Due | None) -> list[Key]:
        if row is None:
            return []
        shell, entry = self.shell, row.entry
        if entry is None:
            return [Key("enter", Msg("settings", "设置"), shell.go.settings)]
        path = shell.bench.archive.folder / (row.under_way or entry).name
        keys = [Key("enter", Msg("open", "打开"), lambda: shell.go.saved_session(path))]
        if row.kind == "instrument":
            keys.append(Key("h", HISTORY, lambda: show_history(shell, entry.procedure, entry.serial)))
            if not row.under_way:
                keys.append(Key("n", AGAIN, lambda: calibrate_again(shell, entry.procedure, entry.serial, entry)))
        return keys

    def _ask_date(self) -> None:
        def chosen(values: Values) -> None:
            self.until = values["until"]

        slots = [asking("until", day("Up to", "截止日期"))]
        self.shell.open(FormPage(self.shell, Msg("Due", "到期提醒"), slots, chosen, until=self.until))

    def body(self, width: int, height: int) -> list[Line]:
        look, today, chosen = self.look, self.shell.today(), self.picker.chosen
        progress = index_progress(look, self.shell.indexer, width)
        if chosen is None:
            return [[], *(progress or look.wrap(nothing_due(self.until), width))]
        bottom = [*look.wrap(_about(chosen), width, "faint")[:2], *progress]
        room = height - 1 - max(len(bottom), 2)
        rows = self.picker.lines(look, lambda row: due_line(look, row, today, width - 2), width, room)
        return [[], *rows, *[[]] * (room - len(rows)), *bottom]
