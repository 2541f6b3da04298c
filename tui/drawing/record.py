"""The parts of a session that are no result: its heading, signatures and log."""

from pathlib import Path

from core import review
from core.base.i18n import Msg, Words, join
from core.engine import designation
from core.record.keys import fingerprint
from core.record.session import Session, Voided
from core.record.signatures import SIGNERS, Signature
from core.record.sources import SOURCES
from core.record.tree import field_at, leaves
from core.results.evaluation import Evaluation
from core.workflow.account import LogReader
from core.workflow.captures import device_of, device_words
from core.workflow.steps import Plan
from tui.drawing.look import Line, Look
from tui.drawing.results import listed
from tui.drawing.tables import grid
from tui.drawing.terms import term

_NO_LOG = Msg("This file has no log: it was not made in calbench.", "该文件不是在 calbench 中建立的，没有日志。")


def heading_lines(look: Look, session: Session, path: Path, width: int) -> list[Line]:
    """The job, instrument, laboratory and environment, then the standards used."""
    rows: list[tuple[Words, Words]] = [
        (Msg("File", "文件"), str(path)),
        (Msg("Specification", "校准依据"), designation(session)),
    ]
    for name in ("job", "instrument", "laboratory", "environment"):
        for place, value in leaves(getattr(session, name), (name,)):
            field = field_at(type(session), place)
            if field.kind != "verbatim" and not isinstance(place[-1], int):  # the marks' digests and scope
                rows.append((term(session.procedure, field.label), join((field.show(value), field.unit), " ")))
    standards = [
        join((s.name, s.number, s.accuracy, s.certificate, str(s.valid_until or "")), " · ") for s in session.standards
    ]
    title = [look.span(Msg("Job", "任务"), "title")]
    return [title, *grid(look, rows, width), [], *listed(look, Msg("Standards", "标准器"), standards, width)]


def verification_lines(look: Look, found: review.Verification, width: int) -> list[Line]:
    """What `verify` found, in full."""
    whole = (
        [] if found.faults else look.wrap(Msg("The seal and the signatures hold.", "封存和签字均完好。"), width, "good")
    )
    failed = listed(look, Msg("Verification failed", "验证未通过"), found.faults, width, "bad")
    return [*whole, *failed, [], *listed(look, Msg("Notes", "提示"), found.notes, width)]


def key_words(session: Session) -> list[Msg]:
    """The fingerprints of each digital signature's key, and of the key that attests it."""
    en, zh = "{r} {n}: key {k}, attested by {m}", "{r} {n}：密钥 {k}，证明密钥 {m}"
    digital = (signature for signature in session.signatures if signature.is_digital)
    return [
        Msg(en, zh, r=SIGNERS[s.role], n=s.name, k=fingerprint(s.key), m=fingerprint(s.attested_by)) for s in digital
    ]


def _signed(signature: Signature) -> Msg:
    key = Msg("key {k}", "密钥 {k}", k=fingerprint(signature.key)) if signature.key else ""
    return join((SIGNERS[signature.role], signature.name, f"{signature.at:%Y-%m-%d %H:%M}", key), "  ")


def void_words(void: Voided) -> Msg:
    return Msg("Voided by {n} on {d}: {r}", "{n} 于 {d} 作废：{r}", n=void.by, d=void.at.date(), r=void.reason)


def signature_lines(
    look: Look, session: Session, evaluation: Evaluation, width: int, distrust: Msg | None = None
) -> list[Line]:
    """Who signed and what was issued, below any fault. `distrust` is the staff list's, of an open session."""
    texts: list[Words] = [_signed(signature) for signature in session.signatures]
    if session.revision:
        texts.append(
            Msg(
                "Replaces certificate {c}: {r}",
                "替代证书 {c}：{r}",
                c=session.revision.replaces,
                r=session.revision.reason,
            )
        )
    faults: list[Words] = []
    if session.certified:
        texts += [
            Msg("Certificate {n}", "证书编号 {n}", n=session.job.certificate_no),
            f"SHA-256 {session.certified.sha256}",
        ]
        faults += review.faults(session)
    elif lapsed := review.lapse(session, evaluation) or distrust:
        faults.append(lapsed)
    if session.void:
        texts.append(void_words(session.void))
    return [
        *listed(look, Msg("Verification failed", "验证未通过"), faults, width, "bad"),
        *listed(look, Msg("Sign-off", "签字"), texts, width),
    ]


def log_lines(look: Look, session: Session, plan: Plan, width: int) -> list[Line]:
    """Newest first."""
    reader = LogReader(session, plan.steps)
    lines: list[Line] = []
    for entry in reversed(session.log):
        subject, change, device = reader.subject(entry), join(reader.values(entry), " → "), device_of(entry)
        origin = join((SOURCES.get(entry.source, ""), device_words(device) if device else "", entry.raw), ", ")
        bracketed = origin and join(("(", origin, ")"), "")
        words = join((entry.who, reader.action(entry), subject, change, bracketed, entry.reason), " ")
        style = "warning" if entry.old or entry.reason else ""
        lines += look.wrap(words, width, style, f"{entry.at:%m-%d %H:%M:%S} ")
    return lines or look.wrap(_NO_LOG, width)
