"""Sessions to print: the shipped examples made real, then signed, amended or revised."""

from datetime import UTC, datetime

from core.procedures.registry import TITLES
from core.record.tree import put
from core.review import sign
from core.workflow.answers import Stamp
from sessions.examples import examples
from tests import support

NOW = datetime(2026, 3, 20, 9, 30, tzinfo=UTC)
CASES = sorted(support.CASES.glob("*.toml"))
SIGNERS = (("Operator A", "Technician"), ("Checker B", "Engineer"), ("Approver C", "Technical manager"))
HOSTILE = ("a [/] b", "[mm2/s]", '#read("x") $a$', "<b>&", "=1+1", "../x", "王䶮", "d_w *a* _b_ -- 'c'")
EXAMPLES = {f"{name}/{key}": session for name in TITLES for key, session in examples(name).items()}


def changed(session, **values):
    """`job__customer="X"` sets job.customer."""
    for key, value in values.items():
        session = put(session, tuple(key.split("__")), value)
    return session


def real(name="gas-density/annex-i", **values):
    return changed(
        EXAMPLES[name],
        **{
            "simulated": None,
            "instrument__name": "Example instrument",
            "job__operator": "Operator A",
            "job__interval_agreed": True,
            **values,
        },
    )


def approved(session, number="C-2026-0042"):
    for name, position in SIGNERS:
        session = sign(session, Stamp(NOW, name), position, number)
    return session
