"""The outcome of a session. Screen, text, JSON, PDF, DCC and workbook all render this, and round nothing again.

Approved files store these structures by their members' names. Add a member only with a default, and rename none.
"""

from collections.abc import Sequence
from datetime import date
from decimal import Decimal
from typing import Any, NamedTuple

from msgspec import Struct, structs

from core.base.i18n import Msg, Words, join
from core.metrology.decisions import SIMPLE, decide
from core.metrology.rounding import Real, against, exact, fixed, places_for, significant, with_unit, within
from core.metrology.uncertainty import DISTRIBUTIONS, Budget

VERDICTS = {
    "within-limits": Msg("within limits", "符合参考要求"),
    "outside-limits": Msg("outside limits", "超出参考要求"),
    "undecided": Msg("undecided", "待定"),
    "no-limits": Msg("no limits apply", "无限值要求"),
    "incomplete": Msg("incomplete", "未完成"),
}
PASSED, FAILED = Msg("pass", "符合"), Msg("FAIL", "不符合")
OUTCOMES = {True: PASSED, False: FAILED, None: VERDICTS["undecided"]}
AS_FOUND, AS_LEFT = Msg("As found", "调整前"), Msg("As left", "调整后")
_GRAVITY = (True, None, False)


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
    undecided: bool = False  # it was judged, and its U reaches across the limit
    k: str = ""  # the coverage factor of its U, where each figure has its own
    is_error: bool = False

    @property
    def with_unit(self) -> Msg:
        return join((self.shown, self.unit), " ")

    @property
    def stated_uncertainty(self) -> str:
        """U with its unit, and its k if that is its own."""
        stated = self.uncertainty and with_unit(self.uncertainty, self.unit)
        return f"{stated} (k = {self.k})" if stated and self.k else stated

    @property
    def outcome(self) -> Words:
        return OUTCOMES[self.passed] if self.judged else ""

    @property
    def judged(self) -> bool:
        return self.passed is not None or self.undecided


class Figure(NamedTuple):
    """An error at one point, with its own U."""

    value: float
    expanded: float | None
    where: Words = ""
    limit: Real | None = None  # where each point has its own
    k: str = ""  # likewise


class Column(Struct, frozen=True, omit_defaults=True):
    label: Words
    unit: str = ""
    uncertainty_of: int | None = None  # it holds U of that column, in the same unit
    coverage_of: int | None = None  # it holds the k of that column's U
    role: str = ""  # "reference", "measured" or "error", by which a DCC's reader finds it

    @property
    def heading(self) -> Msg:
        return join((self.label, self.unit), " / ")


class Table(Struct, frozen=True):
    title: Msg
    columns: tuple[Column, ...]
    rows: Sequence[tuple[Words, ...]]
    certificate: bool = False  # every table is in the record; these are on the certificate too
    note: Words = ""
    as_found: bool = False  # it is of the measurements before an adjustment


class Series(Struct, frozen=True):
    label: Words
    points: Sequence[tuple[float, float]]


class Plot(Struct, frozen=True):
    title: Msg
    x: Column
    y: Column
    series: tuple[Series, ...]
    limits: tuple[float, ...] = ()  # horizontal lines


class Round(NamedTuple):
    name: Words  # none, where there is only one
    items: list[Item]
    verdict: str


class Evaluation(Struct):
    procedure: str
    edition: int
    decision_rule: str = SIMPLE
    coverage_factor: str = "2"  # none, where each U has its own from Student's t
    coverage_probability_pct: str = ""  # for which those were taken
    results: dict[str, Any] = {}  # unrounded numbers, or lists of them
    units: dict[str, str] = {}  # of each of the results
    items: list[Item] = []
    deviations: list[Msg] = []
    warnings: list[Msg] = []
    lacking: list[tuple[Msg, str]] = []  # what is missing, and its key in the file
    unproven: list[tuple[Msg, str]] = []  # what signing asks for, though the results stand without it
    budgets: list[Budget] = []  # the first gives the expanded uncertainty
    budget_tables: list[Table] = []  # the same, as printed
    tables: list[Table] = []
    plots: list[Plot] = []
    formulas: list[Words] = []
    error_judged: bool = False  # passing only a side check, such as a timer's, is not being within limits
    headline: Item | None = None  # the error that an instrument's history follows
    as_found: Item | None = None  # the same before an adjustment, which makes the headline the error as left
    subject: str = ""  # what the history follows where that is not the instrument, such as a sampling point
    found_items: list[Item] = []
    found_verdict: str = ""
    adjustments: list[Msg] = []  # what was done to the instrument between the two
    begun: date | None = None  # the day on which it was measured as found
    next_measurement: date | None = None  # for a session that stays open between measurements
    issued_verdict: str = ""

    @property
    def u_heading(self) -> str:
        """The head of a column of expanded uncertainties."""
        return (
            f"U (k = {self.coverage_factor})" if self.coverage_factor else f"U (p = {self.coverage_probability_pct} %)"
        )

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
    def rounds(self) -> list["Round"]:
        """The results as found, if the instrument was adjusted, and those that the verdict rests on."""
        if not self.adjustments:
            return [Round("", self.items, self.verdict)]
        return [Round(AS_FOUND, self.found_items, self.found_verdict), Round(AS_LEFT, self.items, self.verdict)]

    @property
    def checks(self) -> list[Item]:
        return [item for item in self.items if item.judged]

    @property
    def verdict(self) -> str:
        if self.issued_verdict:
            return self.issued_verdict
        if self.missing:
            return "incomplete"
        if any(item.passed is False for item in self.items):
            return "outside-limits"
        if any(item.undecided for item in self.items):
            return "undecided"
        return "within-limits" if self.error_judged else "no-limits"

    def asks(self, what: Msg, key: str) -> None:
        """Note something that must be recorded before signing, since "no deviations" would otherwise be unproven."""
        if (what, key) not in self.unproven:
            self.unproven.append((what, key))

    def decide(self, figure: Figure, limit: Real) -> bool | None:
        """By the laboratory's decision rule. None is undecided."""
        return decide(
            self.decision_rule, figure.value, limit if figure.limit is None else figure.limit, figure.expanded
        )

    def outcome(self, figure: Figure, limit: Real | None) -> Words:
        """`decide`, as a table's cell."""
        return "" if limit is None and figure.limit is None else OUTCOMES[self.decide(figure, limit or 0)]

    def class_holds(self, figures: Sequence[Figure], mpe: Real) -> bool:
        """Whether the errors show a class to be met: each passes its MPE, and no U exceeds that."""
        return all(self.decide(figure, mpe) and within(figure.expanded or 0, mpe) for figure in figures)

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
            bound = with_unit(f"≤ {show_limit(limit)}", unit)
            self._add(Item(key, label, value, shown, unit, "", float(limit), bound, within(value, limit)))

    def report_value(self, key: str, label: Msg, value: float, unit: str, expanded: float | None, k: str = "") -> Item:
        """A measured value, shown to the last place of its U."""
        stated = significant(expanded) if expanded else ""
        return self._add(Item(key, label, value, show_value(value, expanded), unit, stated, k=k))

    def report_in_range(
        self, key: str, label: Msg, value: float, unit: str, expanded: float, low: Decimal | None, high: Decimal | None
    ) -> Item:
        """A measured value, judged by the decision rule against whichever ends of a range are given."""
        item = self.report_value(key, label, value, unit, expanded)
        if low is None and high is None:
            return item
        far = 10 * (abs(exact(value)) + exact(expanded) + max(abs(end) for end in (low, high) if end is not None))
        bottom, top = -far if low is None else low, far if high is None else high
        passed = decide(self.decision_rule, exact(value) - (top + bottom) / 2, (top - bottom) / 2, expanded)
        ends = " ".join(f"{sign} {end:f}" for sign, end in (("≥", low), ("≤", high)) if end is not None)
        nearest = min(bottom, top, key=lambda end: abs(end - exact(value)))
        self.error_judged = True
        self.items[-1] = structs.replace(
            item,
            shown=against(value, places_for(expanded), nearest),
            limit=float(nearest),
            limit_shown=with_unit(ends.replace(" ≤", ", ≤"), unit),
            passed=passed,
            undecided=passed is None,
        )
        return self.items[-1]

    def report_error(
        self, key: str, label: Msg, value: float, unit: str, expanded: float | None, limit: Real | None
    ) -> Item:
        """An error, shown to the last place of its U. Its U and its limit are in the same unit."""
        return self.report_errors(key, label, [Figure(value, expanded)], unit, limit)

    def report_errors(self, key: str, label: Msg, figures: Sequence[Figure], unit: str, limit: Real | None) -> Item:
        """The worst of the points' errors, with its own U. Each is judged; one that fares worse gets a second line."""
        figures = [figure._replace(limit=limit) if figure.limit is None else figure for figure in figures]
        worst = max(figures, key=lambda figure: (abs(figure.value), figure.expanded or 0))
        item = self._add(self._error_item(key, label, worst, unit))
        judged = [figure for figure in figures if figure.limit is not None]
        if not judged:
            return item
        self.error_judged = True
        self._warn_of_large_u(judged, unit)
        gravest = max(judged, key=lambda figure: (self._gravity(figure), abs(figure.value) + (figure.expanded or 0)))
        if self._gravity(gravest) > self._gravity(worst):
            at_point = Msg("{l}, {w}", "{l}（{w}）", l=label, w=gravest.where or Msg("another point", "另一校准点"))
            self.items.append(self._error_item(f"deciding_{key}", at_point, gravest, unit))
        return item

    def _gravity(self, figure: Figure) -> int:
        return -1 if figure.limit is None else _GRAVITY.index(self.decide(figure, figure.limit))

    def _error_item(self, key: str, label: Msg, figure: Figure, unit: str) -> Item:
        value, expanded, _, limit, k = figure
        stated = significant(expanded) if expanded else ""
        item = Item(key, label, value, show_error(value, expanded, limit), unit, stated, k=k, is_error=True)
        if limit is None:
            return item
        passed, bound = self.decide(figure, limit), with_unit(f"±{show_limit(limit)}", unit)
        return structs.replace(item, limit=float(limit), limit_shown=bound, passed=passed, undecided=passed is None)

    def _warn_of_large_u(self, figures: Sequence[Figure], unit: str) -> None:
        large = [(f.expanded, f.limit or 0) for f in figures if f.expanded and not within(3 * f.expanded, f.limit or 0)]
        if large:
            expanded, limit = max(large)
            en, zh = "U = {u} is over a third of the limit of {l}.", "U = {u} 大于最大允许误差 {l} 的 1/3。"
            self.warn(Msg(en, zh, u=with_unit(significant(expanded), unit), l=with_unit(show_limit(limit), unit)))

    def report_budget(self, key: str, budget: Budget) -> None:
        """A budget for the record, and its U as a result. It gets no line, since each figure shows its own U."""
        self.budgets.append(budget)
        self.keep(key, budget.expanded, budget.unit)

    def warn(self, warning: Msg) -> None:
        """Add a note, once."""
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


def show_limit(limit: Real) -> str:
    """To three digits at most."""
    return f"{Decimal(significant(limit, 3)).normalize():f}"


def quantities(title: Msg, rows: Sequence[tuple[Words, Words, str]], *, certificate: bool = False) -> Table:
    """A table of named values: label, value, unit. Rows with no value are left out."""
    columns = (Column(Msg("Quantity", "量")), Column(Msg("Value", "数值")), Column(Msg("Unit", "单位")))
    return Table(title, columns, [row for row in rows if row[1]], certificate)


def _dof(dof: float | None) -> str:
    if dof is None or dof >= 10**4:
        return "∞"
    return str(int(dof)) if dof >= 10 or dof == int(dof) else f"{dof:.1f}"


def budget_table(budget: Budget) -> Table:
    """One row for each component, with u and U below."""
    columns = (
        Column(Msg("Source", "不确定度来源")),
        Column(Msg("Distribution", "分布")),
        Column("u(x)"),
        Column(Msg("Sensitivity", "灵敏系数")),
        Column("u(y)", budget.unit),
        Column("ν"),
        Column(Msg("Share", "占比"), "%"),
    )
    rows: list[tuple[Words, ...]] = [
        (
            part.input.label,
            DISTRIBUTIONS[part.input.distribution],
            with_unit(significant(part.input.u), part.input.unit),
            significant(part.sensitivity, 3),
            significant(part.contribution),
            _dof(part.input.dof),
            fixed(part.share_pct, 1),
        )
        for part in budget.components
    ]
    u, expanded = (with_unit(significant(figure), budget.unit) for figure in (budget.u, budget.expanded))
    note = f"u_c = {u}, ν_eff = {_dof(budget.dof)}, U = {expanded} (k = {budget.k:.3g})"
    if budget.least > budget.k * budget.u:
        note += " = CMC"
    return Table(Msg("Uncertainty budget: {m}", "不确定度分量汇总：{m}", m=budget.label), columns, rows, note=note)
