"""Who may operate, check and approve."""

from typing import Annotated

from core.record.fields import text
from core.record.tree import Node


class Staff(Node, frozen=True):
    manager: Annotated[str, text("Manager", "负责人")] = ""
