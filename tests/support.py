"""Cases, and an operator who answers a procedure's steps without a terminal."""

import json
from datetime import datetime, timedelta, timezone
from decimal import Decimal
from pathlib import Path

import pytest
from click.testing import CliRunner
from msgspec import structs

from core import engine, review
from core.procedures.registry import TITLES, is_test
from core.record.tree import get, put
from core.workflow.answers import Begin, Count, Enter, Finish, Pick, Stamp
from core.workflow.steps import Checklist, Counter, Form, Hold, Readings, Standards
from sessions.examples import Rig, examples
from sessions.storage.files import load, loads
from tui.cli import cli

ROOT = Path(__file__).parents[1]
SHARED = ROOT.parent / "shared"  # outside reference files, which a clone may lack
CASES = ROOT / "sessions/self_test/cases"
TABLES = ROOT / "tests/tables"
FROZEN = ROOT / "tests/frozen"
EXPECTED = json.loads((CASES / "expected.json").read_text(encoding="utf-8"))
NOW = datetime(2026, 3, 18, 10, 41, 7, tzinfo=timezone(timedelta(hours=8)))
STAMP = Stamp(NOW, "Operator A")
METHODS = [(procedure, name) for procedure in TITLES for name in examples(procedure)]
CALIBRATIONS = [method for method in METHODS if not is_test(method[0])]
HOSTILE = ["a [/] b", "[mm2/s]", '#read("x") $a$', "<b>&", "=1+1", "../x", "王䶮", "{n} {0} %s"]


def case(name):
    return load(CASES / f"{name}.toml")


def case_text(name):
    return (CASES / f"{name}.toml").read_text(encoding="utf-8")


def edited(name, *pairs):
    """A case's text with each old text replaced by the new one that follows it."""
    return replaced(case_text(name), pairs)


def replaced(text, pairs):
    for old, new in zip(pairs[::2], pairs[1::2], strict=True):
        assert old in text
        text = text.replace(old, new, 1)
    return text


def evaluated(name, *pairs):
    return engine.evaluate(loads(edited(name, *pairs).encode()))


def changed(session, **values):
    """`a__0__b=1` sets a[0].b."""
    for key, value in values.items():
        session = put(session, tuple(int(part) if part.isdigit() else part for part in key.split("__")), value)
    return session


def example(procedure="gas-density", name=None):
    """An example as a real session that could be signed."""
    found = examples(procedure)
    session = structs.replace(found[name or next(iter(found))], simulated=None)
    return changed(session, instrument__name="Meter", job__operator="Operator A")


def approved(session, names=("Operator A", "Checker B", "Approver C")):
    """Signed by each of `names` in turn."""
    for name in names:
        session = review.sign(session, Stamp(NOW, name))
    return session


def flat(value):
    return [number for item in value for number in flat(item)] if isinstance(value, list) else [value]


def assert_results(results, expected):
    for key, value in expected.items():
        assert flat(results[key]) == pytest.approx(flat(value), rel=1e-6), key


def english(messages):
    return "\n".join(message.en for message in messages)


def run_cli(*arguments):
    return CliRunner().invoke(cli, [str(argument) for argument in arguments], catch_exceptions=False)


def answers_for(session, step, rig, source):
    """The answers that take `step` one move on."""
    if isinstance(step, Hold):
        return [Begin(step), Finish(step, Decimal(step.seconds))]
    if isinstance(step, Counter):
        return [*[Count(step)] * step.least, Finish(step)]
    if isinstance(step, Standards):
        return [*map(Pick, source.standards), Finish(step)]
    slots = step.slots
    if isinstance(step, Readings):
        slots = [slot for row in step.rows for slot in (row.elapsed, *row.cells) if slot]
    values = [(slot, rig.value(session, step, slot)) for slot in slots if get(session, slot.path) is None]
    values = [(slot, "Meter" if slot.path == ("instrument", "name") else value) for slot, value in values]
    values = [(slot, value) for slot, value in values if value is not None]
    if not values:
        return [Finish(step)]
    return [Enter(step, tuple(values[:1] if isinstance(step, Form | Checklist) else values))]


def walk(source, until=None, between=lambda session: session, session=None):
    """A new session, answered from `source` up to the step `until` or to its end."""
    rig, session = Rig([source]), session or engine.new_session(source.procedure, STAMP)
    for _ in range(2000):
        step = engine.steps(session).current
        if step is None or step.key == until:
            return session
        for answer in answers_for(session, step, rig, source):
            session = engine.record(session, answer, STAMP)
        session = between(session)
    raise AssertionError(f"stuck at {step.key}")


def enter(session, *values, source="typed"):
    """Type values into the next empty places, whichever steps they belong to."""
    for value in values:
        step = engine.steps(session).current
        slot = step.next_slot(session)
        session = engine.record(session, Enter(step, ((slot, slot.parse(value)),), source), STAMP)
    return session


def finding(name, *pairs):
    """A record that 0.1.0 got wrong, with each old text replaced by the new one that follows it."""
    return loads(replaced((ROOT / f"tests/findings/records/{name}.toml").read_text(encoding="utf-8"), pairs).encode())
