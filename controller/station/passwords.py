"""Password hashes. Each names its own parameters, so that the cost can rise without locking anyone out."""

import hashlib
import hmac
import secrets
import unicodedata

from controller.core.errors import OutOfRange

SHORTEST, LONGEST = 8, 128
HASH_PATTERN = r"^scrypt\$\d{1,7}\$\d{1,2}\$\d{1,2}\$([0-9a-f]{2})+\$[0-9a-f]{64}$"
# Just over 32 MiB a hash: from that size on, the allocator gives the memory straight back to the system.
_COST = (2**15, 8, 1)
_MOST_MEMORY = 256 * 2**20


def hash_password(password: str) -> str:
    if not SHORTEST <= len(password) <= LONGEST:
        raise OutOfRange(f"a password has {SHORTEST} to {LONGEST} characters, and this one has {len(password)}")
    salt = secrets.token_bytes(16)
    return "$".join(["scrypt", *map(str, _COST), salt.hex(), _derive(password, salt, *_COST).hex()])


def password_matches(password: str, stored: str | None) -> bool:
    """Takes as long when there is no hash, so that the time of a refusal does not tell which names exist."""
    if stored is None:
        _derive(password, b"no such user", *_COST)
        return False
    _, n, r, p, salt, digest = stored.split("$")
    try:
        return hmac.compare_digest(_derive(password, bytes.fromhex(salt), int(n), int(r), int(p)).hex(), digest)
    except ValueError:
        return False


def password_bytes(password: str) -> bytes:
    # Keyboards and systems differ in how they compose an accented letter or a voiced kana.
    return unicodedata.normalize("NFC", password).encode("utf-8", "surrogatepass")


def _derive(password: str, salt: bytes, n: int, r: int, p: int) -> bytes:
    return hashlib.scrypt(password_bytes(password), salt=salt, n=n, r=r, p=p, maxmem=_MOST_MEMORY, dklen=32)
