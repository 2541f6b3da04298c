"""`calbench sign`, `void` and `verify`."""

import json
from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import click

from core import engine, review
from core.base.errors import CalbenchError
from core.base.i18n import LANGS, SEMICOLON, Lang, Msg, join, say
from core.record.session import SIGNERS, Session
from core.results.evaluation import VERDICTS
from core.workflow.answers import Stamp
from sessions import documents
from sessions.laboratory.bench import Bench
from sessions.storage.files import load
from sessions.storage.store import Store
from tui.commands.common import UNUSABLE, Call, helped, json_option, with_call, worst_code

_FILE = click.Path(path_type=Path, readable=False)
_files = click.argument("files", nargs=-1, required=True, type=_FILE)
_by = click.option("--by", "name", required=True, metavar="NAME", help=helped(Msg("Your name.", "您的姓名。")))
_VERIFY_CODES = Msg(
    "Exit: 0 intact, also under an older edition; 1 changed; 2 unusable; 3 not approved.",
    "退出码：0 完好（含按旧版次签发），1 已改动，2 无法使用，3 尚未批准。",
)


def _each(call: Call, files: tuple[Path, ...], handle: Callable[[Path], int]) -> int:
    """One file's error does not stop the others."""
    codes = []
    for path in files:
        try:
            codes.append(handle(path))
        except CalbenchError as error:
            call.complain(error if str(path) in error.place else error.within(str(path)))
            codes.append(UNUSABLE)
    return worst_code(codes)


def _stamp(name: str) -> Stamp:
    return Stamp(datetime.now().astimezone(), name)


@click.command(
    help=helped(
        Msg("Give the next signature: operator, checker, then approver.", "依次以校准员、核验员、批准人的身份签字。")
    )
)
@_files
@_by
@click.option("--title", default="", metavar="T", help=helped(Msg("Your position.", "您的职务。")))
@with_call
def sign(call: Call, files: tuple[Path, ...], name: str, title: str) -> int:
    bench = call.bench()
    return _each(call, files, lambda path: _sign(call, bench, path, name, title))


def _sign(call: Call, bench: Bench, path: Path, name: str, title: str) -> int:
    store, session = Store.open(path)
    with store:
        if store.refusal:
            raise store.refusal
        review.check_signer(session, name)
        evaluation = engine.evaluate(session)
        if gaps := bench.gaps(session, evaluation, path):
            raise CalbenchError(join(gaps, SEMICOLON), Msg("cannot sign yet", "尚不能签字"))
        signed = bench.sign(session, _stamp(name), title)
        store.save(signed)
    en, zh = "{f}: signed as {r}. Verdict: {v}. Deviations: {d}.", "{f}：已以{r}身份签字。结论：{v}。偏离：{d} 项。"
    role = SIGNERS[signed.signatures[-1].role]
    call.echo(Msg(en, zh, f=path, r=role, v=VERDICTS[evaluation.verdict], d=len(evaluation.deviations)))
    if signed.certified:
        call.echo(
            Msg("Approved and sealed as certificate {n}.", "已批准并封存，证书编号 {n}。", n=signed.job.certificate_no)
        )
        _write_issued(call, bench, path)
    return 0


def _write_issued(call: Call, bench: Bench, path: Path) -> None:
    langs = bench.issued_languages(LANGS if call.bilingual else (call.lang,))
    try:
        written, warnings = documents.issue(
            path, documents.ISSUED, langs, bench.issued_folder(), datetime.now().astimezone()
        )
    except CalbenchError as error:
        en = "The approval stands, but its documents were not written; `calbench export` writes them. {e}"
        written, warnings = (
            [],
            [Msg(en, "批准已生效，但文件未能生成；可用 `calbench export` 生成。{e}", e=error.message)],
        )
    for warning in warnings:
        call.echo(Msg("calbench: warning: {w}", "calbench: 警告：{w}", w=warning), err=True)
    for document in written:
        call.echo(str(document))


@click.command(
    help=helped(
        Msg(
            "Close a job that will get no certificate, or withdraw a revision.",
            "作废不再出具证书的任务，或撤回修订版。",
        )
    )
)
@click.argument("file", type=_FILE)
@_by
@click.option("--reason", required=True, metavar="TEXT", help=helped(Msg("Why.", "原因。")))
@with_call
def void(call: Call, file: Path, name: str, reason: str) -> int:
    def close(path: Path) -> int:
        store, session = Store.open(path)
        with store:
            voided = review.void(session, _stamp(name), reason)
            store.save(voided)
        call.bench().release_revision(voided)
        call.echo(Msg("{f}: void. It stays on record.", "{f}：已作废，记录仍保留。", f=path))
        return 0

    return _each(call, (file,), close)


def _verification_data(session: Session, found: review.Verification, lang: Lang) -> dict[str, Any]:
    signatures = [
        {"role": s.role, "name": s.name, "title": s.title or None, "at": s.at.isoformat(), "valid": holds}
        for s, holds in zip(session.signatures, found.signatures, strict=True)
    ]
    differences = [
        {"key": d.key, "name": say(d.name, lang), "issued": say(d.issued, lang), "current": say(d.current, lang)}
        for d in found.differences
    ]
    return {
        "seal": found.seal,
        "sha256": session.certified.sha256 if session.certified else None,
        "signatures": signatures,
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
    def check(path: Path) -> int:
        session = load(path)
        found = review.verify(session)
        if as_json:
            data = {"file": str(path), **_verification_data(session, found, call.lang)}
            click.echo(json.dumps(data, ensure_ascii=False))
        else:
            for finding in (*(found.faults or [_intact(session, found)]), *found.notes):
                call.echo(join((str(path), finding), ": "))
        if not session.certified:
            return 3
        return 1 if found.faults else 0

    return _each(call, files, check)


def _intact(session: Session, found: review.Verification) -> Msg:
    assert session.certified
    if found.notes:
        return Msg("intact. SHA-256 {d}", "完好。SHA-256 {d}", d=session.certified.sha256)
    en, zh = "intact, and it computes as certified. SHA-256 {d}", "完好，重算结果与签发结果一致。SHA-256 {d}"
    return Msg(en, zh, d=session.certified.sha256)
