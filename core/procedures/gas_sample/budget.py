"""The uncertainty of a sample's relative density, through the whole model.

For methane the drying correction is twenty times that for nitrogen, so it cannot count as exact as it does in annex I.
"""

from math import hypot, sqrt
from typing import Any

from core.base.i18n import Msg
from core.metrology.uncertainty import Budget, Input, budget, normal, rectangular
from core.procedures.gas_density import properties
from core.procedures.gas_density.budget import U_TEMPERATURE, Timing, mean_wet_density
from core.procedures.gas_density.drying import WATER, Drying, correction
from core.procedures.gas_sample.model import AIR_OXYGEN, AT, SampleSession
from core.procedures.procedure import setting

DENSITY = Msg("Relative density d", "相对密度 d")
WOBBE = Msg("Wobbe index W", "华白数 W")
THERMOMETER_C, BAROMETER_PA = 0.2, 40  # the MPEs of 6.2.3 and 6.2.4
ROOM_FOR_WATER_C = 1  # how far the water may be from the room, where it is not measured
HEAD_PA = 9.81  # a level read to 1 mm


def _of_drying(session: SampleSession, found: Drying) -> list[Input]:
    """Annexes B and E disagree on d′ₛ, and either may be right."""
    annexes = (
        vapour(found.oxygen, found.barometer_pa)
        for vapour in (properties.vapour_by_formula, properties.vapour_by_table)
    )
    water = ROOM_FOR_WATER_C if session.setup.water_temperature_c is None else THERMOMETER_C
    return [
        rectangular(Msg("Vapour d′_s", "水蒸气相对密度 d′_s"), next(annexes) - next(annexes), ""),
        rectangular(WATER, water, "°C"),
        rectangular(Msg("Barometer", "大气压"), BAROMETER_PA, "Pa"),
        rectangular(Msg("Water heads", "水位差"), HEAD_PA, "Pa"),
    ]


def _relative(session: SampleSession, found: Drying) -> list[Input]:
    """Inputs in %, each of which scales d."""
    nitrogen = properties.nitrogen_relative_density(found.oxygen, found.barometer_pa)
    inputs = [normal(Msg("Gas temperatures", "两种气体温度差异"), 100 * U_TEMPERATURE / nitrogen, "%")]  # I.b.2.4
    if not session.against_room_air:
        stated = found.oxygen * setting(session, AT.setup.oxygen_u_rel_pct) / 100 / setting(session, AT.setup.oxygen_k)
        oxygen = hypot(stated, (found.oxygen - float(AIR_OXYGEN)) / sqrt(3))
        heavier = properties.OXYGEN - properties.NITROGEN
        molar_mass = properties.NITROGEN + found.oxygen * heavier
        inputs.append(
            normal(Msg("Reference gas against air", "参比气体与空气的差异"), 100 * oxygen * heavier / molar_mass, "%")
        )
    meter = session.meter
    if meter.expanded_pct:
        inputs.append(normal(Msg("Meter's calibration", "密度计校准"), meter.expanded_pct / 2, "%"))
    if meter.error_pct and not session.setup.correct_error:
        inputs.append(rectangular(Msg("Meter's error, uncorrected", "密度计示值误差（未修正）"), meter.error_pct, "%"))
    return inputs


def meter_factor(session: SampleSession) -> float:
    """What the meter's reading is divided by."""
    return 1 + float(session.meter.error_pct or 0) / 100 if session.setup.correct_error else 1


def density_budget(session: SampleSession, found: Drying, timing: Timing) -> Budget:
    relative = _relative(session, found)
    warmer, colder = (properties.saturation_pressure(found.water_c + step) for step in (0.5, -0.5))

    def density(vapour: Any, water: Any, barometer: Any, head: Any, *others: Any) -> Any:
        wet = mean_wet_density(session, timing, others[len(relative) :])
        saturation = found.saturation_pa + (warmer - colder) * water
        a = correction(wet, found.vapour + vapour, saturation, found.barometer_pa + barometer, found.head_pa + head)
        return (wet + a) / meter_factor(session) * (1 + sum(others[: len(relative)]) / 100)

    return budget(DENSITY, "", density, (*_of_drying(session, found), *relative, *(part for _, part in timing)))


def wobbe_budget(calorific_value: float, u_rel_pct: float, density: Budget) -> Budget:
    inputs = (
        normal(Msg("Calorific value H", "热值 H"), calorific_value * u_rel_pct / 200, "MJ/m³", calorific_value),
        Input(DENSITY, density.value, density.expanded / density.k, "", "normal", density.dof),
    )
    return budget(WOBBE, "MJ/m³", lambda h, d: h / d**0.5, inputs)
