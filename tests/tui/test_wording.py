"""What a Chinese operator reads."""

import re
import subprocess
import sys
from datetime import date
from decimal import Decimal

import pytest
from msgspec import structs

from core import engine
from core.base.errors import CalbenchError
from core.base.i18n import say
from core.procedures.registry import TITLES, procedure, session_type
from core.record.session import ACTIONS
from core.record.tree import field_at, members
from core.workflow.answers import Choose, Enter
from core.workflow.steps import Action
from sessions.archive.history import History
from sessions.archive.summary import STATES, Summary
from sessions.examples import examples
from sessions.storage.files import load
from tests.support import FROZEN, METHODS, ROOT, STAMP, changed, example, run_cli, walk
from tests.tui.desk import demo_moves
from tui.run import opening


def keys_of(node):
    """Every stored key below `node`, and every choice's key that differs from its label."""
    for name, member in members(node).items():
        yield name
        yield from (key for key, label in (member.field.choices or {}).items() if key != say(label, "zh"))
        if member.node:
            yield from keys_of(member.node)


def leaked(screen, keys):
    """The keys on a screen. One or two letters are a symbol or a unit, and a file's path is the user's own."""
    words = re.findall(r"[A-Za-z][\w-]*", re.sub(r"\S*\.toml", "", screen), re.ASCII)
    return {word for word in words if word in keys and len(word) > 2}


@pytest.mark.parametrize(("name", "method"), METHODS)
def test_no_demo_shows_a_key(desks, monkeypatch, tmp_path, name, method):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CALBENCH_DIR", "档案")
    desk, screens = desks("zh"), {}
    keys = {*keys_of(session_type(name)), *TITLES, *ACTIONS, *STATES, "true", "false"}
    opening.start_demo(desk.shell, name)
    for item in demo_moves(desk, examples(name)[method]):
        place = (desk.step, getattr(desk.run.panel, "index", 0))
        keys.add(desk.step)
        if place not in screens:
            screens[place] = desk.screen()
        desk.press(item)
    for tab in "12345m":
        screens[tab] = desk.press(tab).screen(200, 5000)
    assert len(screens) > 20
    for standard in desk.run.demo.standards:  # the examples' own text, which a user would have typed
        screens = {place: screen.replace(standard.name, "") for place, screen in screens.items()}
    assert {place: found for place, screen in screens.items() if (found := leaked(screen, keys))} == {}


def test_a_discarded_set_and_a_refusal_are_in_words(desks):
    desk = desks("zh").open(example())
    desk.work.answer(Choose(Action("x", ACTIONS["discarded"], ((("draws", 1), None),)), "重测"))
    changes = engine.printout(desk.session).changes
    assert "氮气" in say(changes.rows[-1][3], "zh")
    assert "nitrogen" not in desk.press("5").screen()
    with pytest.raises(CalbenchError) as refused:
        field_at(type(desk.session), ("draws", 0, "gas")).parse("氦")
    assert not re.search("[a-z]", refused.value.text("zh"))


def test_the_list_names_the_procedure(desks):
    desks().open(example()).press("escape")
    assert "燃气相对密度计" in run_cli("list", "--lang", "zh").output
    assert '"procedure": "gas-density"' in run_cli("list", "--lang", "zh", "--json").output


@pytest.mark.parametrize(
    "arguments", ["--help", "sign", "lst", "list --jsno", "list --since", "device watch --count x", "history a b"]
)
def test_clicks_own_words_are_chinese(arguments):
    command = [sys.executable, "-m", "tui", "--lang", "zh", *arguments.split()]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8", check=False)
    assert re.search("用法：|错误：", done.stdout + done.stderr)
    assert not re.search(
        r"Usage|Options|OPTIONS|Commands|Show |Error|Try |Missing| such | not |Did ", done.stdout + done.stderr
    )


def test_a_test_is_not_called_a_calibration(desks):
    desk = desks("zh").press("5")
    assert "校准" not in desk.screen()
    assert "校准" not in "".join(desk.press("escape").open(example("gas-sample")).screen().splitlines()[:6])


def test_practice_starts_by_its_number_and_lacks_nothing_for_signing(desk):
    desk.press("p", "2")
    assert (desk.session.procedure, desk.session.is_practice) == ("fuel-meter", True)
    for item in demo_moves(desk, example("fuel-meter")):
        desk.press(item)
    assert desk.work.evaluation.unproven
    assert "Signing still needs" not in desk.screen(80, 200)


@pytest.mark.parametrize("page", "wa")
def test_an_empty_list_offers_no_key_for_its_rows(desk, page):
    foot = desk.press(page).screen().splitlines()[-1]
    assert "Esc" in foot
    assert not re.search("Enter|↑↓", foot)


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_every_option_of_a_choice_is_shown_whole(desks, lang):
    desk = desks(lang).press("s", "down", "enter", "n", "Gauge", "enter", "enter")
    options = desk.shell.page.entry.options
    assert len(options) > 10
    assert all(f"{n} {say(label, lang)}" in desk.screen() for n, label in enumerate(options.values(), 1))


def test_a_choice_shows_its_hint(desk):
    desk.open(walk(example("gas-sample"), "meter")).press(*["down"] * 6)
    assert desk.shows("Otherwise the error goes into the uncertainty.")


def test_a_range_has_the_full_width_mark():
    deviations = engine.evaluate(changed(example(), environment__temperature_c=Decimal(35))).deviations
    assert re.search(r"规范要求 \d+～\d+ °C", deviations[0].zh)


def test_a_field_that_signing_needs_says_so(desk):
    desk.press("1", "Operator A", "enter", "Gas Co.", "enter")
    assert desk.shows("Needed before signing.")
    assert desk.press("up").shows("Needed before signing.")
    assert desk.press(*["enter"] * 4).shows("Optional.")


@pytest.mark.parametrize("name", TITLES)
def test_only_a_text_marked_as_a_draft_is_called_one(name):
    assert ("征求意见稿" in engine.designation(example(name)).zh) == procedure(name).draft


def test_a_reprint_keeps_the_mark_that_it_had():
    sealed = [s for s in map(load, FROZEN.glob("**/*fuel*.toml")) if s.certified and s.format == 1]
    assert sealed
    assert all("征求意见稿" in engine.printout(s).basis.zh for s in sealed if not s.laboratory.designation)


def test_the_drifts_hint_follows_the_history():
    entry = Summary("a", (0, 0, 0), "approved", day=date(2026, 3, 18), verdict="within-limits", error=0.1, unit="%")

    def note(*entries):
        return History("gas-density", "1", list(entries)).table().note.en

    assert note(entry) == "Drift: unknown until a second calibration."
    assert "all of one day" in note(entry, entry)
    assert "comparable errors" in note(entry, structs.replace(entry, error=None))


@pytest.mark.parametrize("name", ["gas-density", "fuel-meter"])
def test_a_job_ended_by_a_leak_explains_no_u_and_recommends_no_interval(name):
    session = changed(walk(example(name), "leak"), job__interval_agreed=True)
    question = engine.steps(session).current
    session = engine.record(session, Enter(question, ((question.slots[0], False),)), STAMP)
    failing = next(action for action in engine.steps(session).current.actions if action.key == "f")
    printout = engine.printout(engine.record(session, Choose(failing, "cracked"), STAMP))
    assert printout.evaluation.verdict == "outside-limits"
    assert printout.statements.recalibration is None
    assert not any("uncertainty U" in said.text.en for said in printout.statements.on_results)
