"""The results page: a session's results, record, budget, plots and log, and what can be done with them."""

from functools import partial
from typing import Protocol

from core import engine
from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from core.metrology import monte_carlo
from core.review.returning import in_words, unanswered
from sessions import documents
from sessions.archive.withdrawals import withdrawal_warning
from sessions.laboratory import office
from tui.drawing import results
from tui.drawing.look import Line
from tui.drawing.plots import plot_lines
from tui.drawing.record import heading_lines, log_lines, signature_lines, void_words
from tui.drawing.tables import table_lines
from tui.pages.review import returning, signing
from tui.pages.review.export import export_form, write_issued
from tui.pages.session.adjust import adjustment_keys
from tui.pages.session.again import again_keys
from tui.pages.session.importing import import_keys
from tui.pages.session.page import SessionPage
from tui.pages.session.work import Work
from tui.parts.page import HISTORY, READING_ARCHIVE, Key
from tui.parts.picker import Scroller
from tui.shell import FULL_SIZE

TABS = (
    Msg("Results", "结果"),
    Msg("Record", "记录"),
    Msg("Budget", "不确定度"),
    Msg("Plots", "图"),
    Msg("Log", "日志"),
)
_BUDGET_TAB, _PLOTS_TAB = 2, 3
_SHORT_TABLE = 10
_VERIFYING = Msg("Verifying…", "正在验证…")


class Run(Protocol):
    """The page of steps, which lies under the results."""

    def go_on(self) -> None: ...

    def show_standards(self) -> None: ...

    def close(self) -> None: ...


class ResultsPage(SessionPage):
    help = Msg(
        "The keys 1 to 5, or left and right, change the view. The operator, a checker and an approver sign in turn; "
        "approval seals the session, and K sends it back to the operator instead. "
        "Documents can be exported at any time, and are drafts until then.",
        "按 1～5 或左右方向键切换内容。校准员、核验员、批准人依次签字；批准后记录即封存；按 K 可退回校准员。"
        "文档可随时导出，"
        "批准前均标为草稿。",
    )

    def __init__(self, work: Work, run: Run | None) -> None:
        super().__init__(work)
        self.run = run
        self.tab = 0
        self.scroller = Scroller()
        self._checks: dict[int, monte_carlo.MonteCarlo] = {}  # by the identity of the budget shown
        self._drawn: tuple[object, list[Line]] = (None, [])
        self._withdrawn: Msg | None = None
        self._look_for_withdrawal()

    def _look_for_withdrawal(self) -> None:
        self._withdrawn = withdrawal_warning(self.work.session, self.work.path, [self.shell.bench.home])
        self._drawn = (None, [])

    def status(self) -> tuple[Words, bool]:
        return (Msg("WITHDRAWN", "证书已撤销"), True) if self._withdrawn else super().status()

    def keys(self) -> list[Key]:
        work, session = self.work, self.work.session
        keys = [*self._tab_keys(), *self.scroller.keys(), *self._state_keys()]
        keys.append(Key("e", Msg("export", "导出"), self._export, Msg("Saving…", "正在保存…")))
        if work.evaluation.budgets:
            keys.append(Key("c", Msg("Monte Carlo", "蒙特卡洛"), self._monte_carlo, monte_carlo.TITLE))
        if not session.simulated:
            keys += [Key("h", HISTORY, self._history, READING_ARCHIVE), *again_keys(self)]
        if work.export and work.export in self.shell.jobs:
            return [*keys, Key("escape", Msg("cancel the export", "取消导出"), work.export.cancel)]
        return [*keys, Key("escape", Msg("close", "关闭"), self._escape)]

    def _tab_keys(self) -> list[Key]:
        numbered = [Key(str(n + 1), "", partial(self._show, n)) for n in range(len(TABS))]
        moves = {"left": -1, "right": 1, "tab": 1}
        return numbered + [Key(name, "", partial(self._show, self.tab + step)) for name, step in moves.items()]

    def _state_keys(self) -> list[Key]:
        """What can be done with a sealed session, or with one that is still open."""
        work, session = self.work, self.work.session
        if session.certified:
            return self._sealed_keys()
        if work.read_only:
            return []
        keys = []
        if work.plan.current and session.guided:
            keys.append(Key("enter", Msg("go on", "继续"), self._go_on))
        elif not session.simulated:
            keys.append(
                Key("s", Msg("sign", "签字"), lambda: signing.sign(work, self._pick_standards), READING_ARCHIVE)
            )
        if session.signatures:
            keys.append(Key("k", Msg("send back", "退回"), lambda: returning.send_back(work)))
        return [
            *keys,
            *adjustment_keys(work, self._go_on),
            *import_keys(work, self._go_on),
            Key("m", Msg("mend", "更正"), self.mend),
            Key("f2", "", self.mend),
            Key("b", Msg("steps", "步骤"), self._go_on),
            Key(
                "x",
                Msg("withdraw", "撤回修订") if session.revision else Msg("void", "作废"),
                lambda: signing.void(work),
            ),
        ]

    def _sealed_keys(self) -> list[Key]:
        work, keys = self.work, [Key("v", Msg("verify", "验证"), lambda: signing.verify(self.work), _VERIFYING)]
        if work.session.is_copy:
            return keys
        keys.append(Key("r", Msg("revise", "修订"), lambda: signing.revise(work, self.leave)))
        if self._withdrawn:
            return keys
        keys.append(Key("x", Msg("withdraw", "撤销证书"), self._withdraw))
        unwritten = documents.unissued(work.session, office.issued_folder(self.shell.bench))
        if unwritten and work.session.format > 1 and not self.shell.jobs and not work.saver.behind:
            keys.append(Key("w", Msg("write issued documents", "补写签发文件"), lambda: write_issued(work, unwritten)))
        return keys

    def _withdraw(self) -> None:
        if self.all_saved():
            returning.withdraw(self.work, self._look_for_withdrawal)

    def _show(self, tab: int) -> None:
        self.tab, self.scroller.top = tab % len(TABS), 0

    def _go_on(self) -> None:
        self.close()
        if self.run and self.work.plan.current:
            self.run.go_on()

    def _pick_standards(self) -> None:
        self.close()
        if self.run:
            self.run.show_standards()

    def _escape(self) -> None:
        if not self.work.read_only and self.work.session.guided and self.work.plan.current:
            self._go_on()
        else:
            self.leave()

    def leave(self) -> None:
        if self.all_saved():
            self.close()
            if self.run:
                self.run.close()

    def closed(self) -> None:
        if not self.run:
            self.work.close()

    def _export(self) -> None:
        if self.all_saved():
            self.shell.open(export_form(self.work))

    def _history(self) -> None:
        if self.all_saved():
            self.shell.bench.archive.refresh()
            followed = self.work.evaluation.subject or self.work.session.instrument.serial
            self.shell.go.history(self.work.session.procedure, followed)

    def _monte_carlo(self) -> None:
        shown = self.work.evaluation.budgets[:2]
        with_models = engine.budgets_to_check(self.work.session, self.work.evaluation)
        if not with_models:
            raise CalbenchError(results.NO_MODEL)
        check = partial(monte_carlo.propagate, progress=self.shell.turns.report)
        self._checks = {id(b): check(model) for b, model in zip(shown, with_models, strict=False)}
        self._drawn = (None, [])
        self._show(_BUDGET_TAB)

    def prepare(self, width: int) -> None:
        self.keys()
        self.body(width, FULL_SIZE[1])

    def body(self, width: int, height: int) -> list[Line]:
        tabs: Line = []
        for n, name in enumerate(TABS):
            style = "chosen" if n == self.tab else "key"
            tabs += [(f" {n + 1} {self.look.text(name)} ", style), (" ", "")]
        key = (
            self.tab,
            width,
            height if self.tab == _PLOTS_TAB else 0,
            id(self.work.evaluation),
            len(self.work.session.log),
        )
        if self._drawn[0] != key:
            views = (self._results, self._record, self._budget, partial(self._plots, height=height - 1), self._log)
            self._drawn = (key, views[self.tab](width))
        return [tabs, *self.scroller.lines(self.look, self._drawn[1], height - 1)]

    def _results(self, width: int) -> list[Line]:
        look, session, evaluation = self.look, self.work.session, self.work.evaluation
        first = [
            table for table in evaluation.tables[:1] if len(table.rows) <= _SHORT_TABLE and not evaluation.adjustments
        ]
        returned = unanswered(session)
        earlier = [in_words(remark) for remark in session.sent_back if remark is not returned]
        return [
            *(look.wrap(self._withdrawn, width, "bad") if self._withdrawn else []),
            *(look.wrap(void_words(session.void), width, "warning") if session.void else []),
            *(look.wrap(in_words(returned), width, "warning") if returned else []),
            *results.summary(look, session, evaluation, width),
            *signature_lines(look, session, evaluation, width),
            *results.listed(look, Msg("Earlier remarks", "此前的退回意见"), earlier, width),
            *(line for table in first for line in table_lines(look, table, width)),
            *(line for table in evaluation.budget_tables[:1] for line in results.budget_bars(look, table, width)),
        ]

    def _record(self, width: int) -> list[Line]:
        look, evaluation = self.look, self.work.evaluation
        formulas = results.listed(look, Msg("Formulas", "计算公式"), evaluation.formulas, width)
        return [
            *results.all_tables(look, evaluation, width),
            *formulas,
            *heading_lines(look, self.work.session, self.work.path, width),
        ]

    def _budget(self, width: int) -> list[Line]:
        look, lines = self.look, []
        for budget, table in zip(self.work.evaluation.budgets, self.work.evaluation.budget_tables, strict=True):
            if check := self._checks.get(id(budget)):
                lines += results.listed(look, monte_carlo.TITLE, monte_carlo.describe(check), width)
            lines += [*results.budget_bars(look, table, width), *table_lines(look, table, width)[1:]]
        return lines or look.wrap(
            Msg("There is no budget until the measurements are complete.", "测量完成后才能评定不确定度。"), width
        )

    def _plots(self, width: int, height: int) -> list[Line]:
        lines = [line for plot in self.work.evaluation.plots for line in plot_lines(self.look, plot, width, height - 1)]
        return lines or self.look.wrap(
            Msg("A plot needs several points, and this session has none to draw.", "本记录没有可绘制的多点数据。"),
            width,
        )

    def _log(self, width: int) -> list[Line]:
        return log_lines(self.look, self.work.session, self.work.plan, width)
