"""The server's own certificate and key: made at first start, or installed by the user."""

import ipaddress
import logging
import socket
from contextlib import suppress
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path
from urllib.parse import quote

from cryptography import x509
from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID

from controller.core.errors import InputError, Problem, StoreError
from controller.core.times import utc_now
from controller.opcua.security.certificates import Certificate, read_chain, read_small_file
from controller.station.private_files import write_private
from controller.station.settings.opcua import OpcUaSettings

log = logging.getLogger(__name__)
EVERY_ADDRESS = ("0.0.0.0", "::")
_LIFETIME = timedelta(days=20 * 365)
# A PLC whose clock was never set must not find the certificate to be from the future.
_VALID_FROM = datetime(2000, 1, 1, tzinfo=UTC)
_WARNING_TIME = timedelta(days=60)
_KEY_USAGE = x509.KeyUsage(
    digital_signature=True,
    content_commitment=True,
    key_encipherment=True,
    data_encipherment=True,
    key_cert_sign=True,
    key_agreement=False,
    crl_sign=False,
    encipher_only=False,
    decipher_only=False,
)


@dataclass(frozen=True)
class Identity:
    key: rsa.RSAPrivateKey
    chain: tuple[Certificate, ...]

    @property
    def certificate(self) -> Certificate:
        return self.chain[0]

    @property
    def chain_der(self) -> bytes:
        return b"".join(certificate.der for certificate in self.chain)

    @property
    def application_uri(self) -> str:
        return self.certificate.uris[0]


class IdentityFiles:
    def __init__(self, data: Path) -> None:
        self.private = data / "certificates" / "own" / "server.pem"
        """Key and chain together, so that they are replaced in one step."""
        self.public = self.private.with_suffix(".der")
        """The certificate alone, to hand to clients."""

    def load_or_make(self, plant_name: str, settings: OpcUaSettings) -> Identity:
        if (identity := self._load()) is None:
            return self.save(make_identity(plant_name, settings))
        with suppress(OSError):
            if not self.public.exists() or self.public.read_bytes() != identity.certificate.der:
                write_private(self.public, identity.certificate.der)
        return identity

    def _load(self) -> Identity | None:
        try:
            content = self.private.read_bytes()
            # Checking the key's primes again would add a twentieth of a second to every start.
            key = serialization.load_pem_private_key(content, None, unsafe_skip_rsa_key_validation=True)
            return _pair(key, read_chain(self.private), self.private)
        except (FileNotFoundError, NotADirectoryError):
            return None
        except OSError as error:
            raise StoreError(f"{self.private} cannot be read: {error.strerror}. Check its permissions") from None
        except (InputError, ValueError, TypeError, UnsupportedAlgorithm):
            raise StoreError(f"{self.private} is damaged. Restore it, or run 'gaugectl cert renew'") from None

    def save(self, identity: Identity) -> Identity:
        pem = serialization.Encoding.PEM
        key = identity.key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())
        try:
            write_private(self.private, key + b"".join(one.parsed.public_bytes(pem) for one in identity.chain))
            write_private(self.public, identity.certificate.der)
        except OSError as error:
            raise StoreError(f"{self.private} cannot be written: {error.strerror or error}") from None
        return identity


def read_identity(certificate_file: Path, key_file: Path) -> Identity:
    """A certificate and key of the user's own. Raises InputError unless clients could use them."""
    chain = read_chain(certificate_file)
    if fault := chain[0].fault:
        raise InputError(Problem(f"the certificate cannot be used: {fault}", "Have another made.", certificate_file))
    content = read_small_file(key_file)
    load = serialization.load_pem_private_key if b"-----BEGIN" in content else serialization.load_der_private_key
    try:
        return _pair(load(content, None), chain, key_file)
    except (ValueError, TypeError, UnsupportedAlgorithm):
        remedy = "Export it as PEM or DER, without a passphrase."
        raise InputError(Problem("this is not a usable private key", remedy, key_file)) from None


def _pair(key: object, chain: list[Certificate], key_file: Path) -> Identity:
    if not isinstance(key, rsa.RSAPrivateKey) or key.public_key() != chain[0].parsed.public_key() or not chain[0].uris:
        raise InputError(Problem("this key does not belong to the certificate", "Give the matching one.", key_file))
    return Identity(key, tuple(chain))


def make_identity(plant_name: str, settings: OpcUaSettings) -> Identity:
    key = rsa.generate_private_key(public_exponent=65537, key_size=2048)
    common_name = f"gaugectl {plant_name}".encode()[:64].decode(errors="ignore")
    name = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, common_name)])
    machine = socket.gethostname()
    uri = x509.UniformResourceIdentifier(f"urn:{quote(machine, safe='')}:gaugectl:{quote(plant_name, safe='')}")
    hosts = dict.fromkeys([machine, *_named_hosts(settings), "localhost", "127.0.0.1"])
    alternatives = [uri, *(_host_name(host) for host in hosts if host.isascii())]
    purposes = [ExtendedKeyUsageOID.SERVER_AUTH, ExtendedKeyUsageOID.CLIENT_AUTH]
    signed = (
        x509.CertificateBuilder(name, name, key.public_key(), x509.random_serial_number())
        .not_valid_before(_VALID_FROM)
        .not_valid_after(utc_now() + _LIFETIME)
        .add_extension(x509.SubjectAlternativeName(alternatives), critical=False)
        .add_extension(x509.BasicConstraints(ca=False, path_length=None), critical=True)
        .add_extension(_KEY_USAGE, critical=True)
        .add_extension(x509.ExtendedKeyUsage(purposes), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .add_extension(x509.AuthorityKeyIdentifier.from_issuer_public_key(key.public_key()), critical=False)
        .sign(key, hashes.SHA256())
    )
    return Identity(key, (Certificate.from_der(signed.public_bytes(serialization.Encoding.DER)),))


def warn_of_faults(certificate: Certificate, settings: OpcUaSettings) -> None:
    """It is never replaced unasked, since every client would have to trust the new one."""
    remedy = "Replace it with 'gaugectl cert renew' or 'gaugectl cert install'"
    if utc_now() + _WARNING_TIME > certificate.expires:
        log.warning("the server's certificate is valid only until %s. %s", f"{certificate.expires:%Y-%m-%d}", remedy)
    held = {host.casefold() for host in certificate.hosts}
    if missing := [host for host in _named_hosts(settings) if host.casefold() not in held]:
        log.warning("the server's certificate does not name %s; clients may object. %s", ", ".join(missing), remedy)


def _named_hosts(settings: OpcUaSettings) -> list[str]:
    return [host for host in (settings.host, *settings.hostnames) if host not in EVERY_ADDRESS]


def _host_name(host: str) -> x509.GeneralName:
    try:
        return x509.IPAddress(ipaddress.ip_address(host))
    except ValueError:
        return x509.DNSName(host)
