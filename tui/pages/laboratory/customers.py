"""The laboratory's customers."""

from collections.abc import Callable

from msgspec import structs

from core.base.i18n import Msg, Words
from sessions.archive.index import fold
from sessions.laboratory.customers import Customer, Customers, edited, without
from tui.drawing.look import Line
from tui.parts.finder import FinderPage
from tui.parts.form import FormPage, Values, node_slots
from tui.parts.page import Key
from tui.parts.reader import Choice
from tui.shell import Shell

CUSTOMERS = Msg("Customers", "委托单位")


class CustomersPage(FinderPage[Customer]):
    help = Msg(
        "A finished job form adds its customer here. The address is offered whenever a job names the customer. "
        "Sessions keep their own copy, so a change here alters none of them.",
        "填完任务页后，委托单位会自动加入此表；以后填写该单位时会带出地址。已有记录保留各自的副本，不受此处修改影响。",
    )
    when_empty = Msg(
        "None. F3 adds one, and so does a job that names one.", "暂无。按 F3 新增；填写任务时也会自动加入。"
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell, lambda: shell.bench.settings.customers, lambda one: f"{one.name} {one.address}")

    def title(self) -> Words:
        return CUSTOMERS

    def shown(self) -> None:
        self.shell.bench.read_shared()

    def arranged(self, found: list[Customer]) -> list[Customer]:
        return sorted(found, key=lambda customer: fold(customer.name))

    def keys(self) -> list[Key]:
        of_chosen = [
            Key("enter", Msg("edit", "修改"), self.picker.act(self._edit)),
            Key("f4", Msg("remove", "删除"), self.picker.act(self._remove)),
            *self.picker.keys(),
        ]
        new = Key("f3", Msg("new", "新增"), lambda: self._edit(None))
        return [new, *(of_chosen if self.picker.chosen else []), *super().keys()]

    def _change(self, change: Callable[[Customers], Customers]) -> None:
        self.shell.bench.change(lambda settings: structs.replace(settings, customers=change(settings.customers)))
        self.shell.tell(Msg("Saved.", "已保存。"))

    def _edit(self, old: Customer | None) -> None:
        def save(values: Values) -> None:
            new = Customer(values["name"], values["address"] or "")
            self._change(lambda customers: edited(customers, old, new))

        stored = structs.asdict(old) if old else {}
        self.shell.open(FormPage(self.shell, CUSTOMERS, node_slots(Customer), save, **stored))

    def _remove(self, gone: Customer) -> None:
        question = Msg("Remove {s}? Sessions keep their own copy.", "删除 {s}？已有记录中的副本不受影响。", s=gone.name)
        self.shell.ask(question, lambda: self._change(lambda customers: without(customers, gone.name)))

    def draw(self, item: Customer, width: int) -> Line:
        half = width // 2
        return [(self.look.fit(item.name, half - 1) + " ", ""), (self.look.fit(item.address, width - half), "faint")]


def choices(shell: Shell) -> list[Choice]:
    """Its entries in the settings menu."""
    return [Choice(CUSTOMERS, lambda: shell.open(CustomersPage(shell)), str(len(shell.bench.settings.customers) or ""))]
