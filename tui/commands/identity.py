"""Who gives a command that goes on record."""

import sys
from datetime import datetime

import click

from core.base.errors import CalbenchError
from core.base.i18n import Msg, say
from core.workflow.answers import Stamp
from sessions.laboratory.bench import Bench
from sessions.laboratory.personnel.passphrases import unlock
from sessions.laboratory.personnel.roster import roster
from tui.commands.common import Call, helped

by_option = click.option("--by", "name", required=True, metavar="NAME", help=helped(Msg("Your name.", "您的姓名。")))


def _passphrase(call: Call, name: str) -> str:
    """From the terminal, unseen; without one, a line of standard input. Never an argument, which others can list."""
    try:
        if sys.stdin and sys.stdin.isatty():
            question = say(Msg("Passphrase of {n}", "{n} 的口令", n=name), call.lang)
            return str(click.prompt(call.look.text(question), hide_input=True, err=True))
        line = sys.stdin.buffer.readline().decode("utf-8-sig") if sys.stdin else ""
    except UnicodeError:
        raise CalbenchError(Msg("the passphrase is not in UTF-8", "口令不是 UTF-8 编码")) from None
    if not line.strip():
        en = "the passphrase of {n} is needed: run this in a terminal, or give it as a line of standard input"
        raise CalbenchError(Msg(en, "需要 {n} 的口令：请在终端中运行，或从标准输入提供一行口令", n=name))
    return line


def typed_stamp(name: str) -> Stamp:
    return Stamp(datetime.now().astimezone(), name)


def identity(call: Call, bench: Bench, name: str) -> Stamp:
    """The stamp of the person named. With staff listed, each call asks for the passphrase."""
    staff = roster(bench.link)
    if not staff.in_use:
        return typed_stamp(name)
    person = staff.person(name)
    key = unlock(person, _passphrase(call, person.name))
    return Stamp(datetime.now().astimezone(), person.name, key=key)
