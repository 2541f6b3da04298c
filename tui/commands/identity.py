"""Who gives a command that goes on record."""

from datetime import datetime

import click

from core.base.i18n import Msg
from core.workflow.answers import Stamp
from sessions.laboratory.bench import Bench
from tui.commands.common import Call, helped

by_option = click.option("--by", "name", required=True, metavar="NAME", help=helped(Msg("Your name.", "您的姓名。")))


def identity(call: Call, bench: Bench, name: str) -> Stamp:
    """The stamp of the person named."""
    return Stamp(datetime.now().astimezone(), name)
