"""A plot as lines of text, drawn by plotext."""

import math
import re
from itertools import cycle

from core.results.evaluation import Plot
from tui.drawing.look import Line, Look

_MARKERS = "ox*#"  # a series is known by its marker, not by its colour alone
_MARKER_STYLES = {marker: f"series-{n}" for n, marker in enumerate(_MARKERS)}
_MOST_TICKS = 7


def _y_range(plot: Plot) -> tuple[float, float]:
    every_y = [*plot.limits, *(y for series in plot.series for _, y in series.points)]
    margin = (max(every_y) - min(every_y)) / 20 or 0.1
    return min(every_y) - margin, max(every_y) + margin


def _x_ticks(plot: Plot) -> list[float]:
    every_x = sorted({x for series in plot.series for x, _ in series.points})
    return every_x[:: math.ceil(len(every_x) / _MOST_TICKS)]


def _picture(plot: Plot, width: int, height: int) -> list[str]:
    import plotext  # takes 0.2 s

    figure = plotext.figure
    plotext.terminal.limit(False, False)
    figure.clear()
    figure.plot_size(width, height)
    for series, marker in zip(plot.series, cycle(_MARKERS)):
        xs, ys = (list(axis) for axis in zip(*series.points, strict=True))
        if len(plot.series) == 1:
            figure.draw(figure.signal(xs, ys, marker=".").lines())
        figure.draw(figure.signal(xs, ys, marker=marker))
    figure.ruler("y").lim(*_y_range(plot))
    for limit in plot.limits:
        figure.line(limit)
    ticks = _x_ticks(plot)
    figure.ruler("x").ticks(ticks, [f"{x:.5g}" for x in ticks])
    picture: str = figure.build().string(colorless=True)
    return picture.splitlines()


def _coloured(look: Look, row: str) -> Line:
    return [look.span(part, _MARKER_STYLES.get(part, "")) for part in re.split(f"([{_MARKERS}])", row)]


def _legend(look: Look, plot: Plot) -> Line:
    legend: Line = []
    for series, marker in zip(plot.series, cycle(_MARKERS)):
        legend += [(f"{marker} ", _MARKER_STYLES[marker]), look.span(series.label), ("   ", "")]
    return legend


def plot_lines(look: Look, plot: Plot, width: int, height: int) -> list[Line]:
    """The title and axes, the picture, and the legend."""
    axes = f"↑ {look.text(plot.y.heading)}  → {look.text(plot.x.heading)}"
    rows = _picture(plot, max(width, 20), max(height - 2, 5))
    drawn = [_coloured(look, row) for row in rows]
    return [look.spread(plot.title, axes, width, "title"), *drawn, _legend(look, plot)]
