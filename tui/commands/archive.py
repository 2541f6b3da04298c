"""`calbench list` and `history`."""

import csv
import json
import sys
from collections.abc import Iterable, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import click

from core.base.errors import CalbenchError
from core.base.i18n import Lang, Msg, Words, join, say
from core.base.parsing import parse_date
from core.procedures.registry import folded_name
from core.results.evaluation import VERDICTS
from sessions.archive.summary import STATES, Summary
from tui.commands.common import Call, helped, json_option, text_width, with_call

COLUMNS = (
    "file",
    "procedure",
    "record_no",
    "certificate_no",
    "date",
    "customer",
    "instrument",
    "serial",
    "state",
    "verdict",
    "error_pct",
    "due",
    "damage",
    "error",
    "unit",
    "operator",
    "model",
    "error_as_found",
)
_STANDARD_HELP = Msg("Only sessions that used the standard of this number.", "只列出使用了该编号标准器的记录。")
csv_option = click.option("--csv", "as_csv", is_flag=True, help=helped(Msg("As CSV in UTF-8.", "输出 UTF-8 的 CSV。")))
_BOM_HELP = Msg("As CSV with a byte order mark, which Excel needs.", "输出带 BOM 的 CSV，供 Excel 正确显示中文。")
bom_option = click.option("--bom", is_flag=True, help=helped(_BOM_HELP))


def _data(entry: Summary, folder: Path, lang: Lang) -> dict[str, Any]:
    special = {
        "file": str(folder / entry.name),
        "date": entry.day,
        "damage": entry.damage and say(Msg(*entry.damage), lang),
    }
    return plain_values({name: special[name] if name in special else getattr(entry, name) for name in COLUMNS})


def plain_values(values: Mapping[str, object]) -> dict[str, Any]:
    """Dates as ISO 8601, and empty text as null."""
    return {
        name: value.isoformat() if isinstance(value, date) else None if value == "" else value
        for name, value in values.items()
    }


def _differs(path: Path) -> bool:
    from core.review import verify
    from sessions.storage.files import load

    return bool(verify(load(path)).differences)


def _as_text(value: object) -> object:
    """A spreadsheet would run text that begins like a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(("=", "+", "-", "@", "\t", "\r")) else value


def write_csv(columns: Sequence[str], rows: Iterable[Mapping[str, object]], *, bom: bool) -> None:
    """To the standard output, safe to open in a spreadsheet."""
    sys.stdout.write("\ufeff" if bom else "")
    cells = ([_as_text(row[name]) for name in columns] for row in rows)
    csv.writer(sys.stdout, lineterminator="\n").writerows((columns, *cells))


@click.command(
    "list",
    help=helped(
        Msg(
            "The archive's sessions, newest first, or those that hold SEARCH in their customer, operator, "
            "instrument, maker, model or a number.",
            "列出档案中的记录（由新到旧），可按 SEARCH 查找委托单位、校准员、仪器、制造厂、型号或编号。",
        )
    ),
)
@click.argument("search", nargs=-1)
@click.option("--procedure", metavar="NAME")
@click.option("--state", type=click.Choice(list(STATES), case_sensitive=False))
@click.option("--verdict", type=click.Choice(list(VERDICTS), case_sensitive=False))
@click.option("--since", metavar="DATE", help=helped(Msg("On or after this date.", "不早于该日期。")))
@click.option("--until", metavar="DATE", help=helped(Msg("On or before this date.", "不晚于该日期。")))
@click.option(
    "--differs",
    is_flag=True,
    help=helped(
        Msg("Only certificates that today's edition would give otherwise.", "只列出按现行版次会得出不同结果的证书。")
    ),
)
@click.option("--standard", metavar="NUMBER", help=helped(_STANDARD_HELP))
@csv_option
@bom_option
@json_option
@with_call
def list_sessions(
    call: Call,
    search: tuple[str, ...],
    differs: bool,
    as_csv: bool,
    bom: bool,
    as_json: bool,
    since: str | None,
    until: str | None,
    **chosen: str | None,
) -> None:
    from sessions.archive.index import Query
    from tui.drawing.tables import grid

    standard = chosen["standard"]
    if standard is not None and not standard.strip():  # or an empty variable in a script would list everything
        raise CalbenchError(Msg("a standard's number is needed", "需要填写标准器编号"), "--standard")
    first, last = (parse_date(text) if text else None for text in (since, until))
    bench = call.bench()
    archive = bench.archive
    archive.refresh()
    if chosen["procedure"]:
        chosen["procedure"] = name = folded_name(chosen["procedure"])
        if all(entry.procedure != name for entry in archive.entries):
            bench.procedures.blank(name)  # refuses a name that nothing has
    found = archive.search(Query(" ".join(search), since=first, until=last, **{k: v or "" for k, v in chosen.items()}))
    if differs:
        found = [entry for entry in found if entry.state == "approved" and _differs(archive.folder / entry.name)]
    if as_json:
        for entry in found:
            click.echo(json.dumps(_data(entry, archive.folder, call.lang), ensure_ascii=False))
    elif as_csv or bom:
        write_csv(COLUMNS, (_data(entry, archive.folder, call.lang) for entry in found), bom=bom)
    elif not found:
        call.echo(Msg("No sessions found in {f}", "{f} 中没有找到记录", f=archive.folder), err=True)
    else:
        heads = (
            Msg("Date", "日期"),
            Msg("Record", "记录编号"),
            Msg("Procedure", "项目"),
            Msg("Serial", "出厂编号"),
            Msg("Customer", "委托单位"),
            Msg("State", "状态"),
            Msg("Verdict", "结论"),
            Msg("File", "文件"),
        )
        table: list[tuple[Words, ...]] = [
            (
                str(e.day or ""),
                e.record_no,
                Msg(e.procedure, e.title.zh),
                e.serial,
                e.customer,
                STATES[e.state],
                VERDICTS.get(e.verdict, ""),
                join((e.name, Msg(*e.damage) if e.damage else ""), ": "),
            )
            for e in found
        ]
        call.show(grid(call.look, [heads, *table], sys.maxsize, headers=1))


@click.command(
    help=helped(
        Msg("An instrument's error over time, its drift, and when it is due.", "某台仪器历年的误差、漂移和复校日期。")
    )
)
@click.argument("serial")
@json_option
@with_call
def history(call: Call, serial: str, as_json: bool) -> None:
    from sessions.archive.history import histories
    from tui.drawing.history import history_lines

    archive = call.bench().archive
    found = histories(archive.refresh(), serial)
    if not found:
        raise CalbenchError(
            Msg("no finished calibration has the serial number “{s}”", "没有出厂编号为“{s}”的已完成校准", s=serial),
            str(archive.folder),
        )
    for one in found:
        if as_json:
            sessions = [_data(entry, archive.folder, call.lang) for entry in one.entries]
            data = {
                "procedure": one.procedure,
                "serial": one.serial,
                "drift_per_year": one.drift_per_year,
                "unit": one.unit,
                "drift_pct_per_year": one.drift_per_year if one.unit == "%" else None,
                "due": sessions[-1]["due"],
                "sessions": sessions,
            }
            click.echo(json.dumps(data, ensure_ascii=False))
        else:
            call.show(history_lines(call.look, one, text_width()))
