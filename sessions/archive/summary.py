"""What the archive's index knows about one file."""

from datetime import date
from pathlib import Path

from msgspec import Struct

from core.base.errors import CalbenchError
from core.base.i18n import Msg

STATES = {
    "open": Msg("in progress", "进行中"),
    "measured": Msg("to sign", "待签字"),
    "signed": Msg("to check", "待核验"),
    "checked": Msg("to approve", "待批准"),
    "approved": Msg("approved", "已批准"),
    "replaced": Msg("replaced", "已被替代"),
    "broken-seal": Msg("SEAL BROKEN", "封存已破坏"),
    "simulated": Msg("simulated", "模拟"),
    "damaged": Msg("DAMAGED", "已损坏"),
}


class Summary(Struct, frozen=True, array_like=True, gc=False):
    name: str  # the path below the archive folder
    stamp: tuple[int, int, int]  # modified, changed and size: if these stand, so does the rest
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

    @property
    def error_pct(self) -> float | None:
        return self.error if self.unit == "%" else None


def summarise(folder: Path, name: str, stamp: tuple[int, int, int]) -> Summary:
    from core import review
    from core.base.i18n import say
    from core.engine import evaluate, steps
    from sessions.storage.files import load

    try:
        session = load(folder / name)
    except CalbenchError as error:
        cause = CalbenchError(error.cause, *error.place[1:]).message
        return Summary(name, stamp, "damaged", damage=(cause.en, cause.zh))
    evaluation = evaluate(session)
    if session.simulated:
        state = "simulated"
    elif session.certified:
        state = "approved" if review.seal_is_whole(session) else "broken-seal"
    elif not session.signatures and (evaluation.missing or (session.guided and steps(session).current)):
        state = "open"
    else:
        state = ("measured", "signed", "checked")[min(len(review.valid_signatures(session)), 2)]
    job, headline = session.job, evaluation.headline
    return Summary(
        name,
        stamp,
        state,
        session.procedure,
        job.record_no,
        job.certificate_no,
        job.date,
        job.customer,
        session.instrument.name,
        session.instrument.serial,
        evaluation.verdict,
        headline.value if headline else None,
        headline.unit if headline else "",
        say(headline.shown, "en") if headline else "",
        headline.uncertainty if headline else "",
        evaluation.next_measurement if state == "open" else review.recalibration_due(session),
        session.revision.replaces if session.revision else "",
    )
