"""The guided steps of a definition."""

from collections.abc import Iterator
from decimal import Decimal
from itertools import groupby, product
from typing import Any, NamedTuple

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import against, places_for, with_unit, within
from core.own_procedures.computing import Sheet, TooMuchWork, Work, computed, nominals
from core.own_procedures.definition import JOB, NOMINAL, POINT, READING, Definition, Stage
from core.own_procedures.model import accepted_key, path
from core.own_procedures.standards import from_register
from core.procedures.common_steps import SETUP, opening, room
from core.record.session import Session
from core.record.standards import USES
from core.record.tree import field_at, get, members
from core.workflow.steps import (
    DISCARD,
    Action,
    Checklist,
    Counter,
    Form,
    GridRow,
    Hold,
    Note,
    Slot,
    Step,
    Stopwatch,
    readings,
)

MAX_STEPS = 2500
POINT_NUMBER, TURN = Msg("Point", "校准点"), Msg("Turn", "次序")
_DIRECTIONS = (Msg("up", "上行"), Msg("down", "下行"))
_MARKS = (Msg("start", "起点"), Msg("end", "终点"))
_CUES = (Msg("Press Space at the start.", "开始时按空格键。"), Msg("Press Space at the end.", "结束时按空格键。"))


class Spot(NamedTuple):
    """Where in the measurements a step stands. None is everywhere."""

    point: int | None = None
    reading: int | None = None


def point_name(definition: Definition, plan: list[Decimal | None], point: int) -> Words:
    """Its nominal value with the unit, or else its number. The only point needs no name."""
    if plan[point] is not None:
        return with_unit(f"{plan[point]:f}", definition.values[NOMINAL].unit)
    return Msg("point {n}", "第 {n} 点", n=point + 1) if len(plan) > 1 else ""


def turn_name(definition: Definition, reading: int) -> Words:
    points = definition.points
    if points.passes != "up-down":
        return str(reading + 1)
    return join((_DIRECTIONS[reading % 2], str(reading // 2 + 1) if points.repeats > 1 else ""), " ")


def broken_rules(definition: Definition, sheet: Sheet) -> Iterator[tuple[int, int, Msg]]:
    """The rule, the point and what was found, for each point that breaks one."""
    for n, rule in enumerate(definition.rules):
        found, limits = sheet.of(rule.formula.tree), sheet.of(rule.at_most.tree)
        for point in range(sheet.points):
            value, limit = found.at(point), limits.at(point)
            if value is not None and limit is not None and not within(value, limit):
                shown = against(value, places_for(value, 3), limit)
                yield n, point, Msg("{r} ({v} > {l})", "{r}（{v} > {l}）", r=rule.text, v=shown, l=f"{limit:.6g}")


class Steps:
    def __init__(self, definition: Definition, session: Session) -> None:
        self._definition = definition
        self._session: Any = session
        self._plan = nominals(definition, session)
        point = members(type(session))["points"].node
        assert point
        named: list[dict[str, Any]] = [{NOMINAL: nominal} if definition.points.at else {} for nominal in self._plan]
        self._blank = [point(**values) for values in named]

    def __iter__(self) -> Iterator[Step]:
        definition = self._definition
        uses = join(dict.fromkeys(USES[source.use].label for source in definition.sources.values() if source.use))
        wanted = Msg("Pick the standards. The budget needs: {u}.", "请选用标准器。不确定度评定需要：{u}。", u=uses)
        yield from opening(self._session, wanted if uses else Msg("Pick the standards.", "请选用标准器。"), "")
        yield from self._room()
        yield from self._unregistered()
        rules = self._rules()
        for each, block in groupby(enumerate(definition.stages, 1), lambda pair: pair[1].each):
            stages = list(block)
            for spot, (number, stage) in product(self._spots(each), stages):
                if each > JOB or self._level(stage) > JOB:
                    yield from rules  # once, before the first measurement, so that a broken one comes up at once
                if step := self._step(number, stage, spot):
                    yield step

    def _room(self) -> Iterator[Step]:
        """Many laboratories have no barometer, so it may be left out unless the procedure uses it."""
        for step in room(self._session, ""):
            if self._definition.needs_barometer:
                yield step
                continue
            slots = (structs.replace(s, required=False) if "pressure_kpa" in s.path else s for s in step.slots)
            read = Msg("Read the thermometer and hygrometer.", "读取温度计和湿度计。")
            yield structs.replace(step, slots=tuple(slots), instruction=read)

    def _level(self, stage: Stage) -> int:
        return self._definition.values[stage.asks[0]].level if stage.asks and stage.kind != "checklist" else JOB

    def _spots(self, level: int, within_point: int | None = None) -> list[Spot]:
        """Each point, or each reading in the order in which they are taken."""
        points = range(len(self._plan)) if within_point is None else range(within_point, within_point + 1)
        turns, passes = range(self._definition.points.readings), self._definition.points.passes
        if level < READING:
            return [Spot(point) for point in points] if level == POINT else [Spot()]
        if passes == "none":
            return [Spot(*pair) for pair in product(points, turns)]
        return [Spot(p, turn) for turn in turns for p in points[:: -1 if passes == "up-down" and turn % 2 else 1]]

    def _where(self, spot: Spot) -> list[Words]:
        several = spot.reading is not None and self._definition.points.readings > 1
        return [
            "" if spot.point is None else point_name(self._definition, self._plan, spot.point),
            turn_name(self._definition, spot.reading or 0) if several else "",
        ]

    def _slot(self, name: str, spot: Spot) -> Slot:
        value = self._definition.values[name]
        assert value.field
        if value.level == JOB or spot.point is None:
            return Slot(path(name, JOB), value.field)
        place, nominal = path(name, value.level, spot.point), self._plan[spot.point]
        alike = value.unit == self._definition.values[NOMINAL].unit if nominal is not None else False
        guided_by_others = value.level == READING and bool(spot.reading) and nominal != 0
        return Slot(
            place if value.level == POINT else (*place, spot.reading or 0),
            value.field,
            suggestion=value.field.default,
            near=nominal if alike else None,
            tolerance=0.1 if guided_by_others or (alike and nominal) else None,
            seeds=((("points", spot.point), self._blank[spot.point]),),
        )

    def _covered(self, stage: Stage, spot: Spot) -> list[Spot]:
        """The points or readings that a step at `spot` asks for."""
        level = self._level(stage)
        return [spot] if stage.each == level else self._spots(level, spot.point)

    def _step(self, number: int, stage: Stage, spot: Spot) -> Step | None:
        where = self._where(spot)
        common: dict[str, Any] = {
            "key": "-".join(["step", str(number), *(str(n + 1) for n in spot if n is not None)]),
            "group": self._group(stage, spot),
            "title": join((stage.title, *where), " · "),
            "instruction": stage.instruction,
            "clause": stage.clause,
        }
        if stage.kind == "hold":
            return Hold(seconds=stage.seconds, **common)
        if stage.kind == "counter":
            return Counter(least=stage.least, most=stage.most, **common)
        if stage.kind == "checklist":
            return Checklist(
                slots=tuple(Slot(("checks", n), self._definition.questions[n]) for n in stage.asks), **common
            )
        covered = self._covered(stage, spot)
        if stage.kind == "readings":
            return self._grid(stage, covered, common) if covered else None
        slots = tuple(self._slot(name, at) for at in covered for name in stage.asks)
        if stage.kind == "form":
            return Form(slots=slots, reading=stage.each > JOB, **common)
        return self._stopwatch(stage, slots, common)

    def _group(self, stage: Stage, spot: Spot) -> Msg:
        if spot.reading is not None and self._definition.points.passes != "none":
            return Msg("Pass {t}", "行程 {t}", t=turn_name(self._definition, spot.reading))
        return join((self._where(spot)[0] or stage.title,))

    def _grid(self, stage: Stage, covered: list[Spot], common: dict[str, Any]) -> Step:
        values = [self._definition.values[name] for name in stage.asks]
        nominal = self._definition.values.get(NOMINAL)
        turns = bool(self._where(covered[0])[1])
        rows = []
        for spot in covered:
            point = spot.point or 0
            head = str(point + 1) if self._plan[point] is None else f"{self._plan[point]:f}"
            heads = (head, self._where(spot)[1]) if turns else (head,)
            rows.append(GridRow(heads, tuple(self._slot(name, spot) for name in stage.asks)))
        first = join((nominal.label, nominal.unit), " / ") if nominal else POINT_NUMBER
        headers = (first, *([TURN] if turns else []), *(join((value.label, value.unit), " / ") for value in values))
        return readings(rows, headers=headers, settle_s=stage.seconds, **common)

    def _stopwatch(self, stage: Stage, slots: tuple[Slot, ...], common: dict[str, Any]) -> Step:
        taken = [slot.path for slot in slots if get(self._session, slot.path) is not None]
        # Only the last of a list can go, or the later ones would move up into other turns.
        last = taken and not (
            isinstance(taken[-1][-1], int) and get(self._session, taken[-1][:-1])[taken[-1][-1] + 1 :]
        )
        discard = [Action(DISCARD, Msg("discard the last", "舍弃上一次"), ((taken[-1], None),))] if last else []
        return Stopwatch(
            slots=slots,
            start_cue=_CUES[0],
            stop_cue=_CUES[1],
            marks=_MARKS,
            shortest_s=stage.seconds or 1,
            actions=tuple(discard),
            **common,
        )

    def _unregistered(self) -> Iterator[Step]:
        """Ask for the uncertainty of any standard that the register does not give."""
        definition, session = self._definition, self._session
        found = {name: from_register(definition, session, s) for name, s in definition.sources.items() if s.use}
        why = {name: reason for name, reason in found.items() if isinstance(reason, Msg)}
        places = [path(name, JOB) for name in found if name in why or getattr(session.setup, name)]
        if places:
            title = Msg("The standards' uncertainty", "标准器的不确定度")
            slots = tuple(Slot(place, field_at(type(session), place)) for place in places)
            copy = Msg("Copy these from their certificates.", "请按其证书填写。")
            en, zh = "Not taken from the register: {w}.", "未采用登记的数值：{w}。"
            notes = tuple(Note(Msg(en, zh, w=reason), "warning") for reason in dict.fromkeys(why.values()))
            yield Form(key="standards-figures", group=SETUP, title=title, instruction=copy, slots=slots, notes=notes)

    def _rules(self) -> Iterator[Step]:
        """A step that holds the job at each point that breaks a rule, until it is measured again or kept."""
        definition, session = self._definition, self._session
        if not definition.rules or not session.guided:
            return
        names = (name for rule in definition.rules for name in rule.formula.names | rule.at_most.names)
        try:
            broken = list(broken_rules(definition, computed(definition, session, Work(), names)))
        except TooMuchWork:  # the evaluation says so
            return
        for n, point, found in broken:
            rule, kept = definition.rules[n], ("points", point, accepted_key(n))
            if point >= len(session.points) or get(session, kept):
                continue
            cleared = tuple((path(name, POINT, point), None) for name in rule.repeat)
            title, unmet = Msg("Measure again?", "是否重测"), Msg("Not met: {f}", "不满足：{f}", f=found)
            yield Checklist(
                key=f"rule-{n + 1}-{point + 1}",
                group=title,
                title=join((title, self._where(Spot(point))[0]), " · "),
                instruction=Msg(
                    "These readings break a rule. Choose what to do.", "这些读数不满足要求，请选择处理方式。"
                ),
                notes=(Note(unmet, "warning"),),
                blocked=True,
                actions=(
                    Action("r", Msg("measure again", "重测"), cleared, usual_reason=unmet),
                    Action("a", Msg("keep, as a deviation", "仍采用（记为偏离）"), reason_at=kept),
                ),
            )
