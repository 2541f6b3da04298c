"""Results to and from JSON text. TOML has no null, and msgspec alone cannot read a message-or-text."""

import contextlib
import json
import re
from collections.abc import Sequence
from functools import cache
from types import UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

import msgspec

from core.base.i18n import Msg

T = TypeVar("T")

_UNUSUAL = r"[^\n -&(-~\u4e00-\u9fa5]"  # compiled on first use, which takes 3 ms
_LINE = 200  # a longer list or table is given one entry to a line


def dumps(value: object) -> str:
    """JSON that a person can read, and that TOML's literal quotes can hold."""
    data = msgspec.to_builtins(value, enc_hook=lambda message: {"en": message.en, "zh": message.zh})
    return re.sub(_UNUSUAL, _escaped, _laid_out(data, "")) + "\n"


def _escaped(match: re.Match[str]) -> str:
    """An editor that saves as GBK must not lose a character, and with it the seal."""
    if match[0] == "'":
        return "\\u0027"
    return match[0] if match[0].encode("gbk", "ignore") else json.dumps(match[0])[1:-1]


def _laid_out(data: Any, indent: str) -> str:
    whole, inner = json.dumps(data, ensure_ascii=False), f"{indent} "
    if len(whole) <= _LINE or not isinstance(data, dict | list | tuple):
        return whole
    if isinstance(data, dict):
        brackets, entries = "{}", [f"{json.dumps(key)}: {_laid_out(item, inner)}" for key, item in data.items()]
    else:
        brackets, entries = "[]", [_laid_out(item, inner) for item in data]
    return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(entries) + f"\n{indent}{brackets[1]}"


def loads(kind: type[T], text: str) -> T:
    """Raises ValueError for text that is not of that kind."""
    try:
        value: T = _revived(kind, msgspec.json.decode(text))
    except (msgspec.MsgspecError, LookupError, TypeError, RecursionError) as error:
        raise ValueError from error
    return value


@cache
def _members(struct: type) -> dict[str, Any]:
    return get_type_hints(struct)


def _revived(kind: Any, data: Any) -> Any:
    origin, inner = get_origin(kind), get_args(kind)
    if kind is Any or type(data) is kind:
        return data
    if origin in (Union, UnionType):
        return data if type(data) in inner else _first_that_fits(inner, data)
    if origin in (list, tuple, Sequence):
        return _revived_list(origin, inner, msgspec.convert(data, list))
    if kind is Msg:
        texts = msgspec.convert(data, dict[str, str])
        return Msg(texts["en"], texts["zh"])
    if isinstance(kind, type) and issubclass(kind, msgspec.Struct):
        given = msgspec.convert(data, dict)
        return kind(**{name: _revived(_members(kind)[name], item) for name, item in given.items()})
    return msgspec.convert(data, kind)


def _first_that_fits(kinds: tuple[Any, ...], data: Any) -> Any:
    for kind in kinds[:-1]:
        with contextlib.suppress(msgspec.ValidationError):
            return _revived(kind, data)
    return _revived(kinds[-1], data)


def _revived_list(origin: Any, inner: tuple[Any, ...], items: list[Any]) -> Sequence[Any]:
    if origin is tuple and inner[-1] is not ...:
        return tuple(_revived(kind, item) for kind, item in zip(inner, items, strict=True))
    revived = [_revived(inner[0], item) for item in items]
    return tuple(revived) if origin is tuple else revived
