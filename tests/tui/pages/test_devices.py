import sys

import pytest

from core.base.errors import CalbenchError
from core.record.device_settings import DeviceSettings
from devices.ports import Port
from sessions.laboratory.settings import load_settings
from tui.pages.devices import overview
from tui.pages.devices.setup import save_device


def alicat(port, address, **options):
    return DeviceSettings(str(port), "alicat", address=address, **options)


def test_a_changed_device_keeps_its_place_and_one_that_conflicts_is_not_saved(desk, tmp_path):
    first, second, renamed = alicat(tmp_path, "A"), alicat(tmp_path, "B"), alicat(tmp_path, "A", name="FC-1")
    for old, new in ((None, first), (None, second), (first, renamed)):
        save_device(desk.shell, old, new)
    with pytest.raises(CalbenchError, match="they must agree"):
        save_device(desk.shell, None, alicat(tmp_path, "C", baud=9600))
    assert load_settings().devices == (renamed, second)


@pytest.mark.skipif(sys.platform == "win32", reason="needs symbolic links")
def test_a_port_in_use_under_another_name_is_not_offered_but_can_be_added_to(desk, tmp_path, monkeypatch):
    (name := tmp_path / "by-path").symlink_to(tmp_path / "ttyUSB0")
    monkeypatch.setattr(overview, "list_ports", lambda: [Port(str(name), "CH340")])
    save_device(desk.shell, None, alicat(tmp_path / "ttyUSB0", "B"))
    desk.press("d")
    assert (desk.shows("Alicat B"), desk.shows("not set up")) == (True, False)
    assert desk.press("a").shows("Address or channel")
