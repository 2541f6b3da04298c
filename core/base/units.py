"""Unit names as people and instruments spell them, and exact conversion between them."""

import re
import unicodedata
from decimal import Context, Decimal
from functools import lru_cache
from itertools import product
from typing import NamedTuple

from core.base.errors import CalbenchError
from core.base.i18n import Msg


class Unit(NamedTuple):
    """A value in this unit is (value + offset) × factor / divisor in its dimension's base unit."""

    dimension: str
    factor: str
    aliases: str = ""
    offset: str = "0"
    divisor: int = 1


UNITS = {
    "Pa": Unit("pressure", "1", "帕"),
    "hPa": Unit("pressure", "1e2", "百帕"),
    "kPa": Unit("pressure", "1e3", "千帕"),
    "MPa": Unit("pressure", "1e6", "兆帕"),
    "mbar": Unit("pressure", "1e2"),
    "bar": Unit("pressure", "1e5"),
    "psi": Unit("pressure", "6894.757293", "psia"),
    "mmHg": Unit("pressure", "133.322387"),
    "Torr": Unit("pressure", "101325", divisor=760),
    "inHg": Unit("pressure", "3386.389"),
    "mmH2O": Unit("pressure", "9.80665"),
    "inH2O": Unit("pressure", "249.0889"),
    "°C": Unit("temperature", "1", "C 'C oC degC 度 摄氏度"),
    "K": Unit("temperature", "1", offset="-273.15"),
    "°F": Unit("temperature", "5", "F 'F degF", offset="-32", divisor=9),
    "mg": Unit("mass", "1e-6", "毫克"),
    "g": Unit("mass", "1e-3", "克"),
    "kg": Unit("mass", "1", "千克 公斤"),
    "ct": Unit("mass", "2e-4"),
    "GN": Unit("mass", "6.479891e-5"),
    "oz": Unit("mass", "0.028349523125"),
    "lb": Unit("mass", "0.45359237"),
    "ms": Unit("time", "1e-3", "毫秒"),
    "s": Unit("time", "1", "sec 秒"),
    "min": Unit("time", "60", "分钟 分"),
    "h": Unit("time", "3600", "小时"),
    "mm": Unit("length", "1e-3", "毫米"),
    "cm": Unit("length", "1e-2", "厘米"),
    "m": Unit("length", "1", "米"),
    "mL": Unit("volume", "1e-3", "cm3 毫升"),
    "L": Unit("volume", "1", "升"),
    "m³": Unit("volume", "1e3"),
    "mL/min": Unit("volume flow", "1e-3", "smL/min sccm ccm"),
    "L/min": Unit("volume flow", "1", "sL/min slpm slm lpm"),
    "mL/h": Unit("volume flow", "1e-3", divisor=60),
    "L/h": Unit("volume flow", "1", divisor=60),
    "m³/h": Unit("volume flow", "1e3", divisor=60),
    "kg/h": Unit("mass flow", "1"),
    "g/h": Unit("mass flow", "1e-3"),
    "mg/s": Unit("mass flow", "3.6e-3"),
    "g/s": Unit("mass flow", "3.6"),
    "kg/s": Unit("mass flow", "3600"),
    "kg/m³": Unit("density", "1", "g/L"),
    "g/cm³": Unit("density", "1e3", "g/mL kg/L"),
    "mg/m³": Unit("density", "1e-6"),
    "m/s": Unit("speed", "1"),
    "°": Unit("angle", "1", "deg"),
    "%": Unit("fraction", "1e-2", "vol% %vol"),
    "mol/mol": Unit("fraction", "1"),
    "mmol/mol": Unit("fraction", "1e-3"),
    "µmol/mol": Unit("fraction", "1e-6", "umol/mol ppm"),
    "%RH": Unit("humidity", "1", "RH"),
}


_POWERS = {"p": -12, "n": -9, "μ": -6, "u": -6, "m": -3, "c": -2, "": 0, "k": 3, "M": 6, "G": 9, "T": 12}
# Units that only a laboratory's own procedures use: the spellings of each, and the prefixes that it is met with.
# They stay out of UNITS, by which a table's headings and an instrument's frames are recognised.
_PREFIXED = {
    "V 伏": (Unit("voltage", "1"), "nμumk"),
    "A 安": (Unit("current", "1"), "pnμumk"),
    "Ω ohm Ohm 欧": (Unit("resistance", "1"), "μumkMGT"),
    "Hz 赫": (Unit("frequency", "1"), "kMG"),
    "W 瓦": (Unit("power", "1"), "nμumkM"),
    "Wh W·h": (Unit("energy", "3600"), "mkM"),
    "J": (Unit("energy", "1"), "μumkM"),
    "N 牛": (Unit("force", "1"), "mckM"),
    "N·m Nm 牛米": (Unit("torque", "1"), "mck"),
    "F": (Unit("capacitance", "1"), "pnμum"),
    "H": (Unit("inductance", "1"), "nμum"),
    "S": (Unit("conductance", "1"), "nμum"),
    "S/cm": (Unit("conductivity", "1"), "μum"),
    "m": (UNITS["m"], "nμuk"),
    "s": (UNITS["s"], "pnμu"),
    "g": (UNITS["g"], "nμu"),
    "L": (UNITS["L"], "nμu"),
}


def _tidy(name: str) -> str:
    plain = unicodedata.normalize("NFKC", name).replace(" ", "").replace("^", "")
    return re.sub(r"(?<=[A-Za-z])[.*•⋅∙・-](?=[A-Za-z])", "·", plain)


def _fold(name: str) -> str:
    return _tidy(name).casefold()


def _but_for_prefix(name: str) -> str:
    """Folded, except for a first letter whose case tells milli from mega, or pico from peta."""
    plain = _tidy(name)
    return plain[0] + plain[1:].casefold() if len(plain) > 1 and plain[0] in "mMpP" else plain.casefold()


_FURTHER = {
    prefix + spelling: unit._replace(factor=str(Decimal(unit.factor).scaleb(_POWERS[prefix])))
    for spellings, (unit, prefixes) in _PREFIXED.items()
    for spelling in spellings.split()
    for prefix in ("", *prefixes)
}


_SPELLINGS = {_fold(alias): name for name, unit in UNITS.items() for alias in (name, *unit.aliases.split())}
_OTHER_PREFIX = {"mPa", "Mg", "Mm"}  # folding the case would move these by 10⁹
_BY_CONTEXT = {("%", "%RH"), ("度", "°"), ("°", "°C")}


def canonical(name: str) -> str | None:
    """The unit's standard spelling, or None for a unit not known here."""
    return None if name.strip() in _OTHER_PREFIX else _SPELLINGS.get(_fold(name))


def dimension(name: str) -> str | None:
    """What a unit measures, or None for an unknown one."""
    known = canonical(name)
    return UNITS[known].dimension if known else None


def _meanings(name: str) -> list[Unit]:
    """What a name can stand for: “F” is a temperature or a capacitance, and “nm” only a length."""
    known, exact = canonical(name), _FURTHER.get(_tidy(name))
    loosely = (unit for other, unit in _FURTHER.items() if _but_for_prefix(other) == _but_for_prefix(name))
    return [*([UNITS[known]] if known else []), *([exact] if exact else loosely)]


def _is_respelt(source: str, target: str) -> bool:
    """Whether the two differ at most in case, where that changes nothing."""
    if _fold(source) != _fold(target):
        return False
    known = canonical(source)
    return known == canonical(target) if known else _but_for_prefix(source) == _but_for_prefix(target)


def convert(value: Decimal, source: str, target: str) -> Decimal:
    """Convert, keeping the reading's digits: 1018.9 hPa is 101.89 kPa."""
    if _is_respelt(source, target) or (_fold(source), target) in _BY_CONTEXT:
        return value
    old, new = _pair(source, target)
    ratio = (Decimal(old.factor) * new.divisor / (Decimal(new.factor) * old.divisor)).normalize()
    return rescale(value + Decimal(old.offset), ratio) - Decimal(new.offset)


@lru_cache(maxsize=256)
def _pair(source: str, target: str) -> tuple[Unit, Unit]:
    if not target:
        raise CalbenchError(Msg("this value takes no unit, but has “{a}”", "此值没有单位，却带有“{a}”", a=source))
    if _fold(source) == _fold(target) and _but_for_prefix(source) != _but_for_prefix(target):
        en = "“{a}” cannot be converted to {b}: the case of a prefix matters, as in m (milli) and M (mega)"
        raise CalbenchError(Msg(en, "“{a}”无法换算为 {b}：词头区分大小写，如 m（毫）与 M（兆）", a=source, b=target))
    for old, new in product(_meanings(source), _meanings(target)):
        if old.dimension == new.dimension:
            return old, new
    raise CalbenchError(Msg("“{a}” cannot be converted to {b}", "“{a}”无法换算为 {b}", a=source, b=target))


def rescale(value: Decimal, ratio: Decimal) -> Decimal:
    """Multiply. A ratio that is no power of ten adds two digits, so the product loses none of the reading's."""
    digits = len(value.as_tuple().digits) + (0 if ratio.as_tuple().digits == (1,) else 2)
    return Decimal(f"{Context(prec=digits).multiply(value, ratio):f}")
