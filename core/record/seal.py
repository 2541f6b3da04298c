"""The digests that signatures and the seal rest on. Sealed files rely on every detail here.

A session has an open part, which is the customer's, and a withheld part. A signature holds a digest of the withheld
part, and the seal covers the open part with its signatures. So the open part alone still verifies.
"""

import hashlib
import json
from datetime import date
from decimal import Decimal
from typing import Any

from msgspec import structs

from core.record import seal_format_1
from core.record.binding import unbind
from core.record.keys import PersonalKey
from core.record.session import Session
from core.record.signatures import Signature

Tables = dict[str, Any]

OPEN = ("format", "procedure", "simulated", "job", "instrument", "laboratory", "standards", "environment", "revision")
"""Whatever is not named here, or is not the sign-off, is withheld from the customer."""
_OUTSIDE_THE_SEAL = ("sha256", "customers_copy", "record")


def _spelled(value: Decimal | date) -> dict[str, str]:
    """Trailing zeros and a time's zone are printed, so they count."""
    if isinstance(value, Decimal):
        return {"decimal": f"{value:f}"}
    return {"iso": value.isoformat()}


def digest(data: object) -> str:
    """SHA-256 of plain data, so that a file's layout, comments and encoding do not count."""
    text = json.dumps(data, sort_keys=True, ensure_ascii=False, separators=(",", ":"), default=_spelled)
    return hashlib.sha256(text.encode()).hexdigest()


def _parts(tables: Tables) -> tuple[Tables, Tables]:
    """The open and the withheld part, both without the signatures."""
    shown = {name: table for name, table in tables.items() if name in OPEN}
    withheld = {name: table for name, table in tables.items() if name not in (*OPEN, "signatures", "certified")}
    if certified := tables.get("certified"):
        shown["certified"] = {key: value for key, value in certified.items() if key not in _OUTSIDE_THE_SEAL}
        if "record" in certified:
            withheld["certified"] = {"record": certified["record"]}
    return shown, withheld


def _before_approval(tables: Tables) -> Tables:
    job = {key: value for key, value in tables.get("job", {}).items() if key != "certificate_no"}
    return {name: table for name, table in {**tables, "job": job}.items() if name != "certified"}


def _covered(tables: Tables, role: str) -> tuple[Tables, Tables]:
    """Only the approver signs the certificate's number and the evaluation as issued: they do not exist before."""
    return _parts(tables if role == "approver" else _before_approval(tables))


def _content_digest(shown: Tables, earlier: tuple[Signature, ...], signature: Signature) -> str:
    own = unbind(structs.replace(signature, content_sha256="", proof=""))
    return digest({"open": shown, "earlier": [unbind(other) for other in earlier], "signature": own})


def with_signature(session: Session, signature: Signature, key: PersonalKey | None = None) -> Session:
    """Add `signature`, with the digests of the session as it stands. The approver's also seals it."""
    shown, withheld = _covered(unbind(session), signature.role)
    signature = structs.replace(signature, record_sha256=digest(withheld))
    signature = structs.replace(signature, content_sha256=_content_digest(shown, session.signatures, signature))
    if key:
        signature = structs.replace(signature, proof=key.sign(signature.content_sha256))
    signed = structs.replace(session, signatures=(*session.signatures, signature))
    if not signed.certified:
        return signed
    return structs.replace(signed, certified=structs.replace(signed.certified, sha256=_seal_digest(unbind(signed))))


def signatures_hold(session: Session) -> list[bool]:
    """For each signature, whether what it covers is unchanged: the content, itself and every earlier one."""
    tables, count = unbind(session), len(session.signatures)
    signings = [n + 1 for n, entry in enumerate(session.log) if entry.action == "signed"]
    log_lengths = ([0] * count + signings)[-count:]
    held = []
    for n, signature in enumerate(session.signatures):
        as_it_stood = {**tables, "log": tables.get("log", [])[: log_lengths[n]]}
        shown, withheld = _covered(as_it_stood, signature.role)
        record_holds = session.is_copy or signature.record_sha256 == digest(withheld)
        held.append(
            record_holds and signature.content_sha256 == _content_digest(shown, session.signatures[:n], signature)
        )
    return held


def _seal_digest(tables: Tables) -> str:
    return digest({**_parts(tables)[0], "signatures": tables.get("signatures", [])})


def tables_are_sealed(tables: Tables) -> bool:
    """Whether the tables of a format 2 file are as they were approved."""
    certified, signatures = tables["certified"], tables.get("signatures")
    if not signatures or certified.get("sha256") != _seal_digest(tables):
        return False
    withheld = _parts(tables)[1]
    if certified.get("customers_copy"):
        return not withheld
    return bool(signatures[-1].get("record_sha256") == digest(withheld))


def seal_is_whole(session: Session) -> bool:
    """Whether it is approved, and nothing in it has changed since."""
    if session.certified is None:
        return False
    if session.format == 1:
        return session.certified.sha256 == seal_format_1.seal_digest(session)
    return tables_are_sealed(unbind(session))


def customers_copy(session: Session) -> Session:
    """The open part of an approved format 2 session. It has the same seal."""
    assert session.certified
    certified = structs.replace(session.certified, record="", customers_copy=True)
    kept = {name: getattr(session, name) for name in OPEN}
    return type(session)(**kept, signatures=session.signatures, certified=certified)
