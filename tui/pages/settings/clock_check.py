"""The clock check: this PC's capture error, then its clock against a timer or a certified stopwatch."""

import threading
from decimal import Decimal
from typing import TYPE_CHECKING

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, say
from core.record.fields import positive, text
from core.record.laboratory import ClockCheck
from core.record.sources import TIMER
from core.results.clock_rate import PERSON_S, SERIAL_S, findings, with_comparison
from core.workflow.captures import device_words
from devices.stopwatch import Interval, Stopwatch
from tui.drawing.digits import large, minutes
from tui.drawing.look import Line
from tui.pages.settings.capture_error import with_capture_error
from tui.parts.form import FormPage, Values, asking
from tui.parts.page import Key, Page
from tui.shell import Shell

if TYPE_CHECKING:
    from devices.hub import Timing

_HOW = Msg(
    "Start your certified stopwatch and press Space together. Later, stop both together and type its reading. "
    "A connected timer needs only its own start and stop. To tell ±0.5 s/d, allow a day by hand, or two hours "
    "with a timer.",
    "启动经检定的秒表，同时按空格键；过后同时停止两者，再输入秒表读数。已连接计时器时，只需启停计时器。"
    "要判定 ±0.5 s/d，手动比对约需一天，用计时器约需两小时。",
)


class ClockCheckPage(Page):
    animated = timing = True

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.check = ClockCheck(shell.today(), remote=shell.remote or None)
        self.watch = Stopwatch(shell.clock)
        self._probe: threading.Thread | None = None

    def title(self) -> Words:
        return Msg("Clock check", "时钟核查")

    @property
    def busy(self) -> bool:
        return self.watch.started is not None

    def shown(self) -> None:
        self.shell.indexer.stop()
        self.shell.on_timing = self._on_timing
        if self.shell.has_device(TIMER):
            self.shell.hub.start()
        if self._probe is None:
            self._probe = threading.Thread(target=self._measure_capture, daemon=True)
            self._probe.start()

    def closed(self) -> None:
        self.shell.on_timing = None

    def _measure_capture(self) -> None:
        try:
            measured = with_capture_error(self.check)
        except CalbenchError as error:
            self.shell.tell(error.message, "warning")
            return
        self.shell.from_thread(lambda: self._store_capture(measured))

    def _store_capture(self, measured: ClockCheck) -> None:
        """Take only the capture figures, since a comparison may have been stored meanwhile."""
        check = structs.replace(
            self.check,
            samples=measured.samples,
            capture_p99_ms=measured.capture_p99_ms,
            capture_worst_ms=measured.capture_worst_ms,
        )
        self._store(check)

    def _store(self, check: ClockCheck) -> None:
        self.check = check
        self.shell.bench.store_clock_check(check)

    def keys(self) -> list[Key]:
        leave = Key(
            "escape",
            "",
            lambda: self.shell.ask(Msg("Leave and drop this comparison?", "离开并放弃本次比对？"), self.close),
        )
        return [
            Key("space", Msg("stop", "停止") if self.busy else Msg("start", "开始"), self._press),
            *([leave] if self.busy else super().keys()),
        ]

    def _press(self) -> None:
        interval = self.watch.press(self.shell.stamp, 1, "key")
        self.shell.bell()
        if interval is None:
            return

        def compare(values: Values) -> None:
            self._compare(values["reference"], values["reading"], interval, PERSON_S)

        slots = [
            asking("reading", positive("Its reading", "秒表读数", "s")),
            asking("reference", text("Its name and number", "秒表名称及编号")),
        ]
        self.shell.open(
            FormPage(
                self.shell,
                self.title(),
                slots,
                compare,
                Msg("Such as 3600.12, or 1:00:00.12.", "例如 3600.12 或 1:00:00.12。"),
            )
        )

    def _on_timing(self, timing: "Timing") -> None:
        if timing.kind == "start":
            self.watch.start(timing.stamp, timing.source)
        elif timing.kind == "interval" and timing.seconds:
            interval = self.watch.stop(timing.stamp, 1, timing.source)
            if timing.device and timing.device.simulated:  # real sessions would copy the comparison
                raise CalbenchError(Msg("a simulated timer cannot check the clock", "不能用模拟计时器核查时钟"))
            reference = say(device_words(timing.device), self.look.lang) if timing.device else ""
            self._compare(reference, timing.seconds, interval, SERIAL_S)
        elif timing.note:
            self.shell.tell(timing.note, "warning")

    def _compare(self, reference: str, seconds: Decimal, interval: Interval, half_width_s: float) -> None:
        if interval.interrupted:
            raise CalbenchError(
                Msg("the computer slept during the comparison; do it again", "比对期间计算机休眠，请重做")
            )
        self._store(with_comparison(self.check, reference, seconds, interval.seconds, half_width_s))
        self.shell.tell(
            Msg("Stored. New sessions copy it into their record.", "已保存。此后新建的记录都会附上该结果。")
        )

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look
        found = findings(self.check)
        if self._probe and self._probe.is_alive():
            found = [Msg("Measuring the capture error, about 10 s…", "正在测量按键捕获误差，约 10 s…"), *found]
        elapsed = 0 if self.watch.started is None else self.shell.clock.now() - self.watch.started
        clock = large(look, minutes(elapsed), width, "warning" if self.busy else "strong")
        return [
            [],
            *look.wrap(_HOW, width),
            [],
            *clock,
            [],
            *(line for words in found for line in look.wrap(words, width, "strong", "- ")),
        ]
