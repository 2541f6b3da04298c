"""One table of a procedure file, read key by key."""

from collections.abc import Collection, Iterator
from contextlib import contextmanager
from decimal import Decimal
from typing import Any

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.own_procedures.formula import Formula, parse, unknown
from core.record.binding import coerce
from core.record.fields import Field, flag, integer, number, text

MAX_KEYS = 60
HEAD = ("format", "name", "edition", "title", "specification", "interval_months", "k", "coverage_probability_pct")
_NOT_IN_THE_HEAD = Msg("this key belongs at the top, above the first [section]", "该键应写在文件开头、第一个 [节] 之前")
_TEXT, _FLAG, _ANY_NUMBER = text("", ""), flag("", ""), number("", "")


class PlacedError(CalbenchError):
    """An error that already names its key."""


def _too_many(most: int) -> Msg:
    return Msg("it has over {n} entries", "条目超过 {n} 个", n=most)


class Entries:
    def __init__(self, data: object, path: str = "") -> None:
        self._path = path
        if not isinstance(data, dict):
            raise PlacedError(Msg("a table of keys is expected here", "此处应为由键组成的表"), path)
        self.data: dict[str, Any] = data
        self.at_most(MAX_KEYS)

    def __iter__(self) -> Iterator[str]:
        return iter(self.data)

    def __contains__(self, key: str) -> bool:
        return key in self.data

    def _key(self, key: str) -> str:
        shown = "".join(character if character.isprintable() else "?" for character in key[:60])
        return f"{self._path}.{shown}".strip(".")

    def error(self, key: str, cause: Msg) -> CalbenchError:
        return PlacedError(cause, self._key(key))

    @contextmanager
    def at(self, key: str) -> Iterator[None]:
        """Name `key` in any error raised within."""
        try:
            yield
        except PlacedError:
            raise
        except CalbenchError as error:
            raise self.error(key, error.cause) from None

    def at_most(self, most: int) -> None:
        if len(self.data) > most:
            raise PlacedError(_too_many(most), self._path)

    def only(self, *keys: str) -> None:
        for key in self.data:
            if key not in keys:
                self._check_not_astray(key)
                raise self.error(key, unknown(Msg("key", "键"), key, keys).cause)

    def _check_not_astray(self, key: str) -> None:
        """A line added below a section's title joins that section, which is easily forgotten."""
        if key in HEAD and self._path.isidentifier():
            raise self.error(key, _NOT_IN_THE_HEAD)

    def need(self, *keys: str) -> None:
        for key in keys:
            if self.data.get(key) in (None, "", [], {}):
                raise self.error(key, Msg("the key is missing", "缺少该键"))

    def table(self, key: str) -> "Entries":
        if not isinstance(self.data.get(key, {}), dict):
            self._check_not_astray(key)
        return Entries(self.data.get(key, {}), self._key(key))

    def items(self, key: str, most: int) -> list[Any]:
        """A list, or one value that stands for a list of one."""
        found = self.data.get(key, [])
        found = found if isinstance(found, list) else [found]
        if len(found) > most:
            raise self.error(key, _too_many(most))
        return found

    def tables(self, key: str, most: int) -> list["Entries"]:
        return [Entries(item, f"{self._key(key)}[{n}]") for n, item in enumerate(self.items(key, most), 1)]

    def _as(self, field: Field, key: str, item: object) -> Any:
        with self.at(key):
            return None if item is None else coerce(field, item)

    def text(self, key: str) -> str:
        found: str = self._as(_TEXT, key, self.data.get(key)) or ""
        return found

    def flag(self, key: str) -> bool | None:
        found: bool | None = self._as(_FLAG, key, self.data.get(key))
        return found

    def words(self, key: str, otherwise: Msg | str = "") -> Msg:
        """A text in one language, which then serves for both, or a table of `en` and `zh`."""
        if not isinstance(self.data.get(key), dict):
            en = zh = self.text(key)
        else:
            both = self.table(key)
            both.only("en", "zh")
            en, zh = both.text("en"), both.text("zh")
        if en or zh:
            return Msg(en or zh, zh or en)
        return otherwise if isinstance(otherwise, Msg) else Msg(otherwise, otherwise)

    def number(self, key: str, low: Decimal | int | None = None, high: Decimal | int | None = None) -> Decimal | None:
        limits = (None if limit is None else Decimal(limit) for limit in (low, high))
        found: Decimal | None = self._as(
            Field("number", _TEXT.label, "", next(limits), next(limits)), key, self.data.get(key)
        )
        return found

    def whole(self, key: str, low: int, high: int) -> int | None:
        found: int | None = self._as(integer("", "", low, high), key, self.data.get(key))
        return found

    def numbers(self, key: str, most: int) -> tuple[Decimal, ...]:
        """A number, a list of them, or a list of such lists, in order."""
        rows = self.items(key, most)
        flat = [item for row in rows for item in (row if isinstance(row, list) else [row])]
        found = [self._as(_ANY_NUMBER, key, item) for item in flat[: most + 1]]
        if None in found or len(found) > most:
            raise self.error(key, Msg("up to {n} numbers are expected here", "此处应为不超过 {n} 个数值", n=most))
        return tuple(found)

    def span(self, key: str) -> tuple[str, str]:
        ends = self.numbers(key, 2) if isinstance(self.data[key], list) else ()
        if len(ends) != 2 or ends[0] > ends[1]:
            raise self.error(key, Msg("[lowest, highest] is expected here", "此处应为 [下限, 上限]"))
        return f"{ends[0]:f}", f"{ends[1]:f}"

    def _one_of(self, key: str, found: str, options: Collection[str], what: Msg) -> str:
        if found not in options:
            raise self.error(key, unknown(what, found, options).cause)
        return found

    def choice(self, key: str, options: Collection[str], otherwise: str = "") -> str:
        found = self.text(key)
        return self._one_of(key, found, options, Msg("choice", "选项")) if found else otherwise

    def names(self, key: str, options: Collection[str]) -> tuple[str, ...]:
        found = (self._as(_TEXT, key, item) or "" for item in self.items(key, MAX_KEYS))
        return tuple(dict.fromkeys(self._one_of(key, name, options, Msg("name", "名称")) for name in found))

    def formula(self, key: str, item: object = None) -> Formula:
        """Of a text or a number: the key's own, or `item` of its list."""
        item = self.data.get(key) if item is None else item
        written = item if isinstance(item, str) else f"{self._as(_ANY_NUMBER, key, item or 0):f}"
        with self.at(key):
            return parse(written)
