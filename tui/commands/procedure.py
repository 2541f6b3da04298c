"""`calbench procedure`: writing and checking a laboratory's own procedures."""

import json
from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from core.base.errors import CalbenchError
from core.base.i18n import Lang, Msg, Words, say
from core.procedures.registry import TITLES
from core.procedures.registry import procedure as built_in
from sessions.storage.disk import make_folder, write_durably
from tui.commands.common import (
    AGREES,
    Call,
    each_file,
    force_option,
    helped,
    json_option,
    suggesting_force,
    text_width,
    with_call,
)

if TYPE_CHECKING:
    from core.own_procedures.examples import Answer
    from sessions.laboratory.procedures import Installed

_FILE = click.Path(path_type=Path, readable=False)
_EXAMPLES = ("pressure-gauge", "balance", "thermometer")
_HEADS = (Msg("Answer", "答案"), Msg("Expected", "预期值"), Msg("Obtained", "计算值"), "")
_STATES = {
    "built-in": Msg("built in", "内置"),
    "ready": Msg("ready", "可用"),
    "practice-only": Msg("practice only", "仅供练习"),
    "broken": Msg("BROKEN", "有错误"),
}
_OUTPUT = Msg("The file to write. By default it goes into the archive.", "输出文件。默认写入档案。")
_LIKE = Msg("Begin from this example.", "以该示例为基础。")
_CHECK = Msg(
    "Check each FILE, or installed name, and its worked examples. Exit 1 if it could not be signed.",
    "检查各文件（也可给出已安装程序的名称），并用其算例核对公式。不能用于签字时退出码为 1。",
)


@click.group(help=helped(Msg("The laboratory's own procedures.", "实验室自编校准程序。")))
def procedure() -> None:
    pass


@procedure.command(help=helped(Msg("Write a commented procedure file to begin from.", "生成带注释的校准程序文件。")))
@click.argument("name")
@click.option("-o", "--output", type=_FILE, metavar="FILE", help=helped(_OUTPUT))
@click.option("--like", type=click.Choice(_EXAMPLES), help=helped(_LIKE))
@force_option
@with_call
def new(call: Call, name: str, output: Path | None, like: str | None, force: bool) -> None:
    from core.own_procedures.reader import checked_name
    from sessions.examples import starter

    text = starter(checked_name(name), like or "")
    folder = call.bench().procedures.folder
    path = output or folder / f"{name}.toml"
    installed = path.parent.absolute() == folder.absolute()
    if installed:
        make_folder(folder)
    with suggesting_force():
        write_durably(path, text.encode(), replace=force)
    call.echo(
        Msg(
            "Wrote {f}. Edit it, then run: calbench procedure check {f}",
            "已写入 {f}。修改后请运行：calbench procedure check {f}",
            f=path,
        )
    )
    if not installed:
        call.echo(Msg("To use it, put it in {d}", "使用前请将其放入 {d}", d=folder))


def _answer_rows(answers: "list[Answer]") -> list[tuple[Words, ...]]:
    return [
        (a.key, f"{a.expected:f}", "-" if a.obtained is None else f"{a.obtained:.10g}", AGREES[a.agrees])
        for a in answers
    ]


def _named(call: Call, typed: Path) -> Path:
    """The file itself, or the installed one where only a name is typed."""
    if len(typed.parts) > 1 or typed.suffix:
        return typed
    return next((path for path in call.bench().procedures.files() if typed.name == path.stem), typed)


def _check(call: Call, path: Path) -> int:
    from itertools import groupby

    from sessions.storage.definitions import read_own_procedure
    from tui.drawing.tables import grid

    own = read_own_procedure(path)
    definition = own.definition
    call.echo(
        Msg("{t} ({n}), edition {e}", "{t}（{n}），第 {e} 版", t=own.title, n=definition.name, e=definition.edition)
    )
    for name, answers in groupby(own.answers(), lambda answer: answer.example):
        call.show(
            [[call.look.span(name)], *grid(call.look, [_HEADS, *_answer_rows(list(answers))], text_width(), headers=1)]
        )
    for line in own.advice():
        call.echo(line)
    if own.unproven:
        call.echo(Msg("It can be practised but not signed: {w}.", "只能用于练习，不能签字：{w}。", w=own.unproven))
        return 1
    call.echo(Msg("Every answer agrees.", "全部答案一致。"))
    return 0


@procedure.command(help=helped(_CHECK))
@click.argument("files", metavar="FILE...", nargs=-1, required=True, type=_FILE)
@with_call
def check(call: Call, files: tuple[Path, ...]) -> int:
    return each_file(call, (_named(call, path) for path in files), lambda path: _check(call, path))


def _row(name: str, title: Words, edition: int | None, state: str, lang: Lang, **more: Any) -> dict[str, Any]:
    row = {"name": name, "title": say(title, lang), "edition": edition, "state": state}
    return row | {"file": None, "problem": None} | more


def _own_row(entry: "Installed", lang: Lang) -> dict[str, Any]:
    own, file = entry.own, str(entry.path)
    if own is None:
        fault = entry.fault and CalbenchError(entry.fault.cause, *entry.fault.place[1:]).text(lang)
        return _row(entry.path.stem, "", None, "broken", lang, file=file, problem=fault)
    state, problem = ("practice-only", say(own.unproven, lang)) if own.unproven else ("ready", None)
    return _row(own.definition.name, own.title, own.definition.edition, state, lang, file=file, problem=problem)


@procedure.command(
    "list", help=helped(Msg("What is installed, and what is wrong with it.", "列出已安装的校准程序及其问题。"))
)
@json_option
@with_call
def list_installed(call: Call, as_json: bool) -> None:
    from tui.drawing.tables import grid

    procedures = call.bench().procedures
    rows = [_row(name, title, built_in(name).edition, "built-in", call.lang) for name, title in TITLES.items()]
    rows += [_own_row(entry, call.lang) for entry in procedures.installed()]
    if as_json:
        click.echo("\n".join(json.dumps(row, ensure_ascii=False) for row in rows))
        return
    heads = (Msg("Name", "名称"), Msg("Title", "校准项目"), Msg("Edition", "版次"), Msg("State", "状态"))
    cells = [(row["name"], row["title"], str(row["edition"] or ""), _STATES[row["state"]]) for row in rows]
    call.show(grid(call.look, [heads, *cells], text_width(), headers=1))
    for row in rows:
        if row["problem"]:
            call.echo(f"{row['file']}: {row['problem']}")
    call.echo(Msg("The laboratory's own are the files in {d}", "自编校准程序存放在 {d}", d=procedures.folder))
