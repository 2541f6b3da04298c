"""Density of moist air by CIPM-2007 (Picard et al., Metrologia 45, 149), with 400 µmol/mol of CO₂."""

from math import exp

ZERO_CELSIUS_K = 273.15


def moist_air_density(temperature_c: float, humidity_pct: float, pressure_pa: float) -> float:
    t, p, kelvin = temperature_c, pressure_pa, temperature_c + ZERO_CELSIUS_K
    saturation = exp(1.2378847e-5 * kelvin**2 - 1.9121316e-2 * kelvin + 33.93711047 - 6.3431645e3 / kelvin)
    enhancement = 1.00062 + 3.14e-8 * p + 5.6e-7 * t**2
    x = humidity_pct / 100 * enhancement * saturation / p
    first = 1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2 + (5.707e-6 - 2.051e-8 * t) * x
    first += (1.9898e-4 - 2.376e-6 * t) * x**2
    compressibility = 1 - p / kelvin * first + (p / kelvin) ** 2 * (1.83e-11 - 0.765e-8 * x**2)
    dry, water = 28.96546e-3, 18.01528e-3
    return p * dry / (compressibility * 8.314472 * kelvin) * (1 - x * (1 - water / dry))
