"""A bench: its settings and its archive together, and the work that needs both."""

import contextlib
from collections.abc import Callable, Mapping
from pathlib import Path

from msgspec import structs

from core import review
from core.base.errors import CalbenchError
from core.base.i18n import LANGS, Lang, Msg
from core.engine import new_session, record
from core.procedures.registry import procedure
from core.record.fields import Value
from core.record.laboratory import ClockCheck
from core.record.session import Session
from core.record.tree import get, key_name, put
from core.results.evaluation import Evaluation
from core.workflow.answers import Pick, Stamp
from core.workflow.steps import Slot
from sessions.archive.history import histories
from sessions.archive.index import Archive
from sessions.archive.numbering import CERTIFICATE_PATTERN, RECORD_PATTERN, claim, claim_next, release
from sessions.archive.revisions import revision_stem
from sessions.laboratory.settings import Settings, update_settings
from sessions.storage.files import load
from sessions.storage.folders import typed_path
from sessions.storage.store import Store


class Bench:
    def __init__(self, settings: Settings, archive: Archive) -> None:
        self.settings = settings
        self.archive = archive

    def change(self, change: Callable[[Settings], Settings]) -> None:
        self.settings = update_settings(change)

    def start(
        self, name: str, stamp: Stamp, *, simulated: bool = False, like: Session | None = None
    ) -> tuple[Store, Session]:
        """A new session, numbered and already on disk, with its own copy of the laboratory's settings."""
        session, folder = new_session(name, stamp, simulated=simulated, like=like), self.archive.folder
        if simulated:
            number = f"DEMO-{stamp.at:%m%d-%H%M%S}"
        else:
            used = {entry.record_no for entry in self.archive.entries}
            number = claim_next(folder, "record", self.settings.record_numbers or RECORD_PATTERN, stamp.at.year, used)
        laboratory = structs.replace(self.settings.laboratory, designation=self.settings.designation(session.procedure))
        components = tuple(own for own in self.settings.components if own.procedure == session.procedure)
        session = structs.replace(
            session, laboratory=laboratory, components=components, clock_check=self.settings.clock_check
        )
        session = put(session, ("job", "record_no"), number)
        used_before = {standard.title for standard in like.standards} if like else ()
        for standard in self.settings.standards:  # as the register has them today, with any new certificate
            if standard.title in used_before:
                session = structs.replace(record(session, Pick(standard), stamp), log=session.log)
        return Store.create(folder, number, session), session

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
                elif slot.path[0] == "laboratory" and value:
                    settings = put(settings, slot.path, value)
            return settings

        if not session.simulated and change(self.settings) != self.settings:
            self.change(change)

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
        found = [e for h in histories(self.archive.refresh(), serial) if h.procedure == name for e in h.entries]
        earlier = [entry for entry in found if not other_than or entry.record_no != other_than]
        return load(self.archive.folder / earlier[-1].name) if earlier else None

    def offers(self, session: Session) -> Mapping[str, Value]:
        """Values from this instrument's last calibration, by field name."""
        offer = procedure(session.procedure).offers
        previous = offer and self.last_session(session.procedure, session.instrument.serial, session.job.record_no)
        return offer(previous) if offer and previous else {}

    def gaps(self, session: Session, evaluation: Evaluation, path: Path) -> list[Msg]:
        """What stands in the way of signing, including a number that another file in the archive already has."""
        found, job = review.gaps(session, evaluation), session.job
        for entry in self.archive.refresh():
            same_record = (
                job.record_no and entry.record_no == job.record_no and not entry.replaces and not session.revision
            )
            same = same_record or (job.certificate_no and entry.certificate_no == job.certificate_no)
            if (
                same
                and entry.state not in ("simulated", "void", "copy")
                and (self.archive.folder / entry.name).resolve() != path.resolve()
            ):
                found.append(
                    Msg("A number of its own: {f} has the same", "唯一的编号：{f} 已使用相同编号", f=entry.name)
                )
        return found

    def sign(self, session: Session, stamp: Stamp, title: str) -> Session:
        number = ""
        if review.check_signer(session, stamp.who) == "approver" and not session.job.certificate_no:
            used = {entry.certificate_no for entry in self.archive.refresh()}
            pattern = self.settings.certificate_numbers or CERTIFICATE_PATTERN
            number = claim_next(self.archive.folder, "certificate", pattern, stamp.at.year, used)
        return review.sign(session, stamp, title, number)

    def issued_folder(self) -> Path:
        """Where approval writes the record and the certificate."""
        return self.archive.folder / typed_path(self.settings.issued_folder or "issued")

    def issued_languages(self, on_screen: tuple[Lang, ...]) -> tuple[Lang, ...]:
        """The languages of the issued documents."""
        chosen = self.settings.issued_language
        return tuple(lang for lang in LANGS if chosen in (lang, "both")) or on_screen

    def release_revision(self, session: Session) -> None:
        """Once a revision is saved as void, its number is free for another."""
        if session.revision and session.void:
            release(self.archive.folder, "certificate", session.job.certificate_no)

    def revise(self, session: Session, path: Path, stamp: Stamp, reason: str) -> tuple[Store, Session]:
        """A new file beside the approved one, which stays as it is."""
        revised = review.revise(session, stamp, reason)
        assert revised.revision
        if not claim(self.archive.folder, "certificate", revised.job.certificate_no):
            en, zh = (
                "revision {n} has already been started; find it in the archive",
                "修订版 {n} 已经建立，请在档案中查找",
            )
            raise CalbenchError(Msg(en, zh, n=revised.job.certificate_no))
        try:
            return Store.create(path.parent, revision_stem(session, revised.revision.number), revised), revised
        except CalbenchError:
            release(self.archive.folder, "certificate", revised.job.certificate_no)
            raise


def _scope(session: Session, slot: Slot) -> str:
    return "any" if slot.path[0] == "job" else session.procedure
