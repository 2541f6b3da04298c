"""Sending a record back to its operator, and withdrawing an issued certificate."""

from collections.abc import Callable

from core.base.i18n import Msg
from core.record.fields import text
from core.workflow.answers import Stamp
from sessions.laboratory import reviewing
from sessions.laboratory.tasks import me
from tui.pages.session.work import Work
from tui.parts.form import Values, asking, reason_slot
from tui.parts.identity import ask_identified


def _reviewer(work: Work) -> str:
    """The name to suggest, which is never the operator's."""
    name = me(work.shell.bench.settings)
    return "" if name == work.session.job.operator else name


def send_back(work: Work) -> None:
    """Ask for the remark and who gives it."""
    shell, operator = work.shell, work.session.job.operator

    def send(values: Values, stamp: Stamp) -> None:
        work.replace(reviewing.send_back(shell.bench, work.session, stamp, values["remark"]))
        shell.tell(Msg("Sent back to {n}.", "已退回 {n}。", n=operator))

    en = "The signatures are withdrawn. {n} sees your remark; the customer never does."
    intro = Msg(en, "原签字将撤销。{n} 会看到退回意见，客户不会看到。", n=operator)
    slots = [asking("remark", text("Remark", "退回意见"))]
    ask_identified(shell, Msg("Send back", "退回"), slots, send, intro, _reviewer(work))


def withdraw(work: Work, then: Callable[[], object]) -> None:
    """Ask for the reason and who gives it. `then` is called once the certificate is withdrawn."""
    shell = work.shell
    reviewing.check_withdrawable(shell.bench, work.session, work.path)

    def close(values: Values, stamp: Stamp) -> None:
        shell.indexer.stop()
        reviewing.withdraw(shell.bench, work.session, work.path, stamp, values["reason"])
        then()
        shell.tell(Msg("The certificate is withdrawn. Tell the customer.", "证书已撤销，请通知客户。"), "warning")

    intro = Msg(
        "Certificate {c} will no longer stand, and this cannot be undone. Its file stays on record. "
        "To correct it instead, cancel and press R.",
        "证书 {c} 将失效，且不能恢复；原文件仍保留。如只需更正，请取消后按 R 修订。",
        c=work.session.job.certificate_no,
    )
    # No name is suggested, so that Enter alone cannot withdraw one.
    ask_identified(shell, Msg("Withdraw the certificate", "撤销证书"), [reason_slot()], close, intro)
