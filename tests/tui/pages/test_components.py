"""The settings that shape a budget and its verdict."""

from decimal import Decimal

import pytest

from core.record.laboratory import Component
from sessions.laboratory.settings import load_settings

TO_THE_PAGE = ("s", *["down"] * 6, "enter")


def test_a_component_is_added_edited_copied_and_removed(desk):
    desk.press(*TO_THE_PAGE, "n", "1", "enter", "Drift", "enter", "rect", "enter", "0.3", "enter", "enter")
    assert load_settings().components == (Component("Drift", Decimal("0.3"), "rectangular", None, "gas-density"),)
    assert desk.shows("Gas relative density meter · Drift")
    desk.press("enter", "enter", "enter", "enter", "99", "enter")
    assert desk.shows("99 % is impossible")
    desk.press("0.2", "enter", "8", "enter", "escape", "escape", "1")
    assert [(own.size_pct, own.dof) for own in desk.session.components] == [(Decimal("0.2"), 8)]
    assert "gas-density" not in desk.press("f2", "component").screen()
    assert desk.press("escape", "escape", "2").session.components == ()
    desk.press("escape", *TO_THE_PAGE, "x", "y")
    assert load_settings().components == ()


@pytest.mark.parametrize(
    ("lang", "undecided", "last"), [("en", "undecided", "Customers"), ("zh", "MPEV + U", "客户通常")]
)
def test_the_form_explains_the_third_rule_and_keeps_its_fields_in_sight(desks, lang, undecided, last):
    screen = desks(lang).press("s", "enter").screen()
    assert undecided in screen
    assert last in screen
