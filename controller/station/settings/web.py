"""The `web:` section of the plant file."""

import re
from typing import Annotated, Literal

from pydantic import AfterValidator

from controller.core.fields import FileModel, FilePath, keyword
from controller.core.hosts import Host, parse_host
from controller.core.text import narrow, quoted

Visitor = Literal["none", "observer", "operator", "engineer"]
_HOST_AND_PORT = re.compile(r"(\[[^\]]*\]|[^:]*):([0-9]{1,5})")


def _check_listen(written: str) -> str:
    match = _HOST_AND_PORT.fullmatch(narrow(written))
    if not match or not match[1].strip():
        raise ValueError(f"{quoted(written)} is not an address with a port. Write it like 127.0.0.1:8080")
    if (port := int(match[2])) > 65535:
        raise ValueError(f"there is no port {port}. Use 1 to 65535, or 0 for any free one")
    host = parse_host(match[1])
    return f"[{host}]:{port}" if ":" in host else f"{host}:{port}"


class TlsSettings(FileModel):
    certificate: FilePath
    """A PEM file with the page's certificate, followed by any intermediate ones."""
    key: FilePath
    """A PEM file with the certificate's private key, without a password."""


class WebSettings(FileModel):
    listen: Annotated[str, AfterValidator(_check_listen)] = "127.0.0.1:8080"
    """The address and port of the page. 0.0.0.0 is every IPv4 address of this host."""
    tls: TlsSettings | None = None
    """Serves the page over HTTPS only."""
    hosts: tuple[Host, ...] = ()
    """Further names or addresses by which browsers reach the page. This host's own are always allowed."""
    anonymous: Annotated[Visitor, keyword(Visitor)] | None = None
    """The role of a visitor who has not signed in. Default: the same as opcua.anonymous."""

    @property
    def host(self) -> str:
        return self.listen.rpartition(":")[0].strip("[]")

    @property
    def port(self) -> int:
        return int(self.listen.rpartition(":")[2])
