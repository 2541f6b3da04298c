"""Starting the next calibration from a finished one."""

from core.base.i18n import Msg
from tui.pages.session.page import SessionPage
from tui.parts.page import AGAIN, Key


def again_keys(page: SessionPage) -> list[Key]:
    """For the results page."""
    shell, session = page.shell, page.work.session

    def again() -> None:
        if page.all_saved():
            page.leave()
            shell.go.new_session(session.procedure, like=session)

    question = Msg("Start a new calibration of this instrument?", "为该仪器新建一次校准？")
    return [Key("n", AGAIN, lambda: shell.ask(question, again))]
