"""One instrument over time, and what falls due."""

from datetime import date
from statistics import fmean

from msgspec import Struct

from core.base.i18n import Msg, Words, join
from core.metrology.rounding import significant, with_unit
from core.procedures.registry import is_test
from core.results.evaluation import AS_FOUND, VERDICTS, Column, Plot, Series, Table
from sessions.archive.index import fold
from sessions.archive.summary import Summary

Point = tuple[float, float]


class History(Struct, frozen=True):
    procedure: str
    serial: str
    entries: list[Summary]  # oldest first

    @property
    def unit(self) -> str:
        """That of the latest error."""
        return next((entry.unit for entry in reversed(self.entries) if entry.error is not None), "")

    def _stretches(self) -> list[list[Point]]:
        """(year, error) from each adjustment, as left, to the next, as found. Another unit cannot be compared."""
        stretches: list[list[Point]] = [[]]
        unit = self.unit
        for entry in self.entries:
            year = 2000 + ((entry.day or date.min) - date(2000, 1, 1)).days / 365.25
            comparable = entry.day and entry.unit == unit
            if comparable and entry.error_as_found is not None:
                stretches[-1].append((year, entry.error_as_found))
            if entry.adjusted:
                stretches.append([])
            if comparable and entry.error is not None:
                stretches[-1].append((year, entry.error))
        return list(filter(None, stretches))

    def points(self) -> list[Point]:
        """(year, error) of each calibration, as found and as left."""
        return [point for stretch in self._stretches() for point in stretch]

    @property
    def drift_per_year(self) -> float | None:
        """The slope that least-squares lines through the stretches between adjustments share, in `unit`."""
        products = squares = 0.0
        for stretch in self._stretches():
            years, errors = zip(*stretch, strict=True)
            middle, level = fmean(years), fmean(errors)
            if len(set(years)) > 1:
                products += sum((year - middle) * (error - level) for year, error in stretch)
                squares += sum((year - middle) ** 2 for year in years)
        return products / squares if squares else None

    @property
    def due(self) -> date | None:
        return self.entries[-1].due

    def _drift(self) -> Msg:
        """The drift, or what it still lacks."""
        if (drift := self.drift_per_year) is not None:
            return Msg("{d} a year", "每年 {d}", d=with_unit(significant(drift), self.unit))
        if any(len(stretch) > 1 for stretch in self._stretches()):
            return Msg("unknown, as these calibrations are all of one day", "各次校准在同一天，无法得出")
        if len(self.entries) > 1:
            return Msg("unknown until two calibrations give comparable errors", "需两次校准给出可比的示值误差才能得出")
        return Msg("unknown until a second calibration", "需两次校准才能得出")

    @property
    def _quantity(self) -> Column:
        return Column(Msg("Result", "检测结果") if is_test(self.procedure) else Msg("Error", "示值误差"), self.unit)

    def table(self) -> Table:
        columns = (
            Column(Msg("Date", "日期")),
            Column(Msg("Record", "记录编号")),
            self._quantity,
            Column("U", self.unit),
            Column(Msg("Verdict", "结论")),
        )
        rows: list[tuple[Words, ...]] = []
        for entry in self.entries:
            other_unit = "" if entry.unit == self.unit else entry.unit
            figures = (with_unit(entry.error_shown, other_unit), with_unit(entry.uncertainty_shown, other_unit))
            if entry.adjusted:
                found = with_unit(entry.found_shown, other_unit) if entry.found_shown else ""
                rows.append((str(entry.day), entry.record_no, found, "", AS_FOUND))
            rows.append((str(entry.day), entry.record_no, *figures, VERDICTS[entry.verdict]))
        if is_test(self.procedure):  # a gas changes, but does not drift or fall due
            return Table(join((self.entries[-1].title, self.serial), " · "), columns, rows)
        due = Msg(" Next calibration due: {n}.", "下次校准日期：{n}。", n=self.due) if self.due else ""
        note = Msg("Drift: {d}.{n}", "漂移：{d}。{n}", d=self._drift(), n=due)
        return Table(
            Msg("{p} · S/N {s}", "{p} · 编号 {s}", p=self.entries[-1].title, s=self.serial), columns, rows, note=note
        )

    def plot(self) -> Plot | None:
        if self.drift_per_year is None:
            return None
        error = self._quantity
        return Plot(
            Msg("Results over time", "历次结果") if is_test(self.procedure) else Msg("Error over time", "历年示值误差"),
            Column(Msg("Year", "年份")),
            error,
            (Series(error.label, self.points()),),
        )


def counts(entry: Summary) -> bool:
    """A finished calibration that stands. A revision takes the original's place once it is approved."""
    if entry.replaces and entry.state != "approved":
        return False
    return entry.day is not None and entry.state in ("measured", "signed", "checked", "approved")


def histories(entries: list[Summary], serial: str) -> list[History]:
    """One history for each kind of instrument that has this serial number, and one for such a sampling point."""
    wanted = fold(serial)
    own = [entry for entry in reversed(entries) if entry.followed and fold(entry.followed) == wanted and counts(entry)]
    kinds = {entry.procedure: entry.followed for entry in own}
    return [History(kind, spelt, [e for e in own if e.procedure == kind]) for kind, spelt in kinds.items()]
