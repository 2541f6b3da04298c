"""What the register keeps of its standards over time."""

import datetime as dt
from decimal import Decimal
from typing import Annotated

from core.base.i18n import Msg
from core.record.fields import Num, day, number, positive, text
from core.record.standards import Standard
from core.record.tree import Node

_LIMIT = Msg("It passes if the difference is within ± this.", "差值不超过 ± 此值即为合格。")
_OR_THE_DIFFERENCE = Msg("Give both values, or only their difference.", "填写参考值和测得值，或只填差值。")
_DIFFERENCE = Msg("Measured minus reference.", "测得值减去参考值。")


class Capability(Node, frozen=True):
    procedure: Annotated[str, text("Procedure", "校准项目")]
    expanded_pct: Annotated[Num, positive("Best capability, CMC (k = 2)", "校准和测量能力 CMC（k = 2）", "%", 100)] = (
        None
    )


class PastCertificate(Standard, frozen=True):
    """A standard's whole entry, as it stood when it got a new certificate or left the register."""

    retired: Annotated[dt.date | None, day("Replaced or removed on", "更换或删除日期")] = None


class IntermediateCheck(Node, frozen=True):
    """ISO/IEC 17025, 6.4.10."""

    standard: Annotated[str, text("Standard", "标准器")]  # its number, or its name if it has none
    date: Annotated[dt.date, day("Date", "核查日期")]
    by: Annotated[str, text("Checked by", "核查人")]
    limit: Annotated[Decimal, positive("Limit", "允许差", hint=_LIMIT)]
    unit: Annotated[str, text("Unit", "单位")] = ""
    reference: Annotated[Num, number("Reference value", "参考值", hint=_OR_THE_DIFFERENCE)] = None
    measured: Annotated[Num, number("Measured value", "测得值", hint=_OR_THE_DIFFERENCE)] = None
    difference: Annotated[Num, number("Difference", "差值", hint=_DIFFERENCE)] = None

    @property
    def found(self) -> Num:
        """The difference, from the two values where both are given."""
        return self.difference if self.reference is None or self.measured is None else self.measured - self.reference

    @property
    def passed(self) -> bool:
        return self.found is not None and abs(self.found) <= self.limit
