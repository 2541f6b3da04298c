"""The laboratory's best capability (CMC) for each procedure."""

from msgspec import structs

from core.base.i18n import Msg
from core.procedures.registry import TITLES
from core.record.tree import members
from sessions.laboratory.register import Capability
from sessions.laboratory.settings import Settings
from tui.parts.form import FormPage, Values, asking
from tui.parts.reader import Choice
from tui.shell import Shell

CAPABILITIES = Msg("Best capability (CMC)", "校准和测量能力（CMC）")
_ABOUT = Msg(
    "The least relative U (k = 2) that you may state. In sessions begun from now on, a smaller U is raised to it, "
    "and the certificate says so. Leave it empty for none.",
    "可给出的最小相对扩展不确定度（k = 2）。此后新建的记录中，更小的 U 按此值给出，并在证书上注明。没有则留空。",
)


def _edit(shell: Shell) -> None:
    shell.bench.read_shared()
    seen: Values = {name: shell.bench.settings.capability(name) for name in TITLES}

    def save(values: Values) -> None:
        edits = {name: value for name, value in values.items() if str(value) != str(seen[name])}

        def change(settings: Settings) -> Settings:
            others = (entry for entry in settings.capabilities if entry.procedure not in edits)
            stated = (Capability(name, value) for name, value in edits.items() if value)
            return structs.replace(settings, capabilities=(*others, *stated))

        shell.bench.change(change)
        shell.tell(Msg("Saved.", "已保存。"))

    field = members(Capability)["expanded_pct"].field
    slots = [asking(name, structs.replace(field, label=title), required=False) for name, title in TITLES.items()]
    shell.open(FormPage(shell, CAPABILITIES, slots, save, _ABOUT, **seen))


def choices(shell: Shell) -> list[Choice]:
    """Its entries in the settings menu."""
    return [Choice(CAPABILITIES, lambda: _edit(shell))]
