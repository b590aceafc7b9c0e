"""A recipe's stored results: a page of them, or all of them as a file."""

import asyncio
import logging
import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from urllib.parse import quote

from aiohttp import web

from controller.core.errors import OutOfRange
from controller.core.text import fold, quoted, suggest
from controller.results.export import FORMATS, export
from controller.results.json_form import result_to_json
from controller.results.model import Verdict
from controller.results.moments import parse_moment
from controller.results.store import Query
from controller.web import limits
from controller.web.access import admit
from controller.web.exchange import answer, named
from controller.web.site import SITE

log = logging.getLogger(__name__)
routes = web.RouteTableDef()
_PAGE = 15
_FILTERS = ("part", "verdict", "since", "until", "before")
_VERDICTS = {verdict.label: verdict for verdict in Verdict}


@routes.get("/api/recipes/{name}/results")
async def recent_results(request: web.Request) -> web.Response:
    admit(request)
    site, query = request.app[SITE], replace(_query(request), limit=_PAGE + 1, newest_first=True)
    found = await site.read_store(lambda: [result_to_json(result) for result in site.station.results.find(query)])
    return answer({"results": found[:_PAGE], "more": len(found) > _PAGE})


@routes.get("/api/recipes/{name}/results/download", allow_head=False)
async def download(request: web.Request) -> web.StreamResponse:
    admit(request)
    site, query = request.app[SITE], _query(request, "format")
    format_name = request.query.get("format", "csv").lower()
    if format_name not in FORMATS:
        raise OutOfRange(f"{quoted(format_name)} is not a format. {suggest(format_name, FORMATS)}")
    if site.downloads >= limits.DOWNLOADS:
        reason = f"{limits.DOWNLOADS} downloads are under way. Try again when one has ended"
        raise web.HTTPTooManyRequests(reason=reason, headers={"Retry-After": "10"})
    timezone, kind = site.station.plant.timezone, FORMATS[format_name]
    file_name = quote(f"{query.recipe}-{datetime.now(timezone):%Y%m%d-%H%M%S}{kind.suffix}")
    headers = {"Content-Type": kind.media_type, "Content-Disposition": f"attachment; filename*=UTF-8''{file_name}"}
    site.downloads += 1
    try:
        return await _stream(request, headers, export(site.station.results, query, format_name, timezone))
    finally:
        site.downloads -= 1


async def _stream(request: web.Request, headers: dict[str, str], chunks: Iterator[bytes]) -> web.StreamResponse:
    async def take() -> bytes:
        return await asyncio.get_running_loop().run_in_executor(request.app[SITE].exporters, next, chunks, b"")

    chunk = await take()
    response = web.StreamResponse(headers=headers)
    await response.prepare(request)
    # A file that is cut short must not end as a whole one does, so every failure from here on drops the connection.
    try:
        while chunk:
            admit(request)
            async with asyncio.timeout(limits.SEND_SECONDS):
                await response.write(chunk)
            chunk = await take()
    except Exception as error:
        log.warning("a download was broken off: %s", str(error) or "the browser stopped reading")
        raise ConnectionAbortedError from error
    return response


def _query(request: web.Request, *other_keys: str) -> Query:
    named(request, request.app[SITE].station.recipes, "recipe")
    given, known = request.query, (*_FILTERS, *other_keys)
    if unknown := next((key for key in given if key not in known), None):
        raise OutOfRange(f"{quoted(unknown)} is not a filter. {suggest(unknown, known)}")
    verdict, before = fold(given.get("verdict", "")), given.get("before", "")
    if verdict and verdict not in _VERDICTS:
        raise OutOfRange(f"{quoted(verdict)} is not a verdict. {suggest(verdict, _VERDICTS)}")
    if not re.fullmatch("[0-9]{0,18}", before):
        raise OutOfRange(f"{quoted(before)} is not a result's sequence number")
    return Query(
        recipe=request.match_info["name"],
        part=given.get("part") or None,
        verdict=_VERDICTS.get(verdict),
        since=_moment(request, "since"),
        until=_moment(request, "until"),
        before=int(before) if before else None,
    )


def _moment(request: web.Request, key: str) -> datetime | None:
    written, timezone = request.query.get(key), request.app[SITE].station.plant.timezone
    try:
        return parse_moment(written, timezone, end=key == "until") if written else None
    except ValueError as error:
        raise OutOfRange(f"{key}: {error}") from None
