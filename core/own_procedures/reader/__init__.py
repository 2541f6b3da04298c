"""From a procedure file's tables to a checked `Definition`. An error names the key and the cause."""

import re
from decimal import Decimal
from typing import Any

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.own_procedures.definition import Definition
from core.own_procedures.reader import measuring, outcomes
from core.own_procedures.reader.entries import HEAD, Entries
from core.own_procedures.reader.values import Names
from core.procedures.registry import TITLES

MAX_TEXT = 32_000
_VALUES = ("constants", "setup", "points", "point_values", "readings", "formulas", "results")
_OTHERS = ("room", "conditions", "inspections", "uncertainty", "rules", "steps", "tables", "examples")
_ROOM_KEYS = ("temperature_c", "humidity_pct", "pressure_kpa")


def check_length(text: str) -> None:
    if len(text) > MAX_TEXT:
        raise CalbenchError(
            Msg("a procedure is at most {n} characters long", "校准项目文件不得超过 {n} 个字符", n=MAX_TEXT)
        )


def checked_name(name: str) -> str:
    """A name that can serve as a file's name and a command's argument."""
    if not re.fullmatch(r"[a-z][a-z0-9]*(-[a-z0-9]+)*", name) or len(name) > 40:
        en = "a name is up to 40 small letters, digits and dashes, such as torque-wrench"
        raise CalbenchError(Msg(en, "名称由小写字母、数字和短横线组成，不超过 40 个字符，如 torque-wrench"))
    if name in TITLES:
        raise CalbenchError(Msg("“{n}” is a built-in procedure", "“{n}”是内置校准项目", n=name))
    return name


def _room(room: Entries) -> dict[str, tuple[str, str]]:
    room.only(*_ROOM_KEYS)
    return {key: room.span(key) for key in room}


def _coverage(top: Entries) -> tuple[Decimal, Decimal | None]:
    if "k" in top and "coverage_probability_pct" in top:
        raise top.error(
            "k", Msg("give k or coverage_probability_pct, not both", "k 与 coverage_probability_pct 只能给出一个")
        )
    return top.number("k", 1, 10) or Decimal(2), top.number("coverage_probability_pct", 50, Decimal("99.9"))


def read(tables: dict[str, Any], text: str) -> Definition:
    """`tables` is what `text` holds."""
    top = Entries(tables)
    top.only(*HEAD, *_VALUES, *_OTHERS)
    top.need("name", "edition", "title", "specification", "results")
    with top.at("name"):
        name = checked_name(top.text("name"))
    names = Names(top)
    results = outcomes.results(top.table("results"), names)
    sources = outcomes.sources(top.table("uncertainty"), names, results)
    outcomes.check_reached(top.table("results"), names, results, sources)
    room = _room(top.table("room"))
    rules = tuple(measuring.rule(entry, names) for entry in top.tables("rules", 10))
    return Definition(
        text,
        name,
        top.whole("edition", 1, 10**6) or 1,
        top.words("title"),
        top.words("specification"),
        top.whole("interval_months", 1, 120) or 12,
        room,
        "pressure_kpa" in room or bool(names.used & {"room_pressure", "air_density"}),
        names.questions,
        names.points,
        names.values,
        sources,
        results,
        rules,
        measuring.stages(top.tables("steps", 40), names),
        tuple(outcomes.table(entry, names) for entry in top.tables("tables", 10)),
        *_coverage(top),
        tuple(outcomes.example(entry, names, results, sources) for entry in top.tables("examples", 10)),
    )
