"""The laboratory's staff: who is listed, and what the manager and each person can do about it."""

from collections.abc import Callable
from functools import partial

from msgspec import structs

from core.base.i18n import Msg, Words, join
from core.record.fields import text
from core.record.keys import fingerprint
from core.workflow.answers import Stamp
from sessions.laboratory.personnel import changes
from sessions.laboratory.personnel.passphrases import unlock
from sessions.laboratory.personnel.roster import roster
from sessions.laboratory.staff import Person, Staff
from tui.drawing.look import Line
from tui.pages.laboratory.staff_forms import ask_new_passphrase, ask_person, roles_in_brief
from tui.parts.form import FormPage, Values, asking
from tui.parts.identity import PASSPHRASE, SecretForm, ask_identified, passphrase_slot
from tui.parts.page import Key, Page
from tui.parts.picker import Picker
from tui.parts.reader import Choice
from tui.shell import Shell

STAFF = Msg("Staff and keys", "人员与密钥")
_NOBODY = Msg(
    "Nobody is listed, so names are typed. Press N to list the manager, who then adds the others. From then on, "
    "every bench on this archive asks for a passphrase to sign or amend.",
    "尚未登记人员，签字时直接键入姓名。按 N 登记负责人，再由负责人添加其他人员。此后，使用本档案的各工作台在签字或"
    "更正时均需输入口令。",
)
_TELL_THE_BENCHES = Msg(
    "Every other bench refuses the list until someone there types the new key's fingerprint.",
    "其他各工作台须输入新密钥的指纹后，才会接受名单。",
)
_LOST = Msg("The manager's passphrase is lost", "负责人口令遗失")


class StaffPage(Page):
    help = Msg(
        "The manager's key signs this list, and the manager's passphrase is asked once while this page is open. "
        "A forgotten passphrase needs a new key; what the old key signed stays valid, as it does when a person "
        "leaves. A new key also brings back a person who has left.",
        "本名单由负责人的密钥签名；本页打开期间，负责人口令只需输入一次。遗忘口令须换发密钥；旧密钥的签字仍然有效，"
        "人员离职后亦然。为已离职人员换发密钥即可恢复其身份。",
    )

    def __init__(self, shell: Shell) -> None:
        super().__init__(shell)
        self.roster = roster(shell.bench.link)
        self.picker = Picker(lambda: sorted(self.staff.people, key=lambda person: person.has_left))
        self._manager: Stamp | None = None

    @property
    def staff(self) -> Staff:
        return self.roster.staff or Staff()

    def shown(self) -> None:
        self.roster = roster(self.shell.bench.link)

    def title(self) -> Words:
        return STAFF

    def keys(self) -> list[Key]:
        if self.roster.refusal:
            return [*self._ways_back(), *super().keys()]
        person = self.picker.chosen
        if person is None:
            return [Key("n", Msg("list the manager", "登记负责人"), self._begin), *super().keys()]
        keys = [
            Key("n", Msg("new", "新增"), self._managed(self._add)),
            Key("enter", Msg("roles", "角色"), self._managed(partial(self._edit, person))),
            Key("k", Msg("new key", "换发密钥"), self._managed(partial(self._renew, person))),
        ]
        if not person.has_left:
            keys.append(Key("p", Msg("change passphrase", "修改口令"), partial(self._change_passphrase, person)))
        if not person.has_left and person.name != self.staff.manager.name:
            keys.append(Key("x", Msg("has left", "离职"), self._managed(partial(self._mark_left, person))))
            keys.append(Key("h", Msg("make manager", "移交负责人"), self._managed(partial(self._hand_over, person))))
        keys.append(Key("l", Msg("manager's passphrase lost", "负责人口令遗失"), self._lost))
        return [*keys, *self.picker.keys(), *super().keys()]

    def _ways_back(self) -> list[Key]:
        keys = []
        if self.roster.staff:
            keys.append(Key("r", Msg("restore the list below", "恢复下列名单"), self._managed(self._restore)))
        if self.roster.stranger:
            keys.append(Key("a", Msg("accept the new key", "接受新密钥"), self._accept))
        return keys

    def _stamp(self, name: str) -> Stamp:
        return Stamp(self.shell.clock.wall(), name, self.shell.remote)

    def _done(self, words: Msg) -> None:
        self.shown()
        self.shell.tell(words)

    def _ask_passphrase(self, name: str, intro: Words, then: Callable[[Stamp], object]) -> None:
        def given(values: Values) -> None:
            form.values.clear()
            key = unlock(roster(self.shell.bench.link).person(name), values[PASSPHRASE])
            form.close()
            then(structs.replace(self._stamp(name), key=key))

        slot = passphrase_slot(Msg("Passphrase of {n}", "{n} 的口令", n=name))
        form = SecretForm(self.shell, STAFF, [slot], given, intro)
        self.shell.open(form)

    def _managed(self, action: Callable[[Stamp], object]) -> Callable[[], None]:
        """A key's handler that runs `action` with the manager's stamp."""

        def proved(manager: Stamp) -> None:
            self._manager = manager
            action(structs.replace(manager, at=self.shell.clock.wall()))

        def run() -> None:
            self.shell.bench.link.check_present()
            known = self._manager
            if known and known.key and known.key.public == self.staff.manager.key:
                proved(known)
            else:
                intro = Msg("Only the manager changes the list.", "只有负责人可以修改名单。")
                self._ask_passphrase(self.staff.manager.name, intro, proved)

        return run

    def _begin(self) -> None:
        def save(name: str, title: str, roles: changes.Roles, passphrase: str) -> None:
            self._manager = changes.begin(self.shell.bench, self._stamp(name), passphrase, title, roles)
            self._done(
                Msg("{n} is the manager. Press N to add the others.", "{n} 已成为负责人。按 N 添加其他人员。", n=name)
            )

        en = "The first person is the manager. The list and the laboratory's settings go in {f}, for every bench."
        zh = "第一位人员即负责人。名单和实验室设置保存在 {f} 中，供各工作台共用。"
        intro = Msg(en, zh, f=self.shell.bench.link.path.name)
        ask_person(self.shell, Msg("The manager", "负责人"), intro, self.staff, None, save)

    def _add(self, manager: Stamp) -> None:
        def save(name: str, title: str, roles: changes.Roles, passphrase: str) -> None:
            changes.add(self.shell.bench, manager, name, passphrase, title, roles)
            self._done(Msg("{n} is listed.", "已登记 {n}。", n=name))

        intro = Msg("Give the name as certificates should print it.", "姓名请按证书上应印出的写法填写。")
        ask_person(self.shell, Msg("A new person", "新增人员"), intro, self.staff, None, save)

    def _edit(self, person: Person, manager: Stamp) -> None:
        def save(name: str, title: str, roles: changes.Roles, passphrase: str) -> None:
            same_roles = set(roles) == {(grant.role, grant.procedure) for grant in person.grants}
            new_title = None if title == person.title else title  # another bench may have changed the other
            changes.edit(self.shell.bench, manager, name, new_title, None if same_roles else roles)
            self._done(Msg("Saved.", "已保存。"))

        intro = Msg("Signatures already given stay valid.", "已有的签字仍然有效。")
        ask_person(self.shell, person.name, intro, self.staff, person, save)

    def _renew(self, person: Person, manager: Stamp) -> None:
        def save(passphrase: str) -> None:
            changes.renew_key(self.shell.bench, self._now(manager), person.name, passphrase)
            self._done(
                Msg(
                    "{n} has a new key. Earlier signatures stay valid.",
                    "已为 {n} 换发密钥，原有签字仍然有效。",
                    n=person.name,
                )
            )

        ask_new_passphrase(self.shell, Msg("A new key", "换发密钥"), person.name, save)

    def _now(self, stamp: Stamp) -> Stamp:
        """A key is withdrawn when the form is finished, not when it was opened."""
        return structs.replace(stamp, at=self.shell.clock.wall())

    def _change_passphrase(self, person: Person) -> None:
        def save(owner: Stamp, passphrase: str) -> None:
            changes.change_passphrase(self.shell.bench, owner, passphrase)
            self._done(Msg("The passphrase is changed.", "口令已修改。"))

        def proved(owner: Stamp) -> None:
            ask_new_passphrase(self.shell, Msg("Change passphrase", "修改口令"), person.name, partial(save, owner))

        en = "First the present one. If others may know it, ask the manager for a new key instead."
        self._ask_passphrase(person.name, Msg(en, "请先输入现用口令。若口令可能已泄露，应请负责人换发密钥。"), proved)

    def _mark_left(self, person: Person, manager: Stamp) -> None:
        def mark() -> None:
            changes.mark_left(self.shell.bench, self._now(manager), person.name)
            self._done(
                Msg("{n} has left. Earlier signatures stay valid.", "{n} 已离职，原有签字仍然有效。", n=person.name)
            )

        self.shell.ask(
            Msg("Has {n} left? That key will sign no more.", "{n} 已离职？其密钥将不能再签字。", n=person.name), mark
        )

    def _hand_over(self, person: Person, manager: Stamp) -> None:
        def proved(successor: Stamp) -> None:
            changes.hand_over(self.shell.bench, self._now(manager), successor)
            self._done(
                Msg(
                    "{n} is the manager. Other benches follow.",
                    "{n} 已成为负责人，其他工作台将自动接受。",
                    n=person.name,
                )
            )

        intro = Msg(
            "{n} becomes the manager, in place of {m}.", "{n} 将接替 {m} 担任负责人。", n=person.name, m=manager.who
        )
        self._ask_passphrase(person.name, intro, proved)

    def _lost(self) -> None:
        manager = self.staff.manager.name

        def afresh(passphrase: str) -> None:
            changes.start_afresh(self.shell.bench, self._stamp(manager), passphrase)
            self._done(_TELL_THE_BENCHES)

        def take_over(values: Values, successor: Stamp) -> None:
            changes.take_over(self.shell.bench, successor)
            self._done(_TELL_THE_BENCHES)

        if changes.is_alone(self.staff):
            ask_new_passphrase(self.shell, _LOST, manager, afresh, _TELL_THE_BENCHES)
            return
        en = "Another listed person becomes the manager, and can then give {m} a new key. This stays on the list. {t}"
        zh = "由名单中的另一人接任负责人，之后可为 {m} 换发密钥。此事将记入名单。{t}"
        ask_identified(self.shell, _LOST, [], take_over, Msg(en, zh, m=manager, t=_TELL_THE_BENCHES))

    def _restore(self, manager: Stamp) -> None:
        changes.restore(self.shell.bench, manager)
        self._done(Msg("Restored. Check that it lacks no later change.", "已恢复。请核对是否缺少此后的变更。"))

    def _accept(self) -> None:
        def accept(values: Values) -> None:
            changes.accept(self.shell.bench, values["fingerprint"])
            self._done(Msg("This bench has pinned the new key.", "本机已认定新密钥。"))

        en = (
            "The list names {n} as its manager. Only if that is right, ask {n} in person for the fingerprint that "
            "this page shows on their bench. Whoever holds that key decides who may sign."
        )
        zh = "名单称负责人为 {n}。确认属实后，请当面向其索取其工作台上本页显示的指纹。持有该密钥的人可决定谁能签字。"
        intro = Msg(en, zh, n=(self.roster.stranger or Staff()).manager.name)
        slots = [asking("fingerprint", text("Fingerprint", "密钥指纹"))]
        self.shell.open(FormPage(self.shell, Msg("Accept a new key", "接受新密钥"), slots, accept, intro))

    def _heading(self, width: int) -> list[Line]:
        look, manager = self.look, self.staff.manager
        lines = look.wrap(self.roster.refusal.message, width, "bad") if self.roster.refusal else []
        if not self.roster.staff:
            en = "This bench has no earlier list. The manager can restore it on a bench that has one."
            elsewhere = Msg(en, "本机没有此前的名单。负责人可在存有名单的工作台上恢复。")
            return [*lines, *look.wrap(elsewhere if lines else _NOBODY, width)]
        pinned = Msg("Manager: {n}. Key {f}", "负责人：{n}。密钥指纹 {f}", n=manager.name, f=fingerprint(manager.key))
        lines += look.wrap(pinned, width)
        if len(self.staff.managers) > 1 and not manager.handover and manager.since:
            seized = Msg("Taken over on {d}, with no handover.", "于 {d} 接任，未经前任移交。", d=manager.since.date())
            lines += look.wrap(seized, width, "warning")
        return lines

    def body(self, width: int, height: int) -> list[Line]:
        look = self.look

        def draw(person: Person) -> Line:
            roles = Msg("has left", "已离职") if person.has_left else roles_in_brief(person)
            return [
                (look.fit(join((person.name, person.title), " · "), width - 45) + " ", ""),
                look.span(roles, "faint"),
            ]

        top = [[], *self._heading(width), []]
        chosen = self.picker.chosen
        key = (
            Msg("{n}: key {f}", "{n}：密钥指纹 {f}", n=chosen.name, f=fingerprint(chosen.key))
            if chosen and chosen.key
            else ""
        )
        foot = [[], *look.wrap(key, width, "faint")] if key else []
        return [*top, *self.picker.lines(look, draw, width, height - len(top) - len(foot)), *foot]


def choices(shell: Shell) -> list[Choice]:
    """Its entries in the settings menu."""
    return [Choice(STAFF, lambda: shell.open(StaffPage(shell)))]
