"""The panel of a readings grid: a number and Enter, and on to the next cell."""

import re
from collections.abc import Callable
from functools import partial
from itertools import takewhile

from core.base.errors import CalbenchError
from core.base.i18n import COLON, Msg, join
from core.record.fields import Value
from core.record.tree import get
from core.workflow.answers import Choose, Enter, Hurry
from core.workflow.pasting import pasted_values
from core.workflow.steps import Action, GridRow, Readings, Slot
from tui.drawing.digits import large, minutes
from tui.drawing.look import Line
from tui.parts.entry import TAKE, Captured, Entry
from tui.parts.page import NEXT, Key, Press
from tui.run.panels.grid_table import grid_table
from tui.run.panels.panel import Host, Panel
from tui.run.panels.sampler import Sampler
from tui.run.panels.waiting import DEVIATION

_COMPLETE = Msg("Check the rows, then press Enter. Arrows go back to a cell.", "核对后按回车继续。方向键可回到任一格。")
_NO_SETTLING = Msg("no settling", "不等稳定")
_TYPING_S = 3  # a first guess at the time for one number


class GridPanel(Panel[Readings]):
    takes_text = True

    def __init__(self, page: Host, step: Readings) -> None:
        super().__init__(page, step)
        self._browsing: int | None = None  # the filled cell that the cursor was moved to
        self._entry: Entry | None = None
        self._searched: tuple[object, int] = (None, 0)
        self._row_began = self.shell.clock.now()
        self._row_times: list[float] = []
        self._sampler: Sampler | None = None
        self._rung = False

    # The cursor

    @property
    def _first_empty(self) -> int:
        session, slots = self.work.session, self.step.slots
        if self._searched[0] is not session:  # every key and redraw asks many times
            empty = self.step.next_slot(session)
            self._searched = session, next((n for n, slot in enumerate(slots) if slot is empty), len(slots))
        return self._searched[1]

    @property
    def index(self) -> int:
        return self._first_empty if self._browsing is None else self._browsing

    @property
    def _per_row(self) -> int:
        return len(self.step.rows[0].cells)

    @property
    def row(self) -> GridRow:
        return self.step.rows[min(self.index // self._per_row, len(self.step.rows) - 1)]

    @property
    def entry(self) -> Entry | None:
        index = self.index
        if index >= len(self.step.slots):
            return None
        slot = self.step.slots[index]
        if self._entry is None or self._entry.slot.path != slot.path:
            start = get(self.work.session, slot.path)
            self._entry = Entry(self.shell, slot, self._suggestion(slot) if start is None else start, self.doubt)
        return self._entry

    def _suggestion(self, slot: Slot) -> Value | Msg | None:
        return self.page.demo.value(self.work.session, self.step, slot) if self.page.demo else slot.suggestion

    def _move(self, step: int) -> None:
        target = max(self.index + step, self.index % self._per_row if step < -1 else 0)
        self._browsing = target if target < self._first_empty else None
        self._entry = None

    # Keys

    @property
    def _all_connected(self) -> bool:
        return all(self.shell.has_device(cell.field.role) for cell in self.row.cells)

    def keys(self) -> list[Key]:
        entry = self.entry
        keys = self._entry_keys(entry) if entry else [Key("enter", NEXT, self.page.go_on)]
        if entry and not entry.edit.untouched:
            keys.append(Key("escape", Msg("undo typing", "撤销输入"), self._undo_typing))
        else:
            keys += self._idle_keys()
        if entry and entry.connected:
            keys.append(Key("f5", TAKE, lambda: self._enter(entry.take)))
        if self._settling():
            keys.append(Key("f4", _NO_SETTLING, lambda: self.ask_reason(_NO_SETTLING, self._hurry, intro=DEVIATION)))
        if self.row.redo and get(self.work.session, self.row.cells[0].path) is not None:
            keys.append(Key("f3", Msg("redo row", "重测本行"), self._redo))
        if self.page.demo and self._first_empty < len(self.step.slots):
            keys.append(Key("f8", Msg("let the rig fill the rest", "由模拟装置填完"), self._fill))
        return keys

    def _entry_keys(self, entry: Entry) -> list[Key]:
        submit = partial(self._enter, entry.submit)
        return [Key("enter", Msg("store", "确定"), submit), Key("tab", "", submit)]

    def _undo_typing(self) -> None:
        self._entry = None

    def _idle_keys(self) -> list[Key]:
        moves = {"left": -1, "right": 1, "up": -self._per_row, "down": self._per_row}
        keys = [Key(name, "", partial(self._move, step)) for name, step in moves.items()]
        if self._browsing is None and self.entry and (self.step.settle_s or self._all_connected):
            label = Msg("read the row", "采集本行") if self._all_connected else Msg("in position", "已就位")
            keys.append(Key("space", label, self._in_position))
        return keys

    def type(self, press: Press) -> None:
        if self.entry:
            self._sampler = None
            self.entry.type(press)

    # Storing

    @property
    def _hurried(self) -> bool:
        return bool(self.progress and self.progress.skipped)

    def _settling(self) -> float:
        """Seconds until the row's first reading may be taken."""
        begun = get(self.work.session, self.row.cells[0].path) is not None
        if self._hurried or begun or self.page.demo:
            return 0
        return max(self.step.settle_s - (self.shell.clock.now() - self._row_began), 0)

    def _hurry(self, reason: str) -> None:
        self.work.answer(Hurry(self.step, reason))

    def _in_position(self) -> None:
        self._row_began, self._rung = self.shell.clock.now(), False
        self._sampler = Sampler(self._row_began + self.step.settle_s) if self._all_connected else None

    def _enter(self, capture: Callable[[], Captured]) -> None:
        assert self.entry
        slot = self.entry.slot
        if left := self._settling():
            self.entry.edit.selected = True
            raise CalbenchError(Msg("still settling: {s} s to go", "仍在稳定，还需 {s} s", s=int(left) + 1))
        captured, old = capture(), get(self.work.session, slot.path)
        if old is None and captured.value is not None:
            self.store(slot, captured)
        elif captured.value is not None and str(captured.value) != str(old):
            self.record(slot, captured, amending=True)
            self._browsing = self._entry = None
        else:
            self._move(1)

    def store(self, slot: Slot, captured: Captured) -> None:
        """Store an empty cell's value; the row's last one starts the next row's settling."""
        row = self.row
        self.record(slot, captured, amending=False)
        self._entry = None
        if not row.empty(self.work.session):
            self._row_times.append(self.shell.clock.now() - self._row_began)
            self._row_began, self._rung, self._sampler = self.shell.clock.now(), False, None
            if captured.source == "device" or not self.entry:
                self.shell.bell()

    def _redo(self) -> None:
        action = Action("", Msg("redo row", "重测本行"), self.row.redo)

        def redo(reason: str) -> None:
            self.work.answer(Choose(action, reason))
            self._browsing = self._entry = self._sampler = None
            self._row_began, self._rung = self.shell.clock.now(), False

        self.ask_reason(action.label, redo)

    def paste(self, text: str) -> None:
        if self.entry and not re.search(r"[\t;\n\r]|\d +[-\d]", text.strip()):
            self.entry.edit.insert(text.strip())
            return
        values = pasted_values(self.work.session, self.step, text)
        self.work.answer(Enter(self.step, tuple(values), "import"))
        self._browsing = self._entry = None
        doubts = [doubt for slot, value in values if (doubt := self.doubt(slot, value))]
        self.shell.tell(
            join((Msg("Pasted {n} values.", "已粘贴 {n} 个数值。", n=len(values)), *doubts[:2]), " "),
            "warning" if doubts else "good",
        )

    def _fill(self) -> None:
        assert self.page.demo
        session = self.work.session
        empty = [slot for row in self.step.rows for slot in row.empty(session)]
        values = [(slot, self.page.demo.value(session, self.step, slot)) for slot in empty]
        self.work.answer(Enter(self.step, tuple(takewhile(lambda pair: pair[1] is not None, values)), "simulated"))
        self.page.go_on()

    def tick(self) -> None:
        if self._settling() or not self.entry:
            return
        waited = self.step.settle_s and not self.page.demo and not self._hurried
        if waited and not self._rung:
            self._rung = True
            self.shell.bell()
        if self._sampler:
            for slot, captured in self._sampler.due(self.shell.hub, self.row.empty(self.work.session)):
                if captured.value is not None and (doubt := self.doubt(slot, captured.value)):
                    self.shell.tell(doubt, "warning")
                self.store(slot, captured)

    # Drawing

    def banner(self, width: int) -> list[Line]:
        """What to set for this row, large."""
        look, row = self.shell.look, self.row
        if not row.large or not self.entry:
            return []
        left = self._settling()
        state = Msg("reading", "采集中") if self._sampler else Msg("read now", "请读数")
        if left:
            state = Msg("settling {s} s", "稳定中 {s} s", s=int(left) + 1)
        head = look.spread(join((row.cue, row.large), COLON), state, width, "strong", "warning" if left else "good")
        return [head, *large(look, row.large, width, "water")]

    def _seconds_a_row(self) -> float:
        """The median of the last rows, or a guess before the first."""
        recent = sorted(self._row_times[-9:])
        if recent:
            return recent[len(recent) // 2]
        return self.step.every_s or self.step.settle_s + _TYPING_S * self._per_row

    def _progress(self, width: int) -> Line:
        look, rows, session = self.shell.look, self.step.rows, self.work.session
        filled = sum(not row.empty(session) for row in rows)
        if filled < len(rows):
            left = Msg("about {t} left", "约剩 {t}", t=minutes((len(rows) - filled) * self._seconds_a_row()))
        else:
            left = Msg("complete", "已完成")
        return [
            *look.bar(filled / len(rows), max(width - 30, 5)),
            (f" {filled}/{len(rows)}  ", ""),
            look.span(left, "faint"),
        ]

    def lines(self, width: int, height: int) -> list[Line]:
        entry = self.entry
        guidance = entry.guidance(width)[-2:] if entry else self.shell.look.wrap(_COMPLETE, width, "strong")
        banner = self.banner(width)
        banner = banner if height >= len(banner) + 7 else banner[:1]
        table = grid_table(self.work, self.step, self.index, entry, width, height - len(banner) - 3)
        return [*banner, self._progress(width), *table, *guidance]
