"""The `opcua:` section of the plant file."""

from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import AfterValidator

from controller.core.fields import FileModel, Flag, keyword
from controller.core.hosts import Host, parse_host
from controller.core.roles import Role
from controller.core.text import narrow, quoted

STANDARD_PORT = 4840
AnonymousRole = Literal["none", "observer", "operator", "engineer"]


def _check_endpoint(written: str) -> str:
    remedy = f"Write it as opc.tcp://HOST:PORT, such as opc.tcp://127.0.0.1:{STANDARD_PORT}"
    try:
        url = urlsplit(narrow(written))
        port = url.port
    except ValueError:
        raise ValueError(f"{quoted(written)} has no usable host and port. {remedy}") from None
    if url.scheme != "opc.tcp" or not url.hostname or "@" in url.netloc or url.query or url.fragment:
        raise ValueError(f"{quoted(written)} is not an OPC UA endpoint. {remedy}")
    return endpoint_url(parse_host(url.hostname), STANDARD_PORT if port is None else port, url.path)


def endpoint_url(host: str, port: int, path: str = "") -> str:
    return f"opc.tcp://[{host}]:{port}{path}" if ":" in host else f"opc.tcp://{host}:{port}{path}"


class OpcUaSettings(FileModel):
    """The OPC UA server."""

    endpoint: Annotated[str, AfterValidator(_check_endpoint)] = endpoint_url("127.0.0.1", STANDARD_PORT)
    """Where the server listens. The host 0.0.0.0 means every address of this machine, and port 0 any free port."""
    allow_insecure: Flag = False
    """True also offers security policy None, with no encryption and no check of the client's certificate."""
    anonymous: Annotated[AnonymousRole, keyword(AnonymousRole)] = "none"
    """The role of a client that gives no user name. With none, such a client is refused."""
    hostnames: tuple[Host, ...] = ()
    """Further names and addresses by which clients reach this machine, to go into the server's certificate."""

    @property
    def host(self) -> str:
        return urlsplit(self.endpoint).hostname or ""

    @property
    def port(self) -> int:
        return urlsplit(self.endpoint).port or 0

    @property
    def anonymous_role(self) -> Role | None:
        return None if self.anonymous == "none" else Role[self.anonymous.upper()]
