"""What the meter's own calibration means for a measurement made with it."""

from collections.abc import Iterator

from core.base.dates import add_months
from core.base.i18n import Msg
from core.metrology.rounding import within
from core.procedures.gas_density.evaluation import ERROR_LIMIT_PCT
from core.procedures.gas_sample.model import SampleSession

INTERVAL_MONTHS = 12  # the specification's recommendation, where the record gives no due date


def doubts(session: SampleSession) -> Iterator[Msg]:
    """Each is a deviation."""
    meter, day = session.meter, session.job.date
    if meter.error_pct is None or meter.expanded_pct is None:
        yield Msg(
            "The meter's calibration is not recorded in full, so U lacks its error or that error's uncertainty.",
            "密度计的校准信息不全，U 未包含其示值误差或该误差的不确定度。",
        )
    elif not meter.calibrated or not meter.certificate:
        yield Msg(
            "The date or the certificate of the meter's calibration is not recorded.",
            "未记录密度计的校准日期或证书编号。",
        )
    due = meter.due or (meter.calibrated and add_months(meter.calibrated, INTERVAL_MONTHS))
    if day and due and due < day:
        yield Msg("The meter's calibration was overdue: it fell due on {d}.", "密度计已超过复校日期 {d}。", d=due)
    if day and meter.calibrated and meter.calibrated > day:
        yield Msg(
            "The meter was calibrated only after this test, on {d}.",
            "密度计的校准日期 {d} 晚于检测日期。",
            d=meter.calibrated,
        )
    if meter.outcome == "outside-limits" or not within(meter.error_pct or 0, ERROR_LIMIT_PCT):
        yield Msg("The meter was outside its limits at its last calibration.", "密度计最近一次校准超出参考要求。")
    elif meter.outcome == "undecided":
        yield Msg("The meter's last calibration did not show it within its limits.", "密度计最近一次校准的结论为待定。")
