"""Deviations that any procedure can have."""

from collections.abc import Iterator

from msgspec import structs

from core.base.i18n import Msg
from core.record.session import BOOKKEEPING, Session
from core.record.tree import field_at, leaves


def outside_conditions(session: Session) -> Iterator[Msg]:
    """Deviations that the fields' own ranges and the standards' dates show."""
    measured = structs.replace(session, log=(), progress=(), certified=None)
    for path, value in leaves(measured):
        # A reading in a list has no range of its own, which spares a look-up for each of thousands.
        if isinstance(path[-1], int) or path[0] in BOOKKEEPING:
            continue
        field = field_at(type(session), path)
        if field.unusual(value) and field.expected:
            yield Msg("Not met: {c}.", "未满足：{c}。", c=field.label)
        elif field.unusual(value):
            en, zh = "{f} is {v}; the specification asks for {r}.", "{f}为 {v}，规范要求 {r}。"
            had, wanted = (f"{text} {field.unit}".strip() for text in (field.show(value), field.usual_range()))
            yield Msg(en, zh, f=field.label, v=had, r=wanted)
    for standard in session.standards:
        if standard.expired(session.job.date):
            en, zh = "The certificate of the standard {s} expired on {d}.", "标准器 {s} 的证书已于 {d} 到期。"
            yield Msg(en, zh, s=standard.title, d=standard.valid_until)
