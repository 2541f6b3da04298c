"""`calbench evaluate`."""

import json
from pathlib import Path

import click

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from tui.commands.common import UNUSABLE, Call, helped, json_option, text_width, with_call, worst_code

EXIT_CODES = {"within-limits": 0, "no-limits": 0, "outside-limits": 1, "incomplete": 3, "undecided": 4}
_CODES = Msg(
    "Exit: 0 within limits or none apply, 1 outside limits, 2 unusable, 3 incomplete, 4 undecided.",
    "退出码：0 符合或无限值，1 超出要求，2 无法使用，3 未完成，4 待定。",
)


@click.command(
    help=helped(Msg("Results, checks and budget of session files.", "给出记录文件的结果、判定和不确定度。")),
    epilog=helped(_CODES),
)
@click.argument("files", nargs=-1, required=True, type=click.Path(path_type=Path, readable=False))
@json_option
@click.option(
    "--monte-carlo", is_flag=True, help=helped(Msg("Check the budget by JCGM 101.", "按 JCGM 101 验证不确定度。"))
)
@with_call
def evaluate(call: Call, files: tuple[Path, ...], as_json: bool, monte_carlo: bool) -> int:
    from sessions import evaluate_file

    codes = []
    for path in files:
        try:
            if as_json:
                data = evaluate_file(path, lang=call.lang, monte_carlo=monte_carlo)
                click.echo(json.dumps(data, ensure_ascii=False, allow_nan=False))
            codes.append(EXIT_CODES[data["verdict"] if as_json else _print(call, path, monte_carlo)])
        except CalbenchError as error:
            call.complain(error)
            codes.append(UNUSABLE)
    return worst_code(codes)


def _print(call: Call, path: Path, monte_carlo: bool) -> str:
    from core import engine
    from core.metrology.monte_carlo import TITLE, describe, propagate
    from sessions.storage.files import load
    from tui.drawing import results
    from tui.drawing.tables import table_lines

    session, look, width = load(path), call.look, text_width()
    evaluation = engine.evaluate(session)
    lines = [[look.span(str(path))], [look.span(engine.heading(session))], []]
    lines += [
        *results.summary(look, session, evaluation, width, keys=True),
        *results.all_tables(look, evaluation, width),
    ]
    checked = engine.budgets_to_check(session, evaluation) if monte_carlo else []
    for n, table in enumerate(evaluation.budget_tables):
        lines += table_lines(look, table, width)
        if n < len(checked):
            lines += results.listed(look, TITLE, describe(propagate(checked[n])), width)
    if monte_carlo and session.certified and not checked:
        lines += look.wrap(results.NO_MODEL, width)
    call.show(lines)
    return evaluation.verdict
