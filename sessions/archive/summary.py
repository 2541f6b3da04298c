"""What the archive's index knows about one file."""

from datetime import date

from msgspec import Struct

from core.base.i18n import Msg
from core.procedures.registry import TITLES, is_test
from sessions.storage.disk import safe_name

STATES = {
    "open": Msg("in progress", "进行中"),
    "measured": Msg("to sign", "待签字"),
    "returned": Msg("sent back", "已退回"),
    "signed": Msg("to check", "待核验"),
    "checked": Msg("to approve", "待批准"),
    "approved": Msg("approved", "已批准"),
    "replaced": Msg("replaced", "已被替代"),
    "withdrawn": Msg("withdrawn", "已撤销"),
    "broken-seal": Msg("SEAL BROKEN", "封存已破坏"),
    "void": Msg("void", "已作废"),
    "copy": Msg("customer's", "客户副本"),
    "simulated": Msg("simulated", "模拟"),
    "damaged": Msg("DAMAGED", "已损坏"),
}
FileVersion = tuple[int, int, int]  # modified, changed and size: if these stand, so does the summary
NOTICES_FOLDER, NOTICE_ENDING = "withdrawn", ".withdrawn"


def notice_name(certificate_no: str, seal: str) -> str:
    """The file that withdraws a certificate. Another with the same number has another seal."""
    return f"{safe_name(certificate_no)}.{safe_name(seal[:16])}{NOTICE_ENDING}"


class Summary(Struct, frozen=True, array_like=True, gc=False):
    name: str  # the path below the archive folder
    stamp: FileVersion
    state: str
    procedure: str = ""
    record_no: str = ""
    certificate_no: str = ""
    day: date | None = None
    customer: str = ""
    instrument: str = ""
    serial: str = ""
    verdict: str = ""
    error: float | None = None
    unit: str = ""  # of the error and its U
    error_shown: str = ""
    uncertainty_shown: str = ""
    due: date | None = None  # the next measurement of an open session, or else the next calibration
    replaces: str = ""
    damage: tuple[str, str] | None = None  # the cause, in English and Chinese
    operator: str = ""
    manufacturer: str = ""
    model: str = ""
    standards: tuple[tuple[str, str, str], ...] = ()  # the name, number and certificate of each
    error_as_found: float | None = None  # before an adjustment; `error` is then as left
    seal: str = ""
    people: tuple[str, ...] = ()  # the operator, and those who signed it or sent it back
    sent_back: tuple[str, str] | None = None  # who sent it back and why, in English and Chinese, until it is signed
    adjusted: bool = False
    found_shown: str = ""
    own_title: tuple[str, str] | None = None  # of a laboratory's own procedure, in English and Chinese
    subject: str = ""  # a test's sampling point

    @property
    def followed(self) -> str:
        """What its history is found by."""
        return self.subject if is_test(self.procedure) else self.serial

    @property
    def title(self) -> Msg:
        """The kind of instrument."""
        return Msg(*self.own_title) if self.own_title else TITLES.get(self.procedure, Msg("", ""))

    @property
    def error_pct(self) -> float | None:
        return self.error if self.unit == "%" else None
