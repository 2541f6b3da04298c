"""The settings menu and its forms."""

from collections.abc import Sequence
from functools import partial

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import COLON, Msg, join
from core.metrology.decisions import DECISION_RULES, EXPLANATIONS
from core.procedures.registry import TITLES
from core.record.fields import text
from core.record.places import Place, field_of, path_of, places
from core.record.tree import get, key_name, placed_by_label, put
from sessions.laboratory.settings import Designation, Settings
from sessions.storage.folders import settings_file
from tui.pages.laboratory import capabilities, customers, marks, sharing, staff
from tui.pages.laboratory.components import COMPONENTS, ComponentsPage
from tui.pages.laboratory.register import REGISTER, RegisterPage
from tui.parts.form import FormPage, Values, asking
from tui.parts.reader import Choice, MenuPage
from tui.shell import Shell
from tui.terminal.environment import wants_plain_glyphs

AT = places(Settings)
_LABORATORY = (
    AT.laboratory.name,
    AT.laboratory.address,
    AT.laboratory.contact,
    AT.laboratory.decision_rule,
    AT.laboratory.interval_agreed,
)
_FOR_SIGNING = ("laboratory.name", "laboratory.address")
_NUMBERING = (AT.record_numbers, AT.certificate_numbers, AT.archive, AT.issued_folder, AT.issued_language)
_DISPLAY = (AT.language, AT.glyphs, AT.hide_clock)


def edit(shell: Shell, heading: Msg, asked: Sequence[Place], *intro: Msg) -> None:
    """Open a form for the settings at the places `asked`."""
    by_name = {key_name(path_of(place)): place for place in asked}

    def save(values: Values) -> None:
        def change(settings: Settings) -> Settings:
            for name, value in values.items():
                if value != stored[name]:  # another bench may have changed the others meanwhile
                    settings = put(settings, path_of(by_name[name]), value)
            return settings

        try:
            shell.bench.change(change)
        except CalbenchError as error:
            raise placed_by_label(error, Settings) from None
        shell.look = shell.look._replace(plain=wants_plain_glyphs())
        if values.get("language") in ("zh", "en"):
            shell.set_language(values["language"])
        shell.tell(Msg("Saved.", "已保存。"))

    slots = [
        asking(name, field_of(place), required=False, for_signing=name in _FOR_SIGNING)
        for name, place in by_name.items()
    ]
    stored = {name: get(shell.bench.settings, path_of(place)) for name, place in by_name.items()}
    shell.open(FormPage(shell, heading, slots, save, join(intro, "\n"), **stored))


def _edit_designations(shell: Shell, heading: Msg) -> None:
    def save(values: Values) -> None:
        edited = {name: value for name, value in values.items() if (value or "") != stored[name]}

        def change(settings: Settings) -> Settings:
            codes = {entry.procedure: entry.code for entry in settings.designations} | edited
            return structs.replace(
                settings, designations=tuple(Designation(*pair) for pair in codes.items() if pair[1])
            )

        shell.bench.change(change)
        shell.tell(Msg("Saved.", "已保存。"))

    intro = Msg(
        "The code of each specification, as certificates should print it. Left empty, they print its title, with "
        "“draft” if the text is marked as one.",
        "各校准规范在证书上的代号。留空则只印规范名称；原文标有“征求意见稿”的一并注明。",
    )
    slots = [asking(name, text(title.en, title.zh), required=False) for name, title in TITLES.items()]
    stored = {name: shell.bench.settings.designation(name) for name in TITLES}
    shell.open(FormPage(shell, heading, slots, save, intro, **stored))


def settings_menu(shell: Shell) -> MenuPage:
    laboratory, designations = (
        Msg("Laboratory and decision rule", "实验室与判定规则"),
        Msg("Specifications' designations", "校准规范代号"),
    )
    numbering, display = Msg("Numbering and archive", "编号与档案"), Msg("Language and display", "语言与显示")
    rules = (join((DECISION_RULES[rule], text), COLON) for rule, text in EXPLANATIONS.items())
    copied = [
        Msg("A new session copies these. The decision rules are:", "新建的记录会复制这些内容。判定规则有："),
        *rules,
    ]
    shared = Msg(
        "Benches may share one archive folder; numbers stay unique. A new folder counts from the next start.",
        "多个工作台可共用一个档案目录，编号不会重复。更改目录后需重新启动。",
    )
    biased = Msg(
        "A running clock can lead the stop press, so a laboratory may hide it.",
        "走动的读数可能影响停表时机，实验室可将其隐藏。",
    )
    choices = [
        Choice(laboratory, partial(edit, shell, laboratory, _LABORATORY, *copied)),
        Choice(REGISTER, lambda: shell.open(RegisterPage(shell))),
        Choice(designations, partial(_edit_designations, shell, designations)),
        Choice(numbering, partial(edit, shell, numbering, _NUMBERING, shared)),
        Choice(display, partial(edit, shell, display, _DISPLAY, biased)),
        Choice(Msg("Check this PC's clock", "核查本机时钟"), shell.go.clock_check),
        Choice(COMPONENTS, lambda: shell.open(ComponentsPage(shell))),
    ]
    bench = shell.bench
    bench.read_shared()
    kept = Msg(
        "Kept in {f}", "保存在 {f}", f=join((str(settings_file()), str(bench.link.path) if bench.link.shared else ""))
    )

    def all_choices() -> list[Choice]:
        pages = (capabilities, staff, customers, marks, sharing)
        return [*choices, *(choice for page in pages for choice in page.choices(shell))]

    return MenuPage(shell, Msg("Settings", "设置"), all_choices, kept)
