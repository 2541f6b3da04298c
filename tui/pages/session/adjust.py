"""Saying that the instrument was adjusted or repaired, after which it is measured again."""

from collections.abc import Callable

from msgspec import structs

from core import engine
from core.base.i18n import Msg
from core.procedures.registry import is_test
from core.record.fields import day
from core.record.session import Adjustment
from core.workflow.adjusting import TakeBackAdjustment, has_readings
from tui.pages.session.amending import amendment_form
from tui.pages.session.work import Work
from tui.parts.form import Values, asking, node_slots, reason_slot
from tui.parts.page import Key

_TITLE = Msg("Adjustment or repair", "调整或修理")
_INTRO = Msg(
    "The readings so far are kept as found. Every measurement is then taken again, and one certificate gives both.",
    "现有读数保留为“调整前”数据，随后重新进行全部测量；同一份证书给出调整前、后的结果。",
)
_UNFINISHED = Msg(
    "The measurements so far are not complete, and the certificate will say so. Esc goes back to finish them. "
    "After this form, every measurement is taken again.",
    "现有测量尚未完成，证书中将如实说明；按 Esc 可返回继续测量。确认本页后，重新进行全部测量。",
)


def _adjust(work: Work, go_on: Callable[[], None]) -> None:
    def begin(values: Values) -> None:
        work.answer(engine.adjustment(work.session, values["kind"], values["work"], values["day"]))
        form.close()
        go_on()
        work.shell.tell(Msg("Now measure it again, as left.", "请重新测量（调整后）。"))

    kind, done = node_slots(Adjustment, ("kind", "work"))
    again = asking("day", day("Date measured again", "重新测量日期"))
    today = work.shell.clock.wall().date()
    slots = [structs.replace(kind, suggestion="adjusted"), done, structs.replace(again, suggestion=today)]
    intro = _UNFINISHED if work.evaluation.missing else _INTRO
    form = amendment_form(work, _TITLE, slots, begin, intro, always_named=False)
    work.shell.open(form)


def _take_back(work: Work) -> None:
    def restore(values: Values) -> None:
        work.answer(TakeBackAdjustment(work.plan, values["reason"]))
        form.close()

    intro = Msg("The readings from before it become the only ones again.", "撤销后，恢复为调整前的读数。")
    slots = [reason_slot(Msg("entered by mistake", "误操作"))]
    form = amendment_form(work, Msg("Take the adjustment back", "撤销调整"), slots, restore, intro, always_named=False)
    work.shell.open(form)


def adjustment_keys(work: Work, go_on: Callable[[], None]) -> list[Key]:
    """For the results page."""
    if is_test(work.session.procedure):
        return []
    if has_readings(work.session, work.plan):
        return [Key("a", Msg("adjusted", "调整后重测"), lambda: _adjust(work, go_on))]
    if work.session.adjustments:
        return [Key("u", Msg("not adjusted", "撤销调整"), lambda: _take_back(work))]
    return []
