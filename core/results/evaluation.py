"""The outcome of a session. Screen, text, JSON, PDF, DCC and workbook all render this, and round nothing again.

Approved files store these structures by their members' names. Add a member only with a default, and rename none.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any

from msgspec import Struct

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import Real, against, exact, fixed, places_for, significant, with_unit, within
from core.metrology.uncertainty import COVERAGE_FACTOR, DISTRIBUTIONS, Budget

VERDICTS = {
    "within-limits": Msg("within limits", "符合参考要求"),
    "outside-limits": Msg("outside limits", "超出参考要求"),
    "no-limits": Msg("no limits apply", "无限值要求"),
    "incomplete": Msg("incomplete", "未完成"),
}
PASSED, FAILED = Msg("pass", "符合"), Msg("FAIL", "不符合")
EXPANDED = Msg("Expanded uncertainty U (k = 2)", "扩展不确定度 U（k = 2）")


class Item(Struct, frozen=True, omit_defaults=True):
    """One line of the results. With a limit, or as an inspection, it is a check."""

    key: str
    label: Msg
    value: float | bool | None
    shown: Words
    unit: str = ""
    uncertainty: str = ""  # U as shown, in the same unit
    limit: float | None = None
    limit_shown: str = ""
    passed: bool | None = None

    @property
    def with_unit(self) -> Msg:
        return join((self.shown, self.unit), " ")

    @property
    def outcome(self) -> Words:
        return "" if self.passed is None else PASSED if self.passed else FAILED


class Column(Struct, frozen=True, omit_defaults=True):
    label: Words
    unit: str = ""
    uncertainty_of: int | None = None  # it holds U (k = 2) of that column, in the same unit

    @property
    def heading(self) -> Msg:
        return join((self.label, self.unit), " / ")


class Table(Struct, frozen=True):
    title: Msg
    columns: tuple[Column, ...]
    rows: Sequence[tuple[Words, ...]]
    certificate: bool = False  # every table is in the record; these are on the certificate too
    note: Words = ""


class Series(Struct, frozen=True):
    label: Words
    points: Sequence[tuple[float, float]]


class Plot(Struct, frozen=True):
    title: Msg
    x: Column
    y: Column
    series: tuple[Series, ...]
    limits: tuple[float, ...] = ()  # horizontal lines


class Evaluation(Struct):
    procedure: str
    edition: int
    guard_band: bool = False
    coverage_factor: str = "2"
    results: dict[str, Any] = {}  # unrounded numbers, or lists of them
    units: dict[str, str] = {}  # of each of the results
    items: list[Item] = []
    deviations: list[Msg] = []
    warnings: list[Msg] = []
    lacking: list[tuple[Msg, str]] = []  # what is missing, and its key in the file
    budgets: list[Budget] = []  # the first gives the expanded uncertainty
    budget_tables: list[Table] = []  # the same, as printed
    tables: list[Table] = []
    plots: list[Plot] = []
    formulas: list[Words] = []
    error_judged: bool = False  # passing only a side check, such as a timer's, is not being within limits
    headline: Item | None = None  # the error that an instrument's history follows
    next_measurement: date | None = None  # for a session that stays open between measurements
    issued_verdict: str = ""

    @property
    def missing(self) -> list[Msg]:
        return [what for what, _ in self.lacking]

    @property
    def missing_with_keys(self) -> list[Msg]:
        """For someone who has the file in front of them."""
        return [join((what, f"({key})"), " ") for what, key in self.lacking]

    def lacks(self, what: Msg, key: str) -> None:
        """Note something without which the calibration is incomplete."""
        self.lacking.append((what, key))

    @property
    def checks(self) -> list[Item]:
        return [item for item in self.items if item.passed is not None]

    @property
    def verdict(self) -> str:
        if self.issued_verdict:
            return self.issued_verdict
        if self.missing:
            return "incomplete"
        if any(not check.passed for check in self.checks):
            return "outside-limits"
        return "within-limits" if self.error_judged else "no-limits"

    def meets(self, value: Real, limit: Real, expanded: float | None = None) -> bool:
        """The laboratory's decision rule. A guard band narrows the limit by U."""
        guard = exact(expanded) if self.guard_band and expanded else 0
        return within(abs(exact(value)) + guard, limit)

    def keep(self, key: str, value: Any, unit: str) -> None:
        """A result for the JSON that has no line of its own, such as a list with one entry for each point."""
        self.results[key] = value
        self.units[key] = unit

    def report(
        self, key: str, label: Msg, value: float, unit: str, *, digits: int = 2, limit: Real | None = None
    ) -> None:
        """A result with no uncertainty of its own, such as a repeatability."""
        shown = against(value, places_for(value, digits), limit)
        if limit is None:
            self._add(Item(key, label, value, shown, unit))
        else:
            bound = with_unit(f"≤ {_limit(limit)}", unit)
            self._add(Item(key, label, value, shown, unit, "", float(limit), bound, within(value, limit)))

    def report_value(self, key: str, label: Msg, value: float, unit: str, expanded: float | None) -> None:
        """A measured value, shown to the last place of its U."""
        self._add(Item(key, label, value, show_value(value, expanded), unit, significant(expanded) if expanded else ""))

    def report_error(
        self, key: str, label: Msg, value: float, unit: str, expanded: float | None, limit: Real | None
    ) -> Item:
        """An error, shown to the last place of its U. Its U and its limit are in the same unit."""
        uncertainty = significant(expanded) if expanded else ""
        shown = show_error(value, expanded, limit)
        if limit is None:
            return self._add(Item(key, label, value, shown, unit, uncertainty))
        bound = with_unit(_limit(limit), unit)
        if expanded and not within(3 * expanded, limit):
            en, zh = "U = {u} is over a third of the limit of {l}.", "U = {u} 大于最大允许误差 {l} 的 1/3。"
            self._warn_once(Msg(en, zh, u=with_unit(uncertainty, unit), l=bound))
        self.error_judged = True
        passed = self.meets(value, limit, expanded)
        return self._add(Item(key, label, value, shown, unit, uncertainty, float(limit), f"±{bound}", passed))

    def report_budget(self, key: str, budget: Budget, label: Msg = EXPANDED) -> None:
        """A budget for the record, and its U as a result."""
        self.budgets.append(budget)
        self.report(key, label, budget.expanded, budget.unit)

    def _warn_once(self, warning: Msg) -> None:
        if warning not in self.warnings:
            self.warnings.append(warning)

    def report_class(self, key: str, label: Msg, best: str | None) -> None:
        """The best accuracy class met, if any is."""
        self._add(Item(key, label, float(best) if best else None, best or Msg("none", "均不满足")))

    def inspect(self, key: str, label: Msg, passed: bool | None) -> None:
        """An item judged by eye or hand."""
        if passed is None:
            self.lacks(label, f"checks.{key}")
        else:
            self.items.append(Item(key, label, passed, "", passed=passed))

    def stopped_by_leak(self, tight: bool | None, reason: str, measured: bool) -> bool:
        """A leak ends the job, so the readings that were never taken are not missing."""
        if tight is False and not measured:
            why = Msg(" Reason: {r}", "原因：{r}", r=reason) if reason else ""
            self.deviations.append(Msg("It leaks, so nothing was measured.{w}", "存在泄漏，未进行后续测量。{w}", w=why))
        return tight is False and not measured

    def _add(self, item: Item) -> Item:
        self.keep(item.key, item.value, item.unit)
        self.items.append(item)
        return item


def show_error(value: float, expanded: float | None, limit: Real | None = None) -> str:
    """To the last place of its U, or further where that would hide which side of the limit it is on."""
    return against(value, places_for(expanded) if expanded else 2, limit)


def show_value(value: float, expanded: float | None) -> str:
    """To the last place of its U, or to four digits without one."""
    return fixed(value, places_for(expanded) if expanded else places_for(value, 4))


def _limit(limit: Real) -> str:
    return f"{Decimal(significant(limit, 3)).normalize():f}"


def quantities(title: Msg, rows: Sequence[tuple[Words, Words, str]], *, certificate: bool = False) -> Table:
    """A table of named values: label, value, unit. Rows with no value are left out."""
    columns = (Column(Msg("Quantity", "量")), Column(Msg("Value", "数值")), Column(Msg("Unit", "单位")))
    return Table(title, columns, [row for row in rows if row[1]], certificate)


def budget_table(budget: Budget) -> Table:
    """One row for each component, with u and U below."""
    columns = (
        Column(Msg("Source", "不确定度来源")),
        Column(Msg("Distribution", "分布")),
        Column("u(x)"),
        Column(Msg("Sensitivity", "灵敏系数")),
        Column("u(y)", budget.unit),
        Column(Msg("Share", "占比"), "%"),
    )
    rows: list[tuple[Words, ...]] = [
        (
            part.input.label,
            DISTRIBUTIONS[part.input.distribution],
            with_unit(significant(part.input.u), part.input.unit),
            significant(part.sensitivity, 3),
            significant(part.contribution),
            fixed(part.share_pct, 1),
        )
        for part in budget.components
    ]
    u, expanded = (with_unit(significant(figure), budget.unit) for figure in (budget.u, budget.expanded))
    note = f"u_c = {u}, U = {expanded} (k = {COVERAGE_FACTOR})"
    return Table(Msg("Uncertainty budget: {m}", "不确定度分量汇总：{m}", m=budget.label), columns, rows, note=note)
