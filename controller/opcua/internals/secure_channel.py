"""The server's end of a secure channel (OPC 10000-6, 6.7), on asyncua's chunk codec. It does no I/O.

asyncua's own SecureConnection is not used. It starts out as an open, unsecured channel, whatever the server offers;
takes any certificate; changes keys on a token id that it has not yet verified; lets keys live for ever; and holds
requests to the client's limits for responses.
"""

import secrets
import time
from dataclasses import dataclass
from typing import Any

from asyncua import ua
from asyncua.common.connection import MessageChunk
from asyncua.common.utils import Buffer
from asyncua.ua import ua_binary

from controller.core.times import utc_now
from controller.opcua.internals.decoding import BoundedBuffer, decode
from controller.opcua.security import limits, policies
from controller.opcua.security.certificates import Certificate
from controller.opcua.security.identity import Identity
from controller.opcua.security.refusals import Refusal
from controller.opcua.security.trust import TrustList

_HEADER_BYTES = 12
# Each block of an opening request costs an RSA operation, before anything proves who sent it.
_MOST_OPENING_BYTES = 2048
_SEQUENCE_WRAPS_AFTER = 2**32 - 1025


@dataclass(frozen=True)
class _Keys:
    token_id: int
    policy: Any
    issued: float
    lifetime: float

    def have_lived(self, share: float) -> bool:
        return time.monotonic() - self.issued > share * self.lifetime


class SecureChannel:
    """Raises Refusal for anything amiss, after which the connection must be closed."""

    def __init__(self, identity: Identity, trust: TrustList) -> None:
        self.policy: Any = None
        """The class of the security policy, once the client has chosen one."""
        self.certificate: Certificate | None = None
        """The client's, unless the channel is unsecured."""
        self._identity, self._trust = identity, trust
        self._id = secrets.randbelow(2**32 - 1) + 1
        self._keys: list[_Keys] = []
        """Those in use, then those of a renewal that the client has not used yet."""
        self._sent = 0
        self._received: int | None = None

    @property
    def expired(self) -> bool:
        return bool(self._keys) and self._keys[-1].have_lived(1.25)

    @property
    def asymmetric(self) -> Any:
        """Signs with the server's key, and verifies with the client's."""
        return self._keys[0].policy.asymmetric_cryptography

    def open(self, packet: bytes) -> bytes:
        """Answers a request to open the channel or to renew its keys."""
        self._check_opening_header(packet)
        policy = self._new_policy()
        chunk = self._unwrap(packet, policy)
        request = decode(ua.OpenSecureChannelRequest, BoundedBuffer(chunk.Body))
        asked = request.Parameters
        if asked.SecurityMode != policy.Mode:
            raise Refusal("BadSecurityModeRejected", f"this policy needs the mode {policy.Mode.name.rstrip('_')}")
        renewal = asked.RequestType == ua.SecurityTokenRequestType.Renew
        if renewal != bool(self._keys) or (renewal and chunk.MessageHeader.ChannelId != self._id):
            raise Refusal("BadRequestTypeInvalid", "a channel is opened once, and renewed on its own connection")
        if self.certificate and len(asked.ClientNonce or b"") != policies.NONCE_BYTES:
            raise Refusal("BadNonceInvalid", f"the client's nonce must have {policies.NONCE_BYTES} bytes")
        response = ua.OpenSecureChannelResponse(Parameters=self._issue_keys(policy, asked))
        response.ResponseHeader.RequestHandle = request.RequestHeader.RequestHandle
        body = ua_binary.struct_to_binary(response)
        request_id = chunk.SequenceHeader.RequestId
        return self._wrap(MessageChunk.message_to_chunks(policy, body, 0, b"OPN", self._id, request_id))

    def receive(self, packet: bytes) -> tuple[int, bytes]:
        """The request id and the verified content of one chunk."""
        if not self._keys or int.from_bytes(packet[8:12], "little") != self._id:
            raise Refusal("BadTcpSecureChannelUnknown", "the message is not for an open channel")
        token_id = int.from_bytes(packet[12:16], "little")
        keys = next((keys for keys in self._keys if keys.token_id == token_id), None)
        if keys is None or keys.have_lived(1.25):
            raise Refusal("BadSecureChannelTokenUnknown", "the message's keys are unknown or have expired")
        chunk = self._unwrap(packet, keys.policy)
        del self._keys[: self._keys.index(keys)]
        return chunk.SequenceHeader.RequestId, chunk.Body

    def send(self, request_id: int, body: bytes, chunk_bytes: int) -> bytes:
        keys = self._keys[-1] if self._keys[0].have_lived(0.9) else self._keys[0]
        return self._wrap(
            MessageChunk.message_to_chunks(keys.policy, body, chunk_bytes, b"MSG", self._id, request_id, keys.token_id)
        )

    def content_bytes(self, chunk_bytes: int) -> int:
        """How much of a message fits into a chunk of this size."""
        return int(MessageChunk.max_body_size(self._keys[0].policy.symmetric_cryptography, chunk_bytes))

    def _check_opening_header(self, packet: bytes) -> None:
        rest = BoundedBuffer(packet[_HEADER_BYTES:])
        header = decode(ua.AsymmetricAlgorithmHeader, rest)
        policy = policies.BY_URI.get(header.SecurityPolicyURI)
        if policy is None or self.policy not in (None, policy):
            name = str(header.SecurityPolicyURI).rpartition("#")[2][:40]
            raise Refusal("BadSecurityPolicyRejected", f"the security policy {name} is not offered")
        if packet[3:4] != b"F" or len(rest) > _MOST_OPENING_BYTES:
            raise Refusal("BadTcpMessageTooLarge", "the request to open a channel is too large")
        if policy is not policies.UNSECURED:
            sender = header.SenderCertificate or b""
            self.certificate = self.certificate or self._trust.admit(sender)
            if not sender.startswith(self.certificate.der):
                raise Refusal("BadSecurityChecksFailed", "a channel cannot be renewed with another certificate")
            if (header.ReceiverCertificateThumbPrint or b"").hex() != self._identity.certificate.thumbprint:
                raise Refusal("BadCertificateInvalid", "the client holds an old or foreign certificate for this server")
        self.policy = policy

    def _new_policy(self) -> Any:
        if self.certificate is None:
            return self.policy()
        own, *issuers = (certificate.parsed for certificate in self._identity.chain)
        mode = ua.MessageSecurityMode.SignAndEncrypt
        return self.policy(self.certificate.parsed, own, self._identity.key, mode, host_cert_chain=issuers)

    def _issue_keys(self, policy: Any, asked: Any) -> Any:
        wanted = asked.RequestedLifetime / 1000 or limits.LONGEST_KEY_LIFETIME
        lifetime = min(max(wanted, limits.SHORTEST_KEY_LIFETIME), limits.LONGEST_KEY_LIFETIME)
        nonce = secrets.token_bytes(policy.secure_channel_nonce_length)
        policy.make_local_symmetric_key(asked.ClientNonce, nonce)
        policy.make_remote_symmetric_key(nonce, asked.ClientNonce, lifetime * 1000)
        keys = _Keys(self._keys[-1].token_id + 1 if self._keys else 1, policy, time.monotonic(), lifetime)
        # A client that renews again has the keys of the last renewal, though it may never have used them.
        self._keys = [*self._keys[-1:], keys]
        token = ua.ChannelSecurityToken(self._id, keys.token_id, utc_now(), round(lifetime * 1000))
        return ua.OpenSecureChannelResult(SecurityToken=token, ServerNonce=nonce)

    def _unwrap(self, packet: bytes, policy: Any) -> Any:
        try:
            buffer = Buffer(packet)
            chunk = MessageChunk.from_header_and_body(policy, ua_binary.header_from_binary(buffer), buffer)
        except Exception:
            # One answer for every cause, so that it tells a forger nothing.
            raise Refusal("BadSecurityChecksFailed", "a message could not be decrypted and verified") from None
        number, latest = chunk.SequenceHeader.SequenceNumber, self._received
        if latest is not None and number != latest + 1 and not (latest > _SEQUENCE_WRAPS_AFTER and number < 1024):
            raise Refusal("BadSequenceNumberInvalid", "a message was repeated or left out")
        self._received = number
        return chunk

    def _wrap(self, chunks: list[Any]) -> bytes:
        for chunk in chunks:
            self._sent = 1 if self._sent > _SEQUENCE_WRAPS_AFTER else self._sent + 1
            chunk.SequenceHeader.SequenceNumber = self._sent
        return b"".join(chunk.to_binary() for chunk in chunks)
