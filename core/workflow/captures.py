"""Which devices a session's values came from, as its log tells."""

from collections import Counter, defaultdict

from core.base.i18n import Msg, Words, join
from core.record.device_settings import protocol_name
from core.record.session import LogEntry, Session
from core.record.sources import ROLES, TIMER, Device
from core.record.tree import field_at, path_named
from core.results.evaluation import Column, Table

_COLUMNS = (Msg("Device", "设备"), Msg("Protocol", "协议"), Msg("Port", "端口"), Msg("Captured", "采集内容"))
_SIMULATOR = Msg("(simulator)", "（模拟仪器）")


def device_of(entry: LogEntry) -> Device | None:
    if not entry.device:
        return None
    protocol, _, port = entry.device.partition(" ")
    return Device(protocol, port, entry.device_name, bool(entry.simulator))


def device_words(device: Device) -> Msg:
    """A device in one line."""
    return join((device.name, protocol_name(device.protocol), device.port, _SIMULATOR if device.simulated else ""), " ")


def devices_table(session: Session) -> Table | None:
    """A row for each device, with all that it captured, even if that was later discarded."""
    captured: dict[Device, Counter[Msg]] = defaultdict(Counter)
    roles: dict[Device, dict[Msg, None]] = defaultdict(dict)
    for entry in session.log:
        device = device_of(entry)
        if device and entry.key != "simulated" and (path := path_named(type(session), entry.key)):
            field = field_at(type(session), path)
            captured[device][field.label] += 1
            roles[device][ROLES[field.role or TIMER].label] = None  # only a timer fills a field that has no role
    rows = [_row(device, join(roles[device]), counts) for device, counts in captured.items()]
    return Table(Msg("Capturing devices", "数据采集设备"), tuple(map(Column, _COLUMNS)), rows) if rows else None


def _row(device: Device, roles: Msg, counts: Counter[Msg]) -> tuple[Words, ...]:
    name = join((device.name or roles, _SIMULATOR if device.simulated else ""), Msg(" ", ""))
    what = join(join((label, f"× {count}" if count > 1 else ""), " ") for label, count in counts.items())
    return name, protocol_name(device.protocol), device.port, what
