"""`calbench sign`, `void` and `verify`."""

import json
from pathlib import Path
from typing import Any

import click

from core import engine, review
from core.base.errors import CalbenchError
from core.base.i18n import SEMICOLON, Lang, Msg, join, say
from core.record.keys import fingerprint
from core.record.session import Session
from core.record.signatures import SIGNERS, Signature
from core.results.evaluation import VERDICTS
from core.workflow.answers import Stamp
from sessions.laboratory import office
from sessions.laboratory.bench import Bench
from sessions.laboratory.personnel import vouching
from sessions.laboratory.personnel.roster import Roster, roster, roster_at_hand
from sessions.storage.files import load
from sessions.storage.store import Store
from tui.commands.common import Call, each_file, helped, json_option, with_call
from tui.commands.export import write_issued
from tui.commands.identity import by_option, identity, typed_stamp
from tui.drawing.record import key_words

_FILE = click.Path(path_type=Path, readable=False)
_files = click.argument("files", nargs=-1, required=True, type=_FILE)
_VERIFY_CODES = Msg(
    "Exit: 0 intact, also under an older edition; 1 changed; 2 unusable; 3 not approved.",
    "退出码：0 完好（含按旧版次签发），1 已改动，2 无法使用，3 尚未批准。",
)


@click.command(
    help=helped(
        Msg("Give the next signature: operator, checker, then approver.", "依次以校准员、核验员、批准人的身份签字。")
    )
)
@_files
@by_option
@click.option(
    "--title",
    default="",
    metavar="T",
    help=helped(Msg("Your position, unless the staff list gives it.", "您的职务（人员名单中已有的以名单为准）。")),
)
@with_call
def sign(call: Call, files: tuple[Path, ...], name: str, title: str) -> int:
    bench = call.bench()
    roster(bench.link).check_trusted()
    stamp = identity(call, bench, name)
    return each_file(call, files, lambda path: _sign(call, bench, path, stamp, title))


def _sign(call: Call, bench: Bench, path: Path, stamp: Stamp, title: str) -> int:
    store, session = Store.open(path)
    with store:
        if store.refusal:
            raise store.refusal
        review.check_signer(session, stamp.who, office.distrust(bench, session))
        evaluation = engine.evaluate(session)
        if gaps := office.gaps(bench, session, evaluation, path):
            raise CalbenchError(join(gaps, SEMICOLON), Msg("cannot sign yet", "尚不能签字"))
        signed = office.sign(bench, session, stamp, title)
        office.save_signed(bench, store, session, signed)
    en, zh = "{f}: signed as {r}. Verdict: {v}. Deviations: {d}.", "{f}：已以{r}身份签字。结论：{v}。偏离：{d} 项。"
    role = SIGNERS[signed.signatures[-1].role]
    call.echo(Msg(en, zh, f=path, r=role, v=VERDICTS[evaluation.verdict], d=len(evaluation.deviations)))
    if signed.certified:
        call.echo(
            Msg("Approved and sealed as certificate {n}.", "已批准并封存，证书编号 {n}。", n=signed.job.certificate_no)
        )
        write_issued(call, bench, path)
    return 0


@click.command(
    help=helped(
        Msg(
            "Close a job that will get no certificate, or withdraw a revision.",
            "作废不再出具证书的任务，或撤回修订版。",
        )
    )
)
@click.argument("file", type=_FILE)
@by_option
@click.option("--reason", required=True, metavar="TEXT", help=helped(Msg("Why.", "原因。")))
@with_call
def void(call: Call, file: Path, name: str, reason: str) -> int:
    bench = call.bench()

    def close(path: Path) -> int:
        store, session = Store.open(path)
        with store:
            engine.check_open(session)
            stamp = typed_stamp(name) if session.is_practice else identity(call, bench, name)
            voided = review.void(session, stamp, reason)
            store.save(voided)
        office.release_revision(bench, voided)
        call.echo(Msg("{f}: void. It stays on record.", "{f}：已作废，记录仍保留。", f=path))
        return 0

    return each_file(call, (file,), close)


def _signature_data(signature: Signature, holds: bool, staff: Roster) -> dict[str, Any]:
    pinned = None
    if staff.staff and signature.is_digital:
        pinned = signature.attested_by == staff.staff.manager.key
    return {
        "role": signature.role,
        "name": signature.name,
        "title": signature.title or None,
        "at": signature.at.isoformat(),
        "valid": holds,
        "key": fingerprint(signature.key) if signature.key else None,
        "attested_by": fingerprint(signature.attested_by) if signature.attested_by else None,
        "pinned": pinned,
    }


def _verification_data(session: Session, found: review.Verification, staff: Roster, lang: Lang) -> dict[str, Any]:
    signatures = [
        _signature_data(s, holds, staff) for s, holds in zip(session.signatures, found.signatures, strict=True)
    ]
    differences = [
        {"key": d.key, "name": say(d.name, lang), "issued": say(d.issued, lang), "current": say(d.current, lang)}
        for d in found.differences
    ]
    return {
        "seal": found.seal,
        "sha256": session.certified.sha256 if session.certified else None,
        "signatures": signatures,
        "pinned_key": fingerprint(staff.staff.manager.key) if staff.staff else None,
        "edition": found.edition,
        "current_edition": found.current_edition,
        "differences": differences,
        "customers_copy": session.is_copy,
        "faults": [say(fault, lang) for fault in found.faults],
        "notes": [say(note, lang) for note in found.notes],
    }


@click.command(
    help=helped(
        Msg("Check the seal, signatures and results of approved files.", "验证已批准文件的封存摘要、签字和签发结果。")
    ),
    epilog=helped(_VERIFY_CODES),
)
@_files
@json_option
@with_call
def verify(call: Call, files: tuple[Path, ...], as_json: bool) -> int:
    staff = roster_at_hand(call.folder)

    def check(path: Path) -> int:
        session = load(path)
        found = vouching.verify(staff, session)
        if as_json:
            data = {"file": str(path), **_verification_data(session, found, staff, call.lang)}
            click.echo(json.dumps(data, ensure_ascii=False))
        else:
            for finding in (*(found.faults or [_intact(session, found)]), *key_words(session), *found.notes):
                call.echo(join((str(path), finding), ": "))
        if not session.certified:
            return 3
        return 1 if found.faults else 0

    return each_file(call, files, check)


def _intact(session: Session, found: review.Verification) -> Msg:
    assert session.certified
    if found.notes:
        return Msg("intact. SHA-256 {d}", "完好。SHA-256 {d}", d=session.certified.sha256)
    en, zh = "intact, and it computes as certified. SHA-256 {d}", "完好，重算结果与签发结果一致。SHA-256 {d}"
    return Msg(en, zh, d=session.certified.sha256)
