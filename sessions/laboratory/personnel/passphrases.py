"""Private keys under passphrases, as encrypted PKCS#8 (RFC 5958, with PBES2 of RFC 8018)."""

import hashlib
import secrets
import unicodedata

from core.base.errors import CalbenchError
from core.base.i18n import Msg
from core.record.keys import PersonalKey
from sessions.laboratory.staff import Person

SHORTEST = 8
ROUNDS = 600_000  # of PBKDF2-HMAC-SHA256
_MOST_ROUNDS = 10**7  # a file edited by hand must not hang the bench


def _as_bytes(passphrase: str) -> bytes:
    """The same in a form and on a pipe, and whether an input method gives full-width letters or not."""
    return " ".join(unicodedata.normalize("NFKC", passphrase).split()).encode(errors="replace")


def check_new(passphrase: str) -> None:
    if len(_as_bytes(passphrase).decode()) < SHORTEST:
        raise CalbenchError(Msg("a passphrase needs at least {n} characters", "口令至少需要 {n} 个字符", n=SHORTEST))


def new_key() -> PersonalKey:
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

    return PersonalKey(Ed25519PrivateKey.generate())


def lock(key: PersonalKey, passphrase: str) -> str:
    """PEM text. `cryptography` writes this format only with 2048 rounds, too few for a file on a shared folder."""
    from asn1crypto import keys, pem  # type: ignore[import-untyped]
    from cryptography.hazmat.primitives import ciphers, padding, serialization

    check_new(passphrase)
    salt, iv = secrets.token_bytes(16), secrets.token_bytes(16)
    plain = key.private.private_bytes(
        serialization.Encoding.DER, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    secret = hashlib.pbkdf2_hmac("sha256", _as_bytes(passphrase), salt, ROUNDS, 32)
    padder = padding.PKCS7(128).padder()
    cipher = ciphers.Cipher(ciphers.algorithms.AES256(secret), ciphers.modes.CBC(iv)).encryptor()
    encrypted = cipher.update(padder.update(plain) + padder.finalize()) + cipher.finalize()
    derivation = {"salt": {"specified": salt}, "iteration_count": ROUNDS, "prf": {"algorithm": "sha256"}}
    scheme = {
        "key_derivation_func": {"algorithm": "pbkdf2", "parameters": derivation},
        "encryption_scheme": {"algorithm": "aes256_cbc", "parameters": iv},
    }
    info = {"encryption_algorithm": {"algorithm": "pbes2", "parameters": scheme}, "encrypted_data": encrypted}
    armoured: bytes = pem.armor("ENCRYPTED PRIVATE KEY", keys.EncryptedPrivateKeyInfo(info).dump())
    return armoured.decode()


def _decrypted(locked: str, passphrase: str) -> bytes:
    """`cryptography` can do this in one call, but holds the interpreter, and so the screen, for all the rounds."""
    from asn1crypto import keys, pem
    from cryptography.hazmat.primitives import ciphers, padding

    info = keys.EncryptedPrivateKeyInfo.load(pem.unarmor(locked.encode())[2])
    how = info["encryption_algorithm"]
    if how.kdf != "pbkdf2" or how.encryption_cipher != "aes" or how.kdf_iterations > _MOST_ROUNDS:
        raise ValueError
    secret = hashlib.pbkdf2_hmac(how.kdf_hmac, _as_bytes(passphrase), how.kdf_salt, how.kdf_iterations, how.key_length)
    cipher = ciphers.Cipher(ciphers.algorithms.AES(secret), ciphers.modes.CBC(how.encryption_iv)).decryptor()
    padded = cipher.update(info["encrypted_data"].native) + cipher.finalize()
    unpadder = padding.PKCS7(128).unpadder()
    return unpadder.update(padded) + unpadder.finalize()


def unlock(person: Person, passphrase: str) -> PersonalKey:
    from cryptography.exceptions import InternalError, UnsupportedAlgorithm
    from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
    from cryptography.hazmat.primitives.serialization import load_der_private_key

    try:
        private = load_der_private_key(_decrypted(person.locked_key, passphrase), None)
    except (ValueError, TypeError, LookupError, OverflowError, UnsupportedAlgorithm, InternalError):
        en = "that is not the passphrase of {n}. If it is forgotten, the manager gives a new key"
        raise CalbenchError(Msg(en, "{n} 的口令不正确。如已遗忘，请负责人换发密钥", n=person.name)) from None
    if not isinstance(private, Ed25519PrivateKey) or PersonalKey(private).public != person.key:
        en = "the private key of {n} was replaced by hand; the manager gives a new one"
        raise CalbenchError(Msg(en, "{n} 的私钥被手工替换，请负责人换发密钥", n=person.name))
    return PersonalKey(private)
