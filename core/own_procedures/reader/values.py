"""The values that a procedure file names, in the order in which they build on each other."""

import keyword
import math
import re
from graphlib import CycleError, TopologicalSorter

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.own_procedures.arithmetic import SUMMARIES
from core.own_procedures.definition import (
    JOB,
    MAX_POINTS,
    MAX_READINGS,
    NOMINAL,
    POINT,
    READING,
    ROOM,
    Points,
    Value,
    behind,
)
from core.own_procedures.formula import Call, Formula, Tree, nodes, parse, unknown
from core.own_procedures.reader.entries import Entries
from core.record.fields import Field
from core.record.sources import ROLES, TIMER

MAX_OPERATIONS = 2000  # numbers, names and operations in all its formulas
MAX_ENTERED = 12  # values read at each point, or at each reading
_ENTERED = {"setup": JOB, "point_values": POINT, "readings": READING}
_ROOM_LABELS = (
    Msg("Room temperature", "环境温度"),
    Msg("Relative humidity", "相对湿度"),
    Msg("Barometric pressure", "大气压"),
    Msg("Air density", "空气密度"),
)
LEVELS = (
    Msg("one value for the job", "整个任务一个值"),
    Msg("a value for each point", "每个校准点一个值"),
    Msg("a value for each reading", "每次读数一个值"),
)


def _unit(entry: Entries) -> str:
    if len(entry.text("unit")) > 20:
        raise entry.error("unit", Msg("a unit is at most 20 characters long", "单位不得超过 20 个字符"))
    return entry.text("unit")


def _field(entry: Entries, name: str, level: int) -> Field:
    entry.only("label", "unit", "min", "max", "role", "hint", *(("usual", "default") if level < READING else ()))
    low, high = entry.number("min"), entry.number("max")
    if low is not None and high is not None and low > high:
        raise entry.error("min", Msg("it is above max", "大于 max"))
    return Field(
        "number",
        entry.words("label", name),
        _unit(entry),
        low,
        high,
        usual=entry.span("usual") if "usual" in entry else None,
        default=entry.number("default", low, high),
        role=entry.choice("role", set(ROLES) - {TIMER}),
        carry=level == JOB,
        hint=entry.words("hint") or None,
    )


class Names:
    """Reads every section that declares a value, and then checks the formulas of the other sections."""

    def __init__(self, top: Entries) -> None:
        room = zip(ROOM.items(), _ROOM_LABELS, strict=True)
        self.values = {name: Value(name, JOB, label, unit) for (name, unit), label in room}
        self.values["pi"] = Value("pi", JOB, Msg("π", "π"), formula=Formula("π", math.pi), shown=False)
        self.questions: dict[str, Field] = {}
        self._taken = {*self.values, NOMINAL}
        self._operations = 0
        self.used: set[str] = set()  # by any formula
        self._read_questions(top)
        self._read_entered(top)
        self.points = self._read_points(top.table("points"))
        self._read_formulas(top)
        for formula in (self.points.count, *self.points.at):
            self._check_plan(top.table("points"), formula)

    def claim(self, holder: Entries, name: str) -> None:
        """Refuse a name that a formula could not hold, or that something else has."""
        if not re.fullmatch(r"[A-Za-z][A-Za-z0-9_]{0,39}", name) or keyword.iskeyword(name):
            en = "this cannot be a name; use letters, digits and _, and no word such as “in”, “or” or “class”"
            raise holder.error(
                name, Msg(en, "不能用作名称；请使用英文字母、数字和下划线，且不能是 in、or、class 等保留字")
            )
        if twin := next((taken for taken in self._taken if taken != name and taken.lower() == name.lower()), ""):
            en, zh = (
                "“{n}” is already in use, and names must differ by more than case",
                "已有名称“{n}”；名称不能只有大小写之别",
            )
            raise holder.error(name, Msg(en, zh, n=twin))
        if name in self._taken or name.startswith("accepted_"):
            raise holder.error(name, Msg("this name is already in use", "该名称已被使用"))
        self._taken.add(name)

    def _read_questions(self, top: Entries) -> None:
        for section in ("conditions", "inspections"):
            holder = top.table(section)
            for name in holder:
                self.claim(holder, name)
                self.questions[name] = Field("flag", holder.words(name, name), expected=section == "conditions")

    def _read_entered(self, top: Entries) -> None:
        for section, level in _ENTERED.items():
            holder = top.table(section)
            if level > JOB:
                holder.at_most(MAX_ENTERED)
            for name in holder:
                self.claim(holder, name)
                field = _field(holder.table(name), name, level)
                self.values[name] = Value(name, level, field.label, field.unit, field)

    def _read_points(self, entry: Entries) -> Points:
        entry.only("label", "unit", "at", "count", "repeats", "passes")
        if "at" in entry and "count" in entry:
            raise entry.error("count", Msg("give at or count, not both", "at 与 count 只能给出一个"))
        at = tuple(entry.formula("at", item) for item in entry.items("at", MAX_POINTS))
        if at:
            self.values[NOMINAL] = Value(NOMINAL, POINT, entry.words("label", Msg("Point", "校准点")), _unit(entry))
        if isinstance(entry.data.get("count"), str):
            count = entry.formula("count")
        else:
            count = parse(str(entry.whole("count", 1, MAX_POINTS) or len(at) or 1))
        passes = entry.choice("passes", ("none", "up", "up-down"), "none")
        points = Points(count, at, entry.whole("repeats", 1, 100) or 1, passes)
        if isinstance(count.tree, float) and count.tree * points.readings > MAX_READINGS:
            en, zh = "the points have over {n} readings together", "各点读数合计超过 {n} 次"
            raise entry.error("repeats", Msg(en, zh, n=MAX_READINGS))
        return points

    def _check_plan(self, entry: Entries, formula: Formula) -> None:
        key = "at" if self.points.at else "count"
        self.checked(entry, key, JOB, formula)
        if any(self.values[name].level > JOB for name in behind(self.values, formula.names)):
            raise entry.error(key, Msg("the points cannot depend on readings", "校准点不能取决于读数"))

    def _read_formulas(self, top: Entries) -> None:
        found: dict[str, tuple[Entries, str, Value]] = {}
        for section, key in (("constants", "value"), ("formulas", "formula"), ("results", "formula")):
            holder = top.table(section)
            for name in holder:
                self.claim(holder, name)
                if section != "results" and not isinstance(holder.data[name], dict):
                    bare = Value(name, JOB, Msg(name, name), formula=holder.formula(name), shown=False)
                    found[name] = (holder, name, bare)
                    continue
                entry = holder.table(name)
                entry.only(key, "label", "unit", *(("kind", "limit", "capability") if section == "results" else ()))
                entry.need(key)
                found[name] = (
                    entry,
                    key,
                    Value(name, JOB, entry.words("label", name), _unit(entry), None, entry.formula(key)),
                )
        for name in self._in_order(found):
            entry, key, value = found[name]
            assert value.formula
            level = self.checked(entry, key, READING, value.formula)[1]
            summaries = (n for n in nodes(value.formula.tree) if isinstance(n, Call) and n.function in SUMMARIES)
            across = any(self._level(summary) == JOB for summary in summaries)
            self.values[name] = structs.replace(value, level=level, across_points=across)

    def _in_order(self, found: dict[str, tuple[Entries, str, Value]]) -> list[str]:
        needs = {name: value.formula.names if value.formula else set() for name, (_, _, value) in found.items()}
        for name, (entry, key, _) in found.items():
            for other in sorted(needs[name] - found.keys() - self.values.keys()):
                raise entry.error(key, unknown(Msg("name", "名称"), other, (*found, *self.values)).cause)
        try:
            graph = {name: sorted(others & found.keys()) for name, others in needs.items()}
            return list(TopologicalSorter(graph).static_order())
        except CycleError as cycle:
            entry, key, _ = found[cycle.args[1][0]]
            circle = " → ".join(cycle.args[1])
            raise entry.error(key, Msg("it builds on itself: {c}", "公式循环引用：{c}", c=circle)) from None

    def checked(self, entry: Entries, key: str, highest: int, formula: Formula | None = None) -> tuple[Formula, int]:
        """The formula at `key` and its level, which may be `highest` at most."""
        formula = formula or entry.formula(key)
        with entry.at(key):
            self._operations += sum(1 for _ in nodes(formula.tree))
            if self._operations > MAX_OPERATIONS:
                en, zh = "the formulas have over {n} terms together", "全部公式合计超过 {n} 项"
                raise CalbenchError(Msg(en, zh, n=MAX_OPERATIONS))
            level = self._level(formula.tree)
        self.check_level(entry, key, level, highest)
        self.used |= formula.names
        return formula, level

    @staticmethod
    def check_level(entry: Entries, key: str, level: int, highest: int) -> None:
        if level > highest:
            en = "this gives {a}, where {b} is needed; use mean(), max() or the like"
            zh = "其结果是{a}，而此处应为{b}；请使用 mean()、max() 等"
            raise entry.error(key, Msg(en, zh, a=LEVELS[level], b=LEVELS[highest]))

    def _level(self, tree: Tree) -> int:
        if isinstance(tree, str):
            if tree not in self.values:
                raise unknown(Msg("name", "名称"), tree, self.values)
            return self.values[tree].level
        if not isinstance(tree, Call):
            return JOB
        level = max(map(self._level, tree.arguments))
        if tree.function not in SUMMARIES:
            return level
        if level == JOB:
            en, zh = "{f}() needs several values, and is given only one", "{f}() 需要多个值，而此处只有一个"
            raise CalbenchError(Msg(en, zh, f=tree.function))
        if tree.function in ("up", "down") and (level < READING or self.points.passes != "up-down"):
            en, zh = (
                '{f}() needs readings, and passes = "up-down" in [points]',
                '{f}() 只用于读数，且 [points] 中须有 passes = "up-down"',
            )
            raise CalbenchError(Msg(en, zh, f=tree.function))
        return level - 1
