"""Approved sessions of every procedure, as the app writes them."""

import os
from datetime import date
from functools import cache
from pathlib import Path

from msgspec import structs

from core.record.seal import with_signature
from core.record.seal_format_1 import seal_digest
from sessions.storage.files import dumps, load
from tests.core.own_procedures.support import measured, own
from tests.support import FROZEN, METHODS, approved, changed, example, walk

_FORMAT_1 = ("gas-density", "fuel-meter", "emission-source", "pitot-tube")


@cache
def kinds(format_):
    """Each was guided from its first step, so it has its whole log."""
    if format_ == 1:
        return [load(FROZEN / f"format-1/{name}.toml") for name in _FORMAT_1]
    return [approved(walk(example(*method))) for method in METHODS] + [approved(measured(own("pressure-gauge")))]


def another(session, n):
    """With its own numbers, customer and date, and sealed again."""
    session = changed(
        session,
        job__record_no=f"R-{n}",
        job__certificate_no=f"C-{n}",
        job__customer=f"Customer {n % 97}",
        job__date=date(2006 + n // 500, 3, 18),
        instrument__serial=f"S{n % 500}",
    )
    if session.format == 1:
        return changed(session, certified__sha256=seal_digest(session))
    return with_signature(structs.replace(session, signatures=session.signatures[:-1]), session.signatures[-1])


def fill(folder, format_, numbers):
    folder.mkdir(exist_ok=True)
    for n in numbers:
        (folder / f"{n}.toml").write_bytes(dumps(another(kinds(format_)[n % len(kinds(format_))], n)))
    os.sync()


@cache
def large_archive(scratch, format_):
    """10,000 sessions, and a folder with the first 1,000 of them."""
    large, small = Path(scratch) / f"format-{format_}", Path(scratch) / f"format-{format_}-small"
    fill(large, format_, range(10_000))
    small.mkdir()
    for n in range(1000):
        os.link(large / f"{n}.toml", small / f"{n}.toml")
    return large, small
