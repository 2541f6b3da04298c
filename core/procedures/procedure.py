"""What a procedure provides, and helpers that its parts share."""

from collections.abc import Callable, Iterator, Mapping, Sized
from decimal import Decimal
from typing import Any

from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from core.record.fields import Value
from core.record.places import Place, field_of, path_of, places, value_at
from core.record.session import Session
from core.record.tree import get, key_name, label_at
from core.results.evaluation import Evaluation
from core.workflow.corrections import ReadFrom
from core.workflow.steps import Changes, Step


class Procedure(Struct, frozen=True):
    """The functions take the procedure's own subclass of `Session`."""

    specification: Msg
    edition: int  # raised when any figure, check or deviation that it gives for the same readings changes
    session_type: type[Session]
    interval_months: int  # 0 for a test, which never falls due
    steps: Callable[[Any], Iterator[Step]]
    evaluate: Callable[[Any, Evaluation], None]
    validate: Callable[[Any], None]  # refuses what no single field can see, such as a wrong count
    offers: Callable[[Any], Mapping[str, Value]] | None = None  # by field name, from the instrument's last session
    follow_up: Callable[[Any, Any], Changes] | None = None  # what a change from one session to the next entails
    draft: bool = False  # the specification's own cover says 征求意见稿
    read_from: ReadFrom | None = None  # which readings come from which standard, for its corrections
    after_adjustment: Callable[[Any], Changes] | None = None  # what else the next round must not keep of the set-up


def unmeasured_beyond(session: Session, readings: Place, count: int | None) -> Changes:
    """Remove the last entries of a list that a lowered `count` leaves over, as far as they hold no readings.

    `readings` names them in any one entry, such as `AT.points[0].runs`.
    """
    if count is None:
        return ()
    *entries, _, member = path_of(readings)
    removed = []
    for n in reversed(range(count, len(get(session, tuple(entries))))):
        if get(session, (*entries, n, member)):
            break
        removed.append(((*entries, n), None))
    return tuple(removed)


def need(session: Session, out: Evaluation, *places: Place) -> bool:
    """Whether every one of these values is there. Those that are not are listed as missing."""
    absent = [path for path in map(path_of, places) if get(session, path) is None]
    for path in absent:
        out.lacks(label_at(type(session), path), key_name(path))
    return not absent


def need_room(session: Session, out: Evaluation) -> bool:
    """`need`, for the room's temperature, humidity and pressure."""
    room = places(Session).environment
    return need(session, out, room.temperature_c, room.humidity_pct, room.pressure_kpa)


def need_count(session: Session, out: Evaluation, place: Place, least: int, items: Sized | None = None) -> bool:
    """Whether a list, or the `items` of it that count, is long enough."""
    path = path_of(place)
    if items is None:
        items = get(session, path) or ()
    if len(items) < least:
        en, zh = "{what}: {have} of {least}", "{what}：应有 {least} 个，现有 {have} 个"
        out.lacks(Msg(en, zh, what=label_at(type(session), path), have=len(items), least=least), key_name(path))
    return len(items) >= least


def setting(session: Session, place: Place) -> float:
    """A figure that the laboratory may set, or its default."""
    value = value_at(session, place)
    chosen = field_of(place).default if value is None else value
    assert isinstance(chosen, Decimal | int)
    return float(chosen)


def shown(session: Session, *places: Place) -> list[tuple[Words, Words, str]]:
    """Rows for `quantities`: the label, value and unit of each place."""
    rows: list[tuple[Words, Words, str]] = []
    for place in places:
        field = field_of(place)
        rows.append((field.label, field.show(value_at(session, place)), field.unit))
    return rows


def cells(values: tuple[Decimal, ...], width: int = 0) -> list[str]:
    """Readings as table cells, with their own decimal places, padded to `width`."""
    return [f"{value:f}" for value in values] + [""] * (width - len(values))


def refusal(cause: Msg, place: Place) -> CalbenchError:
    """An error for `validate` to raise, which names the file's key."""
    return CalbenchError(cause, key_name(path_of(place)))


def wrong_count(place: Place, have: int, wanted: int) -> CalbenchError:
    """A `refusal` of a list that is too long or too short."""
    en, zh = "{have} readings, where {wanted} are expected", "有 {have} 个读数，应为 {wanted} 个"
    return refusal(Msg(en, zh, have=have, wanted=wanted), place)


def check_paired(session: Session, first: Place, second: Place) -> None:
    """Two lists that pair up. Only the app, which logs what it does, leaves a pair half entered."""
    ones, others = value_at(session, first), value_at(session, second)
    if ones and others and len(ones) != len(others) and not session.log:
        raise wrong_count(second, len(others), len(ones))
