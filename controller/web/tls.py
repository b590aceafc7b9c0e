"""The page's certificate and key."""

import ssl
from pathlib import Path

from controller.core.errors import InputError, Problem
from controller.station.settings.web import TlsSettings


def tls_context(settings: TlsSettings, folder: Path) -> ssl.SSLContext:
    certificate, key = folder / settings.certificate, folder / settings.key
    if problems := [*_check(certificate, "CERTIFICATE", "certificate"), *_check(key, "PRIVATE KEY", "key")]:
        raise InputError(problems)

    def refuse_password() -> str:
        # Left to itself, OpenSSL would wait for someone to type it.
        raise InputError(Problem("the key is protected by a password", "Store it without one.", key))

    context = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    context.minimum_version = ssl.TLSVersion.TLSv1_2
    try:
        context.load_cert_chain(certificate, key, refuse_password)
    except OSError as error:
        cause = f"the certificate cannot be used with the key {key} ({getattr(error, 'reason', None) or error})"
        raise InputError(Problem(cause, "Give web.tls a certificate and its own key.", certificate)) from None
    return context


def _check(file: Path, label: str, setting: str) -> list[Problem]:
    try:
        if f"{label}-----".encode() in file.read_bytes():
            return []
    except OSError as error:
        return [Problem(f"cannot be read: {error.strerror or error}", f"Check web.tls.{setting}.", file)]
    return [Problem(f"this is not a {setting} in PEM form", f"Convert it, or check web.tls.{setting}.", file)]
