"""What every command shares: the archive and language options, and errors without a traceback."""

import functools
from collections.abc import Callable
from pathlib import Path
from typing import Any

import click
from msgspec import Struct

from core.errors import CalbenchError
from core.i18n import LANGS, Lang, Msg, Words, say
from tui.terminal.environment import pick_language

UNUSABLE = 2

_DIR_HELP = Msg("The archive folder (or CALBENCH_DIR).", "档案目录（或 CALBENCH_DIR）。")
_LANG_HELP = Msg("Language (or CALBENCH_LANG); by default the locale's.", "语言（或 CALBENCH_LANG），默认随系统。")


class Call(Struct):
    """The options that hold for any command, given before or after its name."""

    folder: Path | None = None
    chosen_lang: Lang | None = None

    @property
    def lang(self) -> Lang:
        self.chosen_lang = self.chosen_lang or pick_language()
        return self.chosen_lang

    def echo(self, words: Words = "", *, err: bool = False) -> None:
        click.echo(say(words, self.lang), err=err)

    def complain(self, error: CalbenchError) -> None:
        self.echo(f"calbench: {error.text(self.lang)}", err=True)


def helped(words: Msg) -> str:
    """Help text, which click wants before any option is parsed."""
    return say(words, pick_language())


def with_call(run: Callable[..., int | None]) -> Callable[..., None]:
    """Add --dir and --lang, pass a `Call` first, and exit with the code that `run` returns."""

    @click.option("--dir", "folder", type=click.Path(path_type=Path), metavar="FOLDER", help=helped(_DIR_HELP))
    @click.option("--lang", type=click.Choice(LANGS, case_sensitive=False), help=helped(_LANG_HELP))
    @functools.wraps(run)
    def command(folder: Path | None, lang: Lang | None, **arguments: Any) -> None:
        context = click.get_current_context()
        call = context.ensure_object(Call)
        call.folder, call.chosen_lang = folder or call.folder, lang or call.chosen_lang
        try:
            code = run(call, **arguments)
        except CalbenchError as error:
            call.complain(error)
            code = UNUSABLE
        if code:
            context.exit(code)

    return command
