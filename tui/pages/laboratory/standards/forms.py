"""The forms that register a standard, mend its entry, and enter its new certificate."""

from collections.abc import Callable, Sequence

from msgspec import structs

from core.base.i18n import Msg
from core.record.standards import STATIONS, USES, Standard
from core.record.tree import get, put
from core.workflow.steps import Slot
from sessions.laboratory import upkeep
from tui.parts.form import FormPage, Values, node_slots
from tui.parts.reader import Choice, MenuPage
from tui.shell import Shell

NEW_CERTIFICATE = Msg("New certificate", "登记新证书")
_STANDARD = Msg("Standard", "标准器")
_OF_EVERY_STANDARD = ("name", "number", "use", "range", "accuracy", "certificate", "traceable_to", "valid_until")
_OF_A_CERTIFICATE = ("certificate", "calibrated_on", "valid_until")
_FIGURES = ("u_rel_pct", "k", "mpe_pct", "mpe_s", "expanded", "mpe", "resolution")
_ASKED = (*_OF_EVERY_STANDARD, *_FIGURES, "unit", "calibrated_on")


class StandardForm(FormPage):
    """Asks only for the figures that the standard's use needs, and any others that it already has."""

    def slots(self) -> Sequence[Slot]:
        use = USES[self.values.get("use") or "other"]
        by_name = {slot.path[0]: slot for slot in super().slots()}
        kept = [name for name in (*_FIGURES, "unit", "calibrated_on") if self.stored(by_name[name])]
        unit = self.values.get("unit") or use.unit
        for name in ("expanded", "mpe", "resolution"):
            by_name[name] = structs.replace(by_name[name], field=structs.replace(by_name[name].field, unit=unit))
        for name in ("certificate", "valid_until"):
            by_name[name] = structs.replace(by_name[name], for_signing=True)
        figures = sorted(use.figures, key=lambda name: name != "unit")
        return [by_name[name] for name in dict.fromkeys((*_OF_EVERY_STANDARD, *figures, *kept))]


class CertificateForm(StandardForm):
    """What a certificate gives, without what names the standard."""

    def slots(self) -> Sequence[Slot]:
        own = [structs.replace(slot, required=True) for slot in node_slots(Standard, _OF_A_CERTIFICATE)]
        skipped = ("name", "number", "use", *_OF_A_CERTIFICATE)
        return [*own, *(slot for slot in super().slots() if slot.path[0] not in skipped)]


def _edits(old: Standard, values: Values) -> upkeep.Edits:
    """Only what the form changed, so that another bench's change to the rest stands."""
    edits = {}
    for name, value in values.items():
        if str(value) != str(get(old, (name,))):  # as text, because 0.5 is not 0.50
            edits[name] = getattr(put(old, (name,), value), name)
    return edits


def new_standard(shell: Shell, then: Callable[[Standard], object] | None = None, use: str = "") -> None:
    """`then` takes it into a session, and gets it even while the register is out of reach."""
    bench = shell.bench

    def save(values: Values) -> None:
        new = Standard(**{name: value for name, value in values.items() if value is not None})
        bench.read_shared()
        if then and bench.link.away:
            then(upkeep.add(bench.settings, new).standards[-1])
            en = "The register is out of reach, so {s} is in this session only. Register it when that is back."
            shell.tell(Msg(en, "无法连接台账，{s} 仅用于本记录。恢复连接后请再登记。", s=new.title), "warning")
            return
        bench.change(lambda settings: upkeep.add(settings, new))
        if then:
            then(upkeep.current(bench.settings, new))

    intro = Msg(
        "Copy these from its certificate. Its use decides which figures are asked; they fill a session's budget.",
        "请按其证书填写。表单按用途询问所需数值，选用时将自动带入不确定度评定。",
    )
    shell.open(StandardForm(shell, _STANDARD, node_slots(Standard, _ASKED), save, intro, use=use or None))


def mend_standard(shell: Shell, old: Standard) -> None:
    """Where both the certificate's number and its validity were typed over, it asks which was meant."""

    def mend(values: Values) -> None:
        shell.bench.change(lambda settings: upkeep.mend(settings, old, _edits(old, values)))
        shell.tell(Msg("Saved.", "已保存。"))

    def save(values: Values) -> None:
        if not old.certificate or not structs.replace(old, **_edits(old, values)).renews(old):
            mend(values)
            return

        def choose(action: Callable[[], None]) -> None:
            action()
            menu.close()

        renew = Msg("It is a new certificate: keep the old one", "这是新证书：保留原证书")
        choices = [
            Choice(renew, lambda: choose(lambda: renew_standard(shell, old, values))),
            Choice(Msg("The old entry was mistyped", "原来录错了"), lambda: choose(lambda: mend(values))),
        ]
        intro = Msg("Both the certificate and its validity have changed.", "证书编号和有效期都已改动。")
        menu = MenuPage(shell, old.title, lambda: choices, intro)
        shell.open(menu)

    intro = Msg(
        "This mends a slip in the entry. For a new certificate, leave with Esc and press C.",
        "此处用于更正录入错误。登记新证书请按 Esc 返回后按 C。",
    )
    shell.open(StandardForm(shell, _STANDARD, node_slots(Standard, _ASKED), save, intro, **structs.asdict(old)))


def renew_standard(shell: Shell, old: Standard, typed: Values | None = None) -> None:
    """It starts from the old certificate's figures, or from what was `typed` over them."""

    def save(values: Values) -> None:
        shell.bench.change(lambda settings: upkeep.renew(settings, old, _edits(old, values), shell.today()))
        if old.has_table:
            en = "Saved. The old table of corrections stays with the old certificate: press T to enter the new one."
            shell.tell(Msg(en, "已保存。原修正表随原证书保留，请按 T 录入新的修正表。"), "warning")
        else:
            shell.tell(Msg("Saved. H shows the old certificate.", "已保存。按 H 可查看原证书。"))

    en = "{s}: copy these from the new certificate, and check each figure. The old one is kept."
    intro = Msg(en, "{s}：请按新证书填写，并逐项核对数值。原证书将保留。", s=old.title)
    start = structs.asdict(old) | (typed or dict.fromkeys(_OF_A_CERTIFICATE)) | {"calibrated_on": None}
    shell.open(CertificateForm(shell, NEW_CERTIFICATE, node_slots(Standard, _ASKED), save, intro, **start))


def ask_station(shell: Shell, old: Standard) -> None:
    """Which of a procedure's thermometers or gauges it is."""

    def save(values: Values) -> None:
        shell.bench.change(lambda settings: upkeep.mend(settings, old, _edits(old, values)))

    (slot,) = node_slots(Standard, ("station",))
    slot = structs.replace(slot, field=structs.replace(slot.field, choices=STATIONS[old.use]))
    intro = Msg(
        "Its table corrects only the readings taken there. Leave it empty if a session has only one of this use.",
        "其修正表只用于该位置的读数。一份记录只用一台此类标准器时可留空。",
    )
    station = old.station if old.station in STATIONS[old.use] else ""
    shell.open(FormPage(shell, old.title, [slot], save, intro, station=station))
