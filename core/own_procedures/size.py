"""How much a definition prints. It is known from the set-up alone, so an excess shows before anything is measured."""

from collections.abc import Iterable

from core.base.i18n import Msg
from core.own_procedures.computing import TooMuchWork
from core.own_procedures.definition import POINT, READING, Definition, Result, behind

MAX_CELLS = 40_000
MOST_BUDGETS = 12  # with more points, a result keeps only those of its largest U and its worst point
MOST_LINES = 100  # a longer budget gives each input one line for all the points
_OF_A_LINE, _OF_A_RESULT = 10, 5  # cells, with the figures stored behind them


def _cells_of(text: Msg) -> int:
    return 1 + (len(text.en.encode()) + len(text.zh.encode())) // 20


def _of_budgets(definition: Definition, result: Result, points: int) -> int:
    values, used = definition.values, behind(definition.values, [result.name])
    labels = [_cells_of(source.label) for source in definition.sources.values() if source.on in used]
    across = any(values[name].across_points for name in used)
    lines = min(len(labels) * points, MOST_LINES) if across else len(labels)
    budgets = 1 if values[result.name].level < POINT else points if points <= MOST_BUDGETS else 2
    return budgets * (_cells_of(values[result.name].label) + lines * (_OF_A_LINE + max(labels, default=0)))


def _of_table(definition: Definition, names: Iterable[str], rows: int) -> int:
    widths = ((_OF_A_RESULT if name in definition.results else 1, definition.values[name].label) for name in names)
    return sum(rows * width + _cells_of(label) for width, label in widths)


def check_size(definition: Definition, points: int) -> None:
    """A long text counts as several cells."""
    shown = [value for value in definition.values.values() if value.shown]
    cells = _of_table(definition, (v.name for v in shown if v.level == READING), points * definition.points.readings)
    cells += _of_table(definition, (v.name for v in shown if v.level == POINT), points)
    cells += sum(_of_table(definition, names, points) for _, names in definition.tables)
    cells += sum(points * _cells_of(rule.text) for rule in definition.rules)
    cells += sum(_of_budgets(definition, r, points) for r in definition.results.values() if r.kind != "spread")
    if cells > MAX_CELLS:
        en = "the record would have over {n} cells; use fewer points, results or inputs, or shorter labels"
        raise TooMuchWork(Msg(en, "原始记录将超过 {n} 个单元格；请减少校准点、结果或分量，或缩短名称", n=MAX_CELLS))
