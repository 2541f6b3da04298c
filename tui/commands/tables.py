"""`calbench template` and `calbench import`: paper records and spreadsheets into session files.

`calbench --help` imports this module, so each command imports the engine and the spreadsheets only when it runs.
"""

from collections.abc import Callable
from contextlib import nullcontext
from pathlib import Path
from typing import TYPE_CHECKING

import click

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.procedures.registry import TITLES
from sessions.storage.disk import write_durably
from tui.commands.common import Call, helped, suggesting_force, with_call

if TYPE_CHECKING:
    from core.record.session import Session
    from core.workflow.answers import Stamp
    from sessions.spreadsheets.cells.marks import Marked
    from sessions.spreadsheets.recognition.contents import Contents

_FILE = click.Path(path_type=Path, readable=False)
_MISSING_SHOWN = 5

_TEMPLATE = Msg(
    "Write a commented file for typing in a paper record, or an empty workbook. PROCEDURE is one of {p}.",
    "生成带注释的记录文件（用于录入纸质记录）或空白工作簿。PROCEDURE 为 {p} 之一。",
    p=join(TITLES),
)
_IMPORT = Msg(
    "Read a table of readings (CSV, TSV, xlsx, xls, et, ods or HTML) into a session file.",
    "将表格（CSV、TSV、xlsx、xls、et、ods 或 HTML）中的读数导入记录文件。",
)
_MARKED = Msg("What to do with struck-out and hidden values.", "对已划去或隐藏的内容：skip 跳过，take 采用。")
_HEADING = Msg("The key that a heading stands for. May be repeated.", "指定表头对应的键，可多次给出。")
_BY = Msg(
    "Your name, for the log. With staff listed, your passphrase is asked for.",
    "操作人，记入日志。已登记人员时需输入口令。",
)


def _flag(name: str, en: str, zh: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    return click.option(name, is_flag=True, help=helped(Msg(en, zh)))


@click.command(help=helped(_TEMPLATE))
@click.argument("procedure")
@click.option("-o", "--output", type=_FILE, metavar="OUT", help=helped(Msg("The file to write.", "输出文件。")))
@click.option("--method", default="", metavar="M", help=helped(Msg("Only this method's tables.", "只含该方法的表格。")))
@click.option(
    "--as",
    "kind",
    type=click.Choice(("toml", "xlsx"), case_sensitive=False),
    help=helped(Msg("By default, as OUT's name ends.", "默认由 OUT 的扩展名决定。")),
)
@_flag("--force", "Replace OUT if it exists.", "OUT 已存在时将其替换。")
@with_call
def template(call: Call, procedure: str, output: Path | None, method: str, kind: str | None, force: bool) -> None:
    from sessions.spreadsheets.template import template as commented

    blank = call.blank_session(procedure)
    ending = output.suffix.lower() if output else ""
    if not kind and ending in (".xls", ".csv", ".tsv", ".ods"):
        raise CalbenchError(Msg("a template is a .toml or .xlsx file", "模板只能是 .toml 或 .xlsx 文件"), str(output))
    as_workbook = kind == "xlsx" or (not kind and ending == ".xlsx")
    if not output:
        if as_workbook:
            raise CalbenchError(Msg("a workbook needs a file: give -o OUT", "工作簿须写入文件：请给出 -o OUT"))
        click.echo(commented(blank, method, call.lang), nl=False)
        return
    if as_workbook:
        from sessions.spreadsheets.workbook import empty_workbook

        data = empty_workbook(blank, method, call.lang)
    else:
        data = commented(blank, method, call.lang).encode()
    with suggesting_force():
        write_durably(output, data, replace=force)
    call.echo(Msg("Wrote {f}", "已写入 {f}", f=output))


@click.command("import", help=helped(_IMPORT))
@click.argument("table", type=_FILE)
@click.option("--into", type=_FILE, required=True, metavar="FILE", help=helped(Msg("The session file.", "记录文件。")))
@_flag("--replace", "Replace what differs; old values stay in the log.", "替换不同的内容；原值保留在日志中。")
@_flag("--append", "Add the table's entries after those already there.", "将表中条目追加到已有条目之后。")
@_flag("--dry-run", "Show what was understood, and save nothing.", "只显示识别结果，不保存。")
@click.option(
    "--decimal-mark",
    type=click.Choice((".", ",")),
    help=helped(Msg("For a table in which 1,234 could mean either.", "用于 1,234 有歧义的表格。")),
)
@click.option("--marked", type=click.Choice(("skip", "take"), case_sensitive=False), help=helped(_MARKED))
@click.option("--heading", "headings", multiple=True, metavar="TEXT=KEY", help=helped(_HEADING))
@click.option("--by", default="", metavar="NAME", help=helped(_BY))
@with_call
def import_(
    call: Call,
    table: Path,
    into: Path,
    replace: bool,
    append: bool,
    dry_run: bool,
    decimal_mark: str | None,
    marked: "Marked | None",
    headings: tuple[str, ...],
    by: str,
) -> None:
    from core.engine import record
    from sessions.spreadsheets.importing import Import
    from sessions.spreadsheets.summary import understood
    from sessions.storage.files import dumps, load
    from sessions.storage.store import Store

    if replace and append:
        raise CalbenchError(Msg("give --replace or --append, not both", "--replace 与 --append 只能选一个"))
    store, before = (None, load(into)) if dry_run else Store.open(into)
    with store or nullcontext():
        if store and store.refusal:
            raise store.refusal
        contents = _read(table, before, decimal_mark or "", marked, _meanings(headings))
        answer = Import(contents, "replace" if replace else "append" if append else "keep")
        stamp = _stamp(call, before, by, dry_run=dry_run)
        try:
            after = record(before, answer, stamp)
        except CalbenchError as error:
            raise error if error.place else error.within(str(into)) from None
        load(into, dumps(after))  # a session grown past the limits of a file could be saved, but never opened
        if store and after != before:
            store.save(after)
    for line in understood(contents, after):
        call.echo(line)
    call.echo(_outcome(into, changed=after != before, dry_run=dry_run))
    _show_state(call, before, after)


def _meanings(headings: tuple[str, ...]) -> dict[str, str]:
    meanings: dict[str, str] = {}
    for given in headings:
        text, _, key = (part.strip() for part in given.replace("＝", "=").rpartition("="))  # a key has no = in it
        if not text or not key:
            raise CalbenchError(Msg("“{g}” is not TEXT=KEY", "“{g}”不符合“表头=键”的格式", g=given), "--heading")
        if meanings.setdefault(text, key) != key:
            raise CalbenchError(Msg("“{t}” is given two keys", "为“{t}”指定了两个键", t=text), "--heading")
    return meanings


def _read(table: Path, session: "Session", mark: str, marked: "Marked | None", meanings: dict[str, str]) -> "Contents":
    from sessions.spreadsheets.cells.marks import MarkedCells
    from sessions.spreadsheets.importing import read_contents

    try:
        return read_contents(table, session, mark, marked=marked, meanings=meanings)
    except MarkedCells as error:
        en = "{c}; --marked skip leaves out what is struck out or hidden, and --marked take reads it"
        zh = "{c}；可用 --marked skip 跳过已划去或隐藏的内容，或用 --marked take 照常读取"
        raise CalbenchError(Msg(en, zh, c=error.cause), *error.place) from None


def _stamp(call: Call, session: "Session", name: str, *, dry_run: bool) -> "Stamp":
    """A name that goes on a real record must be proved."""
    from tui.commands.identity import identity, typed_stamp

    if not name.strip() or dry_run or session.is_practice:
        return typed_stamp(name)
    return identity(call, call.bench(), name)


def _outcome(file: Path, *, changed: bool, dry_run: bool) -> Msg:
    if not changed:
        return Msg("{f} already has all of this; nothing changed.", "{f} 中已有这些内容，未作改动。", f=file)
    if dry_run:
        return Msg("Dry run: {f} is unchanged.", "试运行：{f} 未改动。", f=file)
    return Msg("Saved {f}", "已保存 {f}", f=file)


def _show_state(call: Call, before: "Session", after: "Session") -> None:
    from core.engine import evaluate
    from core.results.evaluation import VERDICTS

    if before.signatures and not after.signatures:
        call.echo(Msg("The change withdraws the signatures.", "内容已更改，原签字撤销。"))
    evaluation = evaluate(after)
    call.echo(Msg("Verdict: {v}", "结论：{v}", v=VERDICTS[evaluation.verdict]))
    for missing in evaluation.missing_with_keys[:_MISSING_SHOWN]:
        call.echo(Msg("  missing: {m}", "  缺少：{m}", m=missing))
    if (more := len(evaluation.missing) - _MISSING_SHOWN) > 0:
        call.echo(Msg("  and {n} more", "  另有 {n} 项", n=more))
