"""Exporting a document, and writing those that approval issues."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from core.base.i18n import LANGS, Msg, Words, join
from core.record.fields import choice, flag, text
from sessions import documents
from sessions.laboratory import office
from sessions.storage.disk import make_folder
from sessions.storage.folders import typed_path
from tui.pages.session.work import Work
from tui.parts.form import FormPage, Values, asking
from tui.shell import Shell

_LANGUAGES: dict[str, Words] = {
    "zh": Msg("Chinese", "中文"),
    "en": Msg("English", "英文"),
    "both": Msg("both", "中英双语"),
}


def _issuer(shell: Shell) -> documents.Issuer:
    shell.bench.read_shared()  # another bench may have set up signing meanwhile
    return documents.Issuer(shell.bench.home, shell.bench.settings.pdf_signing)


def _tell_written(shell: Shell, outcome: tuple[list[Path], list[Msg]]) -> None:
    paths, warnings = outcome
    names = join((str(paths[0]), *(path.name for path in paths[1:])))
    shell.tell(join((Msg("Written: {p}", "已导出：{p}", p=names), *warnings), "  "), "warning" if warnings else "good")


def write_issued(work: Work, kinds: Sequence[str] = documents.ISSUED) -> None:
    """Write an approved session's record and certificate into the folder of issued documents, in the background."""
    shell, bench = work.shell, work.shell.bench
    issuer, langs = _issuer(shell), office.issued_languages(bench, (shell.look.lang,))
    shell.in_background(
        Msg("Writing the record and the certificate…", "正在生成原始记录和证书…"),
        partial(
            documents.issue, work.path, kinds, langs, office.issued_folder(bench), shell.clock.wall(), issuer=issuer
        ),
        partial(_tell_written, shell),
        Msg(
            "The approval stands, but not all its documents were written. W tries again.",
            "批准已生效，但有文件未能生成。按 W 重试。",
        ),
    )


def write_issued_files(shell: Shell, paths: Sequence[Path]) -> None:
    """The same for several approved sessions, which are already saved, in one background job."""
    if not paths:
        return
    issuer = _issuer(shell)
    langs, folder = office.issued_languages(shell.bench, (shell.look.lang,)), office.issued_folder(shell.bench)

    def tell(outcome: tuple[list[Path], list[Msg], list[Msg]]) -> None:
        written, warnings, failures = outcome
        if failures:
            en = "The approvals stand, but not every document was written. Open the record and press W."
            shell.tell(join((Msg(en, "批准已生效，但部分文件未能生成。请打开该记录后按 W。"), *failures), "  "), "bad")
        else:
            done = Msg("Written: {n} documents in {f}", "已导出 {n} 份文件至 {f}", n=len(written), f=folder)
            shell.tell(join((done, *warnings), "  "), "warning" if warnings else "good")

    shell.in_background(
        Msg("Writing the records and the certificates…", "正在生成原始记录和证书…"),
        partial(documents.issue_all, list(paths), documents.ISSUED, langs, folder, shell.clock.wall(), issuer),
        tell,
    )


def export_form(work: Work) -> FormPage:
    """Asks which document to write, and where."""
    shell, issuer = work.shell, _issuer(work.shell)

    def export(values: Values) -> None:
        folder, attach = typed_path(values["folder"]), values.get("attach", True)
        make_folder(folder)
        langs = tuple(lang for lang in LANGS if values["language"] in (lang, "both"))
        by = issuer if values.get("sign", True) else issuer.without_signing()
        call = partial(documents.issue, work.path, [values["kind"]], langs, folder, shell.clock.wall(), attach, by)
        work.export = shell.in_background(Msg("Exporting…", "正在导出…"), call, partial(_tell_written, shell))

    slots = [
        asking("kind", choice("Document", "文档", documents.kinds_for(work.session.procedure))),
        asking("language", choice("Language", "语言", _LANGUAGES)),
        asking("folder", text("Folder", "目录")),
    ]
    if work.session.certified and issuer.signs:
        slots.append(asking("sign", flag("Sign the certificate's PDF", "为证书 PDF 签名", default=True)))
    intro = Msg(
        "An existing file is never replaced: the new one gets another name.", "不会覆盖已有文件；重名时将另取文件名。"
    )
    if work.session.certified and work.session.format == 1:
        slots.append(asking("attach", flag("Attach the session file", "证书内附记录文件", default=False)))
        en = "Approved with calbench 0.1.0. Attached to a certificate, its file shows the customer the whole log."
        intro = Msg(en, "本记录由 calbench 0.1.0 批准。若在证书内附记录文件，客户可看到完整日志。")
    start = {"kind": "certificate", "language": shell.look.lang, "folder": str(work.path.parent)}
    return FormPage(shell, Msg("Export", "导出"), slots, export, intro, **start)
