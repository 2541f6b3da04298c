"""A laboratory's own procedure: a key to its save with 100 points, and Monte Carlo beside plain numpy."""

from statistics import median

import numpy as np

from core import engine
from core.metrology.monte_carlo import TRIALS, propagate
from core.workflow.answers import Enter
from tests.core.own_procedures.support import measured, own, source
from tests.support import STAMP

from .measuring import row, timed
from .saving import key_to_saved


def nearly_done():
    """The pressure gauge at 100 points, up and down, with three readings to go."""
    at = 'at = ["0.2 * full_scale", "0.4 * full_scale", "0.6 * full_scale", "0.8 * full_scale", "full_scale"]'
    rule = '[[rules]]\ntext = "Steady"\nformula = "range(standard)"\nat_most = 5\n\n[[tables]]'
    many = own("pressure-gauge", at, f"at = {list(range(28, 128))}", "[[tables]]", rule)
    session = measured(many, source(own("pressure-gauge")), until="step-3")
    step = engine.steps(session).current
    values = tuple((slot, slot.near) for slot in step.slots[:-4])
    return engine.record(session, Enter(step, values), STAMP)


def in_plain_numpy():
    """The volume of EA-4/02 S12."""
    generator = np.random.default_rng(1)

    def flat(value, half_width):
        return generator.uniform(value - half_width, value + half_width, TRIALS)

    tank, in_tank = generator.normal(200, 0.1, TRIALS) + flat(0, 0.02), flat(15, 2)
    volume = tank * (1 + flat(51e-6, 0.5e-6) * (in_tank - 20)) * (1 + flat(0.15e-3, 0.005e-3) * (flat(16, 2) - in_tank))
    volume *= 1 - flat(0.46e-6, 0.005e-6) * flat(500, 50)
    assert abs(volume.std() - 0.1089) < 0.001
    return volume.mean(), np.quantile(volume, (0.025, 0.975))


def run(folder, suncal):
    session = nearly_done()
    seconds = median(key_to_saved(folder, session) for _ in range(5))
    row("Own procedure, 100 points: key to saved", f"{1000 * seconds:.0f} ms", "", "", "< 100 ms", seconds < 0.1)
    budget = engine.evaluate(source(own("water-meter"))).budgets[0]
    ours, plain = timed(lambda: propagate(budget)), timed(in_plain_numpy)
    figures = (f"{1000 * ours:.0f} ms", f"{1000 * plain:.0f} ms", f"{ours / plain:.2f}×")
    row("Own procedure: Monte Carlo, 10⁶ trials", *figures, "≤ 1.5×", ours <= 1.5 * plain)
