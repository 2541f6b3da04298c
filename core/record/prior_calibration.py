"""The calibration that a test rests on, as a session copies it from the archive or from a certificate."""

import datetime as dt
from typing import Annotated

from core.base.i18n import Msg
from core.record.fields import Num, choice, day, number, positive, text
from core.record.tree import Node

OUTCOMES = {
    "within-limits": Msg("within limits", "符合参考要求"),
    "outside-limits": Msg("outside limits", "超出参考要求"),
    "undecided": Msg("undecided", "待定"),
}


class PriorCalibration(Node, frozen=True):
    certificate: Annotated[str, text("Its certificate", "校准证书编号")] = ""
    calibrated: Annotated[dt.date | None, day("Calibrated on", "密度计校准日期")] = None
    due: Annotated[dt.date | None, day("Due again on", "复校日期")] = None
    error_pct: Annotated[Num, number("Its error", "示值误差", "%", -50, 50)] = None
    expanded_pct: Annotated[Num, positive("The error's U (k = 2)", "示值误差的 U（k = 2）", "%", 50)] = None
    outcome: Annotated[str, choice("Its conclusion", "校准结论", OUTCOMES)] = ""
