"""One serial device in the bench's settings. `sessions` stores it and `devices` opens it."""

from typing import Annotated

from core.fields import choice, text
from core.sources import ROLES
from core.tree import Node


class DeviceSettings(Node, frozen=True):
    port: Annotated[str, text("Port", "端口")]
    protocol: Annotated[str, text("Protocol", "协议")]
    roles: Annotated[tuple[str, ...], choice("Role", "用途", {k: role.label for k, role in ROLES.items()})] = ()
