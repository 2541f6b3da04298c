"""Signing in turn, verification, revisions and voiding."""

from core.record.signatures import EVERY_PROCEDURE, same_person
from core.review.closing import revise, void
from core.review.proofs import attested
from core.review.signing import (
    Attestation,
    check_alike,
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
    "EVERY_PROCEDURE",
    "Attestation",
    "Verification",
    "attested",
    "check_alike",
    "check_signer",
    "faults",
    "fillable",
    "gaps",
    "lacks_standards",
    "lapse",
    "next_signer",
    "revise",
    "same_person",
    "sign",
    "valid_signatures",
    "verify",
    "void",
]
