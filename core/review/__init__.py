"""Signing in turn, verification, revisions and voiding."""

from core.review.closing import revise, void
from core.review.signing import (
    check_signer,
    fillable,
    gaps,
    lacks_standards,
    lapse,
    next_signer,
    sign,
    valid_signatures,
)
from core.review.verification import Verification, faults, verify

__all__ = [
    "Verification",
    "check_signer",
    "faults",
    "fillable",
    "gaps",
    "lacks_standards",
    "lapse",
    "next_signer",
    "revise",
    "sign",
    "valid_signatures",
    "verify",
    "void",
]
