"""What the shell asks of a page. Its one list of keys drives the footer, the help and the dispatch."""

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

from msgspec import Struct

from core.base.i18n import Msg, Words
from core.base.parsing import tidy
from tui.drawing.look import Line, width_of

_KEY_NAMES: dict[str, Words] = {
    "space": Msg("Space", "空格"),
    "enter": Msg("Enter", "回车"),
    "escape": "Esc",
    "pageup": "PgUp",
    "pagedown": "PgDn",
    "backspace": Msg("Backspace", "退格"),
    "delete": "Del",
    "tab": "Tab",
    "down": "↑↓",
}


class Press(NamedTuple):
    key: str
    character: str | None
    stamp: float  # when it arrived, which may be well before it is handled

    @property
    def name(self) -> str:
        """The key, whatever Caps Lock or a full-width input method made of it."""
        return (tidy(self.character).lower() or "space") if self.character else self.key


class Key(NamedTuple):
    name: str
    label: Words  # without one, the key works but is not shown
    run: Callable[[], object]
    slow: Words = ""  # what is shown meanwhile, if it may take longer than a frame

    @property
    def shown(self) -> Words:
        return _KEY_NAMES.get(self.name, self.name.title())

    @property
    def is_offered(self) -> bool:
        """Whether the footer and the help list it."""
        return bool(self.label) and not (isinstance(self.run, OnChosen) and self.run.chosen() is None)


class Move(Struct, frozen=True):
    """What a key of a list or a text runs. The wheel runs only these, so it never leaves a field or a cell."""

    move: Callable[[int], None]
    step: int
    per_notch: int = 1

    def __call__(self) -> None:
        self.move(self.step)


class OnChosen(Struct, frozen=True):
    """What a key runs on a list's chosen row. While the list is empty, the key does nothing and is not shown."""

    chosen: Callable[[], Any]
    action: Callable[[Any], object]

    def __call__(self) -> None:
        if (row := self.chosen()) is not None:
            self.action(row)


class Spot(str):
    """A span's style that also says what a click does there, so that it stays with the text through any layout."""

    __slots__ = ("cells", "click")
    cells: int
    click: Callable[[], Sequence[str] | None]  # it may name keys, of which the first that the page has is pressed


def clickable(line: Line, click: Callable[[], Sequence[str] | None], cells: int | None = None) -> Line:
    """`line`, taking clicks over its own width or over `cells`."""
    (text, style), *rest = line
    spot = Spot(style)
    spot.cells, spot.click = width_of(line) if cells is None else cells, click
    return [(text, spot), *rest]


def spot_at(line: Line, column: int) -> Spot | None:
    for n, (_, style) in reversed(list(enumerate(line))):
        if isinstance(style, Spot) and 0 <= column - width_of(line[:n]) < style.cells:
            return style
    return None


class View:
    """A page as the shell sees it. Pages derive from `Page`, which adds the way back to the shell."""

    help: Words = ""
    takes_readings = False  # and asks for no passphrase, so numbers typed at it may be rescued

    @property
    def animated(self) -> bool:
        """Whether it changes without a key."""
        return False

    @property
    def timing(self) -> bool:
        """Whether a key may have to be stamped at any moment."""
        return False

    @property
    def busy(self) -> bool:
        """Whether a timing is under way, so that nothing else may take the keyboard."""
        return False

    def title(self) -> Words:
        return "calbench"

    def status(self) -> tuple[Words, bool]:
        """The header's right end, and whether it is an alarm."""
        return "", False

    def body(self, width: int, height: int) -> list[Line]:
        raise NotImplementedError

    def keys(self) -> list[Key]:
        return []

    def type(self, press: Press) -> None:
        """A press that none of `keys` claims."""

    def paste(self, text: str) -> None:
        """Text that came as one block."""

    def prepare(self, width: int) -> None:
        """After slow work: compute what the next frame will need, so that it is quick to draw."""

    def tick(self) -> None:
        """Ten times a second, also while another page covers it."""

    def shown(self) -> None:
        """It has come to the top."""

    def closed(self) -> None:
        """It has left the stack."""
