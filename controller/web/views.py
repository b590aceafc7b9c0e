"""The data behind each view of the page. A live view is answered from memory, and holds only what it shows."""

import time
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from aiohttp import web
from aiohttp.typedefs import Handler

from controller.core.times import format_moment, utc_now
from controller.results.statistics import report_to_json
from controller.results.statistics.nelson import RULES
from controller.results.store import Query, ResultStore
from controller.station.station import Station
from controller.station.users import ANONYMOUS
from controller.web.access import admit
from controller.web.device_forms import device_list, meter_form, unit_form
from controller.web.exchange import Json, answer, named
from controller.web.site import SITE
from controller.web.station_forms import alarm_form, alarm_list, alarm_summary, recipe_form, recipe_tile

routes = web.RouteTableDef()
_OVERVIEW_ALARMS, _OVERVIEW_DEVICES, _MOST_ALARMS = 4, 8, 300
_RECENT_VERDICTS = 30
View = Callable[[web.Request, Station], Json]


def _live(path: str) -> Callable[[View], Handler]:
    """Serves a view together with what the top bar shows. Its answers are also the page's sign of life."""

    def register(view: View) -> Handler:
        async def serve(request: web.Request) -> web.Response:
            # The sign-in form keeps asking, to learn when it may go, and that is not worth an entry each time.
            caller, site = admit(request, audited=False), request.app[SITE]
            station = {
                "name": site.station.plant.name,
                "timezone": str(site.station.plant.timezone),
                "now": format_moment(utc_now()),
                "clock": time.monotonic(),
                "build": site.assets.build,
                "user": None if caller.user == ANONYMOUS else caller.user,
                "role": caller.role.label,
                "alarms": alarm_summary(site.station.alarms.retained()),
            }
            return answer({"station": station, **view(request, site.station)})

        routes.get(f"/api/views/{path}")(serve)
        return serve

    return register


@_live("overview")
def overview(_: web.Request, station: Station) -> Json:
    return {
        "recipes": [recipe_tile(recipe) for _, recipe in sorted(station.recipes.items())],
        "alarms": alarm_list(station.alarms.retained(), _OVERVIEW_ALARMS),
        "devices": device_list(station, _OVERVIEW_DEVICES),
    }


@_live("alarms")
def alarms(_: web.Request, station: Station) -> Json:
    return {"alarms": alarm_list(station.alarms.retained(), _MOST_ALARMS)}


@_live("devices")
def devices(_: web.Request, station: Station) -> Json:
    return {"devices": device_list(station)}


@_live("recipes/{name}")
def recipe(request: web.Request, station: Station) -> Json:
    return {"recipe": recipe_form(named(request, station.recipes, "recipe"))}


@_live("units/{name}")
def unit(request: web.Request, station: Station) -> Json:
    return {"unit": unit_form(named(request, station.units, "unit"))}


@_live("meters/{name}")
def meter(request: web.Request, station: Station) -> Json:
    return {"meter": meter_form(named(request, station.meters, "meter"))}


@routes.get("/api/alarms")
async def retained_alarms(request: web.Request) -> web.Response:
    admit(request)
    return answer({"alarms": [alarm_form(alarm) for alarm in request.app[SITE].station.alarms.retained()]})


@routes.get("/api/views/yields")
async def yields(request: web.Request) -> web.Response:
    admit(request)
    site, tallies = request.app[SITE], {}
    for name in list(site.station.recipes):
        recent = (await site.station.statistics(name)).recent
        verdicts = await site.read_store(partial(_recent_verdicts, site.station.results, name))
        tallies[name] = {"share": recent.ratio, "judged": recent.passed + recent.failed, "recent": verdicts}
    return answer(tallies)


def _recent_verdicts(store: ResultStore, recipe: str) -> list[str]:
    newest = store.find(Query(recipe, limit=_RECENT_VERDICTS, newest_first=True, include_skipped=False))
    return [result.verdict.label for result in newest][::-1]


@routes.get("/api/views/recipes/{name}/statistics")
async def statistics(request: web.Request) -> web.Response:
    """The charts of one measurement: the one asked for, or else the first that has limits."""
    admit(request)
    site = request.app[SITE]
    report = await site.station.statistics(named(request, site.station.recipes, "recipe").name)
    wanted = [each for each in report.measurements if each.name == request.query.get("measurement")]
    limited = [each for each in report.measurements if each.min is not None or each.max is not None]
    shown = replace(report, measurements=(*wanted, *limited, *report.measurements)[:1])
    figures = await site.read_store(partial(report_to_json, shown))
    figures["measurement"] = next(iter(figures.pop("measurements")), None)
    return answer({**figures, "names": [each.name for each in report.measurements], "rules": RULES})
