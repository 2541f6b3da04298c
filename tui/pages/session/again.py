"""Starting the next calibration from a finished one."""

from typing import Protocol, runtime_checkable

from core.base.i18n import Msg
from core.record.session import Session
from tui.pages.session.next_instrument import NEXT_INSTRUMENT
from tui.pages.session.page import SessionPage
from tui.parts.page import Key
from tui.parts.reader import Choice, MenuPage

_SAME = Msg("This instrument again", "再次校准该仪器")


@runtime_checkable
class _NewRun(Protocol):
    def follow(self, like: Session) -> None: ...


class AgainPage(MenuPage):
    def __init__(self, results: SessionPage) -> None:
        self._results, self._session = results, results.work.session
        choices = [
            Choice(NEXT_INSTRUMENT, self._next, self._session.job.customer),
            Choice(_SAME, self._same, self._session.instrument.serial),
        ]
        super().__init__(results.shell, Msg("New calibration", "新建校准"), lambda: choices)

    def keys(self) -> list[Key]:
        return [*super().keys(), Key("y", Msg("this instrument again", "再次校准该仪器"), self._same)]

    def _start(self, like: Session | None) -> None:
        self.close()
        if self._results.all_saved():
            self._results.leave()
            self.shell.go.new_session(self._session.procedure, like=like)

    def _same(self) -> None:
        self._start(self._session)

    def _next(self) -> None:
        self._start(None)
        if isinstance(self.shell.page, _NewRun):
            self.shell.page.follow(self._session)


def again_keys(page: SessionPage) -> list[Key]:
    """For the results page."""
    return [Key("n", Msg("next or again", "下一台/再校"), lambda: page.shell.open(AgainPage(page)))]
