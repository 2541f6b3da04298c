"""The laboratory's customers."""

from typing import Annotated

from core.record.fields import text
from core.record.tree import Node


class Customer(Node, frozen=True):
    name: Annotated[str, text("Customer", "委托单位")]
    address: Annotated[str, text("Customer's address", "委托单位地址")] = ""
