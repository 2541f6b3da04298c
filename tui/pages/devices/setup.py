"""Setting up one device: watch it, confirm a value against its display, and give it roles."""

from collections.abc import Collection

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.record.device_settings import DeviceSettings
from core.record.sources import ROLES, TIMER
from core.record.tree import put
from devices.protocols import PROTOCOLS, check_settings
from devices.sharing import check_bench
from sessions.laboratory.settings import Settings
from tui.drawing.look import Line
from tui.parts.form import FormPage, Values, node_slots
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.shell import Shell

_SIMULATOR = Msg(
    "This is a simulator. A session that captures from it is marked simulated, and can never be signed.",
    "这是模拟仪器。从它采集过数据的记录将标为模拟，不能再签字。",
)


def save_device(shell: Shell, old: DeviceSettings | None, new: DeviceSettings | None) -> None:
    """Put `new` in the place of `old`. A role has one device, so it leaves any other that had it."""
    taken = new.roles if new else ()

    def without_taken(device: DeviceSettings) -> DeviceSettings:
        return structs.replace(device, roles=tuple(role for role in device.roles if role not in taken))

    def change(settings: Settings) -> Settings:
        devices = [without_taken(device) for device in settings.devices if device != old]
        if new:  # in its old place, since the first device on a port sets the line for all
            place = settings.devices.index(old) if old in settings.devices else len(devices)
            devices.insert(place, new)
            check_bench(devices, place)
        return structs.replace(settings, devices=tuple(devices))

    shell.bench.change(change)


class MonitorPage(Page):
    def __init__(self, shell: Shell, device: DeviceSettings, old: DeviceSettings | None) -> None:
        super().__init__(shell)
        self.device, self.old = device, old
        self.protocol = PROTOCOLS[device.protocol]

    def title(self) -> Words:
        return join((self.protocol.title, str(self.protocol.line_for(self.device)), self.device.port), " · ")

    @property
    def animated(self) -> bool:
        return True

    def shown(self) -> None:
        if self.shell.devices != (self.device,):
            self.shell.use_devices((self.device,))

    def keys(self) -> list[Key]:
        return [
            Key("y", Msg("it matches the display", "与仪器显示一致"), self._confirm),
            Key("o", Msg("options", "参数"), self.edit_options),
            *super().keys(),
        ]

    def edit_options(self) -> None:
        def change(values: Values) -> None:
            device = self.device
            for name, value in values.items():
                device = put(device, (name,), value)
            check_settings(device)
            self.device = device

        slots = node_slots(DeviceSettings, self.protocol.options)
        self.shell.open(
            FormPage(
                self.shell,
                self.title(),
                slots,
                change,
                **{name: getattr(self.device, name) for name in self.protocol.options},
            )
        )

    def _confirm(self) -> None:
        monitor = self.shell.hub.monitor(0)
        if monitor.problem or not monitor.recent:
            raise CalbenchError(
                monitor.problem
                or Msg("nothing has arrived yet; make the instrument send", "尚未收到数据；请让仪器发送一次")
            )
        self.shell.open(RolesPage(self))

    def body(self, width: int, height: int) -> list[Line]:
        look, monitor = self.look, self.shell.hub.monitor(0)
        ask = Msg(
            "Does the newest value match the instrument's own display? Start and stop a timer once.",
            "最新数值与仪器显示一致吗？计时器请启停一次。",
        )
        top = [[], *look.wrap(monitor.problem or ask, width, "warning" if monitor.problem else "strong"), []]
        if self.shell.hub.simulators():
            top[-1:-1] = look.wrap(_SIMULATOR, width, "warning")
        half = width // 2
        rows: list[tuple[Words, Words]] = [
            (Msg("Raw bytes", "原始字节"), Msg("Understood as", "解析结果")),
            *monitor.recent[::-1],
        ]
        lines: list[Line] = []
        for n, (raw, decoded) in enumerate(rows[:height]):
            style = ("faint", "strong", "")[min(n, 2)]
            for y, part in enumerate(look.wrap(decoded, width - half - 1, style)):
                lines.append([(look.fit("" if y else raw, half) + " ", style), *part])
        return [*top, *lines]


class RolesPage(Page):
    def __init__(self, monitor: MonitorPage) -> None:
        super().__init__(monitor.shell)
        self.monitor = monitor
        self.roles = set(monitor.device.roles)
        self.picker = Picker(lambda: monitor.protocol.roles)

    def title(self) -> Words:
        return Msg("What is it used as?", "指定用途")

    def keys(self) -> list[Key]:
        toggle = self.picker.act(lambda role: self.roles.symmetric_difference_update({role}))
        return [
            Key("enter", Msg("save", "保存"), self._save),
            Key("space", Msg("pick several", "多选"), toggle),
            *self.picker.keys(),
            *super().keys(),
        ]

    def _save(self) -> None:
        picked: Collection[str | None] = self.roles or [self.picker.chosen]
        roles = tuple(role for role in ROLES if role in picked)
        device = structs.replace(self.monitor.device, roles=roles)
        check_settings(device)
        save_device(self.shell, self.monitor.old, device)
        self.monitor.close()
        self.close()
        person = Msg(
            " It counts as a person's switch; for a light gate, say so in its options.",
            "默认视为人工开关；如为光电门，请在参数中注明。",
        )
        self.shell.tell(join((Msg("Saved.", "已保存。"), person if TIMER in roles and not device.trigger else ""), ""))

    def body(self, width: int, height: int) -> list[Line]:
        def draw(role: str) -> Line:
            return [self.look.span("[✓] " if role in self.roles else "[ ] "), self.look.span(ROLES[role].label)]

        how = Msg(
            "Tick with Space each role that it serves. Enter alone takes the one highlighted.",
            "用空格键勾选它的每个用途；不勾选而直接回车，则取当前一项。",
        )
        top = [[], *self.look.wrap(how, width), []]
        return [*top, *self.picker.lines(self.look, draw, width, height - len(top))]
