import errno
import sys
from pathlib import Path

import pytest
import serial
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from core.base.errors import CalbenchError
from devices import ports
from devices.protocols.base import Line
from devices.simulator import Simulator

SEVEN_BITS = Line(2400, 7, "E", 1)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs termios and symbolic links")


@pytest.mark.parametrize(
    ("problem", "words"),
    [
        (serial.SerialException(errno.EACCES, "权限不够"), "dialout"),
        (serial.SerialException(errno.EBUSY, "设备忙"), "ModemManager"),
        (serial.SerialException("could not open port 'COM3': PermissionError(13, '拒绝访问。', None, 5)"), "in use"),
        (serial.SerialException("could not open port 'COM3': FileNotFoundError(2, '找不到', None, 2)"), "not there"),
    ],
)
def test_failures_are_told_apart_by_code(problem, words):
    assert words in ports.explain(problem, SEVEN_BITS).en


@posix
def test_an_adapter_that_refuses_seven_bits_gives_a_message(monkeypatch):
    import termios

    def refuse(*_, **__):
        raise termios.error(errno.EINVAL, "Invalid argument")

    monkeypatch.setattr(serial, "Serial", refuse)
    with pytest.raises(CalbenchError, match="cannot be opened as 2400 7E1"):
        ports.open_port("adapter", SEVEN_BITS)


@pytest.fixture
def plug_in(tmp_path, monkeypatch):
    """Adds an adapter as udev would: of two that claim one by-id name, the later takes it."""
    folders, present = (tmp_path / "by-id", tmp_path / "by-path"), []
    for folder in folders:
        folder.mkdir()
    monkeypatch.setattr(ports, "STABLE_NAMES", folders)
    monkeypatch.setattr(list_ports, "comports", lambda: present)

    def add(serial_number, by_id, by_path):
        (device := tmp_path.resolve() / f"ttyUSB{len(present)}").touch()
        present.append(found := ListPortInfo(str(device)))
        found.vid, found.pid, found.serial_number = 0x1A86, 0x7523, serial_number
        for folder, name in zip(folders, (by_id, by_path), strict=True):
            if name:
                (folder / name).unlink(missing_ok=True)
                (folder / name).symlink_to(device)

    return add


@posix
@pytest.mark.parametrize(
    ("adapters", "names"),
    [
        ([("A1", "id-1", "at-1"), ("A2", "id-2", "at-2")], ["id-1", "id-2"]),
        ([("A1", "id-if0", "at-1"), ("A1", "id-if1", "at-2")], ["id-if0", "id-if1"]),  # one adapter, two ports
        ([("A1", "", "at-1"), ("A2", "", "")], ["at-1", "ttyUSB1"]),
        ([(None, "id", "at-1")], ["at-1"]),
        ([("0001", "id", "at-1")], ["at-1"]),
        ([(None, "id", "at-1"), (None, "id", "at-2")], ["at-1", "at-2"]),
        ([("A50285BI", "id", "at-1"), ("A50285BI", "id", "at-2")], ["at-1", "at-2"]),  # clones
    ],
)
def test_a_port_is_listed_by_id_only_if_that_name_is_its_own(plug_in, adapters, names):
    for adapter in adapters:
        plug_in(*adapter)
    assert [Path(port.path).name for port in ports.list_ports()] == names


@posix
def test_a_stored_name_that_two_adapters_claim_is_not_opened(plug_in, tmp_path):
    plug_in(None, "id", "at-1")
    with pytest.raises(CalbenchError, match="not a serial port"):  # so it was tried
        ports.open_port(str(tmp_path / "by-id/id"), SEVEN_BITS)
    plug_in(None, "id", "at-2")
    with pytest.raises(CalbenchError, match="by-path"):
        ports.open_port(str(tmp_path / "by-id/id"), SEVEN_BITS)


def test_windows_names_a_port_in_any_case_and_with_or_without_its_prefix(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    assert [ports.identity(name) for name in ("com3", "COM3:", r"\\.\Com3", "COM30")] == ["COM3"] * 3 + ["COM30"]


def test_windows_is_told_that_it_cannot_simulate(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(CalbenchError, match="pseudo-terminal"), Simulator("alge"):
        pass
