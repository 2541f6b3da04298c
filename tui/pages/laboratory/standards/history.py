"""A standard's past: the certificates that it had, and those that were made with it."""

from core.base.i18n import COLON, SEMICOLON, Msg, Words, join
from core.record.correction_table import rows_of
from core.record.standards import Standard
from core.record.tree import get, members
from sessions.archive.summary import STATES, Summary
from sessions.laboratory import upkeep
from sessions.laboratory.register import PastCertificate
from tui.drawing.look import Line, Look
from tui.pages.laboratory.standards.table import TABLE
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.parts.reader import ReaderPage
from tui.shell import Shell

_NOT_LISTED = ("name", "number", "use", "certificate", "unit", "indications", "corrections")
_ABSOLUTE = ("expanded", "mpe", "resolution")

Used = tuple[Summary, list[str]]


def _certificate_lines(look: Look, entry: Standard, width: int) -> list[Line]:
    facts = []
    for name, member in members(type(entry)).items():
        if name not in _NOT_LISTED and (value := get(entry, (name,))) is not None:
            shown = join((member.field.show(value), entry.own_unit if name in _ABSOLUTE else member.field.unit), " ")
            facts.append(join((member.field.label, shown), COLON))
    state = "" if isinstance(entry, PastCertificate) else Msg("(current)", "（现行）")
    lines = look.wrap(join((entry.certificate or Msg("No number", "无证书编号"), state), " "), width, "title")
    lines += look.wrap(join(facts, SEMICOLON), width)
    if entry.has_table:
        rows = "; ".join(f"{at:f}: {by:+f}" for at, by in rows_of(entry))
        lines += look.wrap(join((join((TABLE, entry.own_unit), " / "), rows), COLON), width)
    return [*lines, []]


def show_certificates(shell: Shell, standard: Standard) -> None:
    """Each with its figures and corrections, newest first."""
    past = upkeep.past_certificates(shell.bench.settings, standard)[::-1]
    entries = [*([] if isinstance(standard, PastCertificate) else [standard]), *past]

    def lines(width: int) -> list[Line]:
        return [line for entry in entries for line in _certificate_lines(shell.look, entry, width)]

    shell.open(ReaderPage(shell, join((Msg("Its certificates", "历次证书"), standard.title), " · "), lines))


class UsesPage(Page):
    """Which certificates used this one, and when. Sessions not yet approved are listed too."""

    def __init__(self, shell: Shell, standard: Standard) -> None:
        super().__init__(shell)
        self.standard = standard
        self._entries: object = None
        self._found: list[Used] = []
        self.picker = Picker(self._uses)

    def _uses(self) -> list[Used]:
        bench = self.shell.bench
        if (entries := bench.archive.entries) is not self._entries:
            self._entries, self._found = entries, upkeep.uses_of(bench.settings, self.standard, entries)
        return self._found

    def shown(self) -> None:
        self.shell.indexer.start()

    def title(self) -> Words:
        return join((Msg("Where it was used", "使用记录"), self.standard.title), " · ")

    def keys(self) -> list[Key]:
        of_chosen = [Key("enter", Msg("open", "打开"), self.picker.act(self._open)), *self.picker.keys()]
        return [*(of_chosen if self.picker.chosen else []), *super().keys()]

    def _open(self, used: Used) -> None:
        self.shell.go.saved_session(self.shell.bench.archive.folder / used[0].name)

    def _summary(self) -> tuple[Words, str]:
        """What to say under the list, above all where it may not be whole."""
        indexer, bench = self.shell.indexer, self.shell.bench
        if indexer.progress:
            return Msg("Still reading the archive…", "正在读取档案…"), "warning"
        if indexer.failure or bench.archive.folder != bench.home:
            return Msg(
                "The archive is out of reach: this list is not whole.", "无法读取档案，此列表不完整。"
            ), "warning"
        if damaged := sum(entry.state == "damaged" for entry in bench.archive.entries):
            en, zh = (
                "Sessions: {n}. Damaged files that could not be searched: {d}.",
                "共 {n} 份记录；另有 {d} 个文件已损坏，无法查找。",
            )
            return Msg(en, zh, n=len(self._uses()), d=damaged), "warning"
        return Msg("Sessions that used it: {n}.", "共 {n} 份记录用过它。", n=len(self._uses())), "faint"

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look

        def cells(*words: Words) -> str:
            widths = (10, 17, 12, 13, max(width - 58, 4))
            return " ".join(look.fit(cell, n) for cell, n in zip(words, widths, strict=True))

        def draw(used: Used) -> Line:
            entry, certificates = used
            number = entry.certificate_no or entry.record_no
            return [(cells(str(entry.day or ""), number, STATES[entry.state], entry.serial, join(certificates)), "")]

        heads = cells(
            *(Msg("Date", "校准日期"), Msg("Number", "证书或记录编号"), Msg("State", "状态")),
            *(Msg("S/N", "出厂编号"), Msg("Its certificate then", "当时的溯源证书")),
        )
        chosen = self.picker.chosen
        about = [[look.span(join((chosen[0].customer, chosen[0].instrument, *chosen[1]), " · "))]] if chosen else []
        words, style = self._summary()
        bottom = [[], *about, *look.wrap(words, width, style)]
        rows = self.picker.lines(look, draw, width, height - len(bottom) - 2)
        return [[], *([[(f"  {heads}", "faint")]] if rows else []), *rows, *bottom]
