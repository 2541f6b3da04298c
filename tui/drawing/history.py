"""An instrument's history as lines, for its page and for `calbench history`."""

from sessions.archive.history import History
from tui.drawing.look import Line, Look
from tui.drawing.plots import plot_lines
from tui.drawing.tables import table_lines


def history_lines(look: Look, history: History, width: int) -> list[Line]:
    plot = history.plot()
    return [*table_lines(look, history.table(), width), *(plot_lines(look, plot, width, 12) if plot else ())]
