"""A standard's intermediate checks: entering, listing and plotting them."""

from collections.abc import Sequence

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import with_unit
from core.record.standards import Standard
from core.record.tree import members
from core.results.evaluation import OUTCOMES, Column, Plot, Series
from core.workflow.steps import Slot
from sessions.laboratory import upkeep
from sessions.laboratory.register import IntermediateCheck, PastCertificate
from tui.drawing.look import Line
from tui.drawing.plots import plot_lines
from tui.parts.form import FormPage, Values, node_slots
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.shell import Shell

CHECKS = Msg("Intermediate checks", "期间核查")
_ASKED = ("date", "by", "unit", "limit", "reference", "measured", "difference")
_LISTED = 4  # rows, above the plot
_LEAST_PLOT = 9


def checks_plot(checks: Sequence[IntermediateCheck]) -> Plot:
    """The differences over time. Where the limit or the unit has changed, each is a share of its own limit."""
    first, label = checks[0], members(IntermediateCheck)["difference"].field.label
    alike = all((check.limit, check.unit) == (first.limit, first.unit) for check in checks)
    points = [
        (float((check.date - first.date).days), float((check.found or 0) * (1 if alike else 100 / check.limit)))
        for check in checks
    ]
    y = Column(label, first.unit) if alike else Column(Msg("Share of the limit", "占允许差"), "%")
    x, limit = Column(Msg("Days since {d}", "距 {d} 天数", d=first.date)), float(first.limit) if alike else 100.0
    return Plot(CHECKS, x, y, (Series(label, points),), (-limit, limit))


class CheckForm(FormPage):
    """Numbers are in the unit given above them, and the difference is asked only without the two values."""

    def slots(self) -> Sequence[Slot]:
        unit, both = self.values.get("unit") or "", None not in map(self.values.get, ("reference", "measured"))
        return [
            structs.replace(slot, field=structs.replace(slot.field, unit=unit)) if slot.field.kind == "number" else slot
            for slot in super().slots()
            if slot.path[0] != "difference" or not both or self.stored(slot) is not None
        ]


class ChecksPage(Page):
    help = Msg(
        "While a standard's last check has failed, it is flagged, and a session that picks it gets a deviation.",
        "最近一次核查不合格的标准器会被标出，选用它的记录将记入偏离。",
    )

    def __init__(self, shell: Shell, standard: Standard) -> None:
        super().__init__(shell)
        self.standard = standard
        self.picker = Picker(lambda: self._checks()[::-1])

    def _checks(self) -> list[IntermediateCheck]:
        return upkeep.checks_of(self.shell.bench.settings, self.standard)

    def title(self) -> Words:
        return join((CHECKS, self.standard.title), " · ")

    def keys(self) -> list[Key]:
        keys = [Key("n", Msg("new", "新增"), self._new)]
        if self.picker.chosen:
            keys.append(Key("x", Msg("remove", "删除"), self.picker.act(self._remove)))
        removed = isinstance(self.standard, PastCertificate)
        return [*([] if removed else keys), *(self.picker.keys() if self.picker.chosen else []), *super().keys()]

    def _new(self) -> None:
        shell, standard = self.shell, self.standard

        def save(values: Values) -> None:
            given = {name: value for name, value in values.items() if value is not None}
            check = IntermediateCheck(standard.number or standard.name, **given)
            shell.bench.change(lambda settings: upkeep.add_check(settings, standard, check, shell.today()), check.by)
            self.picker.go(self._checks()[::-1].index(check))
            if check.passed:
                shell.tell(Msg("Saved: within the limit.", "已保存：核查合格。"))
            else:
                en = "Saved: the check FAILED. U in the register lists the certificates that used this standard."
                shell.tell(Msg(en, "已保存：核查不合格。在台账中按 U 可查看用过它的证书。"), "bad")

        last = next(reversed(self._checks()), None)
        start: Values = {"date": shell.today(), "by": shell.bench.settings.recall("any", "job.operator")}
        start |= {"unit": last.unit, "limit": last.limit} if last else {"unit": standard.own_unit}
        shell.open(CheckForm(shell, self.title(), node_slots(IntermediateCheck, _ASKED), save, **start))

    def _remove(self, check: IntermediateCheck) -> None:
        def remove() -> None:
            self.shell.bench.change(lambda settings: upkeep.remove_check(settings, self.standard, check))

        self.shell.ask(Msg("Remove the check of {d}, as a slip?", "删除误录的 {d} 核查记录？", d=check.date), remove)

    def body(self, width: int, height: int) -> list[Line]:
        look, checks = self.look, self._checks()
        if not checks:
            return [[], *look.wrap(Msg("None yet. Press N to add one.", "暂无。按 N 新增。"), width)]

        def cells(day: Words, by: Words, *figures: Words) -> str:
            widths = (10, 10, 13, 9, 8)
            right = "".join(look.fit(cell, n, ">") + " " for cell, n in zip(figures, widths, strict=True))
            return look.fit(day, 11) + look.fit(by, max(width - 68, 4)) + right

        def draw(check: IntermediateCheck) -> Line:
            values = ("" if value is None else f"{value:f}" for value in (check.reference, check.measured))
            found = "" if check.found is None else with_unit(f"{check.found:+f}", check.unit)
            row = cells(str(check.date), check.by, *values, found, f"±{check.limit:f}", OUTCOMES[check.passed])
            return [(row, "" if check.passed else "bad")]

        heads = cells(
            *(Msg("Date", "核查日期"), Msg("By", "核查人"), Msg("Reference", "参考值"), Msg("Measured", "测得值")),
            *(Msg("Difference", "差值"), Msg("Limit", "允许差"), Msg("Outcome", "结论")),
        )
        plotted = len(checks) > 1 and height - _LISTED - 2 >= _LEAST_PLOT
        rows = [[(f"  {heads}", "faint")], *self.picker.lines(look, draw, width, _LISTED if plotted else height - 1)]
        return [*rows, [], *plot_lines(look, checks_plot(checks), width, height - len(rows) - 1)] if plotted else rows
