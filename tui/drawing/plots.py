"""A plot as lines of text, drawn by plotext."""

import re

from core.results.evaluation import Plot
from tui.drawing.look import Line, Look

_MARKERS = "ox*#"  # a series is known by its marker, not by its colour alone


def plot_lines(look: Look, plot: Plot, width: int, height: int) -> list[Line]:
    import plotext

    figure = plotext.figure
    plotext.terminal.limit(False, False)
    figure.clear()
    figure.plot_size(max(width, 20), max(height - 2, 5))
    legend: Line = []
    for n, series in enumerate(plot.series):
        xs, ys = (list(axis) for axis in zip(*series.points, strict=True))
        if len(plot.series) == 1:
            figure.draw(figure.signal(xs, ys, marker=".").lines())
        figure.draw(figure.signal(xs, ys, marker=_MARKERS[n % 4]))
        legend += [(f"{_MARKERS[n % 4]} ", f"series-{n % 4}"), look.span(series.label), ("   ", "")]
    every_y = [*plot.limits, *(y for series in plot.series for _, y in series.points)]
    margin = (max(every_y) - min(every_y)) / 20 or 0.1
    figure.ruler("y").lim(min(every_y) - margin, max(every_y) + margin)
    for limit in plot.limits:
        figure.line(limit)
    every_x = sorted({x for series in plot.series for x, _ in series.points})
    ticks = every_x[:: -(-len(every_x) // 7)]
    figure.ruler("x").ticks(ticks, [f"{x:.5g}" for x in ticks])
    styles = {marker: f"series-{n}" for n, marker in enumerate(_MARKERS)}
    rows = figure.build().string(colorless=True).splitlines()
    drawn = [[look.span(part, styles.get(part, "")) for part in re.split(r"([ox*#])", row)] for row in rows]
    axes = f"↑ {look.text(plot.y.heading)}  → {look.text(plot.x.heading)}"
    return [look.spread(plot.title, axes, width, "title"), *drawn, legend]
