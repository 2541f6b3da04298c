"""Opening a session, new or saved, on the page where its work goes on."""

from pathlib import Path

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.record.session import Session
from core.review.returning import in_words, unanswered
from core.workflow.answers import Stamp
from sessions.archive.revisions import replacements
from sessions.storage.store import Store
from tui.pages.session.work import Work
from tui.run.demo import Demo
from tui.run.page import RunPage
from tui.shell import Shell


def start(shell: Shell, procedure: str, *, like: Session | None = None) -> None:
    shell.indexer.stop()
    store, session = shell.bench.start(procedure, Stamp(shell.clock.wall()), like=like)
    show(shell, store, session)
    if session.own and session.own.unproven:
        en, zh = (
            "This cannot be signed, because {w}. Use it only to practise.",
            "该程序{w}，所得记录不能签字，仅供练习。",
        )
        shell.tell(Msg(en, zh, w=session.own.unproven), "warning")


def start_demo(shell: Shell, procedure: str, *, devices: bool = False) -> None:
    show(shell, *shell.bench.start(procedure, Stamp(shell.clock.wall()), simulated=True), devices=devices)
    en, zh = (
        "Practice: the rig offers each value. Enter accepts one, PgDn a whole form.",
        "练习模式：数值由模拟装置给出。回车确认一项，PgDn 确认整页。",
    )
    shell.tell(Msg(en, zh))


def resume(shell: Shell, path: Path) -> None:
    show(shell, *Store.open(path))


def show(shell: Shell, store: Store, session: Session, *, devices: bool = False) -> None:
    """Open the run page, and the results over it if there is no step to do."""
    shell.indexer.stop()  # it would compete with the stopwatch for the processor
    work = Work(shell, store, session)
    if session.certified:
        _check_readable(work)
    if session.certified or session.void:  # it has no steps left, and today's may not fit it
        from tui.pages.review.results import ResultsPage  # about 20 ms that a first step need not wait

        shell.open(ResultsPage(work, None))
    else:
        page = RunPage(work, Demo(shell, session, devices=devices) if session.is_practice else None)
        shell.open(page)
        # A paper record may lack a heading or a wait that the steps would ask for, and still be complete.
        finished = work.plan.current is None or not (session.guided or work.evaluation.missing)
        if finished or work.read_only or session.signatures:
            page.show_results()
    warnings = replacements(session, store.path)
    if isinstance(shell.page, RunPage) and (returned := unanswered(session)):  # the results page shows it itself
        warnings.append(in_words(returned))
    if store.refusal:
        warnings.append(store.refusal.cause)
    if warnings:
        shell.tell(join(warnings, "  "), "warning")


def _check_readable(work: Work) -> None:
    """Damaged issued results must be an error here, and not while the page is drawn."""
    try:
        assert work.evaluation is not None
    except CalbenchError as error:
        work.close()
        raise error.within(str(work.path)) from None
