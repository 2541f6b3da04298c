"""The forms for a person's name, roles and passphrase."""

from collections.abc import Callable

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.record.fields import choice, flag, text
from core.review import EVERY_PROCEDURE
from core.workflow.steps import Slot
from sessions.laboratory.personnel.changes import Roles, check_unlisted
from sessions.laboratory.personnel.passphrases import SHORTEST, check_new
from sessions.laboratory.staff import Person, Staff
from tui.parts.entry import Captured
from tui.parts.form import FormPage, Values, asking
from tui.parts.identity import PASSPHRASE, SecretForm, passphrase_slot
from tui.shell import Shell

_VERBS = {"operator": Msg("Operate", "校准"), "checker": Msg("Check", "核验"), "approver": Msg("Approve", "批准")}
_SCOPES = {"all": Msg("all procedures", "全部项目"), "some": Msg("some", "部分项目"), "none": Msg("none", "无")}
_AGAIN = f"{PASSPHRASE}_again"


def _scope(person: Person, role: str) -> str:
    held = person.procedures(role)
    if EVERY_PROCEDURE in held:
        return "all"
    return "some" if held else "none"


def roles_in_brief(person: Person) -> Words:
    """Such as "Operate, Check (2)", with the count of procedures where it is not all."""
    parts: list[Words] = []
    for role, verb in _VERBS.items():
        if _scope(person, role) == "all":
            parts.append(verb)
        elif held := person.procedures(role):
            parts.append(Msg("{v} ({n})", "{v}（{n} 项）", v=verb, n=len(held)))
    return join(parts)


def ask_new_passphrase(
    shell: Shell, heading: Words, name: str, then: Callable[[str], object], more: Words = ""
) -> None:
    def given(values: Values) -> None:
        form.values.clear()
        form.index = 0  # whatever is refused, both are typed again
        check_new(values[PASSPHRASE])
        if values[PASSPHRASE] != values[_AGAIN]:
            raise CalbenchError(Msg("the two differ; type them again", "两次输入不一致，请重新输入"))
        then(values[PASSPHRASE])

    en = "{n} types a passphrase of at least {c} characters, and tells nobody. Several words are best. {m}"
    intro = Msg(en, "请 {n} 本人输入口令，至少 {c} 个字符，宜用多个词，切勿告知他人。{m}", n=name, c=SHORTEST, m=more)
    slots = [passphrase_slot(Msg("New passphrase", "新口令")), passphrase_slot(Msg("Again", "再输一次"), _AGAIN)]
    form = SecretForm(shell, heading, slots, given, intro)
    shell.open(form)


class _PersonForm(FormPage):
    """A role that is held for some procedures opens a line for each."""

    def __init__(
        self, shell: Shell, heading: Words, intro: Words, staff: Staff, old: Person | None, done: Callable[[], object]
    ) -> None:
        self._staff, self._old = staff, old
        values: Values = {}
        self._procedures: dict[str, Words] = dict(shell.bench.procedures.titles().items())
        if old:
            values = {"name": old.name, "title": old.title} | {role: _scope(old, role) for role in _VERBS}
            for grant in old.grants:
                if grant.procedure != EVERY_PROCEDURE:
                    values[f"{grant.role} {grant.procedure}"] = True
                    self._procedures.setdefault(grant.procedure, grant.procedure)  # one that this bench lacks
        super().__init__(shell, heading, [], lambda values: done(), intro, **values)

    def slots(self) -> list[Slot]:
        slots = [] if self._old else [asking("name", text("Name", "姓名"))]
        slots.append(asking("title", text("Position", "职务"), required=False))
        for role, verb in _VERBS.items():
            slots.append(asking(role, choice(verb.en, verb.zh, _SCOPES, default="all")))
            if self.values.get(role) == "some":
                for name, title in self._procedures.items():
                    field = structs.replace(flag("", "", default=False), label=join(("·", title), " "))
                    slots.append(asking(f"{role} {name}", field))
        return slots

    def store(self, slot: Slot, captured: Captured) -> bool:
        if slot.path == ("name",):
            check_unlisted(self._staff, str(captured.value))
        return super().store(slot, captured)

    def roles(self) -> list[tuple[str, str]]:
        held = []
        for role in _VERBS:
            if self.values[role] == "all":
                held.append((role, EVERY_PROCEDURE))
            elif self.values[role] == "some":
                held += [(role, name) for name in self._procedures if self.values[f"{role} {name}"]]
        return held


def ask_person(
    shell: Shell,
    heading: Words,
    intro: Msg,
    staff: Staff,
    old: Person | None,
    save: Callable[[str, str, Roles, str], object],
) -> None:
    """`save` gets the name, position, roles and passphrase. Only a new person is asked for a name and a passphrase."""

    def done() -> None:
        name, title, roles = form.values["name"], form.values.get("title") or "", form.roles()
        if old:
            save(name, title, roles, "")
        else:
            ask_new_passphrase(shell, heading, name, lambda passphrase: save(name, title, roles, passphrase))

    later = Msg("“All procedures” includes those added later.", "“全部项目”包括日后新增的项目。")
    form = _PersonForm(shell, heading, join((intro, later), "\n"), staff, old, done)
    shell.open(form)
