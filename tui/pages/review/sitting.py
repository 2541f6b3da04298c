"""Signing several records at once: each one's verdict and deviations, one identification, then what came of each."""

from functools import cache

from core.base.errors import CalbenchError
from core.base.i18n import COLON, Msg, Words, join
from core.record.fields import text
from core.record.signatures import SIGNERS
from core.review.returning import in_words
from core.workflow.answers import Stamp
from sessions.archive.summary import Summary
from sessions.laboratory.reviewing import Shown, sign_as_shown
from tui.drawing import results
from tui.drawing.look import Line, Look
from tui.pages.review.export import write_issued_files
from tui.pages.review.signing import _STATEMENTS
from tui.parts.form import Values, asking
from tui.parts.identity import ask_identified
from tui.parts.page import NEXT, Key, Page
from tui.parts.picker import Scroller
from tui.parts.reader import ReaderPage
from tui.shell import Shell

_NOT_SIGNED = Msg("Not signed", "未签字")


def _name(entry: Summary) -> str:
    return entry.certificate_no if entry.replaces else entry.record_no or entry.name


def _refusal(entry: Summary, error: CalbenchError) -> Msg:
    places = (place for place in error.place if isinstance(place, Msg))  # the path would crowd out the cause
    return join((_name(entry), *places, error.cause), COLON)


def _record_lines(look: Look, entry: Summary, shown: Shown, width: int) -> list[Line]:
    session, role = shown.session, Msg("sign as: {r}", "{r}签字", r=SIGNERS[shown.role])
    heading = join((_name(entry), session.instrument.serial, session.job.customer), " · ")
    signed = join((signature.name for signature in session.signatures), ", ")
    notes: list[Words] = [in_words(returned) for returned in session.sent_back]
    if signed and shown.role != "operator":
        notes.insert(0, Msg("Signed by {n}", "已签字：{n}", n=signed))
    return [
        look.spread(heading, role, width, "title", "key"),
        *(line for note in notes for line in look.wrap(note, width, "faint")),
        *results.summary(look, session, shown.evaluation, width),
    ]


class SittingPage(Page):
    help = Msg(
        "Enter turns the page, and asks who you are once the last is in sight. A record that is refused, or that has "
        "changed since it was shown here, is left unsigned; the others are signed.",
        "按回车翻页，看完最后一页后确认身份。被拒绝或显示后有改动的记录不会签字，其余照常签字。",
    )

    def __init__(self, shell: Shell, entries: list[Summary], name: str) -> None:
        super().__init__(shell)
        self._signer = name
        self._shown: list[tuple[Summary, Shown]] = []
        self._refusals: list[Msg] = []
        for done, entry in enumerate(entries):
            shell.turns.report(done, len(entries))
            try:
                self._shown.append((entry, Shown.of(shell.bench, shell.bench.archive.folder / entry.name, name)))
            except CalbenchError as error:
                self._refusals.append(_refusal(entry, error))
        self._scroller = Scroller()
        self._lines = cache(self._all_lines)
        self._next_top: int | None = 0  # the first line not yet in sight; None once the last has been

    def title(self) -> Words:
        return Msg("Records to sign: {n}", "待签字记录：{n} 份", n=len(self._shown))

    def keys(self) -> list[Key]:
        go_on = [Key("enter", NEXT, self._go_on)] if self._shown else []
        return [*go_on, *self._scroller.keys(), *super().keys()]

    def _go_on(self) -> None:
        if self._next_top is None:
            self._identify()
        else:
            self._scroller.top = self._next_top

    def _all_lines(self, width: int) -> list[Line]:
        left_out = results.listed(self.look, Msg("Left out", "不在此次签字之列"), self._refusals, width, "bad")
        lines = [[], *left_out, *(line for pair in self._shown for line in _record_lines(self.look, *pair, width))]
        end = Msg("That is all. Press Enter to sign.", "以上为全部内容。按回车签字。")
        return [*lines, *self.look.wrap(end, width, "strong")] if self._shown else lines

    def prepare(self, width: int) -> None:
        self._lines(width)

    def body(self, width: int, height: int) -> list[Line]:
        lines = self._lines(width)
        in_sight = self._scroller.lines(self.look, lines, height)
        end = self._scroller.top + height
        if self._next_top is not None:
            self._next_top = None if end >= len(lines) else max(end - 1, self._scroller.top + 1)
        return in_sight

    def _identify(self) -> None:
        roles = [role for role in SIGNERS if any(shown.role == role for _, shown in self._shown)]
        untitled = "approver" in roles and not self.shell.bench.settings.staff  # the staff list gives the position
        slots = [asking("title", text("Position", "职务"))] if untitled else []
        intro = join((_STATEMENTS[role] for role in roles), "\n")
        ask_identified(self.shell, self.title(), slots, self._sign, intro, self._signer)

    def _sign(self, values: Values, stamp: Stamp) -> None:
        shell = self.shell
        shell.indexer.stop()  # signing scans the archive itself
        done, refused, approved = [], [], []
        for entry, shown in self._shown:
            try:
                signed = sign_as_shown(shell.bench, shown, stamp, values.get("title") or "")
            except CalbenchError as error:
                refused.append(_refusal(entry, error))
                continue
            outcome = Msg("signed as {r}", "已以{r}身份签字", r=SIGNERS[shown.role])
            if signed.certified:
                approved.append(shown.path)
                outcome = Msg("approved as certificate {n}", "已批准，证书编号 {n}", n=signed.job.certificate_no)
            done.append(join((_name(entry), outcome), COLON))
        write_issued_files(shell, approved)
        self._show_outcome(done, [*refused, *self._refusals])

    def _show_outcome(self, done: list[Msg], refused: list[Msg]) -> None:
        def lines(width: int) -> list[Line]:
            failed = results.listed(self.look, _NOT_SIGNED, refused, width, "bad")
            return [*failed, *results.listed(self.look, Msg("Signed", "已签字"), done, width, "good")]

        heading = Msg("Signed: {a} of {b}", "已签字 {a} 份，共 {b} 份", a=len(done), b=len(done) + len(refused))
        page: ReaderPage = ReaderPage(
            self.shell, heading, lines, Key("enter", Msg("done", "完成"), lambda: page.close())
        )
        self.shell.open(page)
        self.close()
