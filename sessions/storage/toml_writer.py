"""Plain data as TOML that people can read. tomli-w spells each value; the layout is chosen here."""

from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import tomli_w


def spell(value: Any) -> str:
    """One value on one line, or the program's own verbatim text on several."""
    if isinstance(value, list):
        return f"[{', '.join(map(spell, value))}]"
    if isinstance(value, dict):
        return f"{{ {', '.join(f'{key} = {spell(inner)}' for key, inner in value.items())} }}"
    if isinstance(value, str) and value.endswith("\n") and "'''" not in value:  # typed text never ends in a line break
        return f"'''\n{value}'''"
    if isinstance(value, Decimal):
        return f"{value:f}"
    return tomli_w.dumps({"v": value}).removeprefix("v = ").removesuffix("\n")


def _is_tables(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _is_rows(value: Any, name: str) -> bool:
    """Lists of lists, and flat tables below the top level, read best as one row to a line."""
    if _is_tables(value):
        return bool(name) and not any(_is_rows(v, name) or _is_tables(v) for row in value for v in row.values())
    return isinstance(value, list) and bool(value) and isinstance(value[0], list)


def table_lines(table: dict[str, Any], name: str = "") -> Iterator[str]:
    below = {}
    for key, value in table.items():
        if _is_rows(value, name):
            yield from (f"{key} = [", *(f"  {spell(row)}," for row in value), "]")
        elif isinstance(value, dict) or _is_tables(value):
            below[f"{name}.{key}".lstrip(".")] = value
        else:
            yield f"{key} = {spell(value)}"
    for key, value in below.items():
        if isinstance(value, list):
            for inner in value:
                yield from ("", f"[[{key}]]", *table_lines(inner, key))
        else:
            yield from ("", f"[{key}]", *table_lines(value, key))
