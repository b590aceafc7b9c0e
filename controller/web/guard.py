"""Keeps other web sites from using a browser on the line to reach the controller."""

import ipaddress
import re
import socket

from aiohttp import web
from aiohttp.typedefs import Handler

from controller.core.errors import AccessDenied
from controller.core.text import quoted
from controller.web.access import audit_refusal
from controller.web.site import SITE

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::[0-9]{1,5})?")
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self'; connect-src 'self'; "
        "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'"
    ),
    "Cross-Origin-Resource-Policy": "same-origin",
    "Referrer-Policy": "same-origin",
    "Server": "gaugectl",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
}


async def add_headers(_: web.Request, response: web.StreamResponse) -> None:
    response.headers.update(_HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")


@web.middleware
async def refuse_other_sites(request: web.Request, handler: Handler) -> web.StreamResponse:
    if reason := _foreign_host(request) or _cross_site(request):
        audit_refusal(request, reason)
        raise AccessDenied(reason)
    return await handler(request)


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host == "localhost"


def _foreign_host(request: web.Request) -> str:
    # A site can point a name of its own at this host, and then counts as the same origin. Only the name gives it away.
    written = request.headers.get("Host", "")
    if match := _HOST.fullmatch(written.lower()):
        host, settings = match[1] or match[2], request.app[SITE].settings
        reached_at = request.get_extra_info("sockname", ("",))[0]
        if is_loopback(host) or host in (reached_at, settings.host, socket.gethostname().lower(), *settings.hosts):
            return ""
    return f"the page is not served under the name {quoted(written)}. Add it to web.hosts in the plant file"


def _cross_site(request: web.Request) -> str:
    reads = request.method in ("GET", "HEAD")
    if reads and request.path == "/":
        return ""  # Another site may link to the page.
    origin = request.headers.get("Origin")
    if origin is not None and origin.lower().partition("://")[2] != request.host.lower():
        return f"requests from {quoted(origin)} are not accepted"
    if request.headers.get("Sec-Fetch-Site", "none") not in ("same-origin", "none"):
        return "requests from other sites are not accepted"
    # No browser sends this type to another site without that site's consent, which is never given.
    if not reads and request.content_type != "application/json":
        return "a request that changes something must have the Content-Type application/json"
    return ""
