"""A fuel gas, measured with a calibrated relative density meter. Its steps and formulas are gas_density's."""
