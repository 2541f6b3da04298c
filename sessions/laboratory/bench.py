"""A bench: its settings and its archive together, and the work that needs both."""

import contextlib
import os
from collections.abc import Callable, Mapping
from datetime import date
from decimal import Decimal
from pathlib import Path

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.base.version import FORMAT
from core.procedures.registry import calibrated_by, is_test, procedure_of
from core.record.fields import Value
from core.record.laboratory import ClockCheck
from core.record.prior_calibration import PriorCalibration
from core.record.session import Session
from core.record.tree import get, key_name, put
from core.workflow.answers import Pick, Stamp
from core.workflow.steps import Slot
from sessions.archive.history import histories
from sessions.archive.index import Archive
from sessions.archive.numbering import RECORD_PATTERN, claim_next, release
from sessions.laboratory.customers import Customer, noting
from sessions.laboratory.link import Link
from sessions.laboratory.procedures import Procedures
from sessions.laboratory.settings import Settings, Shared, update_settings, with_shared
from sessions.laboratory.waiting import bring_home, own_pattern, waiting_folder
from sessions.storage.files import load
from sessions.storage.store import Store


class Bench:
    """`settings` are the bench's own, with the laboratory's part from `laboratory.toml` where there is one."""

    def __init__(self, own: Settings, archive: Archive) -> None:
        self.archive = archive  # while the laboratory's file is away, the sessions that wait on this bench
        self.link = Link(archive.folder)
        self.settings = self._own = own
        self.connect()

    @property
    def home(self) -> Path:
        """The archive's folder, whether or not it can be reached."""
        return self.link.path.parent

    @property
    def procedures(self) -> Procedures:
        return Procedures(self.home, away=self.archive.folder != self.home)

    def read_shared(self) -> None:
        """Take up what other benches have changed."""
        self.link.read()
        self.settings = self._combined(self._own, self.link.shared)

    def connect(self) -> int:
        """Follow the archive going away or coming back, and count the sessions brought home. No scan may run."""
        self.read_shared()
        out_of_reach = self.link.away and not os.path.lexists(self.link.path)
        self.archive.move_to(waiting_folder(self.home) if out_of_reach else self.home)
        if self.link.shared:
            self.procedures.keep_copies()
        return 0 if out_of_reach or not self.link.shared else bring_home(self.home)

    @property
    def trouble(self) -> Msg | None:
        """What the operator must be told while the laboratory's file cannot be read."""
        if not self.link.away:
            return None
        if self.archive.folder == self.home:
            en = "The laboratory's file cannot be read, so its last copy is used and nothing can be signed. {e}"
            return Msg(en, "实验室文件无法读取，现使用本机副本，暂不能签字。{e}", e=self.link.away.message)
        en = "The archive {f} is out of reach. You can calibrate: new sessions wait here until it is back."
        return Msg(en, "无法连接档案 {f}。仍可校准：新记录暂存本机，恢复连接后自动移入。", f=self.home)

    def _combined(self, own: Settings, shared: Shared | None) -> Settings:
        if shared is None:
            return own
        known = {standard.title for standard in shared.standards}
        unshared = () if self._archive_name in own.joined else [s for s in own.standards if s.title not in known]
        return structs.replace(with_shared(own, shared), standards=(*shared.standards, *unshared))

    @property
    def _archive_name(self) -> str:
        return str(self.home.absolute())

    @property
    def unshared(self) -> bool:
        """Whether it has settings or standards that the other benches do not see."""
        return with_shared(Shared(FORMAT), self.settings) != with_shared(
            Shared(FORMAT), self.link.shared or Shared(FORMAT)
        )

    def change(self, change: Callable[[Settings], Settings], who: str = "") -> None:
        """Apply `change` to the settings as they are now, each part in its own file."""
        self.read_shared()
        if self.link.shared is None and not self.link.away:
            self.settings = self._own = update_settings(change)
            return
        before, after = self.settings, change(self.settings)
        if with_shared(before, after) != before:
            self.share(change, who)
        if with_shared(after, before) != before:
            self._own = update_settings(lambda own: with_shared(change(with_shared(own, before)), own))
        self.read_shared()

    def share(self, change: Callable[[Settings], Settings] = lambda settings: settings, who: str = "") -> None:
        """Write the laboratory's part, with this bench's standards, to `laboratory.toml`. This makes it if need be."""
        who = who or self.settings.recall("any", "job.operator")
        self.link.change(lambda shared: with_shared(Shared(FORMAT), change(self._combined(self._own, shared))), who)
        self._own = update_settings(lambda own: put(own, ("joined",), tuple(sorted({*own.joined, self._archive_name}))))
        self.read_shared()

    def start(
        self, name: str, stamp: Stamp, *, simulated: bool = False, like: Session | None = None
    ) -> tuple[Store, Session]:
        """A new session, numbered and already on disk, with its own copy of the laboratory's settings."""
        from core.engine import new_session, record  # 15 ms that the home screen need not wait

        self.connect()
        session, folder = (
            new_session(self.procedures.blank(name), stamp, simulated=simulated, like=like),
            self.archive.folder,
        )
        if simulated:
            number = f"DEMO-{stamp.at:%m%d-%H%M%S}"
        else:
            used = {entry.record_no for entry in self.archive.entries}
            pattern = self.settings.record_numbers or RECORD_PATTERN
            pattern = pattern if folder == self.home else own_pattern(pattern, self.home)
            number = claim_next(folder, "record", pattern, stamp.at.year, used)
        laboratory = structs.replace(
            self.settings.laboratory,
            designation=self.settings.designation(session.procedure),
            capability_pct=self.settings.capability(session.procedure),
        )
        components = tuple(own for own in self.settings.components if own.procedure == session.procedure)
        session = structs.replace(
            session, laboratory=laboratory, components=components, clock_check=self.settings.clock_check
        )
        session = put(session, ("job", "record_no"), number)
        used_before = {standard.title for standard in like.standards} if like else ()
        for standard in self.settings.standards:  # as the register has them today, with any new certificate
            if standard.title in used_before:
                session = structs.replace(record(session, Pick(standard), stamp), log=session.log)
        try:
            return Store.create(folder, number, session), session
        except CalbenchError:
            release(folder, "record", number)
            raise

    def drop_if_untouched(self, session: Session, store: Store) -> None:
        """A session left before its first answer holds nothing, so its file goes and its number is free again."""
        if session.guided and len(session.log) == 1 and store.remove_if_new():
            release(self.archive.folder, "record", session.job.record_no)

    def suggestion(self, session: Session, slot: Slot) -> Value | Msg | None:
        """What an empty field starts from: the step's own idea, the bench's last answer, or the default."""
        if slot.suggestion is not None:
            return slot.suggestion
        if remembered := slot.field.remember and self.settings.recall(_scope(session, slot), key_name(slot.path)):
            with contextlib.suppress(CalbenchError):
                return slot.field.parse(remembered)
        return slot.field.default

    def remember(self, session: Session, slots: tuple[Slot, ...]) -> None:
        """Keep a finished form's lasting answers for the next session."""

        def change(settings: Settings) -> Settings:
            for slot in slots:
                value = get(session, slot.path)
                if slot.field.remember:
                    text = "" if value is None else str(value)
                    if text != settings.recall(_scope(session, slot), key_name(slot.path)):
                        settings = settings.remembering(_scope(session, slot), key_name(slot.path), text)
                elif slot.path[0] == "laboratory" and value and not (self.link.shared and get(settings, slot.path)):
                    settings = put(settings, slot.path, value)
            return settings

        if not session.simulated and change(self.settings) != self.settings:
            self.change(change)
        if not session.simulated and session.job.customer and any(slot.path == ("job", "customer") for slot in slots):
            self._note_customer(Customer(session.job.customer, session.job.customer_address))

    def follow_mended_operator(self, slip: str, session: Session) -> None:
        """Otherwise the slip would head the next job, and the home screen would show nobody's work."""
        if not session.simulated and self.settings.recall("any", "job.operator") == slip:
            self.change(lambda settings: settings.remembering("any", "job.operator", session.job.operator))

    def _note_customer(self, met: Customer) -> None:
        """While the laboratory's file is away this is left undone: the archive will offer the name all the same."""
        self.read_shared()
        if not self.link.away and noting(self.settings.customers, met) != self.settings.customers:
            self.change(lambda settings: structs.replace(settings, customers=noting(settings.customers, met)))

    def store_clock_check(self, check: ClockCheck) -> None:
        """A check of the capture alone keeps the stored comparison, which took hours, and its date."""

        def change(settings: Settings) -> Settings:
            old = settings.clock_check
            if check.rate_s_day is None and old and old.rate_s_day is not None:
                figures = {name: getattr(check, name) for name in ("samples", "capture_p99_ms", "capture_worst_ms")}
                return structs.replace(settings, clock_check=structs.replace(old, **figures))
            return structs.replace(settings, clock_check=check)

        self.change(change)

    def last_session(self, name: str, serial: str, other_than: str = "") -> Session | None:
        found = [e for h in histories(self.archive.entries, serial) if h.procedure == name for e in h.entries]
        earlier = [entry for entry in found if not other_than or entry.record_no != other_than]
        return load(self.archive.folder / earlier[-1].name) if earlier else None

    def _calibration_in_force(self, session: Session) -> Mapping[str, Value]:
        """The last approved calibration of a test's instrument, as its certificate prints it."""
        kind, day = calibrated_by(session.procedure), session.job.date or date.max
        found = (e for h in histories(self.archive.entries, session.instrument.serial) for e in h.entries)
        approved = [e for e in found if (e.procedure, e.state) == (kind, "approved") and (e.day or day) <= day]
        if not approved:
            return {}
        last = approved[-1]
        error, expanded = (Decimal(shown) if shown else None for shown in (last.error_shown, last.uncertainty_shown))
        prior = PriorCalibration(last.certificate_no, last.day, last.due, error, expanded, last.verdict)
        return {name: value for name, value in structs.asdict(prior).items() if value is not None}

    def offers(self, session: Session) -> Mapping[str, Value]:
        """Values from this instrument's last calibration, by field name, as far as the archive has been read."""
        if is_test(session.procedure):
            return self._calibration_in_force(session)
        offer = procedure_of(session).offers
        previous = offer and self.last_session(session.procedure, session.instrument.serial, session.job.record_no)
        return offer(previous) if offer and previous else {}


def _scope(session: Session, slot: Slot) -> str:
    return "any" if slot.path[0] == "job" else session.procedure
