"""A session's reading tables as rows and columns, derived from its data model."""

from collections.abc import Iterator, Mapping
from decimal import Decimal
from functools import cache
from typing import Any, Literal, NamedTuple

from msgspec import structs

from core.base.i18n import Msg
from core.engine import steps
from core.record.binding import by_point
from core.record.fields import Field, section
from core.record.session import BOOKKEEPING, Session
from core.record.tree import KeyPath, Member, Node, leaves, members
from core.workflow.steps import Slot

Role = Literal["index", "value", "list", "repeat", "way"]

_POINT = section("Point", "测点", aliases="position|校准位置|位置")
_REPEAT = section("Reading no.", "测量次数", aliases="repeat|pass|draw|trial|次数|校准次数|读数序号")


class Column(NamedTuple):
    """An `index` numbers the entries of a level and a `value` belongs to one. A `list` holds repeated readings,
    which lie side by side, or in rows that `repeat` may number, or that `way` says are up or down."""

    role: Role
    level: int
    names: tuple[str, ...]  # its path, without positions
    field: Field
    required: bool = False

    @property
    def name(self) -> str:
        return self.names[-1]

    @property
    def key(self) -> tuple[Role, tuple[str, ...]]:
        return self.role, self.names


WAY = Column("way", 0, ("way",), section("Direction", "行程"))


class Level(NamedTuple):
    """A list whose entries are rows, or groups of rows."""

    name: str
    field: Field
    node: type[Node] | None  # None for the outer list of a list of lists


class Shape(NamedTuple):
    name: str
    label: Msg
    node: type[Node]
    levels: tuple[Level, ...]  # outermost first; none for a table that is only lists side by side
    columns: tuple[Column, ...]
    up_down: bool = False  # the odd readings are taken going up, and the even ones coming down

    def having(self, role: Role, level: int | None = None) -> list[Column]:
        """The columns of a role, at one level or at all of them."""
        return [column for column in self.columns if column.role == role and level in (None, column.level)]

    def by_point(self, column: Column) -> Column | None:
        """The column that takes this one's values where they differ from point to point."""
        node = self.levels[column.level].node if column.role == "value" and self.levels else None
        name = node and by_point(node, column.name)
        return next((other for other in self.columns if other.name == name), None)

    @property
    def common(self) -> bool:
        """Whether every procedure has it, as they have the standards, so that it holds no readings."""
        return self.name in members(Session)


def given_members(node: type[Node]) -> dict[str, Member]:
    """The members that a person gives, without those that only the program writes."""
    kept = BOOKKEEPING if issubclass(node, Session) else ()
    return {name: m for name, m in members(node).items() if name not in kept and m.field.kind != "verbatim"}


@cache
def shapes(session_type: type[Session]) -> tuple[Shape, ...]:
    """The shape of each table of readings that this kind of session has."""
    own_passes = session_type.own and session_type.own.definition.points.passes
    up_down = "points" if own_passes == "up-down" else "balance_points"
    return tuple(
        _shape(name, member, member.node)._replace(up_down=name == up_down)
        for name, member in given_members(session_type).items()
        if member.node
        if member.depth or (name not in members(Session) and any(m.depth for m in members(member.node).values()))
    )


def _shape(table: str, top: Member, node: type[Node]) -> Shape:
    levels: list[Level] = []
    columns: list[Column] = []

    def add_level(names: tuple[str, ...], field: Field, held: type[Node] | None) -> None:
        columns.append(Column("index", len(levels), names, field))
        levels.append(Level(names[-1], field, held))

    def add(names: tuple[str, ...], member: Member) -> None:
        if member.node:
            if member.depth:
                add_level(names, member.field, member.node)
            for name, inner in sorted(given_members(member.node).items(), key=lambda item: bool(item[1].node)):
                add((*names, name), inner)
            return
        if member.depth == 2 and levels[-1].node:  # a second list of lists shares the points of the first
            add_level(names, _POINT, None)
        columns.append(
            Column("list" if member.depth else "value", len(levels) - 1, names, member.field, member.required)
        )

    add((table,), top)
    if any(column.role == "list" for column in columns):
        columns.append(Column("repeat", len(levels) - 1, (table, "repeat"), _REPEAT))
    else:  # each row is one measurement, so the usual words for that number the rows
        place = columns.index(last := [column for column in columns if column.role == "index"][-1])
        aliases = "|".join((last.field.aliases, _REPEAT.label.zh, _REPEAT.aliases))
        columns[place] = last._replace(field=structs.replace(last.field, aliases=aliases))
    return Shape(table, top.field.label, node, tuple(levels), tuple(columns))


class Scales:
    """Units that depend on the set-up, such as a fuel meter's litres or kilograms. The steps know them."""

    def __init__(self, session: Session) -> None:
        self._slots: dict[tuple[str, ...], Slot] = {
            names_of(slot.path): slot for step in steps(session).steps for slot in step.slots
        }

    def field(self, names: tuple[str, ...], declared: Field) -> Field:
        unit = self._slots[names].field.unit if names in self._slots else declared.unit
        # With nothing chosen yet, a rate's unit is a bare "/h".
        return declared if declared.unit or unit.startswith("/") else structs.replace(declared, unit=unit)

    def factors(self, names: tuple[str, ...]) -> Mapping[str, Decimal] | None:
        return self._slots[names].factors if names in self._slots else None


def names_of(path: KeyPath) -> tuple[str, ...]:
    """A path without its indexes."""
    return tuple(part for part in path if isinstance(part, str))


def without_blanks(held: Any) -> Any:
    """A table without the entries that only say where a reading would go, as a template's do."""
    if isinstance(held, Node):
        return structs.replace(held, **{name: without_blanks(getattr(held, name)) for name in members(type(held))})
    if isinstance(held, tuple) and held and isinstance(held[0], Node):
        return tuple(_filled(tuple(map(without_blanks, held))))
    return held


def _filled(entries: tuple[Node, ...]) -> Iterator[Node]:
    known = members(type(entries[0]))
    required = [name for name, member in known.items() if member.required]
    seen = set()
    for entry in entries:
        identity = tuple(getattr(entry, name) for name in required)
        content = (
            path for path, _ in leaves(entry) if path[0] not in required or known[str(path[0])].field.kind == "text"
        )
        # An empty entry after a filled twin is a set begun again, and says that the twin does not count.
        if any(content) or (required and identity in seen):
            seen.add(identity)
            yield entry
