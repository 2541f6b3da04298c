"""Ed25519 keys as records hold them: public keys and signatures in Base64. What is signed is always a hex digest."""

import hashlib
from base64 import b64decode, b64encode
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

_FINGERPRINT_DIGITS = 24


class PersonalKey:
    """A private key that its owner has unlocked. It is never stored or shown."""

    def __init__(self, private: "Ed25519PrivateKey") -> None:
        self.private = private
        self.public = b64encode(private.public_key().public_bytes_raw()).decode()

    def sign(self, digest: str) -> str:
        return b64encode(self.private.sign(digest.encode())).decode()


def is_signed(digest: str, signature: str, public_key: str) -> bool:
    """Whether `signature` was made over `digest` with that key. Anything malformed was not."""
    from cryptography.exceptions import InvalidSignature
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey

    try:
        key = Ed25519PublicKey.from_public_bytes(b64decode(public_key, validate=True))
        key.verify(b64decode(signature, validate=True), digest.encode())
    except (InvalidSignature, ValueError):
        return False
    return True


def fingerprint(public_key: str) -> str:
    """The start of the SHA-256 of a key's text, in groups that people can read out."""
    digits = hashlib.sha256(public_key.encode()).hexdigest().upper()
    return "-".join(digits[n : n + 4] for n in range(0, _FINGERPRINT_DIGITS, 4))
