"""What a session keeps of each signature."""

import datetime as dt
from typing import Annotated

from core.base.i18n import Msg
from core.base.parsing import tidy
from core.record.fields import choice, moment, text
from core.record.tree import Node

EVERY_PROCEDURE = "*"  # in a role's scope: those added later too
SIGNERS = {
    "operator": Msg("Operator", "校准员"),
    "checker": Msg("Checker", "核验员"),
    "approver": Msg("Approver", "批准人"),
}


class Signature(Node, frozen=True):
    role: Annotated[str, choice("Role", "角色", SIGNERS)]
    name: Annotated[str, text("Name", "姓名")]
    at: Annotated[dt.datetime, moment("Time", "时间")]
    content_sha256: Annotated[str, text("Digest of what was signed", "所签内容的摘要")]
    title: Annotated[str, text("Position", "职务")] = ""
    results_sha256: Annotated[str, text("Digest of the results seen", "所见结果的摘要")] = ""
    record_sha256: Annotated[str, text("Digest of the readings and the log", "读数与日志的摘要")] = ""
    key: Annotated[str, text("Signer's public key", "签字人的公钥")] = ""
    attested_by: Annotated[str, text("Manager's public key", "负责人的公钥")] = ""
    attestation: Annotated[str, text("Manager's attestation", "负责人的证明")] = ""
    proof: Annotated[str, text("Digital signature", "数字签名")] = ""  # over `content_sha256`

    @property
    def is_digital(self) -> bool:
        """Whether it claims to be more than a typed name."""
        return bool(self.key or self.attested_by or self.attestation or self.proof)


def same_person(one: str, other: str) -> bool:
    """Whether two names differ only in case, width or blanks."""
    return tidy(one).replace(" ", "").casefold() == tidy(other).replace(" ", "").casefold()
