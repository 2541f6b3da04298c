"""Asking who amends a session. With staff listed, the passphrase is asked once while the session stays open."""

from collections.abc import Callable, Sequence
from typing import Any

from core.base.i18n import Words
from core.workflow.answers import Stamp
from core.workflow.steps import Slot
from tui.pages.session.work import Work
from tui.parts.form import FormPage, Values
from tui.parts.identity import IdentityForm


def amendment_form(
    work: Work,
    heading: Words,
    slots: Sequence[Slot],
    then: Callable[[Values], object],
    intro: Words = "",
    *,
    always_named: bool = True,
    values: dict[str, Any] | None = None,
) -> FormPage:
    """What `then` answers is logged to that person. Unless `always_named`, only listed staff are asked who they are."""
    staff = work.roster()
    if not staff.in_use and not always_named:
        return FormPage(work.shell, heading, slots, then, intro, **(values or {}))

    def identified(given: Values, stamp: Stamp) -> None:
        if stamp.key:
            work.proved = stamp.who
        with work.done_by(stamp.who):
            then(given)

    name = work.proved or work.session.job.operator
    return IdentityForm(
        work.shell, heading, slots, identified, intro, name, staff=staff, proved=work.proved, values=values
    )
