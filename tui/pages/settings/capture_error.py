"""Measuring this PC's key capture: a second copy of the app, on a pseudo-terminal, is sent keys at known times."""

import os
import select
import subprocess
import sys
import time
from decimal import Decimal
from itertools import pairwise

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.metrology.rounding import fixed
from core.record.laboratory import ClockCheck

INTERVALS = 200
_GAP_S = 0.037  # no fraction of the display's tick, so the keys meet every phase of a redraw
_PATIENCE_S = 30
_FAILED = Msg(
    "the capture error could not be measured: no pseudo-terminal, or no answer from it",
    "无法测量按键捕获误差：没有伪终端，或伪终端无响应",
)


def _drain(descriptor: int, seconds: float) -> bytes:
    data, deadline = b"", time.perf_counter() + seconds
    while (left := deadline - time.perf_counter()) > 0 and select.select([descriptor], [], [], left)[0]:
        data += os.read(descriptor, 65536)
    return data


def _errors_ms() -> list[float]:
    if sys.platform == "win32":
        raise CalbenchError(_FAILED)
    master, slave = os.openpty()
    command = [sys.executable, "-P", "-m", "tui.capture_probe"]
    environment = os.environ | {"TERM": "xterm", "COLUMNS": "80", "LINES": "24"}
    try:
        with subprocess.Popen(command, stdin=slave, stdout=subprocess.PIPE, stderr=slave, env=environment) as child:
            try:
                if not any(b"probe" in _drain(master, 0.5) for _ in range(2 * _PATIENCE_S)):
                    raise CalbenchError(_FAILED)
                sent = []
                for _ in range(INTERVALS + 1):
                    _drain(master, _GAP_S)
                    sent.append(time.perf_counter())
                    os.write(master, b" ")
                _drain(master, 0.5)
            finally:
                child.kill()
            stamps = [float(line) for line in child.communicate()[0].split()]
    finally:
        os.close(master)
        os.close(slave)
    if len(stamps) != len(sent):
        raise CalbenchError(_FAILED)
    delays = [stamp - at for stamp, at in zip(stamps, sent, strict=True)]
    return sorted(1000 * abs(stop - start) for start, stop in pairwise(delays))


def with_capture_error(check: ClockCheck) -> ClockCheck:
    """`check` with this PC's capture error, which takes about ten seconds to measure."""
    errors = _errors_ms()
    p99, worst = (Decimal(fixed(errors[place], 2)) for place in (len(errors) * 99 // 100 - 1, -1))
    return structs.replace(check, samples=len(errors), capture_p99_ms=p99, capture_worst_ms=worst)
