"""The commands that open the app: `run`, `demo` and `clock-check`.

`calbench --help` imports this module, so each command imports the app only when it runs.
"""

from pathlib import Path

import click

from core.base.i18n import Msg, join
from core.procedures.registry import TITLES
from core.record.laboratory import ClockCheck
from devices.clock import Clock
from tui.commands.common import Call, helped, with_call
from tui.terminal.environment import has_terminal, is_remote

_PROCEDURES = helped(Msg("Procedures: {p}, and your own.", "校准项目：{p}，以及自编程序。", p=join(TITLES, ", ")))


@click.command(
    help=helped(Msg("Start a PROCEDURE, or resume a session FILE.", "新建一个校准项目，或继续一个记录文件。")),
    epilog=_PROCEDURES,
)
@click.argument("what", metavar="PROCEDURE|FILE")
@with_call
def run(call: Call, what: str) -> int:
    from tui.commands.launch import launch

    if what not in TITLES and (Path(what).suffix or Path(what).exists()):
        return launch(call, lambda shell: shell.go.saved_session(Path(what)))
    name = call.blank_session(what).procedure  # a wrong name is refused before the screen opens
    return launch(call, lambda shell: shell.go.new_session(name))


@click.command(
    help=helped(Msg("Practise on a simulated rig, in a few minutes.", "在模拟装置上练习，只需几分钟。")),
    epilog=_PROCEDURES,
)
@click.argument("procedure", default=next(iter(TITLES)))
@click.option(
    "--devices",
    is_flag=True,
    help=helped(Msg("Use a simulated serial timer and barometer.", "使用模拟的串口计时器和气压计。")),
)
@with_call
def demo(call: Call, procedure: str, devices: bool) -> int:
    from tui.commands.launch import launch

    name = call.blank_session(procedure).procedure
    return launch(call, lambda shell: shell.go.practice(name, devices=devices))


@click.command(
    "clock-check",
    help=helped(Msg("Check this PC as a stopwatch, and store the outcome.", "核查本机作为秒表的性能并保存结果。")),
)
@click.option(
    "--capture-only",
    is_flag=True,
    help=helped(Msg("Only the capture error; needs no terminal.", "只测按键捕获误差，不需要终端。")),
)
@with_call
def clock_check(call: Call, capture_only: bool) -> int:
    from core.results.clock_rate import findings
    from tui.commands.launch import launch
    from tui.pages.settings.capture_error import with_capture_error

    if has_terminal() and not capture_only:
        return launch(call, lambda shell: shell.go.clock_check())
    bench = call.bench()
    bench.store_clock_check(with_capture_error(ClockCheck(Clock().wall().date(), remote=is_remote() or None)))
    assert bench.settings.clock_check
    call.echo(join(findings(bench.settings.clock_check), "\n"))
    return 0
