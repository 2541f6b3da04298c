"""The next instrument, completion, the customers and the jump, through the screens."""

from datetime import date

import pytest
from msgspec import structs

from core.procedures.registry import TITLES
from core.record.standards import Standard
from core.record.tree import get, put, single_fields
from sessions.archive.summary import Summary
from sessions.laboratory.customers import Customer
from tests.support import example, walk
from tui.run.page import RunPage

CUSTOMER, ADDRESS = "华东燃气计量有限公司", "江宁路 8 号"
TIMER = Standard("Timer", "T-1", certificate="OLD-1", valid_until=date(2099, 1, 1))


def finished(procedure="gas-density", serial="A-1", **job):
    session = example(procedure)
    job = {"customer": CUSTOMER, "customer_address": ADDRESS, "operator": "Operator A", "record_no": serial, **job}
    own = {"serial": serial, "manufacturer": "Maker One", "model": "M-100", "made": "2019-04", "asset_no": "AS-7"}
    return structs.replace(
        session,
        simulated=None,
        standards=(TIMER,),
        job=structs.replace(session.job, **job),
        instrument=structs.replace(session.instrument, **own),
    )


def settle_on(desk, **values):
    desk.shell.bench.change(lambda settings: structs.replace(settings, **values))


@pytest.mark.parametrize("procedure", TITLES)
@pytest.mark.parametrize("restart", [False, True])
def test_the_next_instrument_takes_its_serial_number_and_four_keys(desks, procedure, restart):
    desk, last = desks("zh" if restart else "en"), finished(procedure)
    settle_on(desk, standards=(structs.replace(TIMER, certificate="NEW-2"),))
    desk.open(last)
    keys = ["n"] if procedure == "gas-sample" else ["n", "enter"]
    if restart:
        desk.shell.end()
        desk, keys = desks("zh"), [str(list(TITLES).index(procedure) + 1), "f4"]
    desk.press(*keys, "B-2", "enter")
    assert all(desk.shows(text) for text in ("B-2", CUSTOMER, ADDRESS, "M-100", "NEW-2")), desk.screen()
    assert desk.session.job.customer == ""
    desk.press("enter")
    assert isinstance(desk.shell.page, RunPage)
    assert desk.step == ("meter" if procedure == "gas-sample" else "room")
    new = desk.session
    assert (new.job.customer, new.job.customer_address, new.job.operator) == (CUSTOMER, ADDRESS, "Operator A")
    assert (new.instrument.serial, new.instrument.model) == ("B-2", "M-100")
    assert (new.instrument.made, new.instrument.asset_no, new.job.date) == ("", "", desk.shell.today())
    assert [standard.certificate for standard in new.standards] == ["NEW-2"]
    assert not [path for path, _ in single_fields(type(new)) if "k_factor" in path[-1] and get(new, path)]
    assert new.environment.temperature_c is None


def test_the_next_sample_keeps_the_meter_and_is_still_asked_for(desk):
    settle_on(desk, standards=(TIMER,))
    desk.open(finished("gas-sample")).press("n", "enter", "enter", "pagedown")
    new = desk.session
    assert (desk.step, new.instrument.serial, new.instrument.asset_no) == ("sample", "A-1", "AS-7")
    assert (new.sample.point, new.sample.taken, new.sample.calorific_value_mj_m3) == ("Example Gate 1", "", None)
    assert desk.press("gate", "tab", "enter").session.sample.point == "Example Gate 1"


def test_a_test_is_offered_the_details_of_its_calibrated_meter(desk):
    desk.open(finished()).press("escape").settle()
    desk.press("5", "Operator A", "pagedown", "A-1", "enter", "pagedown")
    assert (desk.session.instrument.manufacturer, desk.session.instrument.model) == ("Maker One", "M-100")


def test_a_known_number_brings_its_details_but_another_customers_only_when_asked(desk):
    settle_on(desk, standards=(TIMER,))
    desk.open(put(finished(serial="K-9", customer="Other"), ("instrument", "model"), "M-900")).press("escape")
    desk.open(finished()).press("n", "enter", "a-1", "enter")
    assert desk.shows("AS-7")
    desk.press("escape", "K-9", "enter")
    assert desk.shows("The archive has this number")
    assert not desk.shows("AS-7")
    new = desk.press("tab", "enter").session
    assert (new.instrument.model, new.instrument.asset_no, new.job.customer) == ("M-900", "AS-7", CUSTOMER)


@pytest.mark.parametrize(
    ("register", "note"), [((), "No longer in"), ((structs.replace(TIMER, valid_until=date(2001, 1, 1)),), "Expired")]
)
def test_a_standard_that_is_gone_or_expired_stops_at_the_standards(desk, register, note):
    settle_on(desk, standards=register)
    assert desk.open(finished()).press("n", "enter", "B-2", "enter").shows(note)
    assert desk.press("enter").step == "standards"


def test_what_is_copied_can_be_changed_in_the_forms(desk):
    desk.open(finished()).press("n", "enter", "B-2", "enter", "e")
    assert (desk.step, desk.session.job.customer) == ("job", CUSTOMER)
    assert desk.press("pagedown").step == "instrument"


def test_calibrating_again_under_another_number_drops_what_was_the_first_instruments(desk):
    desk.open(finished()).press("n", "y", "Operator A", "pagedown")
    assert desk.session.instrument.asset_no == "AS-7"
    instrument = desk.press("B-2", "pagedown").session.instrument
    assert (instrument.model, instrument.made, instrument.asset_no) == ("M-100", "", "")


@pytest.mark.parametrize(("keys", "asset"), [(("enter", "pagedown"), "AS-7"), (("pagedown",), "")])
def test_the_instrument_form_takes_known_details_only_once_they_were_shown(desk, keys, asset):
    desk.open(finished()).press("escape", "1", "Operator A", "pagedown", "A-1", *keys)
    assert (desk.step, desk.session.instrument.asset_no) == ("standards", asset)


def test_names_complete_on_tab_alone_and_a_customer_brings_its_address(desk):
    desk.open(finished()).press("escape", "1", "Operator A", "enter", "燃气")
    assert desk.shows(f"Tab {CUSTOMER}")
    assert desk.press("enter").session.job.customer == "燃气"
    desk.press("up", "燃气", "tab", "enter", "pagedown", "B-2", "enter", "enter", "ｏｎｅ", "tab", "enter", "m-", "tab")
    new = desk.press("enter").session
    assert (new.job.customer, new.job.customer_address) == (CUSTOMER, ADDRESS)
    assert (new.instrument.manufacturer, new.instrument.model) == ("Maker One", "M-100")


def test_tab_goes_through_the_matches_of_a_large_archive(desk):
    desk.press("1", "Operator A", "enter")
    desk.shell.bench.archive.entries = [
        Summary(f"{n}.toml", (0, 0, 0), "approved", customer=f"Works {n}") for n in range(10_000)
    ]
    assert desk.press("wor 9998", "tab").run.panel.entry.edit.text == "Works 9998"
    assert desk.press("ctrl+u", "works 99", "tab", "tab", "enter").session.job.customer == "Works 990"


def test_a_job_adds_its_customer_and_a_one_off_address_replaces_nothing(desk):
    for address in ("1 Main Road", "Site 4"):
        desk.press("1", "Operator A", "enter", "Gas Works", "enter", address, "pagedown")
        assert desk.session.job.customer_address == address
        desk.press("escape")
    assert desk.shell.bench.settings.customers == (Customer("Gas Works", "1 Main Road"),)


def test_another_customer_does_not_keep_the_first_ones_address(desk):
    settle_on(desk, customers=(Customer("North", "1 North Road"), Customer("South", "2 South Road")))
    desk.press("1", "Operator A", "enter", "North", "enter", "enter", "up", "up", "South", "enter", "enter")
    assert desk.session.job.customer_address == "2 South Road"


def test_no_customer_is_added_and_nothing_is_said_while_the_share_is_away(desk):
    bench = desk.shell.bench
    bench.share()
    desk.press("1", "Operator A", "enter", "Gas Works")
    bench.link.path.unlink()
    desk.press("pagedown")
    assert (desk.step, desk.shell.notice[0], bench.settings.customers) == ("instrument", "", ())


def test_the_customers_page_adds_finds_edits_and_removes(desk):
    desk.press("s").click("Customers").press("enter", "f3", "North", "enter", "enter", "f3", "ｎorth", "pagedown")
    assert desk.shows("North is in the list already")
    desk.press("escape", "f3", "South", "pagedown", "sou", "enter", "enter", "2 South Road", "enter")
    desk.press("ctrl+u", "nor", "f4", "y")
    assert desk.shell.bench.settings.customers == (Customer("South", "2 South Road"),)


def test_enter_steps_over_the_laboratory_once_it_is_set(desk):
    settle_on(desk, laboratory=structs.replace(desk.shell.bench.settings.laboratory, name="Lab", address="Here"))
    desk.press("1", "Operator A", "enter", "enter", "enter")
    assert desk.run.panel.entry.slot.path == ("job", "place")
    assert desk.press("up").run.panel.entry.slot.path == ("laboratory", "address")


@pytest.mark.parametrize(("lang", "typed"), [("en", "room"), ("zh", "环境"), ("zh", "room")])
def test_one_key_jumps_to_a_step_and_back(desks, lang, typed):
    desk = desks(lang).open(walk(example(), "draws-1-air"))
    waiting = desk.run.panel
    assert desk.press("ctrl+g", typed, "enter").step == "room"
    assert desk.press("ctrl+g", "enter").run.panel is waiting
    desk.press("ctrl+g", "heads", "enter")
    assert not isinstance(desk.shell.page, RunPage)  # not reached yet, so there is nothing to choose
    assert desk.press("escape", 1, "space", "ctrl+g").shell.page.busy
