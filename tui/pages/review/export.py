"""The form for exporting a document."""

from pathlib import Path

from core.base.i18n import LANGS, Msg, Words, join
from core.record.fields import choice, text
from sessions import documents
from sessions.storage.disk import make_folder, unused_path
from sessions.storage.folders import typed_path
from tui.pages.session.work import Work
from tui.parts.form import FormPage, Values, asking

_LANGUAGES: dict[str, Words] = {
    "zh": Msg("Chinese", "中文"),
    "en": Msg("English", "英文"),
    "both": Msg("both", "中英双语"),
}


def export_form(work: Work) -> FormPage:
    shell = work.shell

    def export(values: Values) -> None:
        folder, name = typed_path(values["folder"]), Path(documents.default_name(work.session, values["kind"]))
        make_folder(folder)
        out = unused_path(folder, name.stem, name.suffix)
        langs = tuple(lang for lang in LANGS if values["language"] in (lang, "both"))
        warnings = documents.export(work.path, values["kind"], langs, out, now=shell.clock.wall())
        shell.tell(
            join((Msg("Written: {p}", "已导出：{p}", p=out), *warnings), "  "), "warning" if warnings else "good"
        )

    slots = [
        asking("kind", choice("Document", "文档", documents.KINDS)),
        asking("language", choice("Language", "语言", _LANGUAGES)),
        asking("folder", text("Folder", "目录")),
    ]
    intro = Msg(
        "An existing file is never replaced: the new one gets another name.", "不会覆盖已有文件；重名时将另取文件名。"
    )
    return FormPage(
        shell,
        Msg("Export", "导出"),
        slots,
        export,
        intro,
        kind="certificate",
        language=shell.look.lang,
        folder=str(work.path.parent),
    )
