"""However the process is ended, what was entered is in the session or in a copy that the next start offers."""

import os
import signal
import stat
import termios
import time
from decimal import Decimal

import pytest

from sessions.storage.files import load
from sessions.storage.folders import rescue_folder
from sessions.storage.rescue import find_rescued
from tests.tools.soak import soak_endings
from tests.tui.process.faults import IMPATIENT, at_first_answer, faulty, slow_disk
from tests.tui.process.terminal import PATIENCE_S, Terminal

KEYS, TIMES = "77.34\r77.36\r77.35\r", [Decimal("77.34"), Decimal("77.36"), Decimal("77.35")]
FOR_EVER = 10**4


def times(path):
    return [time for draws in load(path).draws for time in draws.times_s] if path.exists() else []


def copied():
    return times(rescue_folder() / "session.toml")


def until(condition):
    deadline = time.monotonic() + PATIENCE_S
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


@pytest.mark.parametrize("number", [signal.SIGHUP, signal.SIGTERM])
def test_on_a_slow_share_all_three_times_are_kept(path, number):
    with Terminal("run", path, command=faulty(slow_disk(2, path.parent))) as terminal:
        terminal.expect("READY").send(KEYS)
        terminal.process.send_signal(number)
        terminal.process.send_signal(signal.SIGTERM)
        assert terminal.wait() in (128 + number, 128 + signal.SIGTERM)
    assert TIMES in (times(path), copied())


def test_the_copy_goes_once_the_save_has_landed(path, tmp_path):
    gate = tmp_path / "gate"
    held = f"os.fsync = lambda _: [time.sleep(0.02) for _ in iter(lambda: os.path.exists({str(gate)!r}), True)]"
    with Terminal("run", path, command=faulty(held)) as terminal:
        terminal.expect("READY").send(KEYS)
        terminal.process.terminate()
        until(lambda: copied() == TIMES)
        gate.touch()
        assert terminal.wait() == 128 + signal.SIGTERM
    assert (times(path), list(rescue_folder().glob("session*"))) == (TIMES, [])


@pytest.mark.parametrize("leaving", ["", "\x1b", "\x11"], ids=["signal", "escape-then-signal", "quit"])
def test_a_hung_share_does_not_keep_it_from_ending(path, leaving):
    with Terminal("run", path, command=faulty(slow_disk(FOR_EVER, path.parent), IMPATIENT)) as terminal:
        terminal.expect("READY").send(KEYS + leaving)
        if leaving == "\x1b":
            terminal.expect("NOT SAVED")
        if leaving != "\x11":
            terminal.process.terminate()
        terminal.wait()
        assert b"The next start will offer its copy" in terminal.output
    assert (times(path), copied()) == ([], TIMES)


@pytest.mark.parametrize("arguments", [(), ("run", "FILE")], ids=["home", "file"])
def test_after_sigkill_the_next_start_offers_the_copy(path, arguments):
    with Terminal("run", path, command=faulty(slow_disk(FOR_EVER))) as terminal:
        terminal.expect("READY").send(KEYS)
        until(lambda: copied() == TIMES)
        assert find_rescued() == []  # it is not abandoned yet
    assert stat.S_IMODE((rescue_folder() / "session.toml").stat().st_mode) == 0o600
    with Terminal(*(path if word == "FILE" else word for word in arguments), command=faulty()) as terminal:
        terminal.expect("Rescued readings", "Time 3 = 77.35").send("\r")
        terminal.expect("now in session.toml").send("\x1b")
        terminal.expect("New calibration")
    assert (times(path), copied()) == (TIMES, [])


def test_a_copy_left_for_later_is_offered_again_with_its_session(path):
    with Terminal("run", path, command=faulty(slow_disk(FOR_EVER))) as terminal:
        terminal.expect("READY").send(KEYS)
        until(lambda: copied() == TIMES)
    with Terminal(command=faulty()) as terminal:
        terminal.expect("Rescued readings").send("\x1b")
        terminal.expect("New calibration", "resume").send("r")
        terminal.expect("Rescued readings").send("\x1b")
        terminal.expect("READY")
    assert (times(path), copied()) == ([], TIMES)


def test_keys_are_handled_though_the_terminal_takes_no_output(path):
    stalled = at_first_answer("import tui.terminal.canvas as c; c.Canvas.show = lambda *_: time.sleep(10**4)")
    with Terminal("run", path, command=faulty(stalled)) as terminal:
        terminal.expect("READY").send(KEYS[:6])
        until(lambda: times(path))
        terminal.send(KEYS[6:])
        assert terminal.kill(signal.SIGTERM) == 128 + signal.SIGTERM
        assert termios.tcgetattr(terminal.master)[3] & termios.ECHO
    assert times(path) == TIMES


def test_keys_that_wait_behind_a_slow_one_are_handled_after_the_line_drops(path, tmp_path):
    arrived = tmp_path / "arrived"
    wait = f"open({str(arrived)!r}, 'w').close(); time.sleep(2)"
    with Terminal("run", path, command=faulty(at_first_answer(wait))) as terminal:
        terminal.expect("READY").send(KEYS)
        until(arrived.exists)
        terminal.hang_up()
        assert terminal.wait() == 128 + signal.SIGHUP
    assert times(path) == TIMES


def test_numbers_behind_a_key_that_hangs_are_kept_to_be_entered_again(path):
    deaf = "import ctypes; [ctypes.CDLL(None).system(b'read x < %s' % os.fsencode(os.environ['PIPE']))]"
    os.mkfifo(pipe := path.parent / "share")  # the main thread then sits in a C call, where Python handles no signal
    with Terminal("run", path, command=faulty(at_first_answer(deaf), IMPATIENT), PIPE=str(pipe)) as terminal:
        terminal.expect("READY").send(KEYS + "secret\r1234\r")
        with pipe.open("w"):
            assert terminal.kill(signal.SIGTERM) == 128 + signal.SIGTERM
    assert [copy.note.typed for copy in find_rescued()] == [["77.36", "77.35"]]
    with Terminal(command=faulty()) as terminal:
        terminal.expect("never taken", "77.36  77.35").send("\r")
        terminal.expect("To enter again", "2 of 3")


@pytest.mark.parametrize("event", [2, 5, 6], ids=["close", "logoff", "shutdown"])
def test_a_windows_console_that_closes(path, tmp_path, event):
    """As Windows does: the handler is called on a new thread, and the process ends on its return or after 5 s."""
    closed = tmp_path / "closed"
    windows = f"""
import tui.terminal.console
def console(handler):
    while not os.path.exists({str(closed)!r}):
        time.sleep(0.01)
    assert not handler(0)
    threading.Timer(5, os._exit, [7]).start()
    os._exit(7 if handler({event}) else 8)
tui.terminal.console.register = lambda handler: threading.Thread(target=console, args=[handler]).start()
"""
    disk = slow_disk(FOR_EVER if event == 2 else 0.2, path.parent)
    with Terminal("run", path, command=faulty(windows, disk, at_first_answer("time.sleep(0.5)"))) as terminal:
        terminal.expect("READY").send(KEYS)
        closed.touch()
        assert terminal.wait() in (7, 128 + signal.SIGHUP)
    assert TIMES in (times(path), copied())


@pytest.mark.parametrize("share_hangs", [False, True])
def test_a_crash_shows_no_value_and_loses_no_reading(path, share_hangs):
    crash = at_first_answer("passphrase = 'open' + 'sesame'; int(passphrase)")
    disk = slow_disk(FOR_EVER if share_hangs else 0, path.parent)
    with Terminal("run", path, command=faulty(crash, disk, IMPATIENT)) as terminal:
        terminal.expect("READY").send(KEYS)
        assert terminal.wait() == 1
        assert all(text in terminal.output for text in (b"ValueError", b"replace_once", b"internal error"))
        assert b"opensesame" not in terminal.output
    [copy] = find_rescued()
    assert (copied(), copy.note.typed) == (TIMES[:1], ["77.36", "77.35"])


def test_endings_at_random_moments(tmp_path):
    assert soak_endings(tmp_path, 4, fsync_s=0.3).entered > 0
