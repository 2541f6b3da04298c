"""What waits for one person, and who that is at this bench. This chooses what is shown, and grants nothing."""

from typing import NamedTuple

from core.base.i18n import Msg
from core.record.signatures import same_person
from sessions.archive.summary import Summary
from sessions.laboratory.bench import Bench
from sessions.laboratory.settings import Settings

TASKS = {
    "mend": Msg("sent back", "已退回"),
    "approve": Msg("to approve", "待批准"),
    "check": Msg("to check", "待核验"),
    "sign": Msg("to sign", "待签字"),
    "measure": Msg("to measure", "待测量"),
}
"""The most pressing first."""
_BY_STATE = {"returned": "mend", "checked": "approve", "signed": "check", "measured": "sign", "open": "measure"}
_REVIEWERS = {"check": "checker", "approve": "approver"}
_OPERATOR, _CHOSEN, _CHOSEN_OVER = "job.operator", "home.name", "home.instead_of"


class Task(NamedTuple):
    kind: str
    entry: Summary

    @property
    def signable(self) -> bool:
        """One that was sent back is not: its operator has to open it, and read why."""
        return self.kind in ("sign", "check", "approve")


def _is_for(bench: Bench, name: str, task: Task) -> bool:
    own = same_person(name, task.entry.operator)
    if task.kind not in _REVIEWERS:
        return own or not task.entry.operator
    staff = bench.settings.staff  # unverified, which is quick: signing checks the list
    if own or staff is None:
        return not own
    person = staff.find(name)
    return bool(person and not person.has_left and person.grant(_REVIEWERS[task.kind], task.entry.procedure))


def waiting_for(bench: Bench, name: str) -> list[Task]:
    """The most pressing kind first, and in it the oldest record. With no name, everyone's."""
    tasks = [
        Task("mend" if entry.sent_back else _BY_STATE[entry.state], entry)
        for entry in reversed(bench.archive.entries)
        if entry.state in _BY_STATE
    ]
    order = list(TASKS)
    return sorted((t for t in tasks if not name or _is_for(bench, name, t)), key=lambda t: order.index(t.kind))


def me(settings: Settings) -> str:
    """The bench's last operator, or whoever was chosen since."""
    if _choice_is_stale(settings):
        return settings.recall("any", _OPERATOR)
    return settings.recall("any", _CHOSEN) or settings.recall("any", _OPERATOR)


def _choice_is_stale(settings: Settings) -> bool:
    chosen_over, operator = settings.recall("any", _CHOSEN_OVER), settings.recall("any", _OPERATOR)
    return bool(settings.recall("any", _CHOSEN)) and chosen_over != operator


def choose_me(bench: Bench, name: str) -> None:
    """The next job's operator is not touched, so that a visiting checker never becomes it by an Enter."""

    def change(settings: Settings) -> Settings:
        operator = settings.recall("any", _OPERATOR) if name else ""
        return settings.remembering("any", _CHOSEN, name).remembering("any", _CHOSEN_OVER, operator)

    bench.change(change)


def forget_stale_choice(bench: Bench) -> None:
    """Otherwise it would come back with the operator that it was chosen over."""
    if _choice_is_stale(bench.settings):
        choose_me(bench, "")


def people(bench: Bench) -> list[str]:
    """Today's staff, or else those who have worked in the archive, the latest first, each once."""
    if staff := bench.settings.staff:
        return [person.name for person in staff.people if not person.has_left]
    named = [me(bench.settings), bench.settings.recall("any", _OPERATOR)]
    named += [name for entry in bench.archive.entries if entry.state != "simulated" for name in entry.people]
    found: list[str] = []
    for name in filter(None, dict.fromkeys(named)):
        if not any(same_person(name, other) for other in found):
            found.append(name)
    return found
