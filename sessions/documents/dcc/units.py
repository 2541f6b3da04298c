"""Units in the spelling of the Digital System of Units (D-SI)."""

import re

_UNPREFIXED = {
    "%": r"\percent",
    "%RH": r"\percent",
    "D": r"\one",  # a length counted in duct diameters
    "°": r"\degree",
    "°C": r"\degreecelsius",
    "℃": r"\degreecelsius",
    "kg": r"\kilogram",
    "t": r"\tonne",
    "min": r"\minute",
    "h": r"\hour",
    "d": r"\day",
    "dB": r"\decibel",
}
_PREFIXED = {
    "m": r"\metre",
    "g": r"\gram",
    "s": r"\second",
    "A": r"\ampere",
    "K": r"\kelvin",
    "mol": r"\mole",
    "cd": r"\candela",
    "L": r"\litre",
    "rad": r"\radian",
    "Hz": r"\hertz",
    "N": r"\newton",
    "Pa": r"\pascal",
    "J": r"\joule",
    "W": r"\watt",
    "V": r"\volt",
    "Ω": r"\ohm",
    "S": r"\siemens",
    "H": r"\henry",
    "T": r"\tesla",
    "lx": r"\lux",
}
_PREFIXES = {
    "": "",
    "p": r"\pico",
    "n": r"\nano",
    "µ": r"\micro",
    "μ": r"\micro",
    "m": r"\milli",
    "c": r"\centi",
    "h": r"\hecto",
    "k": r"\kilo",
    "M": r"\mega",
    "G": r"\giga",
}
_NAMES = {p + unit: prefix + name for p, prefix in _PREFIXES.items() for unit, name in _PREFIXED.items()} | _UNPREFIXED
_POWERS = {"²": 2, "³": 3}


def d_si(unit: str) -> str | None:
    """None for a unit that is not known here: the schema would take any spelling, right or wrong."""
    spelt = ""
    for n, product in enumerate(unit.split("/")):
        for factor in filter(None, re.split("[·⋅*]", product)):
            name = _NAMES.get(factor.rstrip("".join(_POWERS)))
            if name is None:
                return None
            power = _POWERS.get(factor[-1], 1) * (-1 if n else 1)
            spelt += name if power == 1 else rf"{name}\tothe{{{power}}}"
    return spelt or r"\one"
