"""What a digital signature proves from the session alone, with no staff list at hand."""

from core.base.i18n import Msg
from core.record.keys import is_signed
from core.record.seal import digest
from core.record.session import Session
from core.record.signatures import EVERY_PROCEDURE, Signature


def attested(name: str, public_key: str, role: str, procedure: str) -> str:
    """The digest that the manager signs, to say whose key this is and what it may sign."""
    return digest({"attests": {"name": name, "key": public_key, "role": role, "procedure": procedure}})


def flaw(session: Session, signature: Signature) -> Msg | None:
    """Why a signature is not the digital one that it should be. Where all are typed, none should."""
    if not any(other.is_digital for other in session.signatures):
        return None
    if not signature.proof:
        return Msg("its digital signature is missing", "缺少数字签名")
    if not is_signed(signature.content_sha256, signature.proof, signature.key):
        en = "its digital signature is forged, or was made for another record or role"
        return Msg(en, "数字签名系伪造，或取自其他记录或角色")
    scopes = (EVERY_PROCEDURE, session.procedure)
    claims = (attested(signature.name, signature.key, signature.role, scope) for scope in scopes)
    if not any(is_signed(claim, signature.attestation, signature.attested_by) for claim in claims):
        en = "the manager did not attest its key for this name, role and procedure"
        return Msg(en, "负责人未证明该密钥可用于此姓名、角色和校准项目")
    return None
