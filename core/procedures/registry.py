"""The procedures. A built-in one is a folder under `procedures` and a line here, and is imported when first used.

A laboratory's own is in no list: the type of its sessions carries it.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from core.base.errors import CalbenchError
from core.base.i18n import Msg, join
from core.base.version import FORMAT
from core.record.laboratory import Laboratory
from core.record.session import Session

if TYPE_CHECKING:
    from core.procedures.procedure import Procedure

TITLES = {
    "gas-density": Msg("Gas relative density meter", "燃气相对密度计"),
    "fuel-meter": Msg("Fuel consumption meter", "油耗仪"),
    "emission-source": Msg("Controlled-release emission facility", "可控释放排放量标准装置"),
    "pitot-tube": Msg("S-type pitot tube", "S型皮托管"),
    "gas-sample": Msg("Relative density of a fuel gas", "燃气相对密度测定"),
}
_INSTRUMENTS = {"gas-sample": "gas-density"}  # of the tests, which are named after what they measure


def folded_name(typed: str) -> str:
    """A procedure's name, however its letters and dashes were typed."""
    return typed.strip().lower().replace("_", "-").replace(" ", "-")


def procedure_name(typed: str) -> str:
    """That of a built-in procedure."""
    name = folded_name(typed)
    if name not in TITLES:
        en, zh = "“{n}” is not a procedure; they are {all}", "“{n}”不是校准项目；可用的有 {all}"
        raise CalbenchError(Msg(en, zh, n=typed[:60], all=join(TITLES)))
    return name


def package(name: str) -> str:
    return f"core.procedures.{procedure_name(name).replace('-', '_')}"


def session_type(name: str) -> type[Session]:
    """What its files hold. This imports no step and no evaluation, which an approved file does not need."""
    found: type[Session] = import_module(f"{package(name)}.model").SESSION
    return found


def blank_session(typed: str) -> Session:
    """A session of a built-in procedure, with nothing in it."""
    name = procedure_name(typed)
    return session_type(name)(FORMAT, name)


def procedure(name: str) -> "Procedure":
    found: Procedure = import_module(f"{package(name)}.method").PROCEDURE
    return found


def procedure_of(session: Session) -> "Procedure":
    """The one that it follows. A customer's copy of a laboratory's own has none, and needs none."""
    found: Procedure = session.own.procedure if session.own else procedure(session.procedure)
    return found


def title_of(session: Session) -> Msg:
    """The kind of instrument. A customer's copy of a laboratory's own procedure has only the name here."""
    if session.own:
        title: Msg = session.own.title
        return title
    return TITLES.get(session.procedure) or Msg(session.procedure, session.procedure)


def is_test(name: str) -> bool:
    """Whether it measures a sample and gets a test report, rather than calibrating an instrument."""
    return name in _INSTRUMENTS


def calibrated_by(name: str) -> str:
    """The procedure that calibrates its instrument: itself, unless it is a test."""
    return _INSTRUMENTS.get(name, name)


def instrument_of(session: Session) -> Msg:
    return TITLES[calibrated_by(session.procedure)] if is_test(session.procedure) else title_of(session)


def is_accredited(laboratory: Laboratory, name: str) -> bool:
    """Whether the accreditation may be claimed for it. With no scope given, it may for the built-in ones."""
    return name in (laboratory.accredited_for or TITLES)
