"""What a gas density session stores."""

from decimal import Decimal
from typing import Annotated

from core.base.i18n import Msg
from core.metrology.rounding import within
from core.metrology.statistics import extent, mean
from core.procedures.common_fields import LEAK_FAILURE
from core.procedures.procedure import wrong_count
from core.record.fields import Field, Num, choice, condition, flag, integer, number, positive, section, text
from core.record.places import places
from core.record.session import Environment, Session, room_humidity, room_pressure, room_temperature
from core.record.sources import SOURCES
from core.record.standards import coverage_factor, expanded_uncertainty
from core.record.tree import Node

RUNS = (1, 2)
DRAWS = 3
SPREAD_LIMIT_PCT = Decimal(1)
OVER_THE_LIMIT = Msg("spread over 1 %", "重复性超过 1 %")
STOPWATCH_STEP_S = Decimal("0.01")  # 6.2.2
GASES = {"air": Msg("air", "空气"), "nitrogen": Msg("nitrogen", "氮气"), "sample": Msg("sample", "样气")}
_GAS_SYNONYMS = {
    "air": "wet air|湿空气|润湿空气|干空气替代品|润湿干空气替代品",
    "nitrogen": "N2|wet nitrogen|湿氮气|润湿氮气",
    "sample": "fuel gas|natural gas|gas|燃气|天然气|湿燃气|试样|样品",
}
VAPOUR_METHODS = {"table": Msg("annex B table", "查附录 B"), "formula": Msg("annex E formula", "按附录 E 计算")}


_AT_A_MARK = Msg("The half-width at each mark, for the budget.", "每条刻线处的区间半宽，用于不确定度评定。")
_OF_THE_OXYGEN = Msg("The specification asks for 1 % at k = 3, or better.", "规范要求不大于 1 %（k = 3）。")
_BEFORE_SIGNING = Msg("Needed before signing.", "签字前必须填写。")
_OWN_STOPWATCH = Msg("For times read from your own stopwatch.", "用自备秒表计时时填写。")


class Room(Environment, frozen=True):  # 6.1
    temperature_c: Annotated[Num, room_temperature(("18", "22"))] = None
    humidity_pct: Annotated[Num, room_humidity((None, "85"))] = None
    pressure_kpa: Annotated[Num, room_pressure(("90", "110"))] = None


class Setup(Node, frozen=True):
    oxygen_fraction: Annotated[
        Num,
        number(
            "Oxygen mole fraction", "氧气摩尔分数", "mol/mol", 0.15, 0.35, usual=("0.2374", "0.2404"), remember=True
        ),
    ] = None
    oxygen_u_rel_pct: Annotated[
        Num,
        expanded_uncertainty("Its uncertainty U_rel", "氧气摩尔分数 U_rel", "gas", default="1", hint=_OF_THE_OXYGEN),
    ] = None
    oxygen_k: Annotated[Num, coverage_factor("gas", "3")] = None
    nitrogen_purity_pct: Annotated[
        Num,
        number(
            "Nitrogen purity", "氮气纯度", "%", 90, 100, usual=("99.999", None), hint=_BEFORE_SIGNING, remember=True
        ),
    ] = None
    stopwatch_resolution_s: Annotated[
        Num,
        positive(
            "Stopwatch resolution",
            "秒表分度值",
            "s",
            10,
            usual=(None, str(STOPWATCH_STEP_S)),
            hint=_OWN_STOPWATCH,
            standard=("timer", "resolution"),
            remember=True,
        ),
    ] = None
    reaction_s: Annotated[
        Num,
        number(
            "Reaction time, by hand", "人工计时时间差（半宽）", "s", 0, 2, default="0.1", hint=_AT_A_MARK, remember=True
        ),
    ] = None
    gate_reaction_s: Annotated[
        Num,
        number(
            "Reaction time, by gate", "光电门时间差（半宽）", "s", 0, 2, default="0.01", hint=_AT_A_MARK, remember=True
        ),
    ] = None
    vapour_density: Annotated[
        str, choice("Vapour relative density", "水蒸气相对密度", VAPOUR_METHODS, default="table", remember=True)
    ] = ""
    head_lower_mm: Annotated[Num, number("Head at the lower mark", "下部刻线水位差 h(A)", "mm", 0, 1000)] = None
    head_upper_mm: Annotated[Num, number("Head at the upper mark", "上部刻线水位差 h(B)", "mm", 0, 1000)] = None
    water_temperature_c: Annotated[
        Num, number("Water temperature", "水温", "°C", 0, 40.9, usual=("18", "22"), role="liquid-thermometer")
    ] = None


class Checks(Node, frozen=True):
    ventilated: Annotated[bool | None, condition("The room is ventilated", "室内保持通风")] = None
    sheltered: Annotated[
        bool | None, condition("No sunlight, heat source or vibration", "无日光或热源直射，工作台无振动")
    ] = None
    pure_water: Annotated[
        bool | None, condition("Filled with grade 2 water (GB/T 6682)", "仪器用水符合 GB/T 6682 二级水要求")
    ] = None
    settled: Annotated[
        bool | None, condition("The filled meter has settled here for 24 h", "装水后已在校准条件下稳定 24 h")
    ] = None
    equipment: Annotated[
        bool | None,
        condition("Stopwatch, thermometer, barometer and rule meet 6.2", "秒表、温度计、气压表和钢直尺符合 6.2 的要求"),
    ] = None
    appearance: Annotated[bool | None, flag("The appearance is in order", "外观符合要求")] = None
    leak_tight: Annotated[bool | None, flag("The water level is unchanged", "水位目测无变化")] = None
    leak_failure: Annotated[str, LEAK_FAILURE] = ""
    no_outflow: Annotated[str, text("Why no draw could be timed", "无法测得排出时间的原因")] = ""


def gas_field(*gases: str) -> Field:
    named = {gas: GASES[gas] for gas in gases}
    return choice("Gas", "气体", named, synonyms=_GAS_SYNONYMS, aliases="气体种类|介质")


class DrawSet(Node, frozen=True):
    run: Annotated[int, integer("Run", "次序", 1, len(RUNS), aliases="round|轮次")]
    gas: Annotated[str, gas_field("air", "nitrogen")]
    times_s: Annotated[
        tuple[Decimal, ...],
        number("Time", "排出时间", "s", 0.01, 86400, aliases="t|efflux time|discharge time|时间|流出时间"),
    ] = ()
    sources: Annotated[tuple[str, ...], choice("Source", "来源", SOURCES, source_of="times_s")] = ()
    accepted: Annotated[str, text("Why it stands, though over 1 %", "超过 1 % 仍采用的原因")] = ""
    replaced: Annotated[str, text("Why it was measured again", "重测的原因")] = ""

    @property
    def complete(self) -> bool:
        return len(self.times_s) == DRAWS

    @property
    def spread_pct(self) -> float:
        return 100 * extent(self.times_s) / mean(self.times_s)  # formula (1)

    @property
    def can_pass(self) -> bool:
        """Whether the set passes, or still could: the best draws to come equal the longest so far."""
        if not self.times_s:
            return True
        best = (*self.times_s, *[max(self.times_s)] * (DRAWS - len(self.times_s)))
        return within(100 * extent(best) / mean(best), SPREAD_LIMIT_PCT)

    @property
    def passes(self) -> bool:
        return self.complete and self.can_pass

    @property
    def stands(self) -> bool:
        """Whether it needs no further draw."""
        return self.complete and (self.can_pass or bool(self.accepted))


class GasSession(Session, frozen=True):
    environment: Annotated[Room, section("Room", "环境条件")] = Room()
    setup: Annotated[Setup, section("Set-up", "校准设置")] = Setup()
    checks: Annotated[Checks, section("Checks", "检查")] = Checks()
    draws: Annotated[tuple[DrawSet, ...], section("Set", "测量组", aliases="组|组号")] = ()

    @property
    def gases(self) -> tuple[str, str]:
        """The gas that the meter compares with, then the one that it measures."""
        return "air", "nitrogen"

    def new_set(self, run: int, gas: str) -> DrawSet:
        return DrawSet(run, gas)

    def counting(self) -> dict[tuple[int, str], int]:
        """For each run and gas, the position of the set that counts: the last."""
        return {(draws.run, draws.gas): n for n, draws in enumerate(self.draws)}

    def standing(self, run: int, gas: str) -> bool:
        """Whether that run and gas need no further draw."""
        place = self.counting().get((run, gas))
        return place is not None and self.draws[place].stands


SESSION = GasSession
AT = places(GasSession)


Sets = dict[tuple[int, str], DrawSet]  # by run and gas


def set_name(run: int, gas: str) -> Msg:
    return Msg("Run {r} · {g}", "第 {r} 轮 · {g}", r=run, g=GASES[gas])


def validate(session: GasSession) -> None:
    counting = session.counting().values()
    for n, draws in enumerate(session.draws):
        # In a record typed from paper, only the last set can still be under way.
        left_short = 0 < len(draws.times_s) < DRAWS and n in counting and n < len(session.draws) - 1 and not session.log
        if len(draws.times_s) > DRAWS or left_short:
            raise wrong_count(AT.draws[n].times_s, len(draws.times_s), DRAWS)
        if len(draws.sources) > len(draws.times_s):
            raise wrong_count(AT.draws[n].sources, len(draws.sources), len(draws.times_s))
