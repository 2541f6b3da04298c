"""The digests that signatures and the seal rest on. Sealed files rely on every detail here."""

import hashlib
import json
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from msgspec import structs

from core.record.binding import unbind
from core.record.session import Session, Signature
from core.record.tree import put


def _spelled(item: Any) -> Any:
    """Plain data with each number, date and time as its one canonical text."""
    if isinstance(item, dict):
        return {key: _spelled(value) for key, value in item.items()}
    if isinstance(item, list):
        return [_spelled(value) for value in item]
    if isinstance(item, str | bool):
        return item
    if isinstance(item, datetime) and item.tzinfo:
        return item.astimezone(UTC).isoformat()
    if isinstance(item, date):
        return item.isoformat()
    return f"{Decimal(item).normalize():f}"


def _digest(session: Session) -> str:
    """SHA-256 of the values alone, so layout, comments and encoding do not count."""
    text = json.dumps(_spelled(unbind(session)), sort_keys=True, ensure_ascii=False, separators=(",", ":"))
    return hashlib.sha256(text.encode()).hexdigest()


def content_digest(session: Session, log_length: int) -> str:
    """What a signature covers: everything but the sign-off itself, with the log as it then stood."""
    unsigned = structs.replace(session, signatures=(), certified=None, log=session.log[:log_length])
    return _digest(put(unsigned, ("job", "certificate_no"), None))


def seal_digest(session: Session) -> str:
    """The digest of everything but the seal itself."""
    return _digest(put(session, ("certified", "sha256"), None))


def seal_is_whole(session: Session) -> bool:
    return session.certified is not None and session.certified.sha256 == seal_digest(session)


def valid_signatures(session: Session) -> tuple[Signature, ...]:
    """The signatures, unless the file was changed by hand after one of them."""
    if not session.signatures:
        return ()
    signings = [n for n, entry in enumerate(session.log) if entry.action == "signed"]
    expected = [content_digest(session, log_length) for log_length in signings[-len(session.signatures) :]]
    stored = [signature.content_sha256 for signature in session.signatures]
    return session.signatures if stored == expected else ()
