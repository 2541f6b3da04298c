"""Signing a session, revising an approved one, and voiding one that is not."""

from collections.abc import Callable
from functools import partial

from msgspec import structs

from core import review
from core.base.errors import CalbenchError
from core.base.i18n import Msg, join, say
from core.record.fields import text
from core.record.signatures import SIGNERS
from core.record.tree import field_at, get, key_name, label_at
from core.results.evaluation import VERDICTS
from core.workflow.answers import Amend, Stamp
from sessions.laboratory import office
from tui.drawing.record import key_words, verification_lines
from tui.drawing.results import listed
from tui.drawing.terms import term
from tui.pages.review.export import write_issued
from tui.pages.session.amending import amendment_form
from tui.pages.session.work import Work
from tui.parts.form import Values, asking, name_slot, reason_slot
from tui.parts.identity import IdentityForm, ask_identified
from tui.parts.page import Key
from tui.parts.reader import ReaderPage

_STATEMENTS = {
    "operator": Msg("You confirm that this record is what you measured.", "您确认本记录与实际测量一致。"),
    "checker": Msg("You confirm that you have checked the record and its results.", "您确认已核验本记录及其结果。"),
    "approver": Msg(
        "Approval gives the certificate its number and seals the session. After it, a correction needs a revision.",
        "批准后将分配证书编号并封存记录；此后如需更正，只能新建修订版。",
    ),
}


def _gaps_page(work: Work, heading: Msg, gaps: list[Msg], pick_standards: Callable[[], None]) -> ReaderPage:
    shell, kind = work.shell, type(work.session)
    empty = {key_name(path): path for path in review.fillable(work.session, work.evaluation)}

    def filled(values: Values) -> None:
        reason = say(Msg("added for signing", "签字前补录"), shell.look.lang)
        who = values.get("job.operator") or work.session.job.operator
        work.answer(*(Amend(path, values[key], reason, *form.origin(key)) for key, path in empty.items()), who=who)
        page.close()
        sign(work, pick_standards)

    slots = [
        asking(key, structs.replace(field_at(kind, path), label=label_at(kind, path))) for key, path in empty.items()
    ]
    known = {key: get(shell.bench.settings, path) for key, path in empty.items() if path[0] == "laboratory"}
    form = amendment_form(work, heading, slots, filled, always_named=False, values=known)

    def pick() -> None:
        page.close()
        pick_standards()

    keys = [Key("enter", Msg("fill these in", "补填"), lambda: shell.open(form))] if empty else []
    if review.lacks_standards(work.session, work.evaluation):
        keys.append(Key("t" if empty else "enter", Msg("pick standards", "选用标准器"), pick))
    title = Msg("Signing still needs", "签字前还需要")
    page = ReaderPage(shell, heading, lambda width: listed(shell.look, title, gaps, width), *keys)
    return page


def sign(work: Work, pick_standards: Callable[[], None]) -> None:
    """Ask for the next signature, or show what signing still needs."""
    shell, session = work.shell, work.session
    role = office.next_signer(shell.bench, session, work.evaluation) or ""
    heading = Msg("Sign as: {r}", "{r}签字", r=term(session.procedure, SIGNERS[role]))
    work.saver.wait()
    if gaps := office.gaps(shell.bench, session, work.evaluation, work.path):
        shell.open(_gaps_page(work, heading, gaps, pick_standards))
        return

    staff = work.roster()
    staff.check_trusted()

    def signed(values: Values, stamp: Stamp) -> None:
        work.replace(office.sign(shell.bench, work.session, stamp, values.get("title") or ""))
        if following := review.next_signer(work.session, work.evaluation):
            shell.tell(Msg("Signed. Next to sign: {r}.", "已签字。下一位：{r}。", r=SIGNERS[following]))
        else:
            shell.tell(
                Msg(
                    "Approved and sealed. The record and the certificate are being written.",
                    "已批准并封存。正在生成原始记录和证书。",
                )
            )
            work.when_saved(lambda: write_issued(work))

    name = session.job.operator if role == "operator" else ""
    slots = [name_slot(name)]
    if role == "approver" and not staff.in_use:
        slots.append(asking("title", text("Position", "职务")))
    evaluation = work.evaluation
    en, zh = "Verdict: {v}. Deviations: {d}. {s}", "结论：{v}。偏离：{d} 项。{s}"
    summary = Msg(en, zh, v=VERDICTS[evaluation.verdict], d=len(evaluation.deviations), s=_STATEMENTS[role])
    intro = join((office.distrust(shell.bench, session) or "", summary), "\n")
    ask_identified(shell, heading, slots, signed, intro, name)


def verify(work: Work) -> None:
    """Show what verification finds, against the staff list too, with the keys' fingerprints."""
    shell = work.shell
    found = office.verify(shell.bench, work.session)
    found = structs.replace(found, notes=[*key_words(work.session), *found.notes])
    if found.faults or found.notes:
        lines = partial(verification_lines, shell.look, found)
        shell.open(ReaderPage(shell, Msg("Verification", "验证"), lines))
    else:
        shell.tell(
            Msg("The seal is whole, and the results compute as certified.", "封存完好，重算结果与签发结果一致。")
        )


def revise(work: Work, leave: Callable[[], None]) -> None:
    """Ask for a reason and a name, then `leave` the approved session for its revision."""
    shell = work.shell
    if work.saver.store.refusal:
        raise CalbenchError(work.saver.store.refusal.cause)

    def revised(values: Values, stamp: Stamp) -> None:
        opened = office.revise(shell.bench, work.session, work.path, stamp, values["reason"])
        leave()
        shell.go.held_session(*opened)
        shell.tell(
            Msg("This is the revision. Press M to mend it; then sign it again.", "这是修订版。按 M 更正后，重新签字。")
        )

    intro = Msg(
        "The approved file stays as it is. A new one, which names it, is opened for the correction.",
        "已批准的文件保持不变；将新建一份注明替代关系的文件用于更正。",
    )
    ask_identified(shell, Msg("Revise", "修订"), [reason_slot()], revised, intro)


def void(work: Work) -> None:
    """Ask for a reason and a name, then close the job or withdraw the revision."""
    shell = work.shell

    def voided(values: Values, stamp: Stamp) -> None:
        work.replace(review.void(work.session, stamp, values["reason"]))
        work.when_saved(lambda: office.release_revision(shell.bench, work.session))
        shell.tell(Msg("It is void. It stays in the archive.", "已作废。记录仍保留在档案中。"))

    if work.session.revision:
        heading = Msg("Withdraw the revision", "撤回修订")
        intro = Msg(
            "The approved certificate stands, and can be revised again. This file stays on record as void.",
            "原证书继续有效，并可再次修订。本文件作为作废记录保留。",
        )
    else:
        heading = Msg("Void the job", "作废任务")
        intro = Msg(
            "The job gets no certificate, and cannot be reopened. Its readings stay on record.",
            "本任务将不出具证书，且不能恢复。已有读数仍保留在记录中。",
        )
    shell.open(IdentityForm(shell, heading, [reason_slot()], voided, intro, "", staff=work.roster()))
