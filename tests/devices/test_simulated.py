"""Telling our simulators from real instruments."""

import os
import subprocess
import sys
from pathlib import Path

import pytest

from core.record.device_settings import DeviceSettings, protocol_name
from devices.protocols import PROTOCOLS
from tests.devices.waiting import until
from tests.support import ROOT

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs pseudo-terminals")


def test_every_protocols_simulator_is_recognised(simulate, connect):
    simulated = [protocol for protocol in PROTOCOLS.values() if protocol.transport != "contact"]
    devices = [simulate(protocol.name).settings(protocol.roles[:1]) for protocol in simulated]
    assert [device.port for device in connect(*devices).simulators()] == [device.port for device in devices]


def test_a_simulator_in_another_process_is_recognised(connect):
    command = [sys.executable, "-m", "tui", "device", "simulate", "vaisala"]
    with subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True) as process:
        try:
            hub = connect(DeviceSettings(process.stdout.readline().strip(), "vaisala", ("barometer",)))
            until(lambda: hub.live("barometer", "kPa").value)
            assert hub.take("barometer", "kPa").device.simulated
        finally:
            process.terminate()


@pytest.mark.parametrize("size", [(0, 0), (24, 80)])
def test_another_pseudo_terminal_on_the_simulators_port_is_real(simulate, connect, cleanup, size):
    import termios

    simulator = simulate("text")
    hub = connect(simulator.settings(["barometer"]))
    simulator.unplug()
    until(lambda: not hub.monitor(0).connected)
    master, slave = os.openpty()
    cleanup.callback(os.close, master)
    cleanup.callback(os.close, slave)
    termios.tcsetwinsize(slave, size)
    Path(simulator.port).symlink_to(os.ttyname(slave))
    until(lambda: os.write(master, b"101.3 kPa\r\n") and hub.live("barometer", "kPa").value)
    assert not hub.take("barometer", "kPa").device.simulated
    assert not hub.simulators()


def test_every_protocol_has_a_name_for_records():
    assert [key for key in PROTOCOLS if protocol_name(key) == key] == []
