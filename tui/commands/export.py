"""`calbench export`: the raw record, the certificate, the DCC or a workbook of one session."""

import os
from datetime import datetime
from pathlib import Path

import click

from core.base.errors import CalbenchError
from core.base.i18n import LANGS, Msg
from sessions import documents
from sessions.documents import KINDS, default_name, export
from sessions.laboratory import office
from sessions.laboratory.bench import Bench
from sessions.storage.files import load
from tui.commands.common import Call, helped, suggesting_force, with_call

_ABOUT = Msg(
    "Write a session's raw record, certificate, DCC or workbook.",
    "导出原始记录、校准证书、数字校准证书或工作簿。",
)
_KIND_HELP = Msg("The document to write.", "要导出的文档。")
_OUT_HELP = Msg(
    "The file or folder to write to; by default beside the session.", "输出文件或目录，默认与记录文件同目录。"
)
_ATTACHMENT_HELP = Msg("Attach no session file to a certificate.", "证书内不附记录文件。")
_FORCE_HELP = Msg("Replace a file of the same name.", "覆盖同名文件。")


@click.command("export", help=helped(_ABOUT))
@click.argument("file", type=click.Path(path_type=Path, readable=False))
@click.option("--as", "kind", required=True, type=click.Choice(KINDS, case_sensitive=False), help=helped(_KIND_HELP))
@click.option("-o", "--out", type=click.Path(path_type=Path, readable=False), metavar="OUT", help=helped(_OUT_HELP))
@click.option("--force", is_flag=True, help=helped(_FORCE_HELP))
@click.option("--no-attachment", is_flag=True, help=helped(_ATTACHMENT_HELP))
@with_call
def export_command(call: Call, file: Path, kind: str, out: Path | None, force: bool, no_attachment: bool) -> None:
    if out is None or os.path.isdir(out):  # noqa: PTH112 (Path.is_dir raises on a name that is too long)
        out = (out or file.parent) / default_name(load(file), kind)
    langs = LANGS if call.bilingual else (call.lang,)
    with suggesting_force():
        warnings = export(
            file, kind, langs, out, replace=force, attach=not no_attachment, now=datetime.now().astimezone()
        )
    for warning in warnings:
        call.warn(warning)
    call.echo(str(out))


def write_issued(call: Call, bench: Bench, path: Path) -> None:
    """What approval writes. A failure is only a warning."""
    langs = office.issued_languages(bench, LANGS if call.bilingual else (call.lang,))
    try:
        written, warnings = documents.issue(
            path, documents.ISSUED, langs, office.issued_folder(bench), datetime.now().astimezone()
        )
    except CalbenchError as error:
        en = "The approval stands, but its documents were not written; `calbench export` writes them. {e}"
        written, warnings = (
            [],
            [Msg(en, "批准已生效，但文件未能生成；可用 `calbench export` 生成。{e}", e=error.message)],
        )
    for warning in warnings:
        call.warn(warning)
    for document in written:
        call.echo(str(document))
