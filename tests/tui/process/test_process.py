"""The installed command on a real terminal, under faults."""

import ctypes
import os
import re
import resource
import shutil
import signal
import subprocess
import sys
from decimal import Decimal

import pytest

from sessions.laboratory.settings import load_settings
from sessions.storage.files import dumps, load
from tests.support import example, walk
from tests.tools.soak import soak
from tests.tui.process.terminal import COMMAND, Terminal

ENOUGH_S = 2.3  # a real draw cannot be shorter than two seconds


def times(path):
    return [time for draws in load(path).draws for time in draws.times_s]


def draw(terminal, meanwhile=lambda: None):
    """Time a draw with Space, and give what the screen then shows."""
    terminal.expect("READY").send(" ")
    terminal.expect("TIMING")
    meanwhile()
    terminal.read(ENOUGH_S)
    terminal.send(" ")
    terminal.expect("2 of 3")
    while not (shown := re.search(r"1 (\d+\.\d\d) s", terminal.text)):
        terminal.read(0.02)
    return Decimal(shown[1])


def test_a_draw_survives_sigkill_and_the_dead_process_leaves_no_lock(path):
    with Terminal("run", path) as first:
        shown = draw(first)
        assert first.kill() == -signal.SIGKILL
    assert times(path) == [shown]
    assert shown >= Decimal(str(ENOUGH_S))
    with Terminal("run", path) as second:
        second.expect("Run 1 · air", "2 of 3", f"1 {shown} s").send(f"{shown}\r")
        second.expect(f"2 {shown} s").send("\x11")
        assert second.wait() == 0


def test_sigkill_at_random_moments(tmp_path):
    assert soak(tmp_path, 5) > 0


@pytest.mark.parametrize("number", [signal.SIGTERM, signal.SIGHUP, None])
def test_a_signal_or_a_dropped_line_ends_it_with_everything_saved(path, number):
    with Terminal("run", path) as terminal:
        terminal.expect("READY").send("77.34\r ")
        terminal.expect("TIMING")
        terminal.hang_up() if number is None else terminal.process.send_signal(number)
        assert terminal.wait() == 128 + (number or signal.SIGHUP)
        assert b"Traceback" not in terminal.output
    assert (times(path), load(path).log[-1].action) == ([Decimal("77.34")], "voided")


def test_a_full_disk(path):
    with Terminal("run", path, size=(200, 24)) as terminal:
        terminal.expect("READY")
        resource.prlimit(terminal.process.pid, resource.RLIMIT_FSIZE, (1000, resource.RLIM_INFINITY))
        terminal.send("77.34\r")
        terminal.expect("NOT SAVED", "the disk is full", "77.34")
        assert times(path) == []
        resource.prlimit(terminal.process.pid, resource.RLIMIT_FSIZE, (resource.RLIM_INFINITY,) * 2)
        terminal.send("r")
        terminal.expect("1 77.34 s")
    assert times(path) == [Decimal("77.34")]


def obey_permissions():
    """Root ignores a read-only folder, unless it gives up CAP_DAC_OVERRIDE."""
    if os.geteuid() == 0:
        ctypes.CDLL(None).prctl(24, 1, 0, 0, 0)


@pytest.mark.parametrize(
    ("fault", "said"),
    [
        (lambda path: path.parent.chmod(0o555), "read-only"),
        (lambda path: shutil.rmtree(path.parent), "no such file or folder"),
        (lambda path: path.write_bytes(path.read_bytes() + b"# mine\n"), "changed outside"),
    ],
)
def test_when_the_file_cannot_be_saved_the_work_goes_on_in_another_folder(path, tmp_path, fault, said):
    with Terminal("run", path, before=obey_permissions, size=(200, 24)) as terminal:
        terminal.expect("READY")
        fault(path)
        left = path.exists() and path.read_bytes()
        terminal.send("77.34\r")
        terminal.expect("NOT SAVED", said).send(f"f{tmp_path / 'other'}\r")
        terminal.expect("1 77.34 s")
    assert times(tmp_path / "other" / "session.toml") == [Decimal("77.34")]
    assert (path.exists() and path.read_bytes()) == left


def test_the_second_app_on_a_session_may_only_read(path):
    with Terminal("run", path) as first, Terminal("run", first.expect("READY") and path) as second:
        second.expect("read only", "open in another calbench")
        first.send("77.34\r")
        assert "1 77.34 s" in first.expect("1 77.34 s").text


def test_the_wall_clock_stepping_during_a_draw_and_a_hold(path, tmp_path):
    """The system's date cannot be set from a test, so this process's wall clock jumps a day when a file appears."""
    flag = tmp_path / "step"
    script = (
        "import datetime, os, devices.clock as c, tui.cli; wall = c.Clock.wall;"
        f"c.Clock.wall = lambda self: wall(self) + datetime.timedelta(days=os.path.exists({str(flag)!r})); "
        "tui.cli.main()"
    )
    with Terminal("run", path, command=(sys.executable, "-c", script)) as terminal:
        assert draw(terminal, flag.touch) < 3600
    flag.unlink()
    path.write_bytes(dumps(walk(example(), "flush-1-air")))
    with Terminal("run", path, command=(sys.executable, "-c", script)) as terminal:
        terminal.expect("READY").send(" ")
        terminal.expect("WAITING")
        flag.touch()
        terminal.read(0.5)
        assert re.search(r"1[45]:\d\d left", terminal.text)


def test_a_draw_across_a_stopped_process_is_void(path):
    with Terminal("run", path) as terminal:
        terminal.expect("READY").send(" ")
        terminal.expect("TIMING").process.send_signal(signal.SIGSTOP)
        terminal.read(ENOUGH_S)
        terminal.process.send_signal(signal.SIGCONT)
        terminal.read(0.5)
        terminal.send(" ")
        terminal.expect("Timing voided")
    assert times(path) == []


def test_a_resize_in_mid_draw(path):
    with Terminal("run", path) as terminal:

        def resize():
            terminal.resize(60, 20)
            terminal.expect("enlarge to 80x24")

        assert [draw(terminal, resize)] == times(path)


def test_bytes_that_are_not_utf8_neither_end_the_app_nor_change_a_number(path):
    with Terminal("run", path) as terminal:
        terminal.expect("READY").send("75。3\r".encode("gbk"))
        terminal.expect("not UTF-8").send("\x1575。3\r")
        terminal.expect("1 75.3 s")
    assert times(path) == [Decimal("75.3")]


@pytest.mark.parametrize("environment", [{"TERM": "linux", "LANG": "zh_CN.UTF-8"}, {"LANG": "C"}])
def test_a_limited_terminal_gets_english_and_plain_glyphs(path, environment):
    with Terminal("run", path, **environment) as terminal:
        terminal.expect("LOWER mark", "######")
        assert terminal.output.isascii()


def test_no_color_and_no_kitty_keys(path):
    def colours(**environment):
        with Terminal("run", path, **environment) as terminal:
            terminal.expect("READY", "F1")
            assert not re.search(rb"\x1b\[>\d+u", terminal.output)
            return {cell.fg for row in terminal.screen.buffer.values() for cell in row.values()}

    assert len(colours()) > 1
    assert colours(NO_COLOR="1") == {"default"}


def test_a_bracketed_paste_reaches_the_grid(path):
    path.write_bytes(dumps(walk(example("emission-source"), "timer")))
    with Terminal("run", path) as terminal:
        terminal.expect("Standard / s").send("\x1b[200~60.000\t60.006\r60.001\t60.005\r\x1b[201~")
        terminal.expect("Pasted 4 values", "60.005")
    assert load(path).timer.indicated_s == (Decimal("60.006"), Decimal("60.005"))


def test_a_bad_file_is_reported_before_the_screen_opens(path):
    path.write_text("format = 1\nprocedure = 'gas-density'\nx = 1")
    with Terminal("run", path) as terminal:
        assert terminal.wait() == 2
        assert b"unknown key" in terminal.output


def test_clock_check_measures_the_capture_error_and_stores_it():
    result = subprocess.run(
        [COMMAND, "clock-check"], capture_output=True, text=True, stdin=subprocess.DEVNULL, check=True
    )
    check = load_settings().clock_check
    assert f"worst {check.capture_worst_ms} ms" in result.stdout
    assert (check.samples, check.capture_p99_ms <= check.capture_worst_ms) == (200, True)
