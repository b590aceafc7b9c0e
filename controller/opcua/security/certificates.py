"""Application certificates, as this server needs to know them."""

import hashlib
from dataclasses import dataclass, field
from datetime import datetime
from pathlib import Path
from typing import Self

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.hazmat.primitives.serialization import Encoding

from controller.core.errors import InputError, Problem
from controller.core.text import printable
from controller.core.times import utc_now

SMALLEST_KEY, LARGEST_KEY = 2048, 4096
_MOST_BYTES = 64 * 1024
_MALFORMED = (x509.InvalidVersion, x509.DuplicateExtension, x509.UnsupportedGeneralNameType, UnsupportedAlgorithm)


@dataclass(frozen=True)
class Certificate:
    der: bytes
    parsed: x509.Certificate = field(compare=False)
    name: str
    uris: tuple[str, ...]
    hosts: tuple[str, ...]
    key_bits: int
    """0 unless the key is RSA."""
    starts: datetime
    expires: datetime

    @classmethod
    def from_der(cls, der: bytes) -> Self:
        """The first certificate of a chain. Raises ValueError."""
        # A certificate is a sequence whose length, for any key that we accept, takes two bytes.
        first = der[: 4 + int.from_bytes(der[2:4])] if der[:2] == b"\x30\x82" else der
        try:
            parsed = x509.load_der_x509_certificate(first)
            key = parsed.public_key()
            bits = key.key_size if isinstance(key, rsa.RSAPublicKey) else 0
            uris, hosts = _alternative_names(parsed)
            name = _common_name(parsed)
        except (*_MALFORMED, TypeError, KeyError) as error:
            raise ValueError(str(error)) from None
        return cls(first, parsed, name, uris, hosts, bits, parsed.not_valid_before_utc, parsed.not_valid_after_utc)

    @property
    def thumbprint(self) -> str:
        """SHA-1, as PLC tools show it. It only names a certificate: trust compares the whole of it."""
        return hashlib.sha1(self.der, usedforsecurity=False).hexdigest()

    @property
    def key_fault(self) -> str:
        if SMALLEST_KEY <= self.key_bits <= LARGEST_KEY:
            return ""
        return f"its key is not RSA of {SMALLEST_KEY} to {LARGEST_KEY} bits"

    @property
    def time_fault(self) -> str:
        if utc_now() > self.expires:
            return f"it expired on {self.expires:%Y-%m-%d}"
        return f"it is not valid before {self.starts:%Y-%m-%d %H:%M} UTC" if utc_now() < self.starts else ""

    @property
    def fault(self) -> str:
        """Why it cannot be used at present, whether trusted or not."""
        return self.key_fault or self.time_fault or ("" if self.uris else "it holds no application URI")


def _alternative_names(parsed: x509.Certificate) -> tuple[tuple[str, ...], tuple[str, ...]]:
    try:
        names = parsed.extensions.get_extension_for_class(x509.SubjectAlternativeName).value
    except x509.ExtensionNotFound:
        return (), ()
    hosts = (*names.get_values_for_type(x509.DNSName), *map(str, names.get_values_for_type(x509.IPAddress)))
    return tuple(names.get_values_for_type(x509.UniformResourceIdentifier)), hosts


def _common_name(parsed: x509.Certificate) -> str:
    names = parsed.subject.get_attributes_for_oid(x509.NameOID.COMMON_NAME)
    return printable((str(names[0].value) if names else parsed.subject.rfc4514_string())[:64])


def read_small_file(file: Path) -> bytes:
    try:
        with file.open("rb") as stream:
            return stream.read(_MOST_BYTES)
    except OSError as error:
        cause = f"cannot be read: {error.strerror or error}"
        raise InputError(Problem(cause, "Check the path and its permissions.", file)) from None


def read_chain(file: Path) -> list[Certificate]:
    """The certificates in a DER or PEM file, the application's own first. Raises InputError."""
    content = read_small_file(file)
    try:
        if b"-----BEGIN" in content and not content.startswith(b"\x30\x82"):
            content = b"".join(one.public_bytes(Encoding.DER) for one in x509.load_pem_x509_certificates(content))
        chain = [Certificate.from_der(content)]
        while (content := content[len(chain[-1].der) :]).strip():
            chain.append(Certificate.from_der(content))
    except (ValueError, *_MALFORMED):
        raise InputError(Problem("this is not a certificate", "Export it as DER or PEM.", file)) from None
    return chain
