"""What every command shares: the archive and language options, and errors without a traceback."""

import functools
import os
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import click
from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import LANGS, Lang, Msg, Words, say
from sessions.storage.disk import EXISTS
from tui.drawing.look import Line, Look
from tui.terminal.environment import pick_language, wants_plain_glyphs

if TYPE_CHECKING:
    from core.record.session import Session
    from sessions.laboratory.bench import Bench

UNUSABLE = 2
AGREES = {True: Msg("agrees", "一致"), False: Msg("DIFFERS", "不一致")}

_DIR_HELP = Msg("The archive folder (or CALBENCH_DIR).", "档案目录（或 CALBENCH_DIR）。")
_LANG_HELP = Msg(
    "Language (or CALBENCH_LANG); “both” is for documents.", "语言（或 CALBENCH_LANG）；both 用于双语文档。"
)


class Call(Struct):
    """The options that hold for any command, given before or after its name."""

    folder: Path | None = None
    chosen_lang: Lang | None = None
    bilingual: bool = False  # for documents

    @property
    def lang(self) -> Lang:
        self.chosen_lang = self.chosen_lang or pick_language()
        return self.chosen_lang

    @property
    def look(self) -> Look:
        return Look(self.lang, plain=sys.stdout.isatty() and wants_plain_glyphs())

    def echo(self, words: Words = "", *, err: bool = False) -> None:
        click.echo(self.look.text(words, lines=True), err=err)

    def show(self, lines: Iterable[Line]) -> None:
        click.echo("\n".join("".join(text for text, _ in line).rstrip() for line in lines))

    def bench(self) -> "Bench":
        """The settings and the archive. Their imports take about 40 ms, which most commands never need."""
        from sessions.archive.index import Archive
        from sessions.laboratory.bench import Bench
        from sessions.laboratory.settings import load_settings
        from sessions.storage.folders import archive_folder

        settings = load_settings()
        bench = Bench(settings, Archive(archive_folder(self.folder, settings.archive)))
        if bench.trouble:
            self.warn(bench.trouble)
        return bench

    def blank_session(self, typed: str) -> "Session":
        """Of the procedure of that name. Only a laboratory's own needs the bench."""
        from core.procedures.registry import TITLES, blank_session, folded_name

        return blank_session(typed) if folded_name(typed) in TITLES else self.bench().procedures.blank(typed)

    def warn(self, warning: Words) -> None:
        self.echo(Msg("calbench: warning: {w}", "calbench: 警告：{w}", w=warning), err=True)

    def complain(self, error: CalbenchError) -> None:
        self.echo(f"calbench: {error.text(self.lang)}", err=True)


@contextmanager
def suggesting_force() -> Iterator[None]:
    """Add “--force replaces it” to the error for a file that exists."""
    try:
        yield
    except CalbenchError as error:
        if error.cause != EXISTS:
            raise
        raise CalbenchError(Msg("{e}; --force replaces it", "{e}；可用 --force 覆盖", e=EXISTS), *error.place) from None


def worst_code(codes: list[int]) -> int:
    """The exit code for several files: unusable, then outside limits or changed, then incomplete, then undecided."""
    return next((code for code in (UNUSABLE, 1, 3, 4) if code in codes), 0)


def each_file(call: Call, files: Iterable[Path], handle: Callable[[Path], int]) -> int:
    """One file's error does not stop the others."""
    codes = []
    for path in files:
        try:
            codes.append(handle(path))
        except CalbenchError as error:
            call.complain(error if str(path) in error.place else error.within(str(path)))
            codes.append(UNUSABLE)
    return worst_code(codes)


def text_width() -> int:
    if not sys.stdout.isatty():
        return 100
    return os.get_terminal_size().columns or 80


def help_language() -> Lang:
    """Click wants its texts before any option is parsed."""
    given = re.findall(r"--lang[ =](zh|en)", " ".join(sys.argv).lower())
    if not given:
        return pick_language()
    return "zh" if given[-1] == "zh" else "en"


def helped(words: Msg) -> str:
    return say(words, help_language())


json_option = click.option(
    "--json", "as_json", is_flag=True, help=helped(Msg("One JSON object per line.", "每行输出一个 JSON 对象。"))
)
force_option = click.option(
    "--force", is_flag=True, help=helped(Msg("Replace a file of the same name.", "覆盖同名文件。"))
)


def with_call(run: Callable[..., int | None]) -> Callable[..., None]:
    """Add --dir and --lang, pass a `Call` first, and exit with the code that `run` returns."""

    @click.option("--dir", "folder", type=click.Path(path_type=Path), metavar="FOLDER", help=helped(_DIR_HELP))
    @click.option("--lang", type=click.Choice((*LANGS, "both"), case_sensitive=False), help=helped(_LANG_HELP))
    @functools.wraps(run)
    def command(folder: Path | None, lang: Lang | Literal["both"] | None, **arguments: Any) -> None:
        context = click.get_current_context()
        call = context.ensure_object(Call)
        call.folder = folder or call.folder
        if lang:
            call.chosen_lang, call.bilingual = (None, True) if lang == "both" else (lang, False)
        try:
            code = run(call, **arguments)
        except CalbenchError as error:
            call.complain(error)
            code = UNUSABLE
        if code:
            context.exit(code)

    return command
