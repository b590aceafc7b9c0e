"""The clients' certificates: those that are trusted, and those that were turned away. Each list is a folder."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from controller.core.errors import InputError, StoreError
from controller.opcua.security.certificates import Certificate, read_chain
from controller.opcua.security.refusals import Refusal
from controller.station.private_files import make_private_folder, write_private

MOST_REJECTED = 100
_LARGEST_REJECTED = 16 * 1024

_Stamp = tuple[int, int]


def _stamp(entry: os.DirEntry[str]) -> _Stamp | None:
    with suppress(OSError):
        if entry.is_file() and not entry.name.startswith("."):
            return entry.stat().st_mtime_ns, entry.stat().st_size
    return None


class CertificateFolder:
    """Any DER or PEM file in it counts, whatever its name."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._files: dict[Path, _Stamp] = {}
        self._parsed: dict[tuple[Path, _Stamp], Certificate] = {}

    def files(self) -> dict[Path, _Stamp]:
        """Oldest first. A folder that is missing or barred holds none."""
        try:
            with os.scandir(self.path) as entries:
                found = {Path(entry.path): stamp for entry in entries if (stamp := _stamp(entry))}
        except (FileNotFoundError, NotADirectoryError, PermissionError):
            found = {}
        except OSError:
            # Running out of descriptors for a moment must not drop every client.
            return self._files
        self._files = dict(sorted(found.items(), key=lambda item: item[1]))
        return self._files

    def certificates(self) -> dict[Path, Certificate]:
        """Oldest first. Reads only the files that have changed."""
        known, self._parsed = self._parsed, {}
        for file, stamp in self.files().items():
            with suppress(InputError):
                self._parsed[file, stamp] = known.get((file, stamp)) or read_chain(file)[0]
        return {file: certificate for (file, _), certificate in self._parsed.items()}

    def file_for(self, certificate: Certificate) -> Path:
        return self.path / f"{certificate.thumbprint}.der"

    def discard(self, certificate: Certificate) -> None:
        for file, held in self.certificates().items():
            if held == certificate:
                file.unlink(missing_ok=True)


class TrustList:
    def __init__(self, data: Path) -> None:
        self.trusted = CertificateFolder(data / "certificates" / "trusted")
        self.rejected = CertificateFolder(data / "certificates" / "rejected")
        self._folder_time = 0
        self._trusted: set[bytes] = set()

    def trust(self, certificate: Certificate) -> None:
        with self._changing():
            write_private(self.trusted.file_for(certificate), certificate.der)
            self.rejected.discard(certificate)

    def remove(self, certificate: Certificate) -> None:
        with self._changing():
            self.trusted.discard(certificate)
            self.rejected.discard(certificate)

    def refresh(self) -> None:
        """Notices every change, also a file that was overwritten in place."""
        self._trusted = {certificate.der for certificate in self.trusted.certificates().values()}

    def holds(self, certificate: Certificate) -> bool:
        """Cheap enough to ask on every request."""
        try:
            folder_time = self.trusted.path.stat().st_mtime_ns
        except OSError:
            return False
        if folder_time != self._folder_time:
            self._folder_time = folder_time
            self.refresh()
        return certificate.der in self._trusted

    def admit(self, der: bytes) -> Certificate:
        """The certificate with which a client opens a channel. Raises Refusal."""
        try:
            certificate = Certificate.from_der(der)
        except ValueError:
            raise Refusal("BadSecurityChecksFailed", "the client's certificate is missing or malformed") from None
        self.refresh()
        subject, thumbprint = f"the certificate of '{certificate.name}'", certificate.thumbprint
        if not self.holds(certificate):
            self._reject(certificate)
            remedy = f"If it is yours, run: gaugectl cert trust PLANT {thumbprint}"
            raise Refusal("BadSecurityChecksFailed", f"{subject} is not trusted. {remedy}", thumbprint)
        if fault := certificate.key_fault:
            raise Refusal("BadCertificatePolicyCheckFailed", f"{subject} cannot be used: {fault}", thumbprint)
        if fault := certificate.time_fault:
            raise Refusal("BadCertificateTimeInvalid", f"{subject} cannot be used: {fault}", thumbprint)
        return certificate

    def _reject(self, certificate: Certificate) -> None:
        if len(certificate.der) > _LARGEST_REJECTED:
            return
        file = self.rejected.file_for(certificate)
        # The list is a convenience. It is not worth a wait for the disk, nor an error if the disk is full.
        with suppress(OSError):
            make_private_folder(self.rejected.path)
            is_new = not file.exists()
            file.write_bytes(certificate.der)
            if is_new:
                for oldest in [other for other in self.rejected.files() if other != file][: 1 - MOST_REJECTED]:
                    oldest.unlink()

    @contextmanager
    def _changing(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            raise StoreError(f"{self.trusted.path.parent} cannot be changed: {error.strerror or error}") from None
