"""Clients with a certificate and a user, as a plant would set them up."""

import functools
import socket
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta

from asyncua import Client, ua
from asyncua.crypto.security_policies import SecurityPolicyBasic256Sha256
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import rsa
from cryptography.x509.oid import ExtendedKeyUsageOID

from controller.core.roles import Role
from controller.opcua.security.certificates import Certificate
from controller.opcua.security.trust import TrustList
from controller.station.users import Users

PASSWORD = "correct horse"
ENCRYPTED = ua.MessageSecurityMode.SignAndEncrypt


@dataclass(frozen=True)
class Application:
    uri: str
    key: rsa.RSAPrivateKey
    certificate: x509.Certificate

    @property
    def der(self):
        return self.certificate.public_bytes(serialization.Encoding.DER)

    @property
    def pem(self):
        return self.certificate.public_bytes(serialization.Encoding.PEM)

    @property
    def thumbprint(self):
        return self.certificate.fingerprint(hashes.SHA1()).hex()

    def key_bytes(self):
        pem = serialization.Encoding.PEM
        return self.key.private_bytes(pem, serialization.PrivateFormat.PKCS8, serialization.NoEncryption())


@functools.cache
def _key(bits, owner):
    return rsa.generate_private_key(65537, bits)


def application(name="plc", *, bits=2048, days=(-1, 365), issuer=None, own_key=False):
    """Applications share one key unless they ask for their own, since making one takes time."""
    return _application(name, bits, days, issuer, own_key)


@functools.cache
def _application(name, bits, days, issuer, own_key):
    key, uri, now = _key(bits, own_key and name), f"urn:test:{name}", datetime.now(UTC)
    subject = x509.Name([x509.NameAttribute(x509.NameOID.COMMON_NAME, name)])
    signer = application(issuer, own_key=True) if issuer else None
    names = [x509.UniformResourceIdentifier(uri), x509.DNSName(socket.gethostname())]
    purposes = [ExtendedKeyUsageOID.CLIENT_AUTH, ExtendedKeyUsageOID.SERVER_AUTH]
    certificate = (
        x509.CertificateBuilder(signer.certificate.subject if signer else subject, subject, key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now + timedelta(days=days[0]))
        .not_valid_after(now + timedelta(days=days[1]))
        .add_extension(x509.SubjectAlternativeName(names), critical=False)
        .add_extension(x509.KeyUsage(True, True, True, True, False, True, False, False, False), critical=True)
        .add_extension(x509.ExtendedKeyUsage(purposes), critical=False)
        .add_extension(x509.SubjectKeyIdentifier.from_public_key(key.public_key()), critical=False)
        .sign(signer.key if signer else key, hashes.SHA256())
    )
    return Application(uri, key, certificate)


def trust(data, app):
    TrustList(data).trust(Certificate.from_der(app.der))


def enrol(data, user, role=None):
    """Adds the user unless it exists. A user named after a role has that role."""
    users = Users(data)
    if user not in users.accounts():
        users.add(user, role or Role[user.upper()], PASSWORD)


async def client_for(
    url,
    app,
    user=None,
    password=PASSWORD,
    *,
    policy=SecurityPolicyBasic256Sha256,
    mode=ENCRYPTED,
    server=None,
    issuers=(),
):
    """Not yet connected. Without an application it is unsecured. `server` is the certificate that it expects."""
    client = Client(url, timeout=30, watchdog_intervall=30)
    if user is not None:
        client.set_user(user)
        client.set_password(password)
    if app is not None:
        server = server or (await client.connect_and_get_server_endpoints())[0].ServerCertificate
        # What `set_security` does, without its slow check of the key.
        client.application_uri = app.uri
        client.security_policy = policy(server, app.certificate, app.key, mode, host_cert_chain=issuers)
        client.uaclient.set_security(client.security_policy)
    return client


async def secure_client(url, data, user="engineer", role=None, name="plc"):
    """For `async with await secure_client(...) as client`: encrypted, trusted and logged in."""
    enrol(data, user, role)
    trust(data, application(name))
    return await client_for(url, application(name), user)
