"""Where a page can send the operator, as `shell.go.archive()`, without importing the page that is there.

A new destination is a method here. The type checker then asks for its route in `tui/routes.py`.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from pathlib import Path

from core.base.i18n import Words
from core.record.session import Session
from sessions.storage.store import Store
from tui.view import Key


class Destinations(ABC):
    @abstractmethod
    def new_session(self, procedure: str, *, like: Session | None = None) -> None:
        """Start a calibration, with the instrument's and customer's details of `like`."""

    @abstractmethod
    def practice(self, procedure: str, *, devices: bool = False) -> None:
        """Start a calibration on the simulated rig; with `devices`, through simulated serial instruments."""

    @abstractmethod
    def saved_session(self, path: Path) -> None:
        """Open a file at the step to do, or at its results."""

    @abstractmethod
    def held_session(self, store: Store, session: Session) -> None:
        """The same for a file that is open already, such as a revision just made."""

    @abstractmethod
    def archive(self) -> None:
        """Every saved session, to search."""

    @abstractmethod
    def waiting(self) -> None:
        """What waits for the person at this bench, to open or to sign together."""

    @abstractmethod
    def who(self) -> None:
        """Choose who that person is."""

    @abstractmethod
    def due(self) -> None:
        """The instruments, standards and measurements that fall due."""

    @abstractmethod
    def history(self, procedure: str, serial: str) -> None:
        """One instrument's finished calibrations."""

    @abstractmethod
    def devices(self) -> None:
        """The bench's serial instruments and free ports."""

    @abstractmethod
    def settings(self) -> None:
        """The settings menu."""

    @abstractmethod
    def clock_check(self) -> None:
        """The check of this PC as a stopwatch."""

    @abstractmethod
    def help(self, about: Words, keys: Sequence[Key]) -> None:
        """What a page is for, and its keys."""
