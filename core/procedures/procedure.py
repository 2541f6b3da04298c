"""What a procedure provides, and helpers that its parts share."""

from collections.abc import Callable, Iterator, Mapping, Sized
from decimal import Decimal
from itertools import takewhile
from typing import Any

from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from core.record.fields import Value
from core.record.session import Session
from core.record.tree import KeyPath, Node, field_at, get, key_name, label_at
from core.results.evaluation import Evaluation
from core.workflow.steps import Changes, Step


class Procedure(Struct, frozen=True):
    """The functions take the procedure's own subclass of `Session`."""

    specification: Msg
    session_type: type[Session]
    interval_months: int
    steps: Callable[[Any], Iterator[Step]]
    evaluate: Callable[[Any, Evaluation], None]
    validate: Callable[[Any], None]  # refuses what no single field can see, such as a wrong count
    offers: Callable[[Any], Mapping[str, Value]] | None = None  # by field name, from the instrument's last session
    follow_up: Callable[[Any, Any], Changes] | None = None  # what a change from one session to the next entails


def unmeasured_beyond(session: Session, name: str, count: int | None, readings: str) -> Changes:
    """Removes the last entries of a list that a lowered `count` leaves over, as far as they hold no `readings`."""
    entries = getattr(session, name)
    spare = takewhile(lambda n: not getattr(entries[n], readings), reversed(range(count or 0, len(entries))))
    return () if count is None else tuple(((name, n), None) for n in spare)


def need(session: Session, out: Evaluation, base: KeyPath, names: str) -> bool:
    """Whether the blank-separated `names` under `base` are all there. Those that are not are listed as missing."""
    absent = [(*base, name) for name in names.split() if get(session, (*base, name)) is None]
    for path in absent:
        out.lacks(label_at(type(session), path), key_name(path))
    return not absent


def need_room(session: Session, out: Evaluation) -> bool:
    return need(session, out, ("environment",), "temperature_c humidity_pct pressure_kpa")


def need_count(session: Session, out: Evaluation, path: KeyPath, least: int, items: Sized | None = None) -> bool:
    """Whether a list, or the `items` of it that count, is long enough."""
    have = len(get(session, path) or () if items is None else items)
    if have < least:
        en, zh = "{what}: {have} of {least}", "{what}：应有 {least} 个，现有 {have} 个"
        out.lacks(Msg(en, zh, what=label_at(type(session), path), have=have, least=least), key_name(path))
    return have >= least


def setting(node: Node, name: str) -> float:
    """A figure that the laboratory may set, or its default."""
    value = getattr(node, name)
    chosen = field_at(type(node), (name,)).default if value is None else value
    assert isinstance(chosen, Decimal | int)
    return float(chosen)


def shown(node: Node, names: str) -> list[tuple[Words, Words, str]]:
    """Rows for `quantities`, from the blank-separated `names` of a node."""
    fields = {name: field_at(type(node), (name,)) for name in names.split()}
    return [(field.label, field.show(getattr(node, name)), field.unit) for name, field in fields.items()]


def cells(values: tuple[Decimal, ...], width: int = 0) -> list[str]:
    """Readings as table cells, with their own decimal places, padded to `width`."""
    return [f"{value:f}" for value in values] + [""] * (width - len(values))


def wrong_count(path: KeyPath, have: int, wanted: int) -> CalbenchError:
    en, zh = "{have} readings, where {wanted} are expected", "有 {have} 个读数，应为 {wanted} 个"
    return CalbenchError(Msg(en, zh, have=have, wanted=wanted), key_name(path))


def check_paired(session: Session, base: KeyPath, first: str, second: str) -> None:
    """Two lists that pair up. Only the app, which logs what it does, leaves a pair half entered."""
    ones, others = (get(session, (*base, name)) or () for name in (first, second))
    if ones and others and len(ones) != len(others) and not session.log:
        raise wrong_count((*base, second), len(others), len(ones))
