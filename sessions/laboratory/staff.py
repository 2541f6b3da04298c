"""The staff list as `laboratory.toml` holds it, and what the manager's signature covers.

Every key is optional, so that an entry written by hand is refused for what it is, and not as a damaged file.
"""

import datetime as dt
from typing import Annotated

from msgspec import structs

from core.record.binding import unbind
from core.record.fields import choice, integer, moment, section, text, verbatim
from core.record.seal import digest
from core.record.signatures import EVERY_PROCEDURE, SIGNERS, same_person
from core.record.tree import Node


class Grant(Node, frozen=True):
    """One role, for one procedure or for all."""

    role: Annotated[str, choice("Role", "角色", SIGNERS)] = ""
    procedure: Annotated[str, text("Procedure", "校准项目")] = ""
    attestation: Annotated[str, text("Manager's attestation", "负责人的证明")] = ""


class FormerKey(Node, frozen=True):
    key: Annotated[str, text("Public key", "公钥")] = ""
    until: Annotated[dt.datetime | None, moment("Used until", "停用时间")] = None


class Person(Node, frozen=True):
    name: Annotated[str, text("Name", "姓名")] = ""
    title: Annotated[str, text("Position", "职务")] = ""
    key: Annotated[str, text("Public key", "公钥")] = ""  # none once the person has left
    locked_key: Annotated[str, verbatim("Private key, encrypted", "加密的私钥")] = ""
    grants: Annotated[tuple[Grant, ...], section("Role", "角色")] = ()
    former_keys: Annotated[tuple[FormerKey, ...], section("Former key", "已停用的密钥")] = ()

    @property
    def has_left(self) -> bool:
        return not self.key

    def grant(self, role: str, procedure: str) -> Grant | None:
        return next((g for g in self.grants if g.role == role and g.procedure in (EVERY_PROCEDURE, procedure)), None)

    def procedures(self, role: str) -> list[str]:
        return [grant.procedure for grant in self.grants if grant.role == role]


class Manager(Node, frozen=True):
    """A key that signs the list, or once did."""

    name: Annotated[str, text("Name", "姓名")] = ""
    key: Annotated[str, text("Public key", "公钥")] = ""
    since: Annotated[dt.datetime | None, moment("Since", "起始时间")] = None
    handover: Annotated[str, text("Signature of the manager before", "前任负责人的签名")] = ""


class Staff(Node, frozen=True):
    serial: Annotated[int | None, integer("Version of the list", "名单版次", 1, 10**9)] = None
    signature: Annotated[str, text("Manager's signature", "负责人的签名")] = ""
    managers: Annotated[tuple[Manager, ...], section("Manager", "负责人")] = ()
    people: Annotated[tuple[Person, ...], section("Person", "人员")] = ()

    @property
    def manager(self) -> Manager:
        return self.managers[-1] if self.managers else Manager()

    def find(self, name: str) -> Person | None:
        return next((person for person in self.people if same_person(person.name, name)), None)


def as_signed(person: Person) -> Person:
    """The encrypted key is outside the manager's signature, so that people can change their own passphrases."""
    return structs.replace(person, locked_key="")


def list_digest(staff: Staff) -> str:
    return digest({"staff": unbind(structs.replace(staff, signature="", people=tuple(map(as_signed, staff.people))))})


def handover_digest(before: Manager, after: Manager) -> str:
    return digest({"hands_over": unbind(before), "to": unbind(structs.replace(after, handover=""))})
