"""One open session as the pages see it: what has been answered, and how much of that is on disk."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from core import engine
from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.record.session import Session
from core.record.tree import get, placed_by_label
from core.results.evaluation import Evaluation
from core.workflow.account import LogReader
from core.workflow.answers import Answer, Stamp
from core.workflow.steps import Plan, Slot
from sessions.laboratory.personnel.roster import Roster, roster
from sessions.storage.folders import rescue_folder
from sessions.storage.saver import Saver
from sessions.storage.store import Store
from tui.drawing.results import SIMULATED
from tui.jobs import Job
from tui.shell import Shell

_NOW_SIMULATED = Msg(
    "That came from a simulator. The session is now marked simulated, and can never be signed.",
    "该数值来自模拟仪器。本记录已标为模拟，不能再签字。",
)


def values_since(session: Session, entries: int) -> list[Msg]:
    """The values given after that many entries of the log, each with its name."""
    reader, later = LogReader(session, engine.steps(session).steps), session.log[entries:]
    return [join((reader.subject(entry), reader.values(entry)[1]), " = ") for entry in later if entry.value]


class Work:
    def __init__(self, shell: Shell, store: Store, session: Session) -> None:
        self.shell = shell
        self.session = session
        self.saver = Saver(store, session, lambda: shell.from_thread(self._after_save))
        self.failure_seen: CalbenchError | None = None
        self.proved = ""  # the listed person who last gave a passphrase to amend it
        self.export: Job | None = None  # the last that was asked for, which Esc may still cancel
        self._amender = ""
        self._saved_at = ""
        self._once_saved: list[Callable[[], object]] = []
        self._plan: Plan | None = None
        self._evaluation: Evaluation | None = None
        shell.open_files.append(self)

    @property
    def path(self) -> Path:
        return self.saver.store.path

    @property
    def read_only(self) -> bool:
        return bool(self.saver.store.refusal or self.session.certified or self.session.void)

    @property
    def plan(self) -> Plan:
        self._plan = self._plan or engine.steps(self.session)
        return self._plan

    @property
    def evaluation(self) -> Evaluation:
        self._evaluation = self._evaluation or engine.evaluate(self.session)
        return self._evaluation

    def roster(self) -> Roster:
        """The staff who may amend it. Anyone may practise."""
        return Roster() if self.session.is_practice else roster(self.shell.bench.link)

    @contextmanager
    def done_by(self, who: str) -> Iterator[None]:
        """Log the answers given meanwhile to `who`, and not to the job's operator."""
        self._amender = who
        try:
            yield
        finally:
            self._amender = ""

    def stamp(self, who: str = "") -> Stamp:
        return Stamp(self.shell.clock.wall(), self._amender or who or self.session.job.operator, self.shell.remote)

    def answer(self, *answers: Answer, who: str = "") -> None:
        """Record all of them or none."""
        session = self.session
        try:
            for answer in answers:
                session = engine.record(session, answer, self.stamp(who))
        except CalbenchError as error:
            raise placed_by_label(error, type(session)) from None
        if session.simulated and not self.session.simulated:
            self.shell.tell(_NOW_SIMULATED, "warning")
        elif self.session.signatures and not session.signatures:
            self.shell.tell(Msg("The change withdraws the signatures.", "内容已更改，原签字撤销。"), "warning")
        before = self.session.job.operator
        self.replace(session)
        if before and before != session.job.operator:
            self.shell.attempt(lambda: self.shell.bench.follow_mended_operator(before, session))

    def replace(self, session: Session) -> None:
        """Make `session` the current one, and have it saved."""
        if self.saver.store.refusal:
            raise self.saver.store.refusal
        self.session, self._plan, self._evaluation = session, None, None
        self.saver.save(session)

    def when_saved(self, action: Callable[[], object]) -> None:
        """Do `action` once the session, as it is now, is on disk."""
        self._once_saved.append(action)
        self._do_what_waited()

    def _do_what_waited(self) -> None:
        while self._once_saved and not self.saver.behind:
            self._once_saved.pop(0)()

    def _after_save(self) -> None:
        self._saved_at = f"{self.shell.clock.wall():%H:%M:%S}"
        self._do_what_waited()

    def displayed(self, slot: Slot) -> Words:
        """A stored value, but only once it is on disk."""
        value = get(self.session, slot.path)
        return slot.field.show(value) if value == get(self.saver.saved, slot.path) else "…"

    def unsaved(self) -> list[Msg]:
        """The values that are not on disk yet, each with its name."""
        return values_since(self.session, len(self.saver.saved.log))

    def heading(self) -> Words:
        return join((SIMULATED if self.session.simulated else "", engine.heading(self.session)), " · ")

    def status(self) -> tuple[Words, bool]:
        if self.saver.failure:
            return Msg("NOT SAVED", "未保存"), True
        if self.saver.behind:
            return Msg("saving…", "正在保存…"), False
        if self.session.void:
            return Msg("void", "已作废"), False
        if self.read_only:
            return Msg("sealed", "已封存") if self.session.certified else Msg("read only", "只读"), False
        return join((Msg("saved", "已保存"), self._saved_at), " "), False

    def copy_unsaved(self, typed: Sequence[str]) -> None:
        self.saver.copy_now(typed)

    def give_up(self) -> None:
        self._say_where(self.saver.secure_copy())

    def close(self) -> None:
        """Finish saving. What cannot go to its own file stays in a copy, or at last goes to the terminal."""
        if self not in self.shell.open_files:
            return
        self._say_where(self.saver.close())
        self.shell.open_files.remove(self)
        self._do_what_waited()

    def _say_where(self, copy: Path | None) -> None:
        if copy and copy.parent == rescue_folder():
            en = "The session could not be saved in its place. The next start will offer its copy, {p}"
            self.shell.farewell.append(Msg(en, "记录未能保存到原位置。下次启动时将提示恢复其副本 {p}", p=copy))
        elif copy:
            en = "The session could not be saved in its place. It is whole in {p}"
            self.shell.farewell.append(Msg(en, "记录无法保存到原位置，完整内容已存入 {p}", p=copy))
        elif self.saver.behind:
            lost = Msg("These could not be saved anywhere. Write them down:", "以下数据无法保存到任何位置，请抄录：")
            self.shell.farewell.append(join((lost, *self.unsaved()), "\n"))
