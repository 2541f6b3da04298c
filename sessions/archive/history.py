"""One instrument over time, and what falls due."""

from datetime import date
from statistics import linear_regression

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.metrology.rounding import significant, with_unit
from core.procedures.registry import TITLES
from core.results.evaluation import VERDICTS, Column, Plot, Series, Table
from sessions.archive.index import fold
from sessions.archive.summary import Summary


class History(Struct, frozen=True):
    procedure: str
    serial: str
    entries: list[Summary]  # oldest first

    @property
    def unit(self) -> str:
        """That of the latest error."""
        return next((entry.unit for entry in reversed(self.entries) if entry.error is not None), "")

    def points(self) -> list[tuple[float, float]]:
        """(year, error) of each calibration. One stated in another unit cannot be compared, and is left out."""
        unit, points = self.unit, []
        for entry in self.entries:
            if entry.day and entry.error is not None and entry.unit == unit:
                points.append((2000 + (entry.day - date(2000, 1, 1)).days / 365.25, entry.error))
        return points

    @property
    def drift_per_year(self) -> float | None:
        """The slope of the least-squares line, in `unit`."""
        points = self.points()
        if len({year for year, _ in points}) < 2:
            return None
        return linear_regression([year for year, _ in points], [error for _, error in points]).slope

    @property
    def due(self) -> date | None:
        return self.entries[-1].due

    def _drift(self) -> Msg:
        """The drift, or what it still lacks."""
        if (drift := self.drift_per_year) is not None:
            return Msg("{d} a year", "每年 {d}", d=with_unit(significant(drift), self.unit))
        if len(self.points()) > 1:
            return Msg("unknown, as these calibrations are all of one day", "各次校准在同一天，无法得出")
        if len(self.entries) > 1:
            return Msg("unknown until two calibrations give comparable errors", "需两次校准给出可比的示值误差才能得出")
        return Msg("unknown until a second calibration", "需两次校准才能得出")

    def table(self) -> Table:
        columns = (
            Column(Msg("Date", "日期")),
            Column(Msg("Record", "记录编号")),
            Column(Msg("Error", "示值误差"), self.unit),
            Column("U", self.unit),
            Column(Msg("Verdict", "结论")),
        )
        rows: list[tuple[Words, ...]] = []
        for entry in self.entries:
            other_unit = "" if entry.unit == self.unit else entry.unit
            figures = (with_unit(entry.error_shown, other_unit), with_unit(entry.uncertainty_shown, other_unit))
            rows.append((str(entry.day), entry.record_no, *figures, VERDICTS[entry.verdict]))
        due = Msg(" Next calibration due: {n}.", "下次校准日期：{n}。", n=self.due) if self.due else ""
        note = Msg("Drift: {d}.{n}", "漂移：{d}。{n}", d=self._drift(), n=due)
        return Table(
            Msg("{p} · S/N {s}", "{p} · 编号 {s}", p=TITLES[self.procedure], s=self.serial), columns, rows, note=note
        )

    def plot(self) -> Plot | None:
        if self.drift_per_year is None:
            return None
        error = Column(Msg("Error", "示值误差"), self.unit)
        return Plot(
            Msg("Error over time", "历年示值误差"),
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
    """One history for each kind of instrument that has this serial number."""
    wanted = fold(serial)
    own = [entry for entry in reversed(entries) if entry.serial and fold(entry.serial) == wanted and counts(entry)]
    kinds = {entry.procedure: entry.serial for entry in own}
    return [History(kind, spelt, [e for e in own if e.procedure == kind]) for kind, spelt in kinds.items()]
