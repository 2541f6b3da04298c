"""A procedure file's steps and repeat rules."""

from core.base.i18n import Msg
from core.own_procedures.definition import JOB, POINT, READING, Rule, Stage, behind
from core.own_procedures.reader.entries import Entries
from core.own_procedures.reader.values import LEVELS, Names
from core.procedures.common_steps import SETUP

_EACH = {"job": JOB, "point": POINT, "reading": READING}
_KEYS = {
    "form": ("asks",),
    "checklist": ("asks",),
    "hold": ("seconds",),
    "counter": ("least", "most"),
    "stopwatch": ("asks", "shortest_s"),
    "readings": ("asks", "settle_s"),
}
_TITLES = {
    "form": SETUP,
    "checklist": Msg("Checks", "检查"),
    "hold": Msg("Wait", "等待"),
    "counter": Msg("Cycles", "计数"),
    "stopwatch": Msg("Timing", "计时"),
    "readings": Msg("Readings", "读数"),
}
_INSTRUCTIONS = {
    "form": Msg("Enter these.", "请填写以下内容。"),
    "checklist": Msg("Answer each with Y or N.", "请逐项按 Y（是）或 N（否）。"),
    "hold": Msg("Wait until the time is up.", "请等待至时间结束。"),
    "counter": Msg("Count each cycle as it is done.", "每完成一次，计数一次。"),
    "stopwatch": Msg("Time it with the Space key.", "用空格键计时。"),
    "readings": Msg("Set each point, and enter its readings.", "调至各校准点，录入读数。"),
}


def rule(entry: Entries, names: Names) -> Rule:
    entry.only("text", "formula", "at_most", "repeat")
    entry.need("text", "formula", "at_most")
    formula, level = names.checked(entry, "formula", POINT)
    measured = [name for name, value in names.values.items() if value.field and value.level > JOB]
    repeat = entry.names("repeat", measured) or [
        name for name in measured if name in behind(names.values, formula.names)
    ]
    if level == JOB or not set(repeat) & behind(names.values, formula.names):
        en = "a rule judges what it has repeated at one point; for the whole job, give a result a limit"
        raise entry.error("formula", Msg(en, "重测规则只判断某一校准点上要重测的量；对整个任务的要求，请给结果设限值"))
    return Rule(entry.words("text"), formula, names.checked(entry, "at_most", POINT)[0], tuple(repeat))


def _asked_level(entry: Entries, kind: str, asks: tuple[str, ...], names: Names) -> int:
    levels = {names.values[name].level for name in asks}
    if len(levels) > 1 or (kind != "form" and levels == {JOB}):
        en = "one step asks for values of one section, and those of [setup] need a form"
        raise entry.error("asks", Msg(en, "一个步骤只能询问同一节中的量，[setup] 中的量须用 form"))
    if kind == "stopwatch" and [names.values[name].unit for name in asks] != ["s"]:
        raise entry.error(
            "asks", Msg('a stopwatch gives one value, whose unit is "s"', '秒表步骤只测一个量，其单位须为 "s"')
        )
    return levels.pop()


def _each(entry: Entries, kind: str, level: int, names: Names) -> int:
    """How often the step comes: as the file says, or as seldom as its kind allows."""
    if kind == "form":
        allowed = [level]
    elif kind == "checklist":
        allowed = [JOB]
    else:
        allowed = list(range(POINT if kind == "stopwatch" else JOB, level + 1))
    if level == READING and names.points.passes != "none" and kind in ("stopwatch", "readings"):
        allowed.remove(POINT)  # a pass visits each point once
    each = _EACH.get(entry.choice("each", _EACH), allowed[0])
    if each not in allowed:
        words = ", ".join(word for word, number in _EACH.items() if number in allowed)
        en, zh = "this step asks for {l}, so each can only be: {w}", "该步骤所询问的量是{l}，each 只能是：{w}"
        raise entry.error("each", Msg(en, zh, l=LEVELS[level], w=words))
    return each


def _stage(entry: Entries, names: Names) -> Stage:
    entry.need("kind")
    kind = entry.choice("kind", _KEYS)
    entry.only("kind", "title", "instruction", "clause", "each", *_KEYS[kind])
    entry.need(_KEYS[kind][0])
    entered = [name for name, value in names.values.items() if value.field]
    asks = entry.names("asks", names.questions if kind == "checklist" else entered)
    level = _asked_level(entry, kind, asks, names) if asks and kind != "checklist" else READING
    seconds = [entry.whole(key, 1, 10**6) for key in ("seconds", "settle_s", "shortest_s")]
    least = entry.whole("least", 1, 1000) or 0
    return Stage(
        kind,
        entry.words("title", _TITLES[kind]),
        entry.words("instruction", _INSTRUCTIONS[kind]),
        entry.text("clause"),
        asks,
        _each(entry, kind, level, names),
        next(filter(None, seconds), 0),
        least,
        entry.whole("most", least, 1000) or least,
    )


def stages(entries: list[Entries], names: Names) -> tuple[Stage, ...]:
    """The file's steps, with one of the usual kind for whatever none of them asks."""
    written = [_stage(entry, names) for entry in entries]
    asked: set[str] = set()
    for entry, stage in zip(entries, written, strict=True):
        if twice := asked.intersection(stage.asks):
            raise entry.error("asks", Msg("an earlier step asks for “{n}”", "前面的步骤已询问“{n}”", n=min(twice)))
        asked.update(stage.asks)

    def usual(kind: str, wanted: list[str]) -> list[Stage]:
        left = tuple(name for name in wanted if name not in asked)
        return [Stage(kind, _TITLES[kind], _INSTRUCTIONS[kind], asks=left)] if left else []

    setup, of_points, of_readings = (
        [name for name, value in names.values.items() if value.field and value.level == level]
        for level in _EACH.values()
    )
    first = (*usual("form", setup), *usual("checklist", list(names.questions)))
    return (*first, *written, *usual("readings", of_points), *usual("readings", of_readings))
