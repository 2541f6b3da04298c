"""The annex I budget and its Monte Carlo, beside Suncal."""

import subprocess
from statistics import median

from core import engine
from core.metrology.monte_carlo import propagate
from sessions.storage.files import load
from tests.support import CASES, example, walk
from tests.tui.process.terminal import COMMAND

from .measuring import row, saved, timed

ANNEX_I = CASES / "gas-density-annex-i.toml"

SUNCAL_MODEL = """
import sys, time, suncal
model = suncal.Model(
    "E = 100*((((n1+r2)/(a1+r1))**2 + ((n2+r4)/(a2+r3))**2)/2 - 0.0005457 - dT - dF"
    " - 28.0134/(x*31.9988 + (1-x)*28.0134)*(1 - 1.005531*(x*0.0265 + (1-x)*0.0156)**2)/(1 - "
    "1.005531*0.0156**2))/0.96689707"
)
sets = {"a1": (77.34, 77.36, 77.28), "n1": (75.89, 75.86, 75.97)}
sets |= {"a2": (77.19, 77.3, 77.43), "n2": (75.97, 75.77, 75.82)}
for name, t in sets.items():
    model.var(name).measure(sum(t) / 3).typeb(dist="normal", std=(max(t) - min(t)) / 1.69 / 3**0.5)
for name in ("r1", "r2", "r3", "r4"):
    model.var(name).measure(0).typeb(dist="triangular", a=0.2)
for name, value, u in (("x", 0.24, 0.0008), ("dT", 0, 0.0016), ("dF", 0, 0.0000115)):
    model.var(name).measure(value).typeb(dist="normal", std=u)
if sys.argv[1] == "gum":
    assert abs(2 * float(model.calculate_gum().uncertainty["E"]) - 0.618) < 0.001
else:
    for _ in range(4):
        began = time.perf_counter()
        model.monte_carlo(samples=10**6).expand("E", conf=0.95)
        print(time.perf_counter() - began)
"""


def run(folder, suncal):
    if not suncal:
        return
    path = saved(folder, walk(example()))  # with its log; an approved one would not be computed
    ours = timed(lambda: subprocess.run([COMMAND, "evaluate", path], check=True, capture_output=True), 11)
    theirs = timed(lambda: subprocess.run([suncal, "-c", SUNCAL_MODEL, "gum"], check=True, capture_output=True))
    row(
        "`evaluate` of annex I",
        f"{1000 * ours:.0f} ms",
        f"{1000 * theirs:.0f} ms",
        f"{theirs / ours:.1f}× faster",
        "15×",
        theirs >= 15 * ours,
    )
    budget = engine.evaluate(load(ANNEX_I)).budgets[0]
    ours = timed(lambda: propagate(budget))
    printed = subprocess.run([suncal, "-c", SUNCAL_MODEL, "mc"], check=True, capture_output=True).stdout
    theirs = median(map(float, printed.split()[1:]))  # the first run warms up
    row(
        "Monte Carlo, 10⁶ trials",
        f"{1000 * ours:.0f} ms",
        f"{1000 * theirs:.0f} ms",
        f"{theirs / ours:.1f}× faster",
        "2×",
        theirs >= 2 * ours,
    )
