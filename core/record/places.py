"""Naming a stored value so that a type checker can follow the name.

`AT = places(GasSession)` passes for a session, but holds no values: `AT.draws[2].times_s` stands for where that
value is kept. A misspelt or renamed field is then an error in mypy, and not on the bench.
"""

from typing import Any, TypeVar, cast

from core.record.fields import Field
from core.record.tree import KeyPath, Node, field_at, get

N = TypeVar("N", bound=Node)

Place = object
"""Anything reached from `places()`. To a type checker it has the type of the value that it names."""


class _Trail:
    __slots__ = ("_path", "_root")

    def __init__(self, root: type[Node], path: KeyPath) -> None:
        self._root, self._path = root, path

    def __getattr__(self, name: str) -> "_Trail":
        if name.startswith("_"):
            raise AttributeError(name)
        return _Trail(self._root, (*self._path, name))

    def __getitem__(self, position: int) -> "_Trail":
        return _Trail(self._root, (*self._path, position))

    def __bool__(self) -> Any:
        raise TypeError(f"{self._path} names a value, and is not one")

    __iter__ = __bool__


def places(root: type[N]) -> N:
    """A stand-in for a `root`, whose members name their own places."""
    return cast(N, _Trail(root, ()))


def _trail(place: Place) -> _Trail:
    if not isinstance(place, _Trail):
        raise TypeError(f"{place!r} is a value, where a place from `places()` is needed")
    return place


def path_of(place: Place) -> KeyPath:
    """The place as names and positions from the root."""
    return _trail(place)._path


def field_of(place: Place) -> Field:
    """The declaration of what is kept there."""
    trail = _trail(place)
    return field_at(trail._root, trail._path)


def present(section: N | None) -> N:
    """The place of a section that may be absent, so that its members can be named."""
    return cast(N, section)


def value_at(root: Node, place: Place) -> Any:
    """What `root` holds there, or None."""
    return get(root, path_of(place))


def place_at(root: type[Node], path: KeyPath) -> Place:
    """A place that is known only by its path."""
    return _Trail(root, path)
