"""The panel for picking standards from the register."""

import contextlib
from collections.abc import Sequence

from core.base.errors import CalbenchError
from core.base.i18n import SEMICOLON, Msg, join
from core.record import standards
from core.record.standards import Standard
from core.results.conditions import lapsed_standards
from core.workflow.answers import Finish, Pick
from core.workflow.register import disagreements, failed_checks
from core.workflow.steps import Standards
from sessions.laboratory import upkeep
from tui.drawing.look import Line
from tui.pages.laboratory.register import standard_line
from tui.pages.laboratory.standards.forms import new_standard
from tui.parts.page import NEXT, Key
from tui.parts.picker import Picker
from tui.run.panels.panel import Host, Panel


class StandardsPanel(Panel[Standards]):
    def __init__(self, page: Host, step: Standards) -> None:
        super().__init__(page, step)
        self.picker = Picker(self._standards)
        self.shell.bench.read_shared()  # another bench may have entered a certificate, or a failed check

    def _register(self) -> Sequence[Standard]:
        return self.page.demo.standards if self.page.demo else self.shell.bench.settings.standards

    def _standards(self) -> list[Standard]:
        return list(dict.fromkeys((*self._register(), *self.work.session.standards)))

    def _earlier_copies(self, standard: Standard) -> list[Standard]:
        """What the session holds of a standard that it has not picked as the register has it now."""
        picked, register = self.work.session.standards, self._register()
        if standard in picked:
            return []
        return [copy for copy in picked if copy.identity == standard.identity and copy not in register]

    def keys(self) -> list[Key]:
        new = Key("n", Msg("register a new one", "登记新标准器"), self._register_new)
        listed = [
            Key("space", Msg("pick", "选用"), self.picker.act(lambda listed: self._toggle(self._fresh(listed)))),
            *self.picker.keys()[:2],
        ]
        return [
            *(listed if self._standards() else []),
            Key("enter", NEXT, self._finish),
            *([] if self.done else [Key("pagedown", "", self._finish)]),
            *([] if self.page.demo else [new]),
        ]

    def _register_new(self) -> None:
        """The form starts from the use that signing still asks for."""
        asked = [what for what, _ in self.work.evaluation.unproven]
        new_standard(
            self.shell, self._toggle, next((use for use in standards.USES if standards.wanted(use) in asked), "")
        )

    def _fresh(self, listed: Standard) -> Standard:
        """The entry as it is now: the list may have been on screen for hours."""
        if self.page.demo or listed in self.work.session.standards:
            return listed
        self.shell.bench.read_shared()
        with contextlib.suppress(CalbenchError):  # it was removed meanwhile, and the operator has it in hand
            return upkeep.current(self.shell.bench.settings, listed)
        return listed

    def _toggle(self, standard: Standard) -> None:
        """A mended entry takes its copy's place. A new certificate goes beside the old one."""
        stale = [copy for copy in self._earlier_copies(standard) if not standard.renews(copy)]
        self.work.answer(Pick(standard))
        for copy in stale:
            self.work.answer(Pick(copy))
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
        for standard in self._register():
            if copies := self._earlier_copies(standard):
                if all(standard.renews(copy) for copy in copies):
                    en = "! {s} has a new certificate. Pick it too if you measure on; the old one stays."
                    return Msg(en, "! {s} 已有新证书。如继续测量请一并选用，原证书保留。", s=standard.title), "warning"
                en = "! The register's entry for {s} has changed. Pick it to replace this session's copy."
                return Msg(en, "! 台账中 {s} 的内容已改动。选用它即可替换本记录中的副本。", s=standard.title), "warning"
        if failed := failed_checks(session):
            en, zh = "! {d} That is a deviation, printed on the certificate.", "! {d}这属于偏离，将印在证书上。"
            return Msg(en, zh, d=failed[0]), "warning"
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
        look, session, listed = self.shell.look, self.work.session, self._standards()

        def draw(standard: Standard) -> Line:
            mark = look.span("[✓] " if standard in session.standards else "[ ] ")
            twice = sum(other.identity == standard.identity for other in listed) > 1
            copy = "" if standard in self._register() else Msg("(as picked)", "（选用时）")
            detail = join((standard.certificate, copy), " ") if twice else ""
            return [mark, *standard_line(look, standard, session.job.date, width - 6, detail)]

        note, style = self._note()
        notes = look.wrap(note, width, style)
        return [*self.picker.lines(look, draw, width, height - len(notes) - 1), [], *notes]
