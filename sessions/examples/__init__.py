"""The worked examples that ship with each procedure, and the simulated rig that answers from them."""

import re
from datetime import UTC, datetime
from importlib.resources import files

from msgspec import structs

from core.engine import steps
from core.procedures.registry import package
from core.record.fields import Value
from core.record.session import LogEntry, Session
from core.record.tree import get
from core.workflow.steps import Slot, Step
from sessions.storage.files import loads


def examples(name: str) -> dict[str, Session]:
    """A procedure's examples, by file name. There is one for each method."""
    found = sorted((files(package(name)) / "examples").iterdir(), key=lambda item: item.name)
    return {item.name.removesuffix(".toml"): loads(item.read_bytes()) for item in found}


def example_procedures() -> dict[str, str]:
    """The text of each procedure file that ships as an example, by name."""
    found = sorted((files(__name__) / "procedures").iterdir(), key=lambda item: item.name)
    return {item.name.removesuffix(".toml"): item.read_text(encoding="utf-8") for item in found}


def starter(name: str, like: str = "") -> str:
    """A procedure file of that name to begin from: the commented one, or the example `like`."""
    text = example_procedures()[like] if like else (files(__name__) / "starter.toml").read_text(encoding="utf-8")
    return re.sub(r'^name = ".*"$', f'name = "{name}"', text, count=1, flags=re.MULTILINE)


def examples_for(session: Session) -> list[Session]:
    """Those of the session's procedure, which for a laboratory's own may be none."""
    return list((session.own.examples() if session.own else examples(session.procedure)).values())


class Rig:
    """Gives the value that an example has at the same place of the same step."""

    def __init__(self, sources: list[Session]) -> None:
        self._sources = [(source, _guided_steps(source)) for source in sources]

    def value(self, session: Session, step: Step, slot: Slot) -> Value | None:
        if not self._sources:
            return None
        method = getattr(session, "method", "")
        source, by_key = next((s for s in self._sources if getattr(s[0], "method", "") == method), self._sources[0])
        if not any(isinstance(part, int) for part in slot.path):
            value: Value | None = get(source, slot.path)
            return value
        # A repeated set or run moves to another place in its list, but its step and its turn in it stay the same.
        twin = by_key.get(step.key)
        ours, theirs = (_named(of, slot) for of in (step, twin))
        turn = ours.index(slot.path) if slot.path in ours else len(theirs)
        repeated: Value | None = get(source, theirs[turn] if turn < len(theirs) else slot.path)
        return repeated


def _guided_steps(example: Session) -> dict[str, Step]:
    """An example is a paper record, whose steps ask for less than those of a session begun in the app."""
    guided = structs.replace(example, log=(LogEntry(datetime.now(UTC), "created"),))
    return {step.key: step for step in steps(guided).steps}


def _named(step: Step | None, like: Slot) -> list[tuple[str | int, ...]]:
    names = [part for part in like.path if isinstance(part, str)]
    return [s.path for s in (step.slots if step else ()) if [p for p in s.path if isinstance(p, str)] == names]
