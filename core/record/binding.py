"""From parsed TOML to typed nodes and back: lenient about spelling, strict about meaning."""

import contextlib
from datetime import date, datetime, time
from decimal import Decimal
from typing import Any

import msgspec

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.base.parsing import tidy
from core.record.fields import Field, Value
from core.record.session import FIXED
from core.record.tree import KeyPath, Member, N, Node, key_name, members

_BY_POINT = "point_"


class WrittenNumber(Decimal):
    """A number in a file, with its spelling: where text is wanted, 1e5 or 2024_017 stays as it was written."""

    written: str

    @classmethod
    def of(cls, value: int | str, written: str) -> "WrittenNumber":
        number = cls(value)
        number.written = written
        return number


def by_point(node: type[Node], name: str) -> str:
    """The member that holds the single value `name` once it is read at each point, if there is one.

    A list given for `name` is kept there, so a file with one number stays as it is, and keeps its digest.
    """
    return _BY_POINT + name if _BY_POINT + name in members(node) else ""


def fold_key(key: str) -> str:
    return tidy(key).lower().replace("-", "_").replace(" ", "_")


def bind(node: type[N], data: object, path: KeyPath = (), *, sealed: bool = False) -> N:
    """Check a table against `node`. An error names the key and the cause. Ranges do not apply to what is `sealed`."""
    if not isinstance(data, dict):
        raise CalbenchError(Msg("a table of keys is expected here", "此处应为由键组成的表"), key_name(path))
    known = members(node)
    values: dict[str, Any] = {}
    for key, item in data.items():
        name = key if key in known else fold_key(key)
        if name not in known:
            raise CalbenchError(_unknown_key(name, list(known)), key_name((*path, key[:60])))
        kept = (isinstance(item, list) and by_point(node, name)) or name
        if kept in values:
            raise CalbenchError(Msg("the key is given twice", "该键重复出现"), key_name((*path, name)))
        if kept.startswith(_BY_POINT) and known[kept].depth == 2 and isinstance(item, list):
            item = [point if isinstance(point, list) else [point] for point in item]
        values[kept] = _bind_member(known[kept], item, (*path, name), known[kept].depth, sealed)
    for name, member in known.items():
        if member.required and values.get(name) in (None, ""):
            raise CalbenchError(Msg("{f} is missing", "缺少{f}", f=member.field.label), key_name((*path, name)))
    return node(**{name: value for name, value in values.items() if value is not None})


def _unknown_key(name: str, known: list[str]) -> Msg:
    from difflib import get_close_matches

    if nearest := get_close_matches(name[:60], known, n=1, cutoff=0.5):
        return Msg("unknown key; did you mean “{k}”?", "未知的键；是否应为“{k}”？", k=nearest[0])
    return Msg("unknown key; the keys here are {k}", "未知的键；此处可用的键有 {k}", k=join(known))


def _bind_member(member: Member, item: object, path: KeyPath, depth: int, sealed: bool) -> object:
    if depth:
        if not isinstance(item, list):
            shape = f"[[{'.'.join(p for p in path if isinstance(p, str))}]]" if member.node else "[…, …]"
            raise CalbenchError(Msg("a list is expected here: {s}", "此处应为列表：{s}", s=shape), key_name(path))
        items = tuple(_bind_member(member, inner, (*path, n), depth - 1, sealed) for n, inner in enumerate(item))
        if None in items:
            raise CalbenchError(Msg("the entry is empty", "该条目为空"), key_name((*path, items.index(None))))
        return items
    if member.node:
        return bind(member.node, item, path, sealed=sealed)
    try:
        return coerce(member.field, item)
    except CalbenchError as error:
        if sealed and path[0] not in FIXED:
            with contextlib.suppress(CalbenchError):
                return coerce(member.field.without_limits(), item)
        raise error.within(key_name(path)) from None


def coerce(field: Field, item: object) -> Value | None:
    """A value as TOML or a spreadsheet typed it, as the field's own type. Blank text is no value."""
    if isinstance(item, str) and field.kind == "verbatim":
        return item
    if isinstance(item, str):
        return field.parse(item) if item.strip() else None
    if isinstance(item, bool):
        if field.kind == "flag":
            return item
    elif isinstance(item, Decimal | int):
        if field.kind in ("number", "integer"):
            return field.check(Decimal(item))
        return field.parse(item.written if isinstance(item, WrittenNumber) else f"{Decimal(item):f}")
    elif isinstance(item, datetime) and field.kind == "time":
        return item
    elif isinstance(item, date) and (field.kind == "date" or (field.kind == "text" and type(item) is date)):
        return field.parse(item.isoformat()[:10])
    elif isinstance(item, time) and field.unit == "s":
        return field.parse(item.isoformat().rstrip("0") if item.microsecond else f"{item.isoformat()}.0")
    wanted = {
        "flag": Msg("true or false", " true 或 false"),
        "date": Msg("a date", "日期"),
        "time": Msg("a date and time", "日期时间"),
        "text": Msg("text in quotes", "带引号的文字"),
        "choice": Msg("text in quotes", "带引号的文字"),
    }.get(field.kind, Msg("one number", "一个数值"))
    raise CalbenchError(Msg("{w} is expected here", "此处应为{w}", w=wanted))


def unbind(node: Node) -> dict[str, Any]:
    """Plain tables and lists without absent values, ready for a TOML writer."""
    plain: dict[str, Any] = _plain(msgspec.to_builtins(node, builtin_types=(Decimal, date, datetime)))
    return plain


def _plain(item: Any) -> Any:
    if isinstance(item, dict):
        return {key: kept for key, value in item.items() if (kept := _plain(value)) not in ({}, [], "", None)}
    if isinstance(item, list | tuple):
        return [_plain(inner) for inner in item]
    if isinstance(item, Decimal) and "." not in f"{item:f}":
        return int(item)  # 300 must not come back as 300.0
    return item
