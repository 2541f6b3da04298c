"""What the run page and the results page share: the header, mending, and watching the saves."""

from core.base.i18n import Words
from tui.pages.session.mend import MendPage
from tui.pages.session.save_failed import SaveFailedPage
from tui.pages.session.work import Work
from tui.parts.page import Page


class SessionPage(Page):
    def __init__(self, work: Work) -> None:
        super().__init__(work.shell)
        self.work = work

    def title(self) -> Words:
        return self.work.heading()

    def status(self) -> tuple[Words, bool]:
        return self.work.status()

    def tick(self) -> None:
        failure = self.work.saver.failure
        if failure and failure is not self.work.failure_seen and self.shell.page is self and not self.busy:
            self.shell.bell()
            self.shell.open(SaveFailedPage(self.work))
            self.shell.redraw()

    def all_saved(self) -> bool:
        """Wait for the disk, and show the failure if there is one."""
        self.work.saver.wait()
        if self.work.saver.behind:
            self.shell.open(SaveFailedPage(self.work))
        return not self.work.saver.behind

    def leave(self) -> None:
        if self.all_saved():
            self.close()

    def mend(self) -> None:
        self.shell.open(MendPage(self.work))
