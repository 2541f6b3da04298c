"""`calbench send-back`, `withdraw` and `due`."""

import json
import sys
from datetime import date
from pathlib import Path
from typing import Any

import click

from core.base.i18n import Msg, Words
from core.base.parsing import parse_date
from sessions.archive.due import KINDS, NOTICE, Due, falling_due
from sessions.laboratory import reviewing
from sessions.storage.files import load
from sessions.storage.store import Store
from tui.commands.archive import bom_option, csv_option, plain_values, write_csv
from tui.commands.common import Call, each_file, helped, json_option, with_call
from tui.commands.identity import by_option, identity
from tui.drawing.due import how_soon, nothing_due
from tui.drawing.tables import grid

_file = click.argument("file", type=click.Path(path_type=Path, readable=False))
_SEND_BACK = Msg("Send a signed record back to its operator.", "将已签字的记录退回校准员。")
_REMARK = Msg("What to mend. The customer never sees it.", "退回意见。客户不会看到。")
_WITHDRAW = Msg("Withdraw an issued certificate. Its file stays as it is.", "撤销已签发的证书，原文件保持不变。")
_DUE = Msg("Instruments, standards and measurements that are due or overdue.", "到期或逾期的仪器、标准器和测量。")
_UNTIL = Msg("Up to this date; by default 30 days from today.", "截止日期，默认为今天起 30 天。")
_OF_SESSION = ("procedure", "customer", "manufacturer", "model", "record_no")
COLUMNS = ("kind", "serial", "due", "days_left", "overdue", "name", "certificate_no", *_OF_SESSION, "file", "under_way")


@click.command("send-back", help=helped(_SEND_BACK))
@_file
@by_option
@click.option("--remark", required=True, metavar="TEXT", help=helped(_REMARK))
@with_call
def send_back(call: Call, file: Path, name: str, remark: str) -> int:
    bench = call.bench()

    def send(path: Path) -> int:
        store, session = Store.open(path)
        with store:
            if store.refusal:
                raise store.refusal
            store.save(reviewing.send_back(bench, session, identity(call, bench, name), remark))
        en, zh = "{f}: sent back to {n}. Its signatures are withdrawn.", "{f}：已退回 {n}，原签字撤销。"
        call.echo(Msg(en, zh, f=path, n=session.job.operator))
        return 0

    return each_file(call, (file,), send)


@click.command(help=helped(_WITHDRAW))
@_file
@by_option
@click.option("--reason", required=True, metavar="TEXT", help=helped(Msg("Why.", "原因。")))
@with_call
def withdraw(call: Call, file: Path, name: str, reason: str) -> int:
    bench = call.bench()

    def close(path: Path) -> int:
        session = load(path)
        reviewing.check_withdrawable(bench, session, path)  # before a passphrase is asked for
        reviewing.withdraw(bench, session, path, identity(call, bench, name), reason)
        en, zh = "{f}: certificate {c} is withdrawn. Tell the customer.", "{f}：证书 {c} 已撤销，请通知客户。"
        call.echo(Msg(en, zh, f=path, c=session.job.certificate_no))
        return 0

    return each_file(call, (file,), close)


def _data(row: Due, folder: Path, today: date) -> dict[str, Any]:
    values: dict[str, object] = {
        "kind": row.kind,
        "serial": row.serial,
        "due": row.due,
        "days_left": (row.due - today).days,
        "overdue": row.due < today,
        "name": row.name,
        "certificate_no": row.certificate_no,
        **{name: getattr(row.entry, name, None) for name in _OF_SESSION},
        "file": row.entry and str(folder / row.entry.name),
        "under_way": row.under_way and str(folder / row.under_way.name),
    }
    return plain_values(values)


def _table(rows: list[Due], today: date) -> list[tuple[Words, ...]]:
    heads = (
        Msg("Due", "到期日"),
        "",
        Msg("What", "事项"),
        Msg("Serial", "编号"),
        Msg("Name", "名称"),
        Msg("Customer", "委托单位"),
        Msg("File", "文件"),
    )
    table: list[tuple[Words, ...]] = [heads]
    for row in rows:
        customer, file = (row.entry.customer, row.entry.name) if row.entry else ("", "")
        table.append((str(row.due), how_soon(row, today), KINDS[row.kind], row.serial, row.name, customer, file))
    return table


@click.command(help=helped(_DUE))
@click.option("--until", metavar="DATE", help=helped(_UNTIL))
@csv_option
@bom_option
@json_option
@with_call
def due(call: Call, until: str | None, as_csv: bool, bom: bool, as_json: bool) -> None:
    today = date.today()
    last = today + NOTICE if until is None else parse_date(until)
    bench = call.bench()
    entries, folder = bench.archive.refresh(), bench.archive.folder
    rows = falling_due(entries, bench.settings.standards, last)
    if unread := sum(entry.state in ("damaged", "broken-seal") for entry in entries):
        en = "Files left out, as damaged or with a broken seal: {n}. `calbench list` names them."
        call.warn(Msg(en, "有 {n} 份文件已损坏或封存已破坏，未计入；可用 `calbench list` 查看。", n=unread))
    if as_json:
        for row in rows:
            click.echo(json.dumps(_data(row, folder, today), ensure_ascii=False))
    elif as_csv or bom:
        write_csv(COLUMNS, (_data(row, folder, today) for row in rows), bom=bom)
    elif rows:
        call.show(grid(call.look, _table(rows, today), sys.maxsize, headers=1))
    else:
        call.echo(nothing_due(last), err=True)
