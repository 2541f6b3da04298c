"""The summary of an approved file straight from its tables, several times quicker than opening it.

A whole seal shows that the tables are those that calbench wrote, so they need no other check. Any other file, or any
doubt, gives None: the ordinary reader then has the last word, and the messages.

toml-rs is native code, and crashes on deep nesting or when threads take turns with it. So only the process of
`sessions.archive.many` imports this module, and never the one that holds readings.
"""

from datetime import date
from decimal import Decimal
from typing import Any

import msgspec
import toml_rs
from msgspec import Struct

from core.base.dates import add_months
from core.format_1.figures import INTERVAL_MONTHS, printed_headline
from core.procedures.registry import TITLES
from core.record.seal import tables_are_sealed
from core.record.seal_format_1 import tables_digest
from core.results.evaluation import VERDICTS
from sessions.archive.summary import FileVersion, Summary
from sessions.storage.toml_reader import LAST_LINE

_LARGEST = 2**20  # beyond this, the ordinary reader's limits must be asked


class _Words(Struct):
    en: str
    zh: str


class _Figure(Struct):
    value: float
    shown: str
    unit: str = ""
    uncertainty: str = ""


class _Evaluation(Struct):
    issued_verdict: str
    headline: _Figure | None = None
    as_found: _Figure | None = None
    adjustments: list[_Words] = []
    subject: str = ""


class _Printout(Struct):
    """The members of `core.results.printout.Printout` that a summary needs."""

    evaluation: _Evaluation
    due: date | None
    title: _Words | None = None


def _of_format_1(tables: dict[str, Any]) -> _Printout | None:
    certified, job = tables["certified"], tables["job"]
    if certified["sha256"] != tables_digest(tables):
        return None
    item = printed_headline(certified.get("results", []))
    headline = _Figure(item.value or 0.0, str(item.shown), item.unit, item.uncertainty) if item else None
    due = add_months(job["date"], job.get("interval_months", INTERVAL_MONTHS[tables["procedure"]]))
    return _Printout(_Evaluation(certified["verdict"], headline), due)


def _of_format_2(tables: dict[str, Any]) -> _Printout | None:
    if tables["certified"].get("customers_copy") is not None or not tables_are_sealed(tables):
        return None
    return msgspec.json.decode(tables["certified"]["certificate"], type=_Printout)


def _summary(tables: dict[str, Any], issued: _Printout, name: str, stamp: FileVersion) -> Summary:
    job, instrument, evaluation = tables["job"], tables["instrument"], issued.evaluation
    headline, found, title = evaluation.headline, evaluation.as_found, issued.title
    standards = tables.get("standards", ())
    people = (*(s["name"] for s in tables["signatures"]), *(back["by"] for back in tables.get("sent_back", ())))
    summary = Summary(
        name,
        stamp,
        "approved",
        tables["procedure"],
        job["record_no"],
        job["certificate_no"],
        job["date"],
        job["customer"],
        instrument["name"],
        instrument["serial"],
        evaluation.issued_verdict,
        headline.value if headline else None,
        headline.unit if headline else "",
        headline.shown if headline else "",
        headline.uncertainty if headline else "",
        issued.due,
        tables.get("revision", {}).get("replaces", ""),
        operator=job["operator"],
        manufacturer=instrument.get("manufacturer", ""),
        model=instrument.get("model", ""),
        standards=tuple((s.get("name", ""), s.get("number", ""), s.get("certificate", "")) for s in standards),
        error_as_found=found.value if found else None,
        seal=tables["certified"]["sha256"],
        people=(job["operator"], *people),
        adjusted=bool(evaluation.adjustments),
        found_shown=found.shown if found else "",
        own_title=(title.en, title.zh) if title and tables["procedure"] not in TITLES else None,
        subject=evaluation.subject,
    )
    return msgspec.convert(msgspec.structs.astuple(summary), Summary)  # anyone can seal values of the wrong type


def sealed_summary(data: bytes, name: str, stamp: FileVersion) -> Summary | None:
    if len(data) > _LARGEST or b"\n[certified]" not in data or not data.rstrip().endswith(LAST_LINE.encode()):
        return None
    try:
        tables = toml_rs.loads(data.decode(), parse_float=Decimal, toml_version="1.1.0")
        if "simulated" in tables or "void" in tables:
            return None
        issued = {1: _of_format_1, 2: _of_format_2}[tables["format"]](tables)
        known = issued and issued.evaluation.issued_verdict in VERDICTS
        return _summary(tables, issued, name, stamp) if issued and known else None
    except (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError, msgspec.MsgspecError):
        return None
