"""What every document is made from: one reading of a session file, evaluated and verified once."""

from datetime import datetime
from pathlib import Path

from msgspec import Struct

from core import review
from core.base.i18n import Msg, Words
from core.engine import evaluate
from core.record.places import Place, path_of
from core.record.session import Session, Signature
from core.record.tree import field_at, get
from core.results.evaluation import Evaluation, Table, quantities
from sessions.storage.files import load

Labelled = tuple[Words, Words]
"""A label and its value."""


def holds_named_values(table: Table) -> bool:
    """Whether each row is a label, a value and a unit, so that no column is one quantity."""
    return table.columns == quantities(table.title, ()).columns


class Source(Struct, frozen=True):
    data: bytes
    session: Session
    evaluation: Evaluation
    signatures: dict[str, Signature]  # by role; only those that still hold
    faults: list[Msg]  # what verification found, if the session is sealed
    now: datetime

    @classmethod
    def of(cls, path: Path, data: bytes, now: datetime) -> "Source":
        session = load(path, data)
        signatures = {signature.role: signature for signature in review.valid_signatures(session)}
        faults = review.verify(session) if session.certified else []
        return cls(data, session, evaluate(session), signatures, faults, now)

    @property
    def number(self) -> str:
        """The certificate's number. It is given at approval, so a draft goes by its record's."""
        return self.session.job.certificate_no or self.session.job.record_no

    def rows(self, *places: Place, always: bool = False) -> list[Labelled]:
        """Stored values with their labels and units. Empty ones are left out unless `always`."""
        found: list[Labelled] = []
        for path in map(path_of, places):
            field, value = field_at(type(self.session), path), get(self.session, path)
            if value is not None or always:
                shown = field.show(value)
                found.append((field.label, f"{shown} {field.unit}" if shown and field.unit else shown))
        return found
