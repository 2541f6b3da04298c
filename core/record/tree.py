"""Stored data as an immutable tree of typed nodes, read and changed by path."""

import re
from collections.abc import Collection, Iterator
from functools import cache
from typing import Any, NamedTuple, TypeVar, cast, get_args, get_origin, get_type_hints

from msgspec import NODEFAULT, Struct, defstruct, structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.record.fields import Field

KeyPath = tuple[str | int, ...]
"""Names and positions from the root, such as ("draws", 0, "times_s", 2)."""


class Node(Struct, frozen=True, omit_defaults=True):
    """A TOML table. Every member is `Annotated` with its `Field`; an absent one is None, "" or ()."""

    @classmethod
    def within(cls, holder: "type[Node]") -> "type[Node]":
        """The type of this table where `holder` has it, for one whose members depend on that."""
        return cls


N = TypeVar("N", bound=Node)


class Member(NamedTuple):
    field: Field
    node: type[Node] | None  # the type of the table, or tables, that it holds
    depth: int  # 0 for one value, 1 for a list, 2 for a list of lists
    required: bool


@cache
def members(node: type[Node]) -> dict[str, Member]:
    """What a node declares, by name, in file order."""
    hints = get_type_hints(node, include_extras=True)
    found = {}
    for info in structs.fields(node):
        held, field = get_args(hints[info.name])[:2]
        depth = 0
        while get_origin(held) is tuple:
            held, depth = get_args(held)[0], depth + 1
        inner = next((t for t in get_args(held) or (held,) if isinstance(t, type) and issubclass(t, Node)), None)
        required = info.default is NODEFAULT and info.default_factory is NODEFAULT
        found[info.name] = Member(field, inner and inner.within(node), depth, required)
    return found


def extended(base: type[Node], source: type[Node], names: Collection[str]) -> type[Node]:
    """`base`, with the members of `source` that have these names."""
    hints = get_type_hints(source, include_extras=True)
    taken = [(info.name, hints[info.name], info.default) for info in structs.fields(source) if info.name in names]
    return cast(type[Node], defstruct(base.__name__, taken, bases=(base,), frozen=True))


def _along(root: type[Node], path: KeyPath) -> Iterator[Member | int]:
    node: type[Node] | None = root
    for part in path:
        if isinstance(part, int):
            yield part
        else:
            assert node is not None, f"{path} goes below a value"
            yield (member := members(node)[part])
            node = member.node


def field_at(root: type[Node], path: KeyPath) -> Field:
    """The declaration of the value at `path`."""
    return _named_field(root, tuple(part for part in path if isinstance(part, str)))


@cache
def _named_field(root: type[Node], names: KeyPath) -> Field:
    return [step for step in _along(root, names) if isinstance(step, Member)][-1].field


def label_at(root: type[Node], path: KeyPath) -> Msg:
    """A path in the operator's words, such as "Set 1 · Time 3"."""
    parts: list[Words] = []
    for step in _along(root, path):
        if isinstance(step, Member):
            parts.append(step.field.label)
        else:
            parts[-1] = join((parts[-1], str(step + 1)), " ")
    return join(parts, " · ")


def described(root: Node, path: KeyPath) -> Msg:
    """Like `label_at`, with what identifies each list entry on the way: "Set 2 (1, nitrogen) · Time 3"."""
    parts: list[Words] = []
    for end, step in enumerate(_along(type(root), path), 1):
        if isinstance(step, Member):
            parts.append(step.field.label)
            continue
        entry = get(root, path[:end])
        known = members(entry.__class__).items() if isinstance(entry, Node) else ()
        tag = join((member.field.show(getattr(entry, name)) for name, member in known if member.required), ", ")
        parts.append(join((parts.pop(), str(step + 1), tag and join(("(", tag, ")"), "")), " "))
    return join(parts, " · ")


def path_named(root: type[Node], key: str) -> KeyPath | None:
    """The inverse of `key_name`; None if `root` has no such place."""
    if not re.fullmatch(r"\w+(\.\w+|\[[1-9][0-9]{0,5}\])*", key):
        return None
    path = tuple(int(n) - 1 if n else name for n, name in re.findall(r"\[(\d+)\]|(\w+)", key))
    try:
        list(_along(root, path))
    except (KeyError, AssertionError):
        return None
    return path


def placed_by_label(error: CalbenchError, root: type[Node]) -> CalbenchError:
    """An error for a screen: where it names a file's key, it has that key's label instead."""
    paths = (path_named(root, place) if isinstance(place, str) else None for place in error.place)
    named = (label_at(root, path) if path else place for path, place in zip(paths, error.place, strict=True))
    return CalbenchError(error.cause, *named)


def key_name(path: KeyPath) -> str:
    """A path as the file spells it, counting from 1: draws[1].times_s[3]."""
    return "".join(f"[{part + 1}]" if isinstance(part, int) else f".{part}" for part in path).lstrip(".")


def get(root: object, path: KeyPath) -> Any:
    """The value at `path`, or None where nothing is stored."""
    value: Any = root
    for part in path:
        if isinstance(part, str):
            value = getattr(value, part)
        elif part < len(value):
            value = value[part]
        else:
            return None
        if value is None:
            return None
    return None if isinstance(value, str) and not value else value


def put(root: N, path: KeyPath, value: object) -> N:
    """A copy with `value` at `path`. A position one past a list's end appends; None clears, or removes from a list."""
    changed: N = _put(root, path, value)
    return changed


def _put(holder: Any, path: KeyPath, value: object) -> Any:
    part, rest = path[0], path[1:]
    if isinstance(part, int):
        return _put_in_list(holder, part, rest, value)
    node: type[Node] = type(holder)
    member = members(node)[part]
    if rest:
        inner = getattr(holder, part)
        if inner is None and member.node:
            inner = member.node()
        value = _put(inner, rest, value)
    elif value is None:
        value = _absent(member)
    return structs.replace(holder, **{part: value})


def _put_in_list(items: tuple[Any, ...], position: int, rest: KeyPath, value: object) -> tuple[Any, ...]:
    if position > len(items):
        raise CalbenchError(Msg("the entries before this one must be filled first", "请先填写前面的条目"))
    if rest:
        present = items[position] if position < len(items) else ()
        value = _put(present, rest, value)
    before, after = items[:position], items[position + 1 :]
    return (*before, *after) if value is None else (*before, value, *after)


def _absent(member: Member) -> object:
    if member.depth:
        return ()
    return "" if member.field.kind in ("text", "choice", "verbatim") else None


def leaves(node: object, path: KeyPath = ()) -> Iterator[tuple[KeyPath, Any]]:
    """Every stored value below `node`, in file order."""
    if isinstance(node, Node):
        for name in node.__struct_fields__:
            yield from leaves(getattr(node, name), (*path, name))
    elif isinstance(node, tuple):
        for position, item in enumerate(node):
            yield from leaves(item, (*path, position))
    elif node is not None and node != "":
        yield path, node


def single_fields(node: type[Node], path: KeyPath = ()) -> Iterator[tuple[KeyPath, Field]]:
    """Every field that is not inside a list, whether or not it has a value."""
    for name, member in members(node).items():
        if member.depth:
            continue
        if member.node:
            yield from single_fields(member.node, (*path, name))
        else:
            yield (*path, name), member.field
