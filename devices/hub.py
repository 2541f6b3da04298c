"""The bench's devices as the app sees them. No call here waits for a port."""

import threading
import time
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import NamedTuple

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.device_settings import DeviceSettings
from core.record.sources import ROLES, TIMER, Device
from devices.events import Frame
from devices.links.base import RECONNECT_S, UNPLUGGED, Link
from devices.links.bus import BusLink
from devices.links.contact import ContactLink
from devices.links.stream import StreamLink
from devices.protocols import PROTOCOLS, check_settings
from devices.readout import Live, Monitor, Readout
from devices.sharing import by_port, check_sharing
from devices.timing import Timing

__all__ = ["Hub", "Live", "Monitor", "Taken", "Timing"]

_LINKS: dict[str, type[Link]] = {"stream": StreamLink, "modbus": BusLink, "contact": ContactLink}
_STOP_S = 1.0
_NO_DEVICE = Msg("no device has this role", "没有设备担任此用途")


class Taken(NamedTuple):
    value: Decimal
    device: Device | None
    raw: str
    stamp: float


class Hub:
    def __init__(
        self,
        devices: Sequence[DeviceSettings],
        on_timing: Callable[[Timing], None],
        on_frame: Callable[[Frame], None] | None = None,
    ) -> None:
        """Both callbacks run in a link's thread. A device with bad settings is not opened, and says why."""
        self._on_timing, self._on_frame = on_timing, on_frame
        self._readouts: list[Readout] = []
        self._usable: list[Readout] = []
        self._links: dict[tuple[int, ...], Link] = {}  # by its devices' places among the usable
        self._keeper: threading.Thread | None = None
        self._stopping = threading.Event()
        for settings in devices:
            readout = _readout(settings)
            self._readouts.append(readout)
            try:
                check_settings(settings)
            except CalbenchError as error:
                readout.disconnected(error.message)
            else:
                self._usable.append(readout)

    def start(self) -> None:
        if self._keeper:
            return
        self._stopping = threading.Event()
        self._arrange()
        self._keeper = threading.Thread(target=self._keep_arranged, name="ports", daemon=True)
        self._keeper.start()

    def _keep_arranged(self) -> None:
        """Plugging an adapter in can make two names lead to one port, or part them."""
        several_names = len({readout.settings.port for readout in self._usable}) > 1
        while several_names and not self._stopping.wait(RECONNECT_S):
            self._arrange()

    def _arrange(self) -> None:
        """Give each port one link."""
        groups = by_port([readout.settings for readout in self._usable])
        outdated = [self._links.pop(group) for group in list(self._links) if group not in groups]
        _stop(outdated)
        for link in outdated:
            if link.announcer:
                link.announcer.lost(UNPLUGGED, time.perf_counter())
        for group in groups:
            if group not in self._links:
                self._links[group] = link = self._link([self._usable[place] for place in group])
                link.thread.start()

    def _link(self, readouts: list[Readout]) -> Link:
        first, *others = readouts
        sharing = [first, *(readout for readout in others if _can_join(first, readout))]
        in_turn = len({first.protocol.request(readout.settings) for readout in sharing}) > 1
        kind = BusLink if in_turn else _LINKS[first.protocol.transport]
        return kind(sharing, self._on_timing, self._on_frame)

    def stop(self) -> None:
        self._stopping.set()
        if self._keeper:
            self._keeper.join()
        links, self._links, self._keeper = self._links, {}, None
        _stop(list(links.values()))

    def has(self, role: str) -> bool:
        """Whether some device has this role, connected or not."""
        return self._serving(role) is not None

    def live(self, role: str, unit: str) -> Live:
        """The role's newest value in `unit`, or why there is none."""
        if not (readout := self._serving(role)):
            return Live(None, _NO_DEVICE, None, "")
        if role == TIMER:  # it has no value between draws, only a state
            return Live(None, readout.problem(time.perf_counter()), readout.device, "")
        return readout.live(role, unit, time.perf_counter())

    def take(self, role: str, unit: str, *, moving: bool = False) -> Taken:
        """With `moving`, a reading need not be steady: a balance under a steady release never is."""
        live = self.live(role, unit)
        if (live.problem and not moving) or live.value is None:
            cause = live.problem or Msg("it has no value to take", "没有可采集的数值")
            raise CalbenchError(cause, ROLES[role].label if role in ROLES else role)
        return Taken(live.value, live.device, live.raw, live.stamp)

    def simulators(self) -> list[DeviceSettings]:
        """The devices that turned out to be simulators."""
        return [readout.settings for readout in self._readouts if readout.device.simulated]

    def monitor(self, index: int) -> Monitor:
        """The state and last frames of a device, by its place in the settings."""
        return self._readouts[index].monitor(time.perf_counter())

    def _serving(self, role: str) -> Readout | None:
        # Always the first: changing instruments unnoticed would break traceability.
        return next((readout for readout in self._readouts if role in readout.settings.roles), None)


def _can_join(first: Readout, later: Readout) -> bool:
    try:
        check_sharing(first.settings, later.settings)
    except CalbenchError as error:
        later.disconnected(error.message)
        return False
    return True


def _stop(links: Sequence[Link]) -> None:
    for link in links:
        link.stopping.set()
    deadline = time.perf_counter() + _STOP_S
    for link in links:
        link.thread.join(max(0, deadline - time.perf_counter()))


def _readout(settings: DeviceSettings) -> Readout:
    protocol = PROTOCOLS.get(settings.protocol, PROTOCOLS["text"])
    if protocol.address and not settings.address:
        settings = structs.replace(settings, address=protocol.address.factory)
    return Readout(settings, protocol)
