"""What the register keeps of its standards over time."""

from typing import Annotated

from core.record.fields import Num, positive, text
from core.record.tree import Node


class Capability(Node, frozen=True):
    procedure: Annotated[str, text("Procedure", "校准项目")]
    expanded_pct: Annotated[Num, positive("Best capability, CMC (k = 2)", "校准和测量能力 CMC（k = 2）", "%", 100)] = (
        None
    )


class PastCertificate(Node, frozen=True):
    standard: Annotated[str, text("Standard", "标准器")]


class IntermediateCheck(Node, frozen=True):
    standard: Annotated[str, text("Standard", "标准器")]
