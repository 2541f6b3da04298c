"""`calbench export`: the raw record, the certificate, the DCC or a workbook of one session."""

import os
from datetime import datetime
from pathlib import Path

import click

from core.base.errors import CalbenchError
from core.base.i18n import LANGS, SEMICOLON, Msg, join
from core.record.session import Session
from sessions import documents
from sessions.documents import KINDS, Issuer, default_name, export
from sessions.laboratory import office
from sessions.laboratory.bench import Bench
from sessions.storage.files import load
from tui.commands.common import Call, force_option, helped, suggesting_force, with_call

_ABOUT = Msg(
    "Write a session's raw record, certificate, DCC or workbook.",
    "导出原始记录、校准证书、数字校准证书或工作簿。",
)
_KIND_HELP = Msg("The document to write.", "要导出的文档。")
_OUT_HELP = Msg(
    "The file or folder to write to; by default beside the session.", "输出文件或目录，默认与记录文件同目录。"
)
_ATTACHMENT_HELP = Msg("Attach no session file to a certificate.", "证书内不附记录文件。")
_UNSIGNED_HELP = Msg("Leave the laboratory's digital signature off a certificate.", "证书不加实验室的数字签名。")
_SIGNING_UNKNOWN = Msg(
    "the settings say whether to sign it, and cannot be read (--unsigned does without them)",
    "无法读取设置，不能确定是否签名（可用 --unsigned 不签名导出）",
)


@click.command("export", help=helped(_ABOUT))
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--as", "kind", required=True, type=click.Choice(KINDS, case_sensitive=False), help=helped(_KIND_HELP))
@click.option("-o", "--out", type=click.Path(path_type=Path, readable=False), metavar="OUT", help=helped(_OUT_HELP))
@force_option
@click.option("--no-attachment", is_flag=True, help=helped(_ATTACHMENT_HELP))
@click.option("--unsigned", is_flag=True, help=helped(_UNSIGNED_HELP))
@with_call
def export_command(
    call: Call, file: Path, kind: str, out: Path | None, force: bool, no_attachment: bool, unsigned: bool
) -> None:
    if out is None or os.path.isdir(out):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        out = (out or file.parent) / default_name(load(file), kind)
    langs = LANGS if call.bilingual else (call.lang,)
    issuer = _issuer(call, load(file), unsigned=unsigned) if kind == "certificate" else Issuer()
    with suggesting_force():
        warnings = export(
            file,
            kind,
            langs,
            out,
            replace=force,
            attach=not no_attachment,
            now=datetime.now().astimezone(),
            issuer=issuer,
        )
    for warning in warnings:
        call.warn(warning)
    call.echo(str(out))


def _issuer(call: Call, session: Session, *, unsigned: bool) -> Issuer:
    """Unreadable settings stop only a certificate that they might have had signed."""
    to_sign = session.certified and not unsigned
    try:
        bench = call.bench()
    except CalbenchError as error:
        if to_sign:
            raise error.within(_SIGNING_UNKNOWN) from None
        return Issuer(call.folder)
    if to_sign and bench.link.away and not bench.link.shared:
        raise bench.link.away.within(_SIGNING_UNKNOWN)
    return Issuer(bench.home, bench.settings.pdf_signing if to_sign else None)


def write_issued(call: Call, bench: Bench, path: Path) -> None:
    """What approval writes. A failure is only a warning."""
    langs = office.issued_languages(bench, LANGS if call.bilingual else (call.lang,))
    folder, issuer = office.issued_folder(bench), Issuer(bench.home, bench.settings.pdf_signing)
    now = datetime.now().astimezone()
    written, warnings, failures = documents.issue_all([path], documents.ISSUED, langs, folder, now, issuer)
    if failures:
        en = "The approval stands, but its documents were not written in full; `calbench export` writes them. {e}"
        zh = "批准已生效，但有文件未能生成；可用 `calbench export` 生成。{e}"
        warnings.append(Msg(en, zh, e=join(failures, SEMICOLON)))
    for warning in warnings:
        call.warn(warning)
    for document in written:
        call.echo(str(document))
