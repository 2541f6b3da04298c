"""A standard's table of corrections, typed row by row or pasted."""

from core.base import units
from core.base.errors import CalbenchError
from core.base.i18n import Msg, Words, join
from core.record.correction_table import CORRECTION, INDICATION, Row, parse_rows, rows_of
from core.record.standards import SIGN, STATIONS, Standard
from core.record.tree import members
from sessions.laboratory import upkeep
from tui.drawing.look import Line
from tui.pages.laboratory.standards.forms import ask_station
from tui.parts.form import FormPage, Values, asking
from tui.parts.line_edit import LineEdit
from tui.parts.page import Key, Page, Press
from tui.parts.picker import Picker
from tui.shell import Shell

TABLE = Msg("Table of corrections", "修正表")
_ABOUT = Msg(
    "{s} If the certificate lists errors, reverse their sign. Between rows it is linear; beyond them nothing is "
    "corrected, and that is a deviation.",
    "{s}证书给出的若是示值误差，请反号后录入。两行之间线性内插；超出范围的读数不修正，并记为偏离。",
    s=SIGN,
)
_HOW = Msg(
    "Type an indication, a blank and its correction, then Enter. Or paste both columns.",
    "输入示值、空格、修正值，再按回车；也可直接粘贴两列数据。",
)
_CELL = 18


def open_table(shell: Shell, standard: Standard) -> None:
    """A table needs its unit first."""

    def save(values: Values) -> None:
        unit = units.canonical(values["unit"])
        if not unit:
            en, zh = (
                "“{u}” is not a known unit, such as L, kg, L/min, m/s or %",
                "不认识单位“{u}”；可用 L、kg、L/min、m/s、% 等",
            )
            raise CalbenchError(Msg(en, zh, u=values["unit"]))
        shell.bench.change(lambda settings: upkeep.mend(settings, standard, {"unit": unit}))
        shell.open(TablePage(shell, upkeep.current(shell.bench.settings, standard)))

    if units.canonical(standard.own_unit):
        shell.open(TablePage(shell, standard))
        return
    intro = Msg(
        "Which unit are its indications and corrections in? They are converted to each reading's.",
        "其示值和修正值用什么单位？使用时将换算为读数的单位。",
    )
    shell.open(FormPage(shell, TABLE, [asking("unit", members(Standard)["unit"].field)], save, intro))


class TablePage(Page):
    help = join((_ABOUT, _HOW), " ")

    def __init__(self, shell: Shell, standard: Standard) -> None:
        super().__init__(shell)
        self._seen = standard
        self.edit = LineEdit()
        self.picker = Picker(lambda: rows_of(self.standard))

    @property
    def standard(self) -> Standard:
        try:
            return upkeep.current(self.shell.bench.settings, self._seen)
        except CalbenchError:  # the next change says so
            return self._seen

    def title(self) -> Words:
        return join((TABLE, self._seen.title), " · ")

    def keys(self) -> list[Key]:
        keys = [Key("enter", Msg("add row", "添加一行"), self._enter)]
        if self.edit.text:
            return [*keys, Key("escape", Msg("undo typing", "撤销输入"), self._clear)]
        if self.picker.chosen:
            keys += [Key("x", Msg("remove row", "删除该行"), self.picker.act(self._remove)), *self.picker.keys()]
        if self._seen.use in STATIONS:
            keys.append(Key("w", Msg("where read", "使用位置"), lambda: ask_station(self.shell, self.standard)))
        return [*keys, *super().keys()]

    def type(self, press: Press) -> None:
        self.edit.type(press._replace(key="space", character=" ") if press.key == "tab" else press)

    def paste(self, text: str) -> None:
        if len(text.strip().splitlines()) > 1:
            self._add(text)
        else:
            self.edit.insert(text.strip().replace("\t", " "))

    def _clear(self) -> None:
        self.edit = LineEdit()

    def _enter(self) -> None:
        self._add(self.edit.text)
        self._clear()

    def _add(self, text: str) -> None:
        if rows := parse_rows(text, self._seen.own_unit):
            self.shell.bench.change(lambda settings: upkeep.change_rows(settings, self._seen, rows))
            self.picker.go(rows_of(self.standard).index(rows[-1]))
            self.shell.tell(Msg("Saved. Rows added: {n}.", "已保存，新增 {n} 行。", n=len(rows)))

    def _remove(self, row: Row) -> None:
        def remove() -> None:
            self.shell.bench.change(lambda settings: upkeep.change_rows(settings, self._seen, (), [row]))

        self.shell.ask(Msg("Remove the row at {i}?", "删除示值 {i} 这一行？", i=f"{row[0]:f}"), remove)

    def body(self, width: int, height: int) -> list[Line]:
        look, standard = self.look, self.standard

        def cells(*words: Words) -> str:
            return "".join(look.fit(cell, _CELL, ">") for cell in words)

        def draw(row: Row) -> Line:
            return [(cells(f"{row[0]:f}", f"{row[1]:+f}", f"{row[0] + row[1]:f}"), "")]

        labels = (INDICATION.label, CORRECTION.label, Msg("True value", "实际值"))
        heads = cells(*(join((label, standard.own_unit), " / ") for label in labels))
        where = STATIONS.get(standard.use, {}).get(standard.station)
        station = look.wrap(Msg("Where it is read: {w}", "使用位置：{w}", w=where), width) if where else []
        top = [[], *look.wrap(_ABOUT, width), *station, [], [(f"  {heads}", "faint")]]
        bottom = [
            [],
            [look.span(Msg("New row ", "新增一行 ")), *self.edit.line(look, 40)],
            *look.wrap(_HOW, width, "faint"),
        ]
        return [*top, *self.picker.lines(look, draw, width, height - len(top) - len(bottom)), *bottom]
