"""A measurement standard, as the register keeps it and a session copies it, and the figures that it gives a budget."""

import datetime as dt
from collections.abc import Iterable
from decimal import Decimal
from math import sqrt
from typing import Annotated, NamedTuple

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.parsing import tidy
from core.metrology.rounding import significant
from core.record.fields import Field, Num, choice, day, number, positive, text
from core.record.tree import Node


class Use(NamedTuple):
    label: Msg
    figures: tuple[str, ...] = ()  # the members of `Standard` that the register's form asks for
    unit: str = ""  # of its `mpe` and `resolution`, unless it names another


_RELATIVE = ("u_rel_pct", "k", "mpe_pct")
USES = {
    "other": Use(Msg("auxiliary", "配套设备")),
    "gas": Use(Msg("reference gas", "标准气体"), ("u_rel_pct", "k")),
    "quantity": Use(Msg("liquid volume or mass", "量器、电子秤或标准表"), (*_RELATIVE, "resolution", "unit")),
    "weights": Use(Msg("weights", "标准砝码"), ("mpe_pct",)),
    "timer": Use(Msg("standard timer", "标准计时器"), ("mpe_s",), "s"),
    "flow": Use(Msg("gas flow", "气体流量标准"), _RELATIVE),
    "analyser": Use(Msg("gas analyser", "气体分析仪"), ("mpe_pct",)),
    "velocity": Use(Msg("air speed", "流速标准器"), _RELATIVE),
    "thermometer": Use(Msg("thermometer", "温度计"), ("mpe", "resolution"), "°C"),
    "gauge": Use(Msg("differential pressure gauge", "差压计"), ("mpe_pct", "mpe", "resolution"), "Pa"),
    "positioner": Use(Msg("angle positioner", "角度调节装置"), ("mpe",), "°"),
    "reference": Use(
        Msg("another reference standard", "其他主标准器"), ("unit", "expanded", *_RELATIVE, "mpe", "resolution")
    ),
    "barometer": Use(Msg("barometer", "气压计"), (), "kPa"),
}
STATIONS = {  # by use: where one of several such standards is read
    "thermometer": {
        "room": Msg("in the room", "测环境温度"),
        "liquid": Msg("in the liquid, anywhere", "测各处液体温度"),
        "meter": Msg("at the meter", "被校仪器处"),
        "standard": Msg("at the standard", "标准器处"),
    },
    "gauge": {
        "tube": Msg("on the tube under test", "接被校皮托管"),
        "reference": Msg("on the reference tube", "接标准皮托管"),
        "both": Msg("on both tubes", "两支皮托管共用"),
    },
}
_STATION_LABELS = {key: label for stations in STATIONS.values() for key, label in stations.items()}
SIGN = Msg("True value = indication + correction.", "实际值 = 示值 + 修正值。")
_INDICATION = number("Table's indication", "修正表示值")
_CORRECTION = number("Table's correction", "修正表修正值", hint=SIGN)
_OR_THE_MPE = Msg("Give this or the MPE; each is converted to the other.", "与最大允许误差二选一，两者自动换算。")
_USE_LABELS = {key: use.label for key, use in USES.items()}


class Standard(Node, frozen=True):
    name: Annotated[str, text("Name", "名称")]
    number: Annotated[str, text("Number", "编号")] = ""
    range: Annotated[str, text("Range", "测量范围")] = ""
    accuracy: Annotated[str, text("Uncertainty, class or MPE", "不确定度/准确度等级/最大允许误差")] = ""
    certificate: Annotated[str, text("Certificate", "证书编号")] = ""
    traceable_to: Annotated[str, text("Traceable to", "溯源机构")] = ""
    valid_until: Annotated[dt.date | None, day("Valid until", "证书有效期至")] = None
    use: Annotated[str, choice("Use in the budget", "在不确定度评定中的用途", _USE_LABELS, default="other")] = ""
    u_rel_pct: Annotated[Num, positive("Expanded uncertainty", "相对扩展不确定度", "%", 20, hint=_OR_THE_MPE)] = None
    k: Annotated[Num, positive("Its coverage factor k", "包含因子 k", "", 4)] = None
    mpe_pct: Annotated[Num, positive("Relative MPE", "最大允许误差（相对）", "%", 20)] = None
    mpe_s: Annotated[Num, positive("MPE of time", "最大允许误差（时间）", "s", 10)] = None
    expanded: Annotated[Num, positive("Expanded uncertainty, absolute", "扩展不确定度（绝对）")] = None
    mpe: Annotated[Num, positive("MPE", "最大允许误差")] = None
    resolution: Annotated[Num, positive("Resolution", "分辨力")] = None
    unit: Annotated[str, text("Its unit", "示值单位")] = ""
    calibrated_on: Annotated[dt.date | None, day("Calibrated on", "溯源日期")] = None
    station: Annotated[str, choice("Where it is read", "使用位置", _STATION_LABELS)] = ""
    indications: Annotated[tuple[Decimal, ...], _INDICATION] = ()
    corrections: Annotated[tuple[Decimal, ...], _CORRECTION] = ()
    failed_check: Annotated[dt.date | None, day("Last check failed on", "期间核查不合格日期")] = None

    @property
    def title(self) -> str:
        return f"{self.name} {self.number}".strip()

    @property
    def identity(self) -> str:
        """What stays the same from one certificate to the next."""
        return identity(self.name, self.number)

    @property
    def stated_accuracy(self) -> str:
        """Its own words, or else the figures that were entered."""
        k, unit = f"(k = {self.k or 2})", self.own_unit
        figures = (
            (self.expanded, "U = ", f"{unit} {k}"),
            (self.u_rel_pct, "U(rel) = ", f"% {k}"),
            (self.mpe, "±", unit),
            (self.mpe_pct, "±", "%"),
            (self.mpe_s, "±", "s"),
        )
        return self.accuracy or "; ".join(
            f"{sign}{size:f} {end.strip()}".strip() for size, sign, end in figures if size
        )

    @property
    def has_table(self) -> bool:
        return bool(self.indications or self.corrections)

    def renews(self, other: "Standard") -> bool:
        """Whether the two are one standard under two certificates. A mended slip changes only one of these."""
        dated = bool(self.valid_until and other.valid_until) and self.valid_until != other.valid_until
        return self.identity == other.identity and dated and self.certificate != other.certificate

    def expired(self, on: dt.date | None) -> bool:
        return bool(on and self.valid_until and self.valid_until < on)

    @property
    def own_unit(self) -> str:
        """The unit of its absolute figures."""
        return self.unit or USES.get(self.use, USES["other"]).unit

    def figure(self, name: str, unit: str = "") -> Decimal | None:
        """One of its figures, in `unit` if it is absolute. A relative MPE and U convert, as rectangular."""
        by_mpe = self.u_rel_pct is None and self.mpe_pct is not None
        if name == "k" and by_mpe:
            return Decimal(2)
        if name == "u_rel_pct" and by_mpe:
            return Decimal(significant(2 * float(self.mpe_pct or 0) / sqrt(3), 3))
        if name == "mpe_pct" and self.mpe_pct is None and self.u_rel_pct and not self.mpe:
            return Decimal(significant(sqrt(3) * float(self.u_rel_pct / (self.k or 2)), 3))
        value: Num = getattr(self, name)
        if value and name in ("expanded", "mpe", "resolution"):
            return _interval_in(value, self.own_unit, unit)
        return value


def wanted(use: str) -> Msg:
    """How signing asks for a standard of that use."""
    return Msg("A standard whose use is “{u}”", "用途为“{u}”的标准器", u=USES[use].label)


def identity(name: str, number: str) -> str:
    """A standard's number, or its name if it has none, whatever the case or width of the letters."""
    return tidy(number or name).casefold()


def in_force(standards: Iterable[Standard], day: dt.date | None) -> list[Standard]:
    """The standards, each under the one of its certificates here that applied on `day`."""
    kept: list[Standard] = []
    for standard in sorted(standards, key=lambda s: s.valid_until or dt.date.min):
        older = next((s for s in kept if standard.renews(s)), None)
        if older is None:
            kept.append(standard)
        elif not day or (standard.calibrated_on <= day if standard.calibrated_on else older.expired(day)):
            kept[kept.index(older)] = standard
    return kept


def _interval_in(value: Decimal, source: str, target: str) -> Decimal | None:
    """A difference in another unit, so that 0.1 K is 0.1 °C. None where the two units do not convert."""
    if not source or not target or source == target:
        return value
    try:
        return units.convert(value, source, target) - units.convert(Decimal("0E-12"), source, target).normalize()
    except CalbenchError:
        return None


def registered(standards: Iterable[Standard], use: str, name: str, unit: str = "") -> Decimal | None:
    """That figure of the last picked standard of this use that has it. A k is that of the standard that gives the U."""
    for standard in reversed(tuple(standards)):
        if standard.use == use and standard.figure("u_rel_pct" if name == "k" else name, unit):
            return standard.figure(name, unit)
    return None


def expanded_uncertainty(en: str, zh: str, use: str, **more: object) -> Field:
    """A standard's relative expanded uncertainty in a set-up, which the register can fill."""
    return positive(en, zh, "%", 20, standard=(use, "u_rel_pct"), remember=True, **more)


def coverage_factor(use: str, default: str = "2") -> Field:
    return number("Its coverage factor k", "包含因子 k", "", 1, 4, standard=(use, "k"), default=default, remember=True)
