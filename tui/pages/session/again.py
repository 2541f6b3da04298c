"""Starting the next calibration from a finished one."""

from typing import Protocol, runtime_checkable

from core.base.i18n import Msg
from core.procedures.registry import is_test
from core.record.session import Session
from tui.pages.session.next_instrument import NEXT_INSTRUMENT
from tui.pages.session.page import SessionPage
from tui.parts.page import Key
from tui.parts.reader import Choice, MenuPage

_SAME = Msg("This instrument again", "再次校准该仪器")


@runtime_checkable
class _NewRun(Protocol):
    def follow(self, like: Session) -> None: ...


def _start(results: SessionPage, like: Session | None) -> None:
    if results.all_saved():
        results.leave()
        results.shell.go.new_session(results.work.session.procedure, like=like)


def _start_next(results: SessionPage) -> None:
    _start(results, None)
    if isinstance(results.shell.page, _NewRun):
        results.shell.page.follow(results.work.session)


class AgainPage(MenuPage):
    def __init__(self, results: SessionPage) -> None:
        self._results, session = results, results.work.session
        choices = [
            Choice(NEXT_INSTRUMENT, self._next, session.job.customer),
            Choice(_SAME, self._same, session.instrument.serial),
        ]
        super().__init__(results.shell, Msg("New calibration", "新建校准"), lambda: choices)

    def keys(self) -> list[Key]:
        return [*super().keys(), Key("y", Msg("this instrument again", "再次校准该仪器"), self._same)]

    def _same(self) -> None:
        self.close()
        _start(self._results, self._results.work.session)

    def _next(self) -> None:
        self.close()
        _start_next(self._results)


def again_keys(page: SessionPage) -> list[Key]:
    """For the results page."""
    if is_test(page.work.session.procedure):
        return [Key("n", Msg("next sample", "下一样品"), lambda: _start_next(page))]
    return [Key("n", Msg("next or again", "下一台/再校"), lambda: page.shell.open(AgainPage(page)))]
