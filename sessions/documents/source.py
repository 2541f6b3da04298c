"""What every document is made from: one reading of a session file, with its printout and its seal checked."""

from collections.abc import Sequence
from datetime import datetime
from pathlib import Path

from msgspec import Struct, structs

from core import engine, review
from core.base.i18n import Msg, Words
from core.base.version import VERSION
from core.procedures.registry import is_test
from core.record.places import Place, path_of
from core.record.session import Session
from core.record.signatures import Signature
from core.record.standards import Standard
from core.record.tree import field_at, get
from core.results.evaluation import Evaluation, Table, quantities
from core.results.printout import Printout
from sessions.storage.files import load

Labelled = tuple[Words, Words]
"""A label and its value."""


def holds_named_values(table: Table) -> bool:
    """Whether each row is a label, a value and a unit, so that no column is one quantity."""
    return table.columns == quantities(table.title, ()).columns


class Source(Struct, frozen=True):
    path: Path
    data: bytes
    session: Session
    printout: Printout
    signatures: dict[str, Signature]  # by role; only those that still hold
    faults: list[Msg]  # of the seal and the signatures
    now: datetime  # the time of approval, once there is one, so that the same file gives the same document

    @classmethod
    def of(cls, path: Path, data: bytes, now: datetime) -> "Source":
        session = load(path, data)
        printout = engine.printout(session)
        faults = review.faults(session) if session.certified else []
        holding = () if faults else review.valid_signatures(session, printout.evaluation)
        signatures = {signature.role: signature for signature in holding}
        if session.format > 1 and "approver" in signatures:
            now = signatures["approver"].at
        return cls(path, data, session, printout, signatures, faults, now)

    @property
    def evaluation(self) -> Evaluation:
        return self.printout.evaluation

    @property
    def is_test(self) -> bool:
        return is_test(self.session.procedure)

    @property
    def issued(self) -> bool:
        """Whether it is a real, approved certificate. No other gets an accreditation mark, a QR code or a signature."""
        return bool(self.session.certified and not self.session.simulated and not self.faults)

    @property
    def software(self) -> str:
        """The version that made what is printed. A reprint of format 1 is today's work."""
        certified = self.session.certified
        return certified.software if certified and self.session.format > 1 else f"calbench {VERSION}"

    @property
    def standards(self) -> Sequence[Standard]:
        """As they are printed. A reprint of format 1 adds no figure that the original lacked."""
        used = self.session.standards
        return used if self.session.format == 1 else [structs.replace(s, accuracy=s.stated_accuracy) for s in used]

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
