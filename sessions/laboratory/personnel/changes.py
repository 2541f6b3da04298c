"""Changes to the staff list. Each applies to the list as it is under the lock, and the manager's key signs it."""

from collections.abc import Callable, Iterable
from datetime import datetime

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.parsing import tidy
from core.record.fields import storable
from core.record.keys import PersonalKey, fingerprint
from core.record.signatures import SIGNERS
from core.review import EVERY_PROCEDURE, attested
from core.workflow.answers import Stamp
from sessions.laboratory.bench import Bench
from sessions.laboratory.personnel.passphrases import lock, new_key
from sessions.laboratory.personnel.roster import Roster, pin, roster
from sessions.laboratory.settings import Settings
from sessions.laboratory.staff import FormerKey, Grant, Manager, Person, Staff, handover_digest, list_digest

Roles = Iterable[tuple[str, str]]  # (role, procedure)
EVERY_ROLE = tuple((role, EVERY_PROCEDURE) for role in SIGNERS)


def _signed(staff: Staff, key: PersonalKey) -> Staff:
    """The next version of the list, with every role attested afresh."""

    def with_attestations(person: Person) -> Person:
        claims = ((grant, attested(person.name, person.key, grant.role, grant.procedure)) for grant in person.grants)
        grants = (structs.replace(g, attestation="" if person.has_left else key.sign(claim)) for g, claim in claims)
        return structs.replace(person, grants=tuple(grants))

    staff = structs.replace(staff, serial=(staff.serial or 0) + 1, people=tuple(map(with_attestations, staff.people)))
    return structs.replace(staff, signature=key.sign(list_digest(staff)))


def _write(bench: Bench, who: str, change: Callable[[Roster], Staff]) -> None:
    """The roster is judged once the lock is held, so that no change is built on a list that is not trusted."""
    written = Staff()

    def in_settings(settings: Settings) -> Settings:
        nonlocal written
        written = change(roster(bench.link))
        return structs.replace(settings, staff=written)

    bench.share(in_settings, who)
    pin(bench.link, written)


def _trusted(found: Roster) -> Staff:
    found.check_trusted()
    if found.staff is None:
        raise CalbenchError(Msg("no staff are listed", "尚未登记人员"))
    return found.staff


def _managers_key(staff: Staff, stamp: Stamp) -> PersonalKey:
    if stamp.key is None or stamp.key.public != staff.manager.key:
        raise CalbenchError(Msg("only the manager, {n}, may do this", "仅负责人 {n} 可以执行", n=staff.manager.name))
    return stamp.key


def _own_key(found: Roster, stamp: Stamp) -> PersonalKey:
    found.proved(stamp)
    assert stamp.key
    return stamp.key


def _whole_second(stamp: Stamp) -> datetime:
    return stamp.at.replace(microsecond=0)


def _with(staff: Staff, person: Person) -> Staff:
    return structs.replace(staff, people=tuple(person if p.name == person.name else p for p in staff.people))


def _listed(staff: Staff, name: str) -> Person:
    """Whether or not the person has left."""
    return staff.find(name) or Roster(staff).person(name)


def _grants(roles: Roles) -> tuple[Grant, ...]:
    return tuple(Grant(role, procedure) for role, procedure in roles)


def _newcomer(name: str, title: str, roles: Roles, key: PersonalKey, passphrase: str) -> Person:
    if not tidy(name):
        raise CalbenchError(Msg("a name is needed", "需要填写姓名"))
    return Person(storable(name), storable(title), key.public, lock(key, passphrase), _grants(roles))


def _without_key(person: Person, stamp: Stamp) -> Person:
    """The public key stays on the list, so that what it signed until now is still vouched for."""
    retired = () if person.has_left else (FormerKey(person.key, _whole_second(stamp)),)
    return structs.replace(person, key="", locked_key="", former_keys=(*person.former_keys, *retired))


def _rekeyed(staff: Staff, name: str, stamp: Stamp, key: PersonalKey, locked: str) -> Staff:
    person = _without_key(_listed(staff, name), stamp)
    return _with(staff, structs.replace(person, key=key.public, locked_key=locked))


def _managed_by(staff: Staff, name: str, key: PersonalKey, stamp: Stamp, before: PersonalKey | None) -> Staff:
    """Without the signature of the key `before`, no other bench follows by itself."""
    manager = Manager(name, key.public, _whole_second(stamp))
    if before:
        manager = structs.replace(manager, handover=before.sign(handover_digest(staff.manager, manager)))
    return _signed(structs.replace(staff, managers=(*staff.managers, manager)), key)


def _as_manager(bench: Bench, manager: Stamp, change: Callable[[Staff], Staff]) -> None:
    def signed(found: Roster) -> Staff:
        staff = _trusted(found)
        key = _managers_key(staff, manager)
        return _signed(change(staff), key)

    _write(bench, manager.who, signed)


def begin(bench: Bench, stamp: Stamp, passphrase: str, title: str = "", roles: Roles = EVERY_ROLE) -> Stamp:
    """List the first person, who is the manager, and give that person's stamp. This shares the settings."""
    key = new_key()
    person = _newcomer(stamp.who, title, roles, key, passphrase)

    def first(found: Roster) -> Staff:
        found.check_trusted()
        if found.staff:
            raise CalbenchError(Msg("another bench has listed staff meanwhile", "另一个工作台已登记了人员"))
        return _managed_by(Staff(people=(person,)), person.name, key, stamp, None)

    _write(bench, person.name, first)
    return structs.replace(stamp, who=person.name, key=key)


def check_unlisted(staff: Staff, name: str) -> None:
    if known := staff.find(name):
        raise CalbenchError(Msg("{n} is already on the staff list", "{n} 已在人员名单中", n=known.name))


def add(bench: Bench, manager: Stamp, name: str, passphrase: str, title: str = "", roles: Roles = EVERY_ROLE) -> None:
    person = _newcomer(name, title, roles, new_key(), passphrase)

    def change(staff: Staff) -> Staff:
        check_unlisted(staff, name)
        return structs.replace(staff, people=(*staff.people, person))

    _as_manager(bench, manager, change)


def edit(bench: Bench, manager: Stamp, name: str, title: str | None = None, roles: Roles | None = None) -> None:
    """Set the position, the roles, or both. What is None stays as it is."""

    def change(staff: Staff) -> Staff:
        person = _listed(staff, name)
        if title is not None:
            person = structs.replace(person, title=storable(title))
        if roles is not None:
            person = structs.replace(person, grants=_grants(roles))
        return _with(staff, person)

    _as_manager(bench, manager, change)


def mark_left(bench: Bench, manager: Stamp, name: str) -> None:
    def change(staff: Staff) -> Staff:
        if _listed(staff, name).name == staff.manager.name:
            raise CalbenchError(Msg("hand over the manager's role first", "请先移交负责人职责"))
        return _with(staff, _without_key(_listed(staff, name), manager))

    _as_manager(bench, manager, change)


def renew_key(bench: Bench, manager: Stamp, name: str, passphrase: str) -> None:
    """For a passphrase that is forgotten or known to others, and for a person who comes back."""
    key = new_key()
    locked = lock(key, passphrase)

    def change(found: Roster) -> Staff:
        staff = _trusted(found)
        signer, renewed = _managers_key(staff, manager), _rekeyed(staff, name, manager, key, locked)
        if _listed(staff, name).name == staff.manager.name:
            return _managed_by(renewed, staff.manager.name, key, manager, signer)
        return _signed(renewed, signer)

    _write(bench, manager.who, change)


def change_passphrase(bench: Bench, owner: Stamp, passphrase: str) -> None:
    """The key stays the same, so the manager is not needed."""

    def change(found: Roster) -> Staff:
        locked = lock(_own_key(found, owner), passphrase)
        return _with(_trusted(found), structs.replace(found.person(owner.who), locked_key=locked))

    _write(bench, owner.who, change)


def hand_over(bench: Bench, manager: Stamp, successor: Stamp) -> None:
    def change(found: Roster) -> Staff:
        staff = _trusted(found)
        return _managed_by(staff, successor.who, _own_key(found, successor), manager, _managers_key(staff, manager))

    _write(bench, manager.who, change)


def take_over(bench: Bench, successor: Stamp) -> None:
    """The way back from a manager's lost passphrase. Every other bench refuses the list until it is accepted there."""
    _write(
        bench,
        successor.who,
        lambda found: _managed_by(_trusted(found), successor.who, _own_key(found, successor), successor, None),
    )


def is_alone(staff: Staff) -> bool:
    """Whether nobody but the manager could take over."""
    return all(person.has_left or person.name == staff.manager.name for person in staff.people)


def start_afresh(bench: Bench, stamp: Stamp, passphrase: str) -> None:
    """`take_over` for a manager who has no colleague: by a new key of the same name."""
    key = new_key()
    locked = lock(key, passphrase)

    def change(found: Roster) -> Staff:
        staff = _trusted(found)
        if not is_alone(staff):
            raise CalbenchError(Msg("another listed person must take over", "须由名单中的其他人员接任"))
        return _managed_by(
            _rekeyed(staff, staff.manager.name, stamp, key, locked), staff.manager.name, key, stamp, None
        )

    _write(bench, stamp.who, change)


def restore(bench: Bench, manager: Stamp) -> None:
    """Replace a refused list by the one that this bench last trusted."""

    def change(found: Roster) -> Staff:
        staff = found.staff or _trusted(found)
        return _signed(staff, _managers_key(staff, manager))

    _write(bench, manager.who, change)


def accept(bench: Bench, typed_fingerprint: str) -> None:
    """Pin a manager's key that no handover leads to, given its fingerprint as that manager tells it."""
    stranger = roster(bench.link).stranger
    typed = "".join(filter(str.isalnum, tidy(typed_fingerprint))).upper()
    if stranger is None or typed != fingerprint(stranger.manager.key).replace("-", ""):
        en = "that is not the fingerprint of the key that signed the list"
        raise CalbenchError(Msg(en, "该指纹与名单的签名密钥不符"))
    pin(bench.link, stranger)
