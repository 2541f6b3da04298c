"""A plot's scales. The template gets every position as a fraction of the frame."""

from collections.abc import Sequence
from decimal import Decimal
from math import ceil, floor, log10
from typing import Any

from core.results.evaluation import Plot
from sessions.documents.pdf.lettering import Lettering
from sessions.documents.statements import LIMIT


class Axis:
    """Round ticks that enclose the values with a little room."""

    def __init__(self, values: Sequence[float], most_steps: int) -> None:
        low, high = min(values), max(values)
        size = max(abs(low), abs(high))
        margin = (high - low) / 25 if high - low > size * 1e-9 else size / 10 or 1
        low, high = (max(low - margin, 0) if low > 0 else low - margin), high + margin
        power = floor(log10((high - low) / most_steps))
        steps = (Decimal(n).scaleb(power).normalize() for n in (1, 2, 5, 10))
        step = next(step for step in steps if (high - low) / float(step) <= most_steps + 1e-9)
        self.ticks = [n * step for n in range(floor(low / float(step)), ceil(high / float(step)) + 1)]

    def at(self, value: float) -> float:
        return (value - float(self.ticks[0])) / float(self.ticks[-1] - self.ticks[0])

    def labels(self) -> list[tuple[float, str]]:
        return [(self.at(float(tick)), f"{tick:f}") for tick in self.ticks]


def plot_block(plot: Plot, lettering: Lettering) -> dict[str, Any]:
    points = [point for series in plot.series for point in series.points]
    across, up = Axis([x for x, _ in points], 10), Axis([*(y for _, y in points), *plot.limits], 6)
    return {
        "kind": "plot",
        "title": lettering.text(plot.title),
        "x": {"label": lettering.symbols(plot.x.label), "unit": plot.x.unit, "ticks": across.labels()},
        "y": {"label": lettering.symbols(plot.y.label), "unit": plot.y.unit, "ticks": up.labels()},
        "series": [
            {"label": lettering.text(series.label), "points": [(across.at(x), up.at(y)) for x, y in series.points]}
            for series in plot.series
        ],
        "limits": [up.at(limit) for limit in plot.limits],
        "limit-label": lettering.text(LIMIT),
    }
