"""The seal of calbench 0.1.0. Sealed files rely on every detail here, so it never changes."""

import hashlib
import json
import re
from datetime import UTC, date, datetime
from decimal import Decimal
from typing import Any

from msgspec import structs

from core.record.binding import unbind
from core.record.session import Session
from core.record.tree import key_name, leaves, put

_AS_THEY_ARE = (str, bool)
_PLAIN_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


def _spelled(item: Any) -> Any:
    """Plain data with each number, date and time as its one canonical text."""
    if isinstance(item, Decimal):  # the commonest first: this is half of a first listing's time
        return f"{item.normalize():f}"
    if isinstance(item, _AS_THEY_ARE):
        return item
    if isinstance(item, list):
        return list(map(_spelled, item))
    if isinstance(item, dict):
        return {key: _spelled(value) for key, value in item.items()}
    if isinstance(item, datetime) and item.tzinfo:
        return item.astimezone(UTC).isoformat()
    if isinstance(item, date):
        return item.isoformat()
    return f"{Decimal(item).normalize():f}"


def tables_digest(tables: dict[str, Any]) -> str:
    """SHA-256 of every value but the seal itself."""
    certified = {key: value for key, value in tables.get("certified", {}).items() if key != "sha256"}
    spelled = _spelled({**tables, "certified": certified, "log": []})
    spelled["log"] = tables.get("log")  # most of a file, and its only values to spell are times: the encoder finds them
    present = {name: table for name, table in spelled.items() if table or name not in ("log", "certified")}
    text = json.dumps(present, sort_keys=True, ensure_ascii=False, separators=(",", ":"), default=_spelled)
    return hashlib.sha256(text.encode()).hexdigest()


def seal_digest(session: Session) -> str:
    return tables_digest(unbind(session))


def as_logged(session: Session) -> Session:
    """Each number with the decimal places that the log gives it. This seal covers the log's, but not a number's own."""
    logged = {entry.key: entry.value for entry in session.log if entry.action in ("entered", "amended")}
    for path, value in leaves(structs.replace(session, log=(), certified=None)) if logged else ():
        spelling = logged.get(key_name(path), "")
        respelt = isinstance(value, Decimal) and spelling != f"{value:f}" and _PLAIN_NUMBER.fullmatch(spelling)
        if respelt and Decimal(spelling) == value:
            session = put(session, path, Decimal(spelling))
    return session
