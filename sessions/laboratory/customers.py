"""The laboratory's customers."""

from typing import Annotated

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.fields import text
from core.record.tree import Node
from sessions.archive.index import fold


class Customer(Node, frozen=True):
    name: Annotated[str, text("Customer", "委托单位")]
    address: Annotated[str, text("Customer's address", "委托单位地址")] = ""


Customers = tuple[Customer, ...]


def named(customers: Customers, name: str) -> Customer | None:
    """Case and character width make no second customer."""
    wanted = fold(name)
    return next((customer for customer in customers if fold(customer.name) == wanted), None)


def noting(customers: Customers, met: Customer) -> Customers:
    """With a job's customer. An address already there stays, since a job's may be for that job alone."""
    known = named(customers, met.name)
    if known is None:
        return (*customers, met)
    filled = Customer(known.name, known.address or met.address)
    return tuple(filled if customer is known else customer for customer in customers)


def edited(customers: Customers, old: Customer | None, new: Customer) -> Customers:
    """With what a form changed from `old` to `new`. Another bench's change to the rest stands."""
    now = named(customers, old.name) if old else None
    if (other := named(customers, new.name)) and other is not now:
        raise CalbenchError(Msg("{n} is in the list already", "{n} 已在列表中", n=other.name))
    if old is None or now is None:
        return (*customers, new)
    merged = Customer(
        now.name if new.name == old.name else new.name, now.address if new.address == old.address else new.address
    )
    return tuple(merged if customer is now else customer for customer in customers)


def without(customers: Customers, name: str) -> Customers:
    gone = named(customers, name)
    return tuple(customer for customer in customers if customer is not gone)
