"""The session type of a definition. It is made of the same nodes and fields as a built-in procedure's."""

from decimal import Decimal
from typing import Annotated, Any

from msgspec import defstruct

from core.base.i18n import Msg
from core.own_procedures.definition import JOB, NOMINAL, POINT, READING, Definition, Source
from core.record.fields import Field, Num, section
from core.record.session import Environment, Session, room_humidity, room_pressure, room_temperature
from core.record.tree import KeyPath, Node

_ROOM_FIELDS = {"temperature_c": room_temperature, "humidity_pct": room_humidity, "pressure_kpa": room_pressure}
_IF_NOT_REGISTERED = Msg(
    "No standard that was picked gives this, so copy it from the certificate.",
    "所选标准器未登记该数值，请按其证书填写。",
)
Declared = tuple[str, Any, Field, object]  # a member's name, type, field and empty value


def path(name: str, level: int, point: int = 0) -> KeyPath:
    """Where an entered value is kept. That of readings is their list."""
    return ("setup", name) if level == JOB else ("points", point, name)


def accepted_key(rule: int) -> str:
    """The member of a point that says why it stands, though it breaks that rule."""
    return f"accepted_{rule + 1}"


def _node(name: str, members: list[Declared], base: type[Node] = Node) -> Any:
    annotated: Any = Annotated
    fields = [(key, annotated[kind, field], empty) for key, kind, field, empty in members]
    return defstruct(name, fields, bases=(base,), frozen=True)


def _stand_in(definition: Definition, source: Source) -> Field:
    label = Msg("{s}: U (k = 2)", "{s}：U（k = 2）", s=source.label)
    return Field("number", label, definition.values[source.on].unit, positive=True, hint=_IF_NOT_REGISTERED)


def _point(definition: Definition) -> Any:
    members: list[Declared] = []
    if nominal := definition.values.get(NOMINAL):
        members.append((NOMINAL, Num, Field("number", nominal.label, nominal.unit, groups=True), None))
    members += [(v.name, Num, v.field, None) for v in definition.entered(POINT) if v.field]
    members += [(v.name, tuple[Decimal, ...], v.field, ()) for v in definition.entered(READING) if v.field]
    for n, rule in enumerate(definition.rules):
        label = Msg("Why it stands, against “{r}”", "不满足“{r}”仍采用的原因", r=rule.text)
        members.append((accepted_key(n), str, Field("text", label), ""))
    return _node("Point", members)


def session_type(definition: Definition) -> type[Session]:
    limited: list[Declared] = [(key, Num, _ROOM_FIELDS[key](span), None) for key, span in definition.room.items()]
    entered: list[Declared] = [(v.name, Num, v.field, None) for v in definition.entered(JOB) if v.field]
    entered += [(s.name, Num, _stand_in(definition, s), None) for s in definition.sources.values() if s.use]
    room, setup = _node("Room", limited, Environment), _node("Setup", entered)
    checks = _node("Checks", [(name, bool | None, field, None) for name, field in definition.questions.items()])
    listed: Any = tuple
    members: list[Declared] = [
        ("environment", room, section("Room", "环境条件"), room()),
        ("setup", setup, section("Set-up", "校准设置"), setup()),
        ("checks", checks, section("Checks", "检查"), checks()),
        ("points", listed[_point(definition), ...], section("Point", "校准点"), ()),
    ]
    made: type[Session] = _node("OwnSession", members, Session)
    return made
