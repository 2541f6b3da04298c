"""The panel for picking standards from the register."""

from core.base.i18n import SEMICOLON, Msg, join
from core.record.standards import Standard
from core.results.conditions import lapsed_standards
from core.workflow.answers import Finish, Pick
from core.workflow.register import disagreements
from core.workflow.steps import Standards
from tui.drawing.look import Line
from tui.pages.laboratory.register import edit_standard, standard_line
from tui.parts.page import NEXT, Key
from tui.parts.picker import Picker
from tui.run.panels.panel import Host, Panel


class StandardsPanel(Panel[Standards]):
    def __init__(self, page: Host, step: Standards) -> None:
        super().__init__(page, step)
        self.picker = Picker(self._standards)

    def _standards(self) -> list[Standard]:
        register = self.page.demo.standards if self.page.demo else self.shell.bench.settings.standards
        return list(dict.fromkeys((*register, *self.work.session.standards)))

    def keys(self) -> list[Key]:
        new = Key("n", Msg("register a new one", "登记新标准器"), lambda: edit_standard(self.shell, None, self._toggle))
        listed = [Key("space", Msg("pick", "选用"), self.picker.act(self._toggle)), *self.picker.keys()[:2]]
        return [
            *(listed if self._standards() else []),
            Key("enter", NEXT, self._finish),
            *([] if self.done else [Key("pagedown", "", self._finish)]),
            *([] if self.page.demo else [new]),
        ]

    def _toggle(self, standard: Standard) -> None:
        self.work.answer(Pick(standard))
        self.picker.go(self._standards().index(standard) + 1 if standard in self._standards() else 0)

    def _finish(self) -> None:
        if not self.done:
            self.work.answer(Finish(self.step))
        if self.work.session.guided or self.work.evaluation.missing:
            self.page.go_on()
        else:
            self.page.show_results()

    def _note(self) -> tuple[Msg, str]:
        """What to say under the list, and its style."""
        session = self.work.session
        if lapsed_standards(session):
            en, zh = (
                "! An expired standard is a deviation, printed on the certificate.",
                "! 使用过期标准器属于偏离，将印在证书上。",
            )
            return Msg(en, zh), "warning"
        if differing := disagreements(session):
            return Msg("! {d} F2 mends it.", "! {d}可按 F2 更正。", d=differing[0].message), "warning"
        if wanted := [what for what, key in self.work.evaluation.unproven if key == "standards"]:
            if self._standards():
                return Msg("Signing needs: {w}.", "签字前还需要：{w}。", w=join(wanted, SEMICOLON)), "faint"
        elif session.standards:
            return Msg("{n} picked.", "已选用 {n} 台。", n=len(session.standards)), "faint"
        if self._standards():
            return Msg("Signing needs at least one.", "签字前至少需要选用一台。"), "faint"
        en = "The register is empty. Press N to add a standard now, or Enter to leave that until signing."
        return Msg(en, "尚未登记标准器。按 N 现在登记，或按回车留到签字前再补。"), ""

    def lines(self, width: int, height: int) -> list[Line]:
        look, session = self.shell.look, self.work.session

        def draw(standard: Standard) -> Line:
            mark = look.span("[✓] " if standard in session.standards else "[ ] ")
            return [mark, *standard_line(look, standard, session.job.date, width - 6)]

        note, style = self._note()
        notes = look.wrap(note, width, style)
        return [*self.picker.lines(look, draw, width, height - len(notes) - 1), [], *notes]
