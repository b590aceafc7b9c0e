"""The security policies on offer. The algorithms are asyncua's."""

from typing import Any

from asyncua.crypto import security_policies, uacrypto

UNSECURED: Any = security_policies.SecurityPolicyNone
FOR_PASSWORDS: Any = security_policies.SecurityPolicyBasic256Sha256
"""Encrypts a password that crosses an unsecured channel."""

SECURITY_LEVELS: dict[Any, int] = {
    security_policies.SecurityPolicyAes256Sha256RsaPss: 3,
    security_policies.SecurityPolicyAes128Sha256RsaOaep: 2,
    security_policies.SecurityPolicyBasic256Sha256: 1,
    UNSECURED: 0,
}
BY_URI: dict[str, Any] = {policy.URI: policy for policy in SECURITY_LEVELS}

PASSWORD_DECRYPTORS: dict[str, Any] = {
    FOR_PASSWORDS.AsymmetricEncryptionURI: uacrypto.decrypt_rsa_oaep,
    security_policies.SecurityPolicyAes256Sha256RsaPss.AsymmetricEncryptionURI: uacrypto.decrypt_rsa_oaep_sha256,
}
NONCE_BYTES = 32
