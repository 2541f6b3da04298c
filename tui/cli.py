"""The `calbench` command. Each subcommand's module is imported only when it is called or listed."""

import importlib
import io
import sys

import click

from core.base.i18n import Msg
from core.base.version import VERSION
from tui.commands.click_words import speak_chinese
from tui.commands.common import Call, help_language, helped, with_call

COMMANDS = {
    "run": "guided",
    "demo": "guided",
    "evaluate": "evaluate",
    "list": "archive",
    "history": "archive",
    "due": "follow_up",
    "sign": "review",
    "send-back": "follow_up",
    "void": "review",
    "withdraw": "follow_up",
    "verify": "review",
    "export": "export",
    "template": "tables",
    "import": "tables",
    "procedure": "procedure",
    "device": "device",
    "clock-check": "guided",
    "self-test": "self_test",
}


class _LazyGroup(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in COMMANDS:
            return None
        module = importlib.import_module(f"tui.commands.{COMMANDS[cmd_name]}")
        return next(c for c in vars(module).values() if isinstance(c, click.Command) and c.name == cmd_name)


_VERSION_HELP = Msg("Show the version and exit.", "显示版本并退出。")
_ABOUT = Msg(
    "Guided JJF calibrations at the bench. With no command, opens the home screen.",
    "在工作台上引导完成 JJF 校准。不带命令时打开主界面。",
)
_CRASHED = Msg(
    "stopped by an internal error. Please report the lines above. Start it again to go on.",
    "因程序内部错误而停止。请将以上内容反馈给维护者。重新启动即可继续。",
)


@click.group(cls=_LazyGroup, invoke_without_command=True, help=helped(_ABOUT))
@click.version_option(VERSION, prog_name="calbench", message="%(prog)s %(version)s", help=helped(_VERSION_HELP))
@with_call
def cli(call: Call) -> int | None:
    if click.get_current_context().invoked_subcommand:
        return None
    from tui.commands.launch import launch

    return launch(call)


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # A file or pipe always gets UTF-8; a terminal gets what it can show.
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    if help_language() == "zh":
        speak_chinese()
    try:
        cli(prog_name="calbench", help_option_names=["-h", "--help"])
    except Exception as error:
        _report_crash(error)
        sys.exit(1)


def _report_crash(error: Exception) -> None:
    """Where it happened, but no value: a variable, or the error's own text, could hold a passphrase."""
    import traceback

    places = "".join(traceback.format_tb(error.__traceback__))
    click.echo(f"{places}{type(error).__name__}\ncalbench {VERSION}: {helped(_CRASHED)}", err=True)
