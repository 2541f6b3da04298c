"""The laboratory's logo and accreditation, which its certificates carry."""

from functools import partial
from typing import Any

from msgspec import structs

from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words
from core.procedures.registry import is_accredited
from core.record.fields import flag, text
from core.record.laboratory import Laboratory
from sessions.laboratory.settings import Settings
from sessions.storage.folders import typed_path
from tui.pages.laboratory.pdf_signing import PDF_SIGNING, PdfSigningPage
from tui.parts.form import FormPage, Values, asking, node_slots
from tui.parts.reader import Choice, MenuPage
from tui.shell import Shell

MARKS = Msg("Logo and accreditation", "实验室标志与认可标识")
_ABOUT = Msg(
    "Sessions begun from now on take these; earlier ones keep theirs. A draft shows no accreditation.",
    "此后新建的记录采用这些内容，已有记录不变。认可标识和编号只印在已批准的证书上。",
)
_LIMITS = Msg(
    "PNG, JPEG or SVG, of at most 1 MB and 4000 pixels a side. A copy is kept in the archive.",
    "PNG、JPEG 或 SVG，不超过 1 MB，每边不超过 4000 像素。档案中将保存其副本。",
)
_SCOPE = Msg(
    "Say which procedures the accreditation covers. The others' certificates get neither mark nor number.",
    "请选择认可范围内的校准项目。其他项目的证书不印认可标识和编号。",
)
_NUMBER = Msg("Accreditation number and scope", "认可编号与认可范围")
_NONE = Msg("none", "未设置")
_IMAGES = {
    "logo_sha256": (Msg("Logo", "实验室标志"), Msg("Remove the logo", "移除实验室标志")),
    "accreditation_sha256": (
        Msg("Accreditation mark", "认可标识"),
        Msg("Remove the accreditation mark", "移除认可标识"),
    ),
}


def _save(shell: Shell, **changed: Any) -> None:
    def change(settings: Settings) -> Settings:
        return structs.replace(settings, laboratory=structs.replace(settings.laboratory, **changed))

    shell.bench.change(change)
    shell.tell(Msg("Saved.", "已保存。"))


def _edit_accreditation(shell: Shell) -> None:
    laboratory = shell.bench.settings.laboratory
    titles = shell.bench.procedures.titles()
    titles |= {name: Msg(name, name) for name in laboratory.accredited_for if name not in titles}  # a broken file's
    covered = {name: is_accredited(laboratory, name) for name in titles}
    stored = {
        "accreditation_no": laboratory.accreditation_no,
        "accredited_for": tuple(filter(covered.get, titles)),
    }

    def save(values: Values) -> None:
        scope = tuple(name for name in titles if values[name])
        if not scope:
            en = "choose at least one procedure; with none accredited, remove the mark and the number"
            raise CalbenchError(Msg(en, "请至少选择一个项目；若均未获认可，请移除认可标识和编号"))
        entered = {"accreditation_no": values["accreditation_no"] or "", "accredited_for": scope}
        _save(shell, **{name: value for name, value in entered.items() if value != stored[name]})

    slots = node_slots(Laboratory, ["accreditation_no"])
    slots += [asking(name, flag(title.en, title.zh)) for name, title in titles.items()]
    shell.open(FormPage(shell, _NUMBER, slots, save, _SCOPE, accreditation_no=laboratory.accreditation_no, **covered))


class MarksPage(MenuPage):
    def __init__(self, shell: Shell) -> None:
        self._states: dict[str, Words] = {}  # by digest, so that drawing reads no file
        super().__init__(shell, MARKS, self._choices, _ABOUT)

    def _choices(self) -> list[Choice]:
        laboratory, chosen, removals = self.shell.bench.settings.laboratory, [], []
        for name, (label, remove) in _IMAGES.items():
            sha256 = getattr(laboratory, name)
            chosen.append(Choice(label, partial(self._choose, name, label), self._state(sha256) if sha256 else _NONE))
            if sha256:
                removals.append(Choice(remove, partial(self._remove, name, remove)))
        number = Choice(_NUMBER, partial(_edit_accreditation, self.shell), laboratory.accreditation_no or _NONE)
        return [*chosen, number, *removals]

    def _state(self, sha256: str) -> Words:
        from sessions.documents import images  # with an XML parser, which a start does not need

        if sha256 not in self._states:
            try:
                image = images.find(sha256, self.shell.bench.home)
                self._states[sha256] = f"{image.format.upper()}, {-(-len(image.data) // 1024)} kB"
            except CalbenchError:
                self._states[sha256] = Msg("missing or altered: choose it again", "已丢失或被改动，请重新选择")
        return self._states[sha256]

    def _choose(self, name: str, label: Msg) -> None:
        from sessions.documents import images
        from sessions.documents.pdf.trial import read_image  # with Typst

        bench = self.shell.bench

        def save(values: Values) -> None:
            image = read_image(typed_path(values["file"].strip("\"'")))  # a dragged file comes in quotes
            bench.read_shared()
            bench.link.check_present()
            images.keep(image, bench.home)
            self._states.clear()
            _save(self.shell, **{name: image.sha256})

        self.shell.open(FormPage(self.shell, label, [asking("file", text("Image file", "图片文件"))], save, _LIMITS))

    def _remove(self, name: str, label: Msg) -> None:
        question = Msg("{r}? Existing sessions keep it.", "{r}？已有记录不受影响。", r=label)
        self.shell.ask(question, lambda: _save(self.shell, **{name: ""}))


def choices(shell: Shell) -> list[Choice]:
    """Its entries in the settings menu."""
    return [
        Choice(MARKS, lambda: shell.open(MarksPage(shell))),
        Choice(PDF_SIGNING, lambda: shell.open(PdfSigningPage(shell))),
    ]
