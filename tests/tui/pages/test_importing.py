"""Importing a table file in the app."""

import pytest
from msgspec import structs

from sessions.laboratory.personnel import passphrases
from sessions.storage.files import load
from tests.sessions.spreadsheets import printed
from tests.sessions.spreadsheets.support import ANNEX_I, assert_results, case, fuel, opened, saved
from tests.staff import CHECKER, enrol, passphrase
from tui.pages.review.results import ResultsPage


def begun(desk, tmp_path, data, session=None):
    """A desk at which the file's path has been given."""
    (file := tmp_path / "表.xlsx").write_bytes(data if isinstance(data, bytes) else data.encode())
    desk.open(session or structs.replace(case("gas-density-annex-i"), draws=()))
    if not isinstance(desk.shell.page, ResultsPage):
        desk.shell.open(ResultsPage(desk.work, desk.run))
    desk.press("i").shell.page.paste(str(file))
    return desk.press("enter")


def whole(desk):
    return " ".join(desk.screen(height=200).split())


@pytest.mark.parametrize(
    ("lang", "row"), [("en", "Set 3 · Time 2 77.30 s B16"), ("zh", "测量组 3 · 排出时间 2 77.30 s B16")]
)
def test_nothing_is_stored_before_the_preview_is_confirmed(desks, tmp_path, lang, row):
    desk = begun(desks(lang), tmp_path, printed.workbook(printed.GAS))
    assert row in whole(desk)
    assert "d_w" in whole(desk)
    assert not desk.session.draws
    desk.press("enter").settle()
    assert isinstance(desk.shell.page, ResultsPage)
    kept = load(desk.work.path)
    assert (kept.log[-1].action, kept.log[-1].value, len(kept.draws)) == ("imported", "表.xlsx", 4)


def test_escape_cancels_while_the_file_is_being_read(desk, tmp_path):
    begun(desk, tmp_path, ANNEX_I)
    assert any("Reading" in text for line in desk.shell.draw(80, 24) for text, _ in line)
    desk.press("escape")
    assert not desk.shell.jobs
    desk.shell.attempt(desk._posted.get())
    assert isinstance(desk.shell.page, ResultsPage)
    assert not desk.session.draws


def test_differing_readings_are_asked_about_and_shown_with_the_old_ones(desk, tmp_path):
    begun(desk, tmp_path, ANNEX_I.replace("77.36", "77.35"), case("gas-density-annex-i"))
    assert desk.shows("already has Set 1 · Time 2 = 77.36")
    assert "Set 1 · Time 2 77.35 s D2 77.36" in whole(desk.press("enter"))
    assert str(desk.press("enter").session.draws[0].times_s[1]) == "77.35"


def test_the_forms_own_values_can_be_taken_instead(desk, tmp_path):
    begun(desk, tmp_path, "温度,21.0\n" + ANNEX_I)
    assert desk.shows("Kept: Room temperature: 20.2 °C, where B1 has 21.0 °C")
    assert "Room temperature 21.0 °C B1 20.2" in whole(desk.press("r"))


def test_a_heading_with_two_meanings_is_asked_about(desk, tmp_path):
    source = case("pitot-tube-annex-c")
    begun(desk, tmp_path, printed.workbook(printed.velocity(source.speeds[0])), structs.replace(source, speeds=()))
    assert desk.shows("▶ Reference tube / Pa")
    desk.press("enter").settle()
    assert_results(desk.press("enter").session, "pitot-tube-annex-c")


def test_a_refused_file_can_be_mended_and_read_again(desk, tmp_path):
    begun(desk, tmp_path, ANNEX_I.replace("77.36", "abc"))
    assert "row 2, column D" in whole(desk)
    (tmp_path / "表.xlsx").write_text(ANNEX_I, encoding="utf-8")
    assert desk.press("enter").shows("20 values would change")


def test_with_staff_listed_it_is_logged_to_who_proved_it(desk, tmp_path, monkeypatch):
    monkeypatch.setattr(passphrases, "ROUNDS", 1)
    enrol(desk.shell.bench)
    begun(desk, tmp_path, ANNEX_I).settle()
    assert not desk.press("enter", CHECKER, "enter", "wrong words", "enter").session.draws
    desk.press(passphrase(CHECKER), "enter")
    assert (desk.session.log[-1].action, desk.session.log[-1].who) == ("imported", CHECKER)
    assert isinstance(desk.shell.page, ResultsPage)


def test_tab_completes_the_path(desk, tmp_path):
    (tmp_path / "draws.csv").write_text(ANNEX_I, encoding="utf-8")
    desk.open(case("gas-density-annex-i")).press("i").shell.page.paste(str(tmp_path / "DR"))
    assert desk.press("tab", "enter").shows("The session already has all of this.")


@pytest.mark.parametrize(("keys", "runs"), [(("enter",), ["5.1", "5.2"]), (("down", "enter"), ["5.1", "9.9", "5.2"])])
def test_a_hidden_row_is_left_out_or_taken(desk, tmp_path, keys, runs):
    book = opened(printed.workbook("flow|indicated|standard\n10|5.1|5\n10|9.9|5\n10|5.2|5"))
    book.worksheets[0].row_dimensions[3].hidden = True
    assert "row 3: it is hidden" in whole(begun(desk, tmp_path, saved(book), fuel()))
    desk.press(*keys).settle()
    assert [str(run.indicated) for run in desk.press("enter").session.points[0].runs] == runs
