"""A procedure file's results, uncertainty inputs, tables and worked examples."""

import re
from decimal import Decimal

from core.base.i18n import Msg
from core.metrology.statistics import RANGE_COEFFICIENTS
from core.own_procedures.definition import (
    JOB,
    MAX_POINTS,
    MAX_READINGS,
    NOMINAL,
    POINT,
    READING,
    ROOM,
    TYPE_A,
    Example,
    Result,
    Source,
    behind,
)
from core.own_procedures.formula import Formula, parse, unknown
from core.own_procedures.reader.entries import Entries
from core.own_procedures.reader.values import Names
from core.record.standards import USES

MAX_RESULTS, MAX_SOURCES = 20, 30
_SIZES = {"rectangular": "half_width", "triangular": "half_width", "arcsine": "half_width", "resolution": "step"}
_TYPES = (*TYPE_A, "normal", *_SIZES, "standard")
_NAME = Msg("name", "名称")


def _limit_of_parts(parts: Entries, names: Names) -> Formula:
    """The sum of an absolute part, one of the reading and one of the full scale."""
    parts.only("absolute", "pct_of_reading", "reading", "pct_of_full_scale", "full_scale")
    terms = [f"({names.checked(parts, 'absolute', POINT)[0].text})"] if "absolute" in parts else []
    for base, otherwise in (("reading", NOMINAL), ("full_scale", "full_scale")):
        if f"pct_of_{base}" not in parts:
            continue
        if otherwise not in names.values:
            parts.need(base)
        whole = names.checked(parts, base, POINT)[0].text if base in parts else otherwise
        terms.append(f"({names.checked(parts, f'pct_of_{base}', POINT)[0].text}) / 100 * abs({whole})")
    if not terms:
        parts.need("absolute")
    return parse(" + ".join(terms))


def results(holder: Entries, names: Names) -> dict[str, Result]:
    holder.at_most(MAX_RESULTS)
    found = {}
    for name in holder:
        entry, level = holder.table(name), names.values[name].level
        names.check_level(entry, "formula", level, POINT)
        kind = entry.choice("kind", ("error", "value", "spread"), "error")
        entry.only(
            "formula",
            "label",
            "unit",
            "kind",
            *{"value": ["capability"], "spread": ["limit"]}.get(kind, ["limit", "capability"]),
        )
        with entry.at("limit"):
            in_parts = isinstance(entry.data.get("limit"), dict)
            written = _limit_of_parts(entry.table("limit"), names) if in_parts else None
        limit = names.checked(entry, "limit", level, written)[0] if "limit" in entry else None
        capability = names.checked(entry, "capability", level)[0] if "capability" in entry else None
        found[name] = Result(name, kind, limit, capability)
    return found


def _scatter_of(entry: Entries, names: Names, on: str, kind: str) -> str | tuple[Decimal, ...]:
    """Which values a type A input is the scatter of."""
    if isinstance(entry.data.get("of"), list):
        earlier = entry.numbers("of", MAX_READINGS)
        _check_count(entry, kind, len(earlier))
        return earlier
    of = entry.names("of", names.values)[0] if entry.data.get("of") else on
    level = names.values[of].level
    if level == JOB or (level == POINT and "of" not in entry):
        raise entry.error("of", Msg("name the repeated values whose scatter this is", "请给出取其分散性的重复测量值"))
    if level == READING:
        _check_count(entry, kind, names.points.readings)
        names.check_level(entry, "of", JOB if kind == "pooled" else POINT, names.values[on].level)
    return of


def _check_count(entry: Entries, kind: str, count: int) -> None:
    if count < 2 or (kind == "range" and count not in RANGE_COEFFICIENTS):
        en = "type A needs at least 2 repeats, and the range method at most 10; there are {n}"
        raise entry.error("type", Msg(en, "A 类评定至少需要 2 次重复，极差法至多 10 次；现为 {n} 次", n=count))


def _size(entry: Entries, names: Names, kind: str, level: int) -> Formula:
    if kind == "normal" and "expanded" in entry:
        entry.need("k")
        with entry.at("expanded"):
            divided = parse(f"({entry.formula('expanded').text}) / {entry.number('k', 1, 10)}")
        return names.checked(entry, "expanded", level, divided)[0]
    key = _SIZES.get(kind, "u")
    entry.need(key)
    return names.checked(entry, key, level)[0]


def _source(entry: Entries, name: str, names: Names) -> Source:
    entry.need("on", "type")
    kind, on = entry.choice("type", _TYPES), entry.names("on", names.values)[0]
    if kind in TYPE_A:
        keys = ["of", "mean_of"]
    elif kind == "normal":
        keys = ["dof", *(("expanded", "k") if "expanded" in entry else ("u",))]
    else:
        keys = ["dof", _SIZES.get(kind, "use")]
    entry.only("label", "on", "type", "common", *keys)
    if isinstance(entry.data["on"], list):
        raise entry.error("on", Msg("an input is on one value", "每个分量只能作用于一个量"))
    level, common, dof = min(names.values[on].level, POINT), entry.flag("common"), entry.number("dof", 1, 10**6)
    return Source(
        name,
        entry.words("label", name),
        on,
        kind,
        size=None if kind in (*TYPE_A, "standard") else _size(entry, names, kind, level),
        dof=float(dof) if dof else None,
        of=_scatter_of(entry, names, on, kind) if kind in TYPE_A else "",
        mean_of=entry.whole("mean_of", 1, MAX_READINGS),
        use=entry.choice("use", set(USES) - {"other"}, "reference") if kind == "standard" else "",
        common=level == JOB or (kind == "standard" if common is None else common),
    )


def sources(holder: Entries, names: Names, of: dict[str, Result]) -> dict[str, Source]:
    holder.at_most(MAX_SOURCES)
    reaching = behind(names.values, (name for name, result in of.items() if result.kind != "spread"))
    found = {}
    for name in holder:
        names.claim(holder, name)
        found[name] = _source(holder.table(name), name, names)
        if found[name].on not in reaching:
            en, zh = "no result with an uncertainty builds on “{n}”", "没有任何带不确定度的结果用到“{n}”"
            raise holder.table(name).error("on", Msg(en, zh, n=found[name].on))
    return found


def check_reached(holder: Entries, names: Names, of: dict[str, Result], inputs: dict[str, Source]) -> None:
    """A certificate states no error or value without its uncertainty."""
    moved = {source.on for source in inputs.values()}
    for name, result in of.items():
        if result.kind != "spread" and not moved & behind(names.values, [name]):
            en = 'no input in [uncertainty] is on it, or on what it builds on; add one, or give it kind = "spread"'
            zh = '[uncertainty] 中没有分量作用于它或它所用的量；请添加分量，或设 kind = "spread"'
            raise holder.error(name, Msg(en, zh))


def table(entry: Entries, names: Names) -> tuple[Msg, tuple[str, ...]]:
    entry.only("title", "columns")
    entry.need("title", "columns")
    columns = entry.names("columns", names.values)
    names.check_level(entry, "columns", max(names.values[name].level for name in columns), POINT)
    return entry.words("title"), columns


def example(entry: Entries, names: Names, of: dict[str, Result], inputs: dict[str, Source]) -> Example:
    entry.only("name", "given", "answers")
    entry.need("answers")
    given, answers = entry.table("given"), entry.table("answers")
    entered = [name for name, value in names.values.items() if value.field]
    given.only(*entered, *list(ROOM)[:3], *(name for name, source in inputs.items() if source.use))
    wanted = {}
    for key in answers:
        match = re.fullmatch(r"(U|u|k|dof) ?\( ?(\w+) ?\)", key)
        figure, name = (match[1], match[2]) if match else ("", key)
        known = [result.name for result in of.values() if result.kind != "spread"] if figure else names.values
        if name not in known:
            raise answers.error(key, unknown(_NAME, name, known).cause)
        answers.need(key)
        wanted[figure, name] = answers.numbers(key, MAX_READINGS if names.values[name].level == READING else MAX_POINTS)
    if not any(name in of for _, name in wanted):
        raise entry.error("answers", Msg("it must give the answer of a result", "须给出至少一项结果的答案"))
    values = {name: given.numbers(name, MAX_READINGS) for name in given}
    return Example(entry.words("name", Msg("Example", "算例")), values, wanted)
