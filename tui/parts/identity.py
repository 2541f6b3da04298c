"""Asking who does something that goes on record."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

from core.base.i18n import Words
from core.workflow.answers import Stamp
from core.workflow.steps import Slot
from tui.parts.form import FormPage, Values, name_slot

if TYPE_CHECKING:
    from tui.shell import Shell


def ask_identified(
    shell: "Shell",
    heading: Words,
    slots: Sequence[Slot],
    then: Callable[[Values, Stamp], object],
    intro: Words = "",
    name: str = "",
) -> None:
    """Open a form of `slots` and the person's name. `then` gets the values and that person's stamp."""

    def done(values: Values) -> None:
        then(values, Stamp(shell.clock.wall(), values["name"], shell.remote))

    shell.open(FormPage(shell, heading, [*slots, name_slot(name)], done, intro))
