"""Slow work shows its progress, can be cancelled, and loses no key."""

import threading
import time
from functools import partial

import pytest
from textual import events

from tests.support import approved, example
from tui.parts.page import Press
from tui.terminal.app import BenchApp


@pytest.fixture(autouse=True)
def shown_at_once(monkeypatch):
    monkeypatch.setattr("tui.slow._UNNOTICED_S", -1)


def hold(desk, monkeypatch, at):
    """Press keys without waiting. The work stops at its first report of progress, until the event is set."""
    arrived, go_on, report = threading.Event(), threading.Event(), desk.shell.turns.report

    def held(done, total):
        report(total // 2, total)
        arrived.set()
        assert go_on.wait(60)
        report(done, total)

    monkeypatch.setattr(desk.shell.turns, "report", held)
    desk.shell.bench.archive.on_progress = held
    press(desk, at)
    assert arrived.wait(60)
    return go_on


def press(desk, key):
    desk.shell.attempt(partial(desk.shell.press, Press(key, key, 0)))


def frame(desk):
    return "\n".join("".join(text for text, _ in line) for line in desk.shell.draw(80, 24))


def test_monte_carlo_shows_progress_and_keys_wait_their_turn(desk, monkeypatch):
    desk.open(example()).screen()
    go_on = hold(desk, monkeypatch, "c")
    assert all(text in frame(desk) for text in ("Verdict", "JCGM 101 check", "50 %", "Esc cancel"))
    press(desk, "5")
    assert desk.shell.page.tab == 0
    go_on.set()
    desk.settle()
    assert desk.shell.page.tab == 4
    assert desk.press("3").shows("1000000 trials")


@pytest.mark.parametrize("key", ["c", "s", "h"])
def test_cancelling_changes_nothing(desk, monkeypatch, key):
    page = desk.open(example()).shell.page
    go_on = hold(desk, monkeypatch, key)
    desk.shell.turns.running().cancelled = True
    go_on.set()
    assert desk.shows("Cancelled.")
    assert (desk.shell.page, page.tab, desk.session.signatures) == (page, 0, ())


@pytest.mark.parametrize(("pressed", "closes"), [("before", True), ("meanwhile", False), ("afterwards", True)])
async def test_an_esc_that_arrives_late_counts_as_when_it_was_pressed(desk, pressed, closes):
    page, stamps = desk.open(example()).shell.page, {"before": time.perf_counter() - 2}
    desk.shell.slowly("…", lambda: stamps.update(meanwhile=time.perf_counter()))
    desk.settle()
    stamps["afterwards"] = time.perf_counter()
    app, escape = BenchApp(desk.shell), events.Key("escape", None)
    escape.time = stamps[pressed]
    async with app.run_test():
        await app.on_event(escape)
        assert (desk.shell.page is not page) == closes


def test_esc_cancels_an_export(desk):
    desk.open(approved(example())).press("e", "pagedown")
    assert "cancel the export" in frame(desk)
    assert desk.press("escape").shows("Cancelled.")
    assert list(desk.work.path.parent.glob("*.pdf")) == []


def test_a_crash_in_slow_work_is_not_swallowed(desk):
    desk.shell.slowly("…", lambda: 1 / 0)
    with pytest.raises(ZeroDivisionError):
        desk.settle()
