"""When a set is taken out of turn, the meter holds the other gas, and must be flushed and purged once more."""

from core.procedures.gas_density.model import GasSession


def extra_changeovers(session: GasSession, run: int, gas: str) -> list[tuple[str, bool]]:
    """For each one, the ending of its steps' keys, and whether it is still owed before this set's next draw."""
    flush = f"flush-{run}-{gas}"
    made = [entry.step.removeprefix(flush) for entry in session.progress if entry.step.startswith(f"{flush}-after-")]
    other = _other_gas_in_the_meter(session, run, gas)
    owed = [] if other is None else [f"-after-{other + 1}"]
    return [(ending, ending in owed) for ending in dict.fromkeys((*made, *owed))]


def _other_gas_in_the_meter(session: GasSession, run: int, gas: str) -> int | None:
    """The position of the last set drawn, if it was of the other gas and this set's own flush lies before it."""
    place = session.counting().get((run, gas))
    drawn = [n for n, draws in enumerate(session.draws) if draws.times_s]
    if not drawn or session.draws[drawn[-1]].gas == gas or (place is not None and session.draws[place].stands):
        return None
    if any((session.draws[n].run, session.draws[n].gas) == (run, gas) for n in drawn):
        return drawn[-1]
    ended, entered = ("finished", f"flush-{run}-{gas}"), ("entered", f"draws[{drawn[-1] + 1}].times_s[1]")
    order = [event for entry in session.log if (event := (entry.action, entry.key)) in (ended, entered)]
    return drawn[-1] if ended in order and order[-1] == entered else None
