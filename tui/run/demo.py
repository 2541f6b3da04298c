"""The simulated rig behind `calbench demo`: values to accept, short waits, and a level that passes two marks."""

from contextlib import ExitStack
from decimal import Decimal
from typing import TYPE_CHECKING, Literal

from msgspec import structs

from core.base.i18n import Msg
from core.record.fields import Value
from core.record.session import Session
from core.record.sources import GATE, TIMER
from core.record.standards import Standard
from core.workflow.steps import Slot, Step
from devices.clock import Clock
from sessions.examples import Rig, examples_for
from tui.drawing.look import Line, Look
from tui.shell import Shell

if TYPE_CHECKING:
    from devices.simulator import Simulator

WAIT_S = 3  # what any wait shrinks to
LEAD_S, TRAVEL_S, OVERRUN_S = 2.0, 5.0, 1.5  # before, between and after the marks


class TimedRun:
    """Near each mark time runs as it does on a real rig, so a late press errs as much; the middle is skipped."""

    def __init__(self, clock: Clock, timer: "Simulator | None") -> None:
        self._clock, self._timer = clock, timer
        self._target = Decimal(60)
        self.refill()

    def refill(self) -> None:
        self._first_mark = self._clock.now() + LEAD_S
        self._sent: set[str] = set()

    def advance(self, target: Decimal | None, *, running: bool) -> None:
        """Send the timer's impulses that are due, and refill once the level is past."""
        self._target = target or self._target
        since = self._clock.now() - self._first_mark
        edges: tuple[tuple[Literal["start", "stop"], float, Decimal], ...] = (
            ("start", 0, Decimal(0)),
            ("stop", TRAVEL_S, self._target),
        )
        for edge, due, offset in edges:
            if self._timer and since >= due and edge not in self._sent:
                self._sent.add(edge)
                self._timer.impulse(edge, Decimal(f"{self._first_mark % 80000:.4f}") + offset)
        if not running and since > (TRAVEL_S + OVERRUN_S if self._timer else OVERRUN_S):
            self.refill()

    def skipped(self, stamp: float) -> float:
        """The seconds of the run's middle that have been left out by `stamp`."""
        through = (stamp - self._first_mark - 1) / (TRAVEL_S - 2.5)
        return (float(self._target) - TRAVEL_S) * max(0, min(through, 1))

    def lines(self, look: Look, marks: tuple[Msg, Msg], width: int) -> list[Line]:
        whole = LEAD_S + TRAVEL_S + OVERRUN_S
        level = round(width * min((self._clock.now() - self._first_mark + LEAD_S) / whole, 1))
        first, second = (round(width * seconds / whole) for seconds in (LEAD_S, LEAD_S + TRAVEL_S))
        tube: Line = []
        for start, end in ((0, first), (first + 1, second), (second + 1, width)):
            tube += [*look.bar((level - start) / max(end - start, 1), end - start), look.span("┃", "warning")]
        labels = [(" " * first, ""), *look.spread(marks[0], marks[1], second - first + 1, "warning", "warning")]
        return [[], tube[:-1], labels]


class Demo:
    """With `devices`, a simulated timer and barometer speak through the real serial code."""

    def __init__(self, shell: Shell, session: Session, *, devices: bool = False) -> None:
        sources = examples_for(session)
        self.standards: list[Standard] = [standard for source in sources for standard in source.standards]
        self._shell, self._rig = shell, Rig(sources)
        self._timer: Simulator | None = None
        self._exits = ExitStack()
        shell.use_devices(())  # a demo must not read, or wait for, the bench's real instruments
        if devices:
            self._connect(sources[0] if sources else session)

    def _connect(self, example: Session) -> None:
        from devices.simulator import Simulator

        self._timer, barometer = (self._exits.enter_context(Simulator(name)) for name in ("alge", "vaisala"))
        barometer.set("pressure", (example.environment.pressure_kpa or Decimal(100)) * 10)
        timer = structs.replace(self._timer.settings([TIMER]), trigger=GATE)
        self._shell.use_devices((timer, barometer.settings(["barometer", "thermometer", "hygrometer"])))

    def close(self) -> None:
        self._shell.use_devices(self._shell.bench.settings.devices)
        self._exits.close()

    def value(self, session: Session, step: Step, slot: Slot) -> Value | None:
        return self._rig.value(session, step, slot)

    def timed_run(self) -> TimedRun:
        return TimedRun(self._shell.clock, self._timer)

    @staticmethod
    def hurried(waited: float, seconds: float) -> float:
        """How much of a wait of `seconds` has passed, after `waited` real ones."""
        return min(waited / WAIT_S, 1) * seconds
