import errno
import sys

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


@posix
def test_parity_is_checked_on_a_real_port(simulate, monkeypatch):
    import termios

    with serial.Serial(simulate("alge").port) as stand_in:
        monkeypatch.setattr(serial, "Serial", lambda *_, **__: stand_in)
        assert termios.tcgetattr(ports.open_port("adapter", SEVEN_BITS).fileno())[0] & termios.INPCK


@posix
def test_ports_are_listed_by_their_most_stable_name(tmp_path, monkeypatch):
    folders = tmp_path / "by-id", tmp_path / "by-path"
    found = [ListPortInfo(str(tmp_path.resolve() / name)) for name in ("ttyUSB0", "ttyUSB1", "ttyUSB2")]
    for count, folder in enumerate(folders, 1):
        folder.mkdir()
        for port in found[:count]:
            (folder / port.name).symlink_to(port.device)
    monkeypatch.setattr(ports, "STABLE_NAMES", folders)
    monkeypatch.setattr(list_ports, "comports", lambda: found)
    names = [str(folders[0] / "ttyUSB0"), str(folders[1] / "ttyUSB1"), found[2].device]
    assert [port.path for port in ports.list_ports()] == names


def test_windows_is_told_that_it_cannot_simulate(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    with pytest.raises(CalbenchError, match="pseudo-terminal"), Simulator("alge"):
        pass
