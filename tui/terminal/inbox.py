"""The keys that have arrived but are not handled yet. In Textual's queue alone they would end with it."""

import re
import time
from collections import deque
from collections.abc import Iterable
from itertools import takewhile

from textual import events
from textual.driver import Driver
from textual.message import Message

from core.base.parsing import tidy

Input = events.Key | events.Paste | events.MouseEvent
_NUMBER = re.compile(r"[-+]?\d+([.,:。]\d+)*")


class Inbox:
    """One thread adds, one takes, and any may look."""

    def __init__(self) -> None:
        self.waiting: deque[Input] = deque()
        self._begun: list[Input] = []  # the handled keys of an entry that is not finished, without which 77.3 is 7.3

    def take(self) -> Input:
        event = self.waiting.popleft()
        goes_on = isinstance(event, events.Key) and (event.is_printable or event.key == "backspace")
        self._begun = [*self._begun, event] if goes_on else []
        return event

    def numbers(self) -> list[str]:
        return _numbers_in([*self._begun, *self.waiting.copy()])


class KeepsInput(Driver):
    """Goes before one of Textual's drivers. The app takes each event out of `inbox` as it handles it."""

    inbox: Inbox

    def send_message(self, message: Message) -> None:
        if isinstance(message, Input):
            self.inbox.waiting.append(message)
        super().send_message(message)

    def read_to_the_end(self) -> None:
        """Wait a moment for whatever the terminal has sent to reach the inbox."""
        time.sleep(0.1)


def _numbers_in(inputs: Iterable[Input]) -> list[str]:
    """The numbers entered, as far as the first other text: what follows that could be a passphrase."""
    text = ""
    for event in inputs:
        if isinstance(event, events.Paste):
            text += re.sub(r"\s+", "\n", event.text) + "\n"
        elif not isinstance(event, events.Key):
            continue
        elif event.is_printable:
            text += event.character or ""
        elif event.key in ("enter", "tab"):
            text += "\n"
        elif event.key == "backspace":
            text = text if text.endswith("\n") else text[:-1]
        elif event.key == "ctrl+u":
            text = text[: text.rfind("\n") + 1]
        else:
            break
    entries = (tidy(entry).lstrip("yn ") for entry in text.split("\n")[:-1])  # less the keys of a checklist or a hold
    return list(takewhile(_NUMBER.fullmatch, filter(None, entries)))
