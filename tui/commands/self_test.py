"""`calbench self-test`."""

import platform
import sys
from datetime import datetime
from itertools import groupby
from pathlib import Path
from typing import TYPE_CHECKING

import click

from core.base.i18n import Msg, Words
from core.base.version import VERSION
from core.procedures.registry import TITLES, procedure
from sessions.storage.disk import write_durably
from tui.commands.common import AGREES, Call, force_option, helped, suggesting_force, with_call
from tui.drawing.look import Line, Look

if TYPE_CHECKING:
    from sessions.self_test import Comparison

_ABOUT = Msg(
    "Run the shipped worked examples, and report expected and obtained values. Exit 1 if any differs.",
    "运行随附的算例，列出预期值和计算值。有不一致时退出码为 1。",
)
_HEADS = (Msg("Result", "结果"), Msg("Expected", "预期值"), Msg("Obtained", "计算值"), "")


def _outcome(found: "list[Comparison]") -> Msg:
    if differing := sum(not comparison.agrees for comparison in found):
        return Msg(
            "FAILED: {d} of {n} values differ.", "未通过：{n} 个数值中有 {d} 个不一致。", d=differing, n=len(found)
        )
    return Msg("Passed: all {n} values agree.", "通过：{n} 个数值全部一致。", n=len(found))


def _head(found: "list[Comparison]") -> list[Words]:
    from sessions.self_test import TOLERANCE

    now = datetime.now().astimezone().isoformat(" ", "seconds")
    editions = (
        Msg("{t} ({p}): edition {e}", "{t}（{p}）：第 {e} 版", t=title, p=name, e=procedure(name).edition)
        for name, title in TITLES.items()
    )
    return [
        Msg(
            "calbench {v}: self-test (ISO/IEC 17025, 7.11.2)",
            "calbench {v} 自检报告（ISO/IEC 17025，7.11.2）",
            v=VERSION,
        ),
        Msg("Date: {d}", "日期：{d}", d=now),
        Msg(
            "Computer: {c}",
            "计算机：{c}",
            c=f"{platform.node()}, {platform.platform()}, Python {platform.python_version()}",
        ),
        *editions,
        Msg(
            "The expected values come from independent calculations. The relative tolerance is {t}.",
            "预期值来自独立计算，相对允差为 {t}。",
            t=TOLERANCE,
        ),
        _outcome(found),
    ]


def _report(look: Look, found: "list[Comparison]") -> list[Line]:
    from tui.drawing.tables import grid

    def shown(value: object) -> str:
        return f"{value:.9g}" if isinstance(value, float) else str(value)

    lines: list[Line] = [[look.span(words)] for words in _head(found)]
    for case, of_case in groupby(found, lambda comparison: comparison.case):
        rows = [(c.key, shown(c.expected), shown(c.obtained), AGREES[c.agrees]) for c in of_case]
        lines += [[], [look.span(case)], *grid(look, [_HEADS, *rows], sys.maxsize, headers=1)]
    return [*lines, [], [look.span(_outcome(found))]]


@click.command("self-test", help=helped(_ABOUT))
@click.option(
    "-o",
    "--out",
    type=click.Path(path_type=Path, readable=False),
    metavar="REPORT",
    help=helped(
        Msg("Write the report to this text file, rather than print it.", "将报告写入该文本文件，而不是直接输出。")
    ),
)
@force_option
@with_call
def self_test(call: Call, out: Path | None, force: bool) -> int:
    from sessions.self_test import comparisons

    found = comparisons()
    if out is None:
        call.show(_report(call.look, found))
    else:
        lines = ("".join(text for text, _ in line).rstrip() + "\n" for line in _report(Look(call.lang), found))
        with suggesting_force():
            write_durably(out, "".join(lines).encode(), replace=force)
        call.echo(Msg("{o} The report is {f}", "{o}报告：{f}", o=_outcome(found), f=out))
    return 0 if all(comparison.agrees for comparison in found) else 1
