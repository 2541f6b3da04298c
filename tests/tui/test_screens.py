"""Whole calibrations through the Textual app, and every screen on the way at 80×24."""

import os
import re
from pathlib import Path

import pytest
from textual import events

from core import engine
from core.procedures.registry import TITLES
from sessions.storage.files import load
from tests.core.own_procedures.support import measured, own
from tests.support import EXPECTED, HOSTILE, METHODS, assert_results, changed, example, walk
from tests.tui.desk import new_shell, operate, presses
from tui.drawing.look import width_of
from tui.run import opening
from tui.terminal.app import BenchApp

SNAPSHOTS = Path(__file__).parent / "snapshots"


async def through_textual(procedure, source):
    shell = new_shell()
    app = BenchApp(shell)
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.press(str(list(TITLES).index(procedure) + 1))
        for item in operate(shell, source):
            if not isinstance(item, str):
                shell.clock.seconds += item
                shell.tick()
                continue
            for key, character in presses(item):
                event = events.Key(key, character)
                event.time = shell.clock.now()
                await app.on_event(event)
        await pilot.pause()
        screen = "\n".join(app.canvas.render_line(y).text for y in range(24))
        path = shell.page.work.path
        await pilot.press("ctrl+q")
    return screen, load(path)


async def test_annex_i_through_the_screens():
    screen, session = await through_textual("gas-density", example())
    assert re.search(r"Error of relative density +-0\.44 % +0\.62 % +±2 % +pass", screen)
    assert [str(time) for time in session.draws[2].times_s] == ["77.19", "77.30", "77.43"]
    assert {source for draws in session.draws for source in draws.sources} == {"key"}
    assert_results(engine.evaluate(session).results, EXPECTED["gas-density-annex-i"])


@pytest.mark.parametrize(
    ("procedure", "name", "case", "keys"),
    [
        ("fuel-meter", "1-volumetric", "fuel-meter-volumetric", ()),
        ("emission-source", "1-mass", "emission-source-mass", ("error_pct", "stability_pct")),
        (
            "emission-source",
            "2-flow",
            "emission-source-flow",
            ("error_pct", "expanded_uncertainty_pct", "repeatability_pct"),
        ),
        ("pitot-tube", "both-parts", "pitot-tube-laser", ("coefficient", "error_pct")),
    ],
)
async def test_the_other_procedures_through_the_screens(procedure, name, case, keys):
    screen, session = await through_textual(procedure, example(procedure, name))
    evaluation = engine.evaluate(session)
    assert "Verdict" in screen
    assert not evaluation.missing + evaluation.deviations
    assert_results(evaluation.results, {key: EXPECTED[case][key] for key in keys})
    if procedure == "fuel-meter":  # the example keeps the case's first point whole
        assert evaluation.results["point_error_pct"][0] == pytest.approx(EXPECTED[case]["point_error_pct"][0], rel=1e-6)


@pytest.mark.parametrize("lang", ["en", "zh"])
@pytest.mark.parametrize(("procedure", "name"), METHODS)
def test_no_screen_of_any_method_is_clipped(desks, procedure, name, lang):
    desk, seen = desks(lang), set()
    opening.start(desk.shell, procedure)
    body, rooms = desk.run.body, []

    def measured(width, height):
        rooms.append((width, height, body(width, height)))
        return rooms[-1][2]

    desk.run.body = measured
    for item in operate(desk.shell, example(procedure, name)):
        place = (desk.step, getattr(desk.run.panel, "index", 0) % 7, desk.run.busy)
        if place not in seen:
            seen.add(place)
            screen = desk.screen()
            width, height, lines = rooms[-1]
            assert max(map(width_of, lines)) <= width, screen
            assert len(desk.run._step_lines(width - 20, height)) <= height, screen
            assert not re.search(r"\S…", screen.split("\n", 1)[1]), screen
        desk.press(item)
    assert len(seen) > 20


@pytest.mark.parametrize("height", [24, 18])
def test_the_digits_give_way_to_a_warning(desk, height):
    desk.open(walk(example("gas-sample"), "draws-1-sample"))
    desk.press("77.34", "enter", "enter", "40", "enter", "enter", "20", "enter")
    screen = desk.screen(80, height)
    assert all(text in screen for text in ("Is air still connected?", "no third draw", "is far from", "FLAMMABLE"))


def scenes(desk):
    yield "home"
    desk.press("1", "Operator A", "enter")
    yield "job"
    for key in ("leak-hold", "purge-1-air", "draws-1-nitrogen"):
        for item in operate(desk.shell, example(), key):
            desk.press(item)
        desk.press("space", 42)
        if key == "draws-1-nitrogen":
            desk.press(33.89, "space", 5, "space", 68.4)
        yield key
        desk.press(*{"leak-hold": (300, "enter"), "purge-1-air": (), "draws-1-nitrogen": (7.46, "space")}[key])
    for item in operate(desk.shell, example()):
        desk.press(item)
    yield "results"
    desk.press("3")
    yield "budget"
    desk.press("escape", "a")
    yield "archive"
    desk.press("escape").open(walk(example("pitot-tube"), "positions-1"))
    desk.press(20, "12.88", "enter", "12.81", "enter", "128.6")
    yield "grid"
    desk.press("escape", "escape").open(example("pitot-tube")).press("4")
    yield "plot"


@pytest.mark.parametrize(("name", "options"), [("en", {}), ("zh", {"lang": "zh"}), ("plain", {"plain": True})])
def test_snapshots(desks, monkeypatch, tmp_path, name, options):
    """After a wanted change, run with UPDATE_SNAPSHOTS=1 and read the difference."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CALBENCH_DIR", "archive")
    desk = desks(**options)
    text = "".join(f"==== {scene}\n{desk.screen()}\n" for scene in scenes(desk))
    text = re.sub(r"\d\d:\d\d:\d\d$", "hh:mm:ss", text, flags=re.MULTILINE)
    if os.environ.get("UPDATE_SNAPSHOTS"):
        (SNAPSHOTS / f"{name}.txt").write_text(text, encoding="utf-8")
    assert text == (SNAPSHOTS / f"{name}.txt").read_text(encoding="utf-8")
    assert name != "plain" or text.isascii()


@pytest.mark.parametrize("text", HOSTILE)
async def test_a_users_text_is_never_markup(desk, text):
    desk.open(changed(example(), instrument__serial=text, job__customer=text))
    app = BenchApp(desk.shell)
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.pause()
        assert f"S/N {text} ·" in app.canvas.render_line(0).text


@pytest.mark.parametrize("size", [(60, 15), (20, 5), (1, 1), (200, 60)])
def test_any_window_size_can_be_drawn(desk, size):
    for _ in scenes(desk):
        lines = desk.shell.draw(*size)
        assert len(lines) <= size[1]
        assert max(map(width_of, lines)) <= size[0]
    assert "enlarge to 80x24" in desk.screen(60, 15)


async def test_a_tick_that_changes_the_panel_is_drawn(desk):
    balance = own("balance")
    desk.open(measured(balance, until="step-4-1"))
    desk.press("50.0001", "enter", "50.0002", "enter")
    app = BenchApp(desk.shell)
    async with app.run_test(size=(80, 24)) as pilot:
        await pilot.pause()
        desk.press("50.0090", "enter")
        desk.work.saver.wait()
        await pilot.pause()
        app._tick()
        await pilot.pause()
        assert "Measure again?" in "".join(app.canvas.render_line(y).text for y in range(24))
