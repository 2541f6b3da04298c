"""Images and PKCS#12 files, made at run time."""

import struct
import zlib
from datetime import UTC, datetime
from functools import cache

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import pkcs12

PASSPHRASE = " tulip 口令 "
HOLDER = "示例实验室 Example Laboratory"


def png(colour=(200, 0, 0, 128), width=6, height=3):
    def chunk(name, data):
        return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))

    head = struct.pack(">IIBBBBB", width, height, 8, 6, 0, 0, 0)
    rows = zlib.compress((b"\0" + bytes(colour) * width) * height)
    return b"\x89PNG\r\n\x1a\n" + chunk(b"IHDR", head) + chunk(b"IDAT", rows) + chunk(b"IEND", b"")


def jpeg(channels=1):
    """8 × 8 pixels of grey: one block per channel, every coefficient zero."""

    def segment(marker, data):
        return bytes((0xFF, marker)) + struct.pack(">H", len(data) + 2) + data

    each = range(1, channels + 1)
    frame = struct.pack(">BHHB", 8, 8, 8, channels) + b"".join(bytes((n, 0x11, 0)) for n in each)
    tables = b"".join(segment(0xC4, bytes((kind, 1, *[0] * 16))) for kind in (0x00, 0x10))
    scan = bytes((channels, *(byte for n in each for byte in (n, 0)), 0, 63, 0))
    start = b"\xff\xd8" + segment(0xDB, b"\0" + b"\1" * 64) + segment(0xC0, frame) + tables + segment(0xDA, scan)
    return start + bytes((0xFF >> 2 * channels,)) + b"\xff\xd9"


def svg(inner='<circle cx="5" cy="5" r="4" fill="teal"/>'):
    spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
    return f'<svg {spaces} viewBox="0 0 10 10">{inner}</svg>'.encode()


@cache
def rsa_key(bits=2048):
    return rsa.generate_private_key(65537, bits)


def p12(path, key=None, start=(2020, 1, 1), end=(2120, 1, 1), extension=None):
    key, name = key or rsa_key(), x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, HOLDER)])
    valid = (datetime(*day, tzinfo=UTC) for day in (start, end))
    builder = x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number(), *valid)
    certificate = (builder.add_extension(extension, True) if extension else builder).sign(key, hashes.SHA256())
    locked = serialization.BestAvailableEncryption(PASSPHRASE.encode())
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(pkcs12.serialize_key_and_certificates(b"laboratory", key, certificate, None, locked))
    return path
