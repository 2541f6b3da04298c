"""The staff list that a bench trusts. It pins the first one that it sees, and takes only that one's successors."""

from itertools import pairwise
from pathlib import Path

from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.base.version import FORMAT
from core.record.keys import fingerprint, is_signed
from core.workflow.answers import Stamp
from sessions.laboratory.link import Link
from sessions.laboratory.settings import Shared, from_bytes, load_settings, to_bytes
from sessions.laboratory.staff import Person, Staff, as_signed, handover_digest, list_digest
from sessions.storage.disk import make_folder, read_bytes, write_durably
from sessions.storage.folders import archive_folder, local_folder

_REFUSED = Msg("the staff list is refused", "人员名单不可信")


class Roster(Struct, frozen=True):
    staff: Staff | None = None  # the last list that this bench trusted
    refusal: CalbenchError | None = None  # why the one in the laboratory's file is not trusted
    stranger: Staff | None = None  # that one, if all that is wrong with it is its manager's key

    @property
    def in_use(self) -> bool:
        """Whether names must be proved."""
        return bool(self.staff or self.refusal)

    def check_trusted(self) -> None:
        if self.refusal:
            raise self.refusal

    def person(self, name: str) -> Person:
        """One of today's staff. The last trusted list serves while the file's is refused, so that work goes on."""
        person = self.staff.find(name) if self.staff else None
        if person is None:
            self.check_trusted()
            raise CalbenchError(Msg("{n} is not on the staff list", "{n} 不在人员名单中", n=name))
        if person.has_left:
            raise CalbenchError(Msg("{n} has left the laboratory", "{n} 已离职", n=person.name))
        return person

    def proved(self, stamp: Stamp) -> Person:
        """The person whose stamp this is, if it carries that person's present key."""
        person = self.person(stamp.who)
        if stamp.key is None or stamp.key.public != person.key:
            raise CalbenchError(Msg("the passphrase of {n} is needed", "需要 {n} 的口令", n=person.name))
        return person


def pin_file(link: Link) -> Path:
    return local_folder(link.path.parent) / "staff.toml"


def pin(link: Link, staff: Staff) -> None:
    """The whole list is kept, and not only its key, so that the manager can put it back."""
    make_folder(pin_file(link).parent)
    write_durably(pin_file(link), to_bytes(Shared(FORMAT, staff=staff)), replace=True)


def _pinned(link: Link) -> Staff | None:
    path = pin_file(link)
    return from_bytes(Shared, read_bytes(path), path).staff if path.exists() else None


def _by_hand(listed: Staff, pinned: Staff | None) -> Msg:
    """Name the entries too, where this bench knows that version of the list."""
    cause = Msg("it was changed by hand, and the manager's signature does not hold", "名单被手工改动，负责人的签名无效")
    if pinned is None or pinned.serial != listed.serial:
        return cause
    known = [as_signed(person) for person in pinned.people]
    names = [person.name for person in listed.people if person.name and as_signed(person) not in known]
    if not names:
        return cause
    return Msg("{c} (added or changed: {n})", "{c}（新增或改动：{n}）", c=cause, n=join(names))


def _succeeds(listed: Staff, pinned: Staff) -> bool:
    """Whether its manager is the pinned one, or follows from that one by signed handovers."""
    if listed.managers[: len(pinned.managers)] != pinned.managers:
        return False
    later = pairwise(listed.managers[len(pinned.managers) - 1 :])
    return all(is_signed(handover_digest(before, after), after.handover, before.key) for before, after in later)


def _is_older(listed: Staff, pinned: Staff) -> bool:
    if pinned.managers[: len(listed.managers)] != listed.managers:
        return False
    return listed.signature != pinned.signature and (listed.serial or 0) <= (pinned.serial or 0)


def _judged(listed: Staff | None, pinned: Staff | None) -> Roster:
    def refused(cause: Msg, stranger: Staff | None = None) -> Roster:
        return Roster(pinned, CalbenchError(cause, _REFUSED), stranger)

    if listed is None:
        removed = Msg("it has been removed from the laboratory's file", "名单已从实验室文件中被删除")
        return refused(removed) if pinned else Roster()
    if not is_signed(list_digest(listed), listed.signature, listed.manager.key):
        return refused(_by_hand(listed, pinned))
    if pinned and _is_older(listed, pinned):
        en = "an older list was put back: it is version {a}, and this bench has seen another version {b}"
        zh = "名单被换回旧版：现为第 {a} 版，而本机已见过另一份第 {b} 版"
        return refused(Msg(en, zh, a=listed.serial, b=pinned.serial))
    if pinned and not _succeeds(listed, pinned):
        en = "it is signed by another key than the one that this bench has pinned ({m}, {f})"
        zh = "名单的签名密钥不是本机认定的密钥（{m}，{f}）"
        return refused(Msg(en, zh, m=pinned.manager.name, f=fingerprint(pinned.manager.key)), listed)
    return Roster(listed)


def roster(link: Link) -> Roster:
    """Read the laboratory's file, judge its list, and pin it if it is to be trusted."""
    link.read()
    pinned = None
    try:
        pinned = _pinned(link)
        if link.away and link.shared is None:  # nothing tells whether staff are listed
            return Roster(pinned, link.away if pinned else None)
        found = _judged(link.shared.staff if link.shared else None, pinned)
        if found.staff and found.staff != pinned:
            pin(link, found.staff)
    except CalbenchError as error:
        return Roster(pinned, error)
    return found


def roster_at_hand(folder: Path | None = None) -> Roster:
    """That of this bench's archive, for verifying, which must work whatever state the settings are in."""
    try:
        return roster(Link(archive_folder(folder, load_settings().archive)))
    except CalbenchError as error:
        return Roster(refusal=error)
