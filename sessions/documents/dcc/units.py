"""Units in the spelling of the Digital System of Units (D-SI)."""

_PLAIN = {
    "%": r"\percent",
    "%RH": r"\percent",
    "D": r"\one",  # a length counted in duct diameters
    "°": r"\degree",
    "°C": r"\degreecelsius",
    "K": r"\kelvin",
    "Pa": r"\pascal",
    "hPa": r"\hecto\pascal",
    "kPa": r"\kilo\pascal",
    "MPa": r"\mega\pascal",
    "mg": r"\milli\gram",
    "g": r"\gram",
    "kg": r"\kilogram",
    "ms": r"\milli\second",
    "s": r"\second",
    "min": r"\minute",
    "h": r"\hour",
    "d": r"\day",
    "mm": r"\milli\metre",
    "cm": r"\centi\metre",
    "m": r"\metre",
    "mL": r"\milli\litre",
    "L": r"\litre",
    "µmol": r"\micro\mole",
    "mmol": r"\milli\mole",
    "mol": r"\mole",
}
_POWERS = {"²": 2, "³": 3}


def d_si(unit: str) -> str | None:
    """None for a unit that is not known here: the schema would take any spelling, right or wrong."""
    spelt = ""
    for n, factor in enumerate(unit.split("/")):
        if not factor:
            continue
        name = _PLAIN.get(factor.rstrip("".join(_POWERS)))
        if name is None:
            return None
        power = _POWERS.get(factor[-1], 1) * (-1 if n else 1)
        spelt += name if power == 1 else rf"{name}\tothe{{{power}}}"
    return spelt or r"\one"
