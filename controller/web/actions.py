"""What an operator does from the page. The station checks the role and keeps the audit log."""

import time
from contextlib import suppress
from typing import Annotated, TypeVar

from aiohttp import web
from pydantic import Field

from controller.core.errors import NotFound, NotReady
from controller.core.roles import Caller
from controller.results.json_form import result_to_json
from controller.web import limits
from controller.web.access import admit, audit_refusal
from controller.web.exchange import Body, answer, read_body
from controller.web.site import SITE

routes = web.RouteTableDef()


class Action(Body):
    seen: float | None = None
    """The controller's clock in the view that the operator was looking at."""


class RunPart(Action):
    part: str = ""
    request_id: Annotated[int, Field(ge=0, lt=2**32)] = 0


class SetSchedule(Action):
    suspended: bool


class Acknowledge(Action):
    keys: Annotated[list[str], Field(min_length=1, max_length=300)]
    comment: Annotated[str, Field(max_length=200)] = ""


ActionT = TypeVar("ActionT", bound=Action)


@routes.post("/api/recipes/{name}/run")
async def run_part(request: web.Request) -> web.Response:
    caller, action = await _receive(request, RunPart)
    run = request.app[SITE].station.start_run(caller, request.match_info["name"], action.part, action.request_id)
    return answer(result_to_json(await run.result()))


@routes.post("/api/recipes/{name}/abort")
async def abort(request: web.Request) -> web.Response:
    caller, _ = await _receive(request, Action)
    request.app[SITE].station.abort(caller, request.match_info["name"])
    return answer({})


@routes.post("/api/recipes/{name}/schedule")
async def set_schedule(request: web.Request) -> web.Response:
    caller, action = await _receive(request, SetSchedule)
    request.app[SITE].station.suspend_schedule(caller, request.match_info["name"], action.suspended)
    return answer({})


@routes.post("/api/alarms/acknowledge")
async def acknowledge(request: web.Request) -> web.Response:
    caller, action = await _receive(request, Acknowledge)
    acknowledged = []
    # Of several, someone at another screen may have been quicker with some.
    overlooked = (NotFound, NotReady) if len(action.keys) > 1 else ()
    for key in action.keys:
        with suppress(*overlooked):
            request.app[SITE].station.acknowledge(caller, key, action.comment)
            acknowledged.append(key)
    return answer({"acknowledged": acknowledged})


async def _receive(request: web.Request, model: type[ActionT]) -> tuple[Caller, ActionT]:
    action = await read_body(request, model)
    caller = admit(request)
    if action.seen is not None and abs(time.monotonic() - action.seen) > limits.REQUEST_AGE_SECONDS:
        reason = "the request reached the controller too late, and was not carried out. Try again"
        audit_refusal(request, reason, caller)
        raise NotReady(reason)
    return caller, action
