"""Reading a request, sending an answer, and the HTTP status of each failure."""

import asyncio
import json
import logging
from collections.abc import Mapping
from typing import Any, TypeVar

from aiohttp import web
from aiohttp.typedefs import Handler
from pydantic import BaseModel, ConfigDict, ValidationError

from controller.core.errors import AccessDenied, Busy, GaugeError, NotFound, NotReady, OutOfRange, RequestRefused
from controller.core.text import printable, quoted
from controller.station.station import find
from controller.station.users import Throttled
from controller.web import limits

log = logging.getLogger(__name__)
T = TypeVar("T")
Json = dict[str, Any]


class SignInNeeded(AccessDenied):
    """The visitor is not known, and has to be."""


class Body(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True, allow_inf_nan=False, defer_build=True)


BodyT = TypeVar("BodyT", bound=Body)
_STATUSES: dict[type[GaugeError], int] = {
    Throttled: 429,
    SignInNeeded: 401,
    AccessDenied: 403,
    NotFound: 404,
    Busy: 409,
    NotReady: 409,
    RequestRefused: 400,
    GaugeError: 503,
}


def answer(content: Json, status: int = 200) -> web.Response:
    text = json.dumps(content, separators=(",", ":"), allow_nan=False)
    return web.Response(text=text, status=status, content_type="application/json")


def named(request: web.Request, things: Mapping[str, T], kind: str) -> T:
    """The one of `things` that the route's `{name}` stands for."""
    return find(things, request.match_info["name"], kind)


async def read_body(request: web.Request, model: type[BodyT]) -> BodyT:
    try:
        if (request.content_length or 0) > limits.BODY_BYTES:
            raise web.HTTPRequestEntityTooLarge(limits.BODY_BYTES, request.content_length or 0)
        async with asyncio.timeout(limits.RECEIVE_SECONDS):
            return model.model_validate_json(await request.read() or b"{}")
    except web.HTTPRequestEntityTooLarge as refusal:
        refusal.set_status(413, f"A body may have {limits.BODY_BYTES // 1024} KiB at most")
        raise
    except TimeoutError:
        raise web.HTTPRequestTimeout from None
    except web.RequestPayloadError:
        raise OutOfRange("the body is not encoded as its headers say") from None
    except ValidationError as error:
        fault = error.errors()[0]
        place = quoted(fault["loc"][0]) if fault["loc"] else "the body"
        raise OutOfRange(f"{place}: {printable(fault['msg'])}") from None


@web.middleware
async def answer_in_time(request: web.Request, handler: Handler) -> web.StreamResponse:
    """Turns a failure into its answer, and drops a browser that does not take what it is sent."""
    try:
        response = await _response_or_failure(request, handler)
        async with asyncio.timeout(limits.SEND_SECONDS):
            await response.prepare(request)
            await response.write_eof()
    except (ConnectionError, TimeoutError):
        if request.transport:
            request.transport.abort()
        return web.Response(status=400)  # aiohttp wants an answer, which goes nowhere.
    return response


async def _response_or_failure(request: web.Request, handler: Handler) -> web.StreamResponse:
    try:
        return await handler(request)
    except ConnectionError:
        raise
    except GaugeError as error:
        status = next(status for kind, status in _STATUSES.items() if isinstance(error, kind))
        response = answer({"error": str(error)}, status)
        if isinstance(error, Throttled):
            response.headers["Retry-After"] = str(error.seconds)
        return response
    except web.HTTPException as refusal:
        response = answer({"error": refusal.reason}, refusal.status)
        response.headers.update({name: value for name, value in refusal.headers.items() if name != "Content-Type"})
        return response
    except Exception:
        log.exception("%s %s failed", request.method, quoted(request.path))
        return answer({"error": "the controller could not answer. Its log has the cause"}, 500)
