"""A byte that fails its parity check never becomes part of a value."""

import ctypes
import os
import sys
from decimal import Decimal
from types import SimpleNamespace

import pytest
import serial

from core.base.errors import CalbenchError
from devices import parity, ports
from devices.links.wire import Wire
from devices.protocols import PROTOCOLS
from devices.protocols.base import Line
from tests.devices.bad_line import pty_pair
from tests.devices.test_protocols import STREAMS, decode, summary

SEVEN_BITS = Line(2400, 7, "E", 1)
posix = pytest.mark.skipif(sys.platform == "win32", reason="needs termios")


class DCB(ctypes.Structure):
    _fields_ = (("fParity", ctypes.c_uint32, 1), ("fErrorChar", ctypes.c_uint32, 1), ("ErrorChar", ctypes.c_char))


class WindowsPort:
    """As pyserial leaves one: parity is checked, but a byte that fails is passed on as it came."""

    parity, in_waiting, _port_handle = "E", 0, 7

    def __init__(self, accepts=True):
        self.state, self.accepts, self.closed = DCB(1, 0, b"\0"), accepts, False

    def GetCommState(self, _handle, state):
        return ctypes.memmove(state, ctypes.byref(self.state), ctypes.sizeof(DCB))

    def SetCommState(self, _handle, state):
        return self.accepts and ctypes.memmove(ctypes.byref(self.state), state, ctypes.sizeof(DCB))

    def damage(self, byte):
        return self.state.ErrorChar if self.state.fParity and self.state.fErrorChar else byte

    def reset_input_buffer(self):
        pass

    def close(self):
        self.closed = True


def open_on_windows(port, monkeypatch):
    win32 = SimpleNamespace(DCB=DCB, GetCommState=port.GetCommState, SetCommState=port.SetCommState)
    with monkeypatch.context() as patch:
        patch.setitem(sys.modules, "serial.win32", win32)
        patch.setattr(serial, "Serial", lambda *_, **__: port)
        patch.setattr(sys, "platform", "win32")
        return ports.open_port("COM3", SEVEN_BITS)


def test_on_windows_a_damaged_digit_spoils_its_frame(monkeypatch):
    port = WindowsPort()
    assert summary(decode("and", b"ST,+007" + port.damage(b"2") + b"4.18  g\r\n")) == ["reading mass 724.18 g steady"]
    open_on_windows(port, monkeypatch)
    assert summary(decode("and", b"ST,+007" + port.damage(b"2") + b"4.18  g\r\n")) == ["error"]


def test_a_windows_driver_that_will_not_mark_bytes_is_not_used(monkeypatch):
    port = WindowsPort(accepts=False)
    with pytest.raises(CalbenchError, match="cannot be opened as 2400 7E1"):
        open_on_windows(port, monkeypatch)
    assert port.closed


@posix
def test_on_posix_bytes_are_checked_and_a_sound_ff_stays_one_byte(monkeypatch):
    import termios

    with pty_pair() as (master, name), serial.Serial(name, timeout=5) as stand_in:
        stand_in._parity = "E"  # a pseudo-terminal refuses the setting itself
        monkeypatch.setattr(serial, "Serial", lambda *_, **__: stand_in)
        wire = Wire(ports.open_port("adapter", SEVEN_BITS))
        flags = termios.tcgetattr(stand_in.fileno())[0]
        assert flags & termios.INPCK and flags & termios.PARMRK
        os.write(master, b"\x01\xff\x00\xcb!")
        heard = b""
        while not heard.endswith(b"!"):
            heard += wire.read()
    assert heard == b"\x01\xff\x00\xcb!"


@posix
@pytest.mark.parametrize("size", [1, 2, 100])
def test_a_posix_mark_becomes_one_byte_however_it_is_cut(size):
    marks, data = parity.Marks(SimpleNamespace(parity="E")), b"1\xff\x00\r2\xff\xff\x003\xff\x00\xff4"
    resolved = b"".join(marks.resolve(data[at : at + size]) for at in range(0, len(data), size))
    assert resolved == b"1\xff2\xff\x003\xff4"


@pytest.mark.parametrize(("name", "options"), [*((name, {}) for name in STREAMS), ("text", {"pattern": r"[\d.]+"})])
def test_no_damaged_byte_changes_a_value(name, options):
    sample = PROTOCOLS[name].sample
    values = {quantity: Decimal(value) for quantity, value in sample.values.items()}
    frame = sample.frame(values, True) if sample.frame else sample.impulse("start", 1, Decimal(5))
    sound = set(summary(decode(name, frame, **options)))
    for at in range(len(frame)):
        damaged = frame[:at] + parity.DAMAGED + frame[at + 1 :]
        assert set(summary(decode(name, damaged + frame, **options))) <= sound | {"error"}, damaged
