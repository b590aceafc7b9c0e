"""Who a request comes from, and signing in and out."""

from aiohttp import web

from controller.core.errors import AccessDenied
from controller.core.roles import Caller
from controller.core.text import narrow
from controller.station.audit import DONE, REFUSED
from controller.station.users import ANONYMOUS, Account, Throttled
from controller.web.exchange import Body, SignInNeeded, answer, read_body
from controller.web.site import SITE

VIA = "web"
routes = web.RouteTableDef()


class Credentials(Body):
    user: str
    password: str


def visitor(request: web.Request) -> Caller | None:
    site = request.app[SITE]
    if holder := site.sessions.holder(_token(request)):
        return Caller(*holder, VIA, _address(request))
    return Caller(ANONYMOUS, site.anonymous_role, VIA, _address(request)) if site.anonymous_role else None


def admit(request: web.Request, *, audited: bool = True) -> Caller:
    """The visitor, who may at least look. What else they may do is the station's to decide."""
    if caller := visitor(request):
        return caller
    if audited:
        audit_refusal(request, "not signed in")
    raise SignInNeeded("sign in first")


def audit_refusal(request: web.Request, reason: str, caller: Caller | None = None) -> None:
    audit, target = request.app[SITE].station.audit, f"{request.method} {request.path}"
    audit.record(caller, "request", target, REFUSED, reason, via=VIA, client=_address(request))


async def check_password(request: web.Request, user: str, password: str) -> Account:
    station = request.app[SITE].station
    try:
        return await station.users.log_in(user, password, _address(request))
    except AccessDenied as refusal:
        throttled = isinstance(refusal, Throttled)
        reason = "too many failed logins" if throttled else str(refusal)
        station.audit.record(None, "login", user, REFUSED, reason, via=VIA, client=_address(request))
        raise refusal if throttled else SignInNeeded(reason) from None


@routes.post("/api/sign-in")
async def sign_in(request: web.Request) -> web.Response:
    site, credentials = request.app[SITE], await read_body(request, Credentials)
    user = narrow(credentials.user)
    account = await check_password(request, user, credentials.password)
    site.sessions.close(_token(request))
    site.station.audit.record(Caller(user, account.role, VIA, _address(request)), "login", user, DONE)
    response = answer({"user": user, "role": account.role.label})
    token = site.sessions.open(user, account)
    response.set_cookie(_cookie(request), token, httponly=True, samesite="Strict", secure=request.secure)
    return response


@routes.post("/api/sign-out")
async def sign_out(request: web.Request) -> web.Response:
    site, caller = request.app[SITE], visitor(request)
    if caller and caller.user != ANONYMOUS:
        site.station.audit.record(caller, "logout", caller.user, DONE)
    site.sessions.close(_token(request))
    response = answer({})
    response.del_cookie(_cookie(request))
    return response


def _cookie(request: web.Request) -> str:
    # Browsers share cookies among a host's ports, and one PC may run a controller for each of several lines.
    return f"gaugectl-{request.get_extra_info('sockname', ('', 0))[1]}"


def _token(request: web.Request) -> str:
    return request.cookies.get(_cookie(request), "")


def _address(request: web.Request) -> str:
    return request.remote or ""
