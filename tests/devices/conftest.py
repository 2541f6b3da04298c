import sys
from contextlib import ExitStack

import pytest

from devices.hub import Hub
from devices.simulator import Simulator
from tests.devices.waiting import until


@pytest.fixture
def cleanup():
    with ExitStack() as stack:
        yield stack


@pytest.fixture
def simulate(cleanup):
    if sys.platform == "win32":
        pytest.skip("Windows has no pseudo-terminals")
    return lambda protocol, **options: cleanup.enter_context(Simulator(protocol, **options))


@pytest.fixture
def timings():
    return []


@pytest.fixture
def connect(cleanup, timings):
    def start(*devices, wait=True):
        hub = Hub(devices, timings.append)
        cleanup.callback(hub.stop)
        hub.start()
        if wait:
            until(lambda: all(hub.monitor(index).connected for index in range(len(devices))))
        return hub

    return start
