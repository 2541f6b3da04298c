"""The laboratory's register of standards."""

from collections.abc import Callable
from datetime import date

from core.base.i18n import Msg, Words, join
from core.record.standards import Standard
from sessions.laboratory import upkeep
from sessions.laboratory.register import PastCertificate
from tui.drawing.look import Line, Look
from tui.pages.laboratory.standards.checks import ChecksPage
from tui.pages.laboratory.standards.forms import mend_standard, new_standard, renew_standard
from tui.pages.laboratory.standards.history import UsesPage, show_certificates
from tui.pages.laboratory.standards.table import open_table
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.shell import Shell

REGISTER = Msg("Register of standards", "标准器台账")


def standard_line(look: Look, standard: Standard, on: date | None, width: int, detail: Words = "") -> Line:
    """A standard in a list, marked if it has expired by `on` or failed its check. `detail` replaces its accuracy."""
    named = join((standard.name, standard.number, detail or standard.accuracy), "  ")
    if isinstance(standard, PastCertificate):
        return look.spread(named, Msg("removed {d}", "已删除 {d}", d=standard.retired or ""), width, "faint")
    faults = [
        Msg("CHECK FAILED", "核查不合格") if standard.failed_check else "",
        Msg("EXPIRED", "已过期") if standard.expired(on) else "",
    ]
    table = Msg("table", "修正表") if standard.has_table else ""
    state = join((table, *faults, str(standard.valid_until or "")), " ")
    return look.spread(named, state, width, "", "bad" if any(faults) else "faint")


class RegisterPage(Page):
    help = Msg(
        "Enter mends a slip. C enters a new certificate and keeps the old one. A removed standard keeps its history.",
        "回车用于更正录入错误；按 C 登记新证书并保留原证书。删除的标准器仍保留历史记录。",
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.picker = Picker(self._standards)

    def _standards(self) -> list[Standard]:
        settings = self.shell.bench.settings
        return [*settings.standards, *upkeep.removed_standards(settings)]

    def shown(self) -> None:
        self.shell.bench.read_shared()

    def title(self) -> Words:
        return REGISTER

    def keys(self) -> list[Key]:
        shell, chosen = self.shell, self.picker.chosen

        def key(name: str, label: Msg, action: Callable[[Shell, Standard], object]) -> Key:
            return Key(name, label, self.picker.act(lambda standard: action(shell, standard)))

        changing = [
            key("enter", Msg("edit", "修改"), mend_standard),
            key("c", Msg("new certificate", "新证书"), renew_standard),
            key("t", Msg("corrections", "修正表"), open_table),
            Key("x", Msg("remove", "删除"), self.picker.act(self._remove)),
        ]
        looking = [
            key("i", Msg("checks", "期间核查"), lambda shell, standard: shell.open(ChecksPage(shell, standard))),
            key("h", Msg("its certificates", "历次证书"), show_certificates),
            key("u", Msg("where used", "使用记录"), lambda shell, standard: shell.open(UsesPage(shell, standard))),
            *self.picker.keys(),
        ]
        return [
            Key("n", Msg("new", "新增"), lambda: new_standard(shell)),
            *(changing if chosen and not isinstance(chosen, PastCertificate) else []),
            *(looking if chosen else []),
            *super().keys(),
        ]

    def _remove(self, standard: Standard) -> None:
        def remove() -> None:
            self.shell.bench.change(lambda settings: upkeep.remove(settings, standard, self.shell.today()))

        en = "Remove {s}? Its history stays, and sessions keep their own copy."
        self.shell.ask(Msg(en, "删除 {s}？其历史记录和已有记录中的副本均保留。", s=standard.name), remove)

    def body(self, width: int, height: int) -> list[Line]:
        today = self.shell.today()
        rows = self.picker.lines(self.look, lambda s: standard_line(self.look, s, today, width - 2), width, height - 1)
        return [[], *(rows or self.look.wrap(Msg("None yet. Press N to add one.", "暂无。按 N 新增。"), width))]
