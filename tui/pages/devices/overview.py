"""The devices page: the instruments that are set up, and the ports that are free."""

from functools import partial

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.record.device_settings import DeviceSettings, protocol_name
from core.record.fields import text
from core.record.sources import ROLES
from devices.ports import identity, list_ports
from devices.protocols import PROTOCOLS
from tui.drawing.look import Line
from tui.drawing.results import SIMULATED
from tui.pages.devices.setup import MonitorPage, save_device
from tui.parts.form import FormPage, asking
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.parts.reader import Choice, MenuPage
from tui.shell import Shell

Item = DeviceSettings | tuple[str, str]  # a device, or a port with its description


def _named_on_bus(device: DeviceSettings) -> Words:
    register = "" if device.register is None else f"[{device.register}]"
    return join((protocol_name(device.protocol), device.address + register), " ")


class DevicesPage(Page):
    help = Msg(
        "Choose a port and its instrument's protocol, compare the live value with the instrument's display, and "
        "give it a role. "
        "Fields with that role then take the value on F5. A adds another address or register on the same port.",
        "选择端口和仪器协议，将实时数值与仪器显示核对后，指定用途。此后对应的输入项可按 F5 直接采集。"
        "按 A 可在同一端口上添加其他地址或寄存器。",
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self._ports: list[tuple[str, str]] = []
        self.picker: Picker[Item] = Picker(lambda: [*shell.bench.settings.devices, *self._ports])

    def title(self) -> Words:
        return Msg("Devices", "设备")

    @property
    def animated(self) -> bool:
        return True

    def shown(self) -> None:
        devices = self.shell.bench.settings.devices
        if self.shell.devices != devices:
            self.shell.use_devices(devices)
        in_use = {identity(device.port) for device in devices}
        self._ports = [(port.path, port.description) for port in list_ports() if identity(port.path) not in in_use]

    def keys(self) -> list[Key]:
        chosen = self.picker.chosen
        keys = []
        if chosen:
            keys += [Key("enter", Msg("set up", "设置"), self.picker.act(self._set_up)), *self.picker.keys()]
        if isinstance(chosen, DeviceSettings):
            if chosen.protocol in PROTOCOLS and PROTOCOLS[chosen.protocol].shareable:
                keys.append(Key("a", Msg("add on this port", "同端口添加"), partial(self._add_beside, chosen)))
            keys.append(Key("x", Msg("remove", "删除"), partial(self._ask_to_remove, chosen)))
        return [
            *keys,
            Key("o", Msg("other port", "其他端口"), self._ask_port),
            Key("r", Msg("look again", "重新查找"), self.shown),
            *super().keys(),
        ]

    def _add_beside(self, device: DeviceSettings) -> None:
        page = MonitorPage(self.shell, structs.replace(device, roles=(), name=""), None)
        self.shell.open(page)
        page.edit_options()

    def _ask_to_remove(self, device: DeviceSettings) -> None:
        self.shell.ask(Msg("Remove this device?", "删除该设备？"), lambda: self._remove(device))

    def _remove(self, device: DeviceSettings) -> None:
        save_device(self.shell, device, None)
        self.shown()

    def _ask_port(self) -> None:
        intro = Msg("Such as /dev/ttyUSB0 or COM3.", "例如 /dev/ttyUSB0 或 COM3。")
        self.shell.open(
            FormPage(
                self.shell,
                self.title(),
                [asking("port", text("Port", "端口"))],
                lambda values: self._set_up((values["port"], "")),
                intro,
            )
        )

    def _set_up(self, item: Item) -> None:
        if isinstance(item, DeviceSettings) and item.protocol in PROTOCOLS:
            self.shell.open(MonitorPage(self.shell, item, item))
            return
        old, device = (item, item) if isinstance(item, DeviceSettings) else (None, DeviceSettings(item[0], ""))

        def watch(name: str) -> None:
            self.shell.open(MonitorPage(self.shell, structs.replace(device, protocol=name), old))
            menu.close()

        choices = [Choice(p.title, partial(watch, name), f" {p.line}") for name, p in PROTOCOLS.items()]
        menu = MenuPage(self.shell, Msg("Protocol on {p}", "{p} 的协议", p=device.port), lambda: choices)
        self.shell.open(menu)

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look

        def draw(item: Item) -> Line:
            if not isinstance(item, DeviceSettings):
                return look.spread(join(item, "  "), Msg("not set up", "未设置"), width - 2)
            roles = join(ROLES[role].label for role in item.roles)
            simulated = SIMULATED if item in self.shell.hub.simulators() else ""
            named = join((simulated, roles, item.name or _named_on_bus(item), item.port), "  ")
            return look.spread(named, self._state(item), width - 2, "", "")

        rows = self.picker.lines(look, draw, width, height - 4)
        none = Msg(
            "No serial port was found. Plug the instrument in and press R, or press O to name a port.",
            "未找到串口。请接好仪器后按 R，或按 O 直接输入端口。",
        )
        lines = [[], *(rows or look.wrap(none, width)), []]
        if self.picker.chosen in self.shell.devices:
            problem = self.shell.hub.monitor(self.shell.devices.index(self.picker.chosen)).problem
            lines += look.wrap(problem, width, "warning") if problem else []
        return lines

    def _state(self, device: DeviceSettings) -> Words:
        if device not in self.shell.devices:
            return ""
        monitor = self.shell.hub.monitor(self.shell.devices.index(device))
        latest = self.look.fit(monitor.recent[-1][1], 28).rstrip() if monitor.recent else ""
        return "✗" if monitor.problem else f"{latest} ✓"
