"""The conditions at which each side's litres are meant, and the ideal gas law between them."""

from decimal import Decimal
from typing import NamedTuple

from core.base.i18n import Msg
from core.metrology.air import ZERO_CELSIUS_K
from core.metrology.uncertainty import Input, rectangular
from core.procedures.emission_source.model import ACTUAL, AT, MOLAR_MASS_G, OWN, REFERENCE, EmissionSession
from core.record.fields import Num
from core.record.standards import registered

GAS_CONSTANT = 8.314462618
REFERENCE_PAIR = (AT.setup.flow_reference_temperature_c, AT.setup.flow_reference_pressure_kpa)
PISTON_PAIR = (AT.setup.piston_temperature_c, AT.setup.piston_pressure_kpa)


class State(NamedTuple):
    kelvin: float
    pascal: float

    @property
    def moles_per_m3(self) -> float:
        return self.pascal / (GAS_CONSTANT * self.kelvin)


def _state(celsius: Num, kpa: Decimal | float | None) -> State | None:
    return None if celsius is None or not kpa else State(float(celsius) + ZERO_CELSIUS_K, 1000 * float(kpa))


def room(session: EmissionSession) -> State | None:
    return _state(session.environment.temperature_c, (session.environment.pressure_pa() or 0) / 1000)


def has_reference(session: EmissionSession) -> bool:
    """Whether anything speaks of reference conditions, so that both of them are needed."""
    setup = session.setup
    given = (setup.flow_reference_temperature_c, setup.flow_reference_pressure_kpa) != (None, None)
    return given or REFERENCE in (setup.indicated_basis, setup.standard_basis)


def reference(session: EmissionSession) -> State | None:
    """The flows' reference conditions, or the room's where there are none. One is never mixed with the other."""
    if not has_reference(session):
        return room(session)
    return _state(session.setup.flow_reference_temperature_c, session.setup.flow_reference_pressure_kpa)


def controller(session: EmissionSession) -> State | None:
    return room(session) if session.setup.indicated_basis == ACTUAL else reference(session)


def piston(session: EmissionSession) -> State | None:
    """Where its basis is not stated, it is taken to be the controller's."""
    setup = session.setup
    if setup.standard_basis == OWN:
        return _state(setup.piston_temperature_c, setup.piston_pressure_kpa)
    if not setup.standard_basis:
        return controller(session)
    return room(session) if setup.standard_basis == ACTUAL else reference(session)


def ratio(source: State | None, target: State | None) -> float | None:
    """Litres at `target` for each litre at `source`."""
    return source.moles_per_m3 / target.moles_per_m3 if source and target else None


def conversion(session: EmissionSession) -> float | None:
    """From the piston meter's litres to the controller's."""
    if session.setup.standard_basis in ("", session.setup.indicated_basis):
        return 1.0
    return ratio(piston(session), controller(session))


def density(session: EmissionSession, state: State | None) -> float | None:
    """kg/m³ of the pure gas."""
    molar_mass = MOLAR_MASS_G.get(session.setup.gas) or session.setup.molar_mass_g_mol
    return float(molar_mass) / 1000 * state.moles_per_m3 if molar_mass and state else None


def emission(session: EmissionSession, flow_l_min: Num, concentration_pct: Num) -> float | None:
    """kg/h from the piston meter's flow, by formula (5)."""
    pure = density(session, piston(session))
    if pure is None or flow_l_min is None or concentration_pct is None:
        return None
    size = abs(float(flow_l_min) * 60 / 1000 * float(concentration_pct) / 100 * pure)
    return -size if size and min(flow_l_min, concentration_pct) < 0 else size  # two faults make no sound rate


def thermometer_mpe(session: EmissionSession) -> Num:
    return session.setup.thermometer_mpe_c or registered(session.standards, "thermometer", "mpe", "°C")


def state_inputs(session: EmissionSession, *, of_error: bool) -> list[Input]:
    """The thermometer and the barometer, in %, where measured conditions enter. An error has them only if converted."""
    state, setup = piston(session), session.setup
    measured = state == room(session) or setup.standard_basis == OWN
    if of_error:
        measured = state != controller(session)
    if not state or not measured:
        return []
    inputs = []
    if mpe := thermometer_mpe(session):
        inputs.append(rectangular(Msg("Thermometer", "温度计"), 100 * float(mpe) / state.kelvin, "%"))
    if setup.barometer_mpe_pct:
        inputs.append(rectangular(Msg("Barometer", "气压计"), setup.barometer_mpe_pct, "%"))
    return inputs
