"""/healthz for supervisors and /metrics for Prometheus."""

import base64
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping

from aiohttp import web

from controller import __version__
from controller.core.errors import StoreError
from controller.core.readings import Status
from controller.results.model import Verdict
from controller.station.alarms import AlarmKind
from controller.station.station import Station
from controller.web.access import audit_refusal, check_password, visitor
from controller.web.device_forms import links
from controller.web.exchange import SignInNeeded, answer
from controller.web.site import SITE

routes = web.RouteTableDef()
Samples = Iterable[tuple[Mapping[str, str], float]]
_ESCAPES = str.maketrans({"\\": r"\\", '"': r"\"", "\n": r"\n"})
_UNIT_COUNTERS = {
    "images": "Input images received.",
    "images_missed": "Cyclic images that never arrived.",
    "connections_lost": "Times that the link was lost.",
    "commands": "Commands sent.",
}


@routes.get("/healthz")
async def health(request: web.Request) -> web.Response:
    """Open to all, so it names nothing. A lost device is no reason to restart the controller, and stays a 200."""
    station = request.app[SITE].station
    active = {alarm.kind for alarm in station.alarms.retained() if alarm.active}
    if AlarmKind.STORE in active:
        return answer({"status": "failing"}, 503)
    troubled = active or not all(connected for _, _, connected in links(station))
    return answer({"status": "degraded" if troubled else "ok"})


@routes.get("/metrics")
async def metrics(request: web.Request) -> web.Response:
    await _admit_scraper(request)
    site = request.app[SITE]
    station, names = site.station, list(site.station.recipes)
    try:
        counts = await site.read_store(lambda: {name: station.results.counts(name) for name in names})
    except StoreError:
        counts = {}  # The other figures matter most just then.
    lines = [*_station_lines(station), *_recipe_lines(station, counts), *_device_lines(station)]
    lines += _family("web_sessions", "Signed-in sessions of the page.", [({}, len(site.sessions))])
    return web.Response(text="".join(lines), headers={"Content-Type": "text/plain; version=0.0.4; charset=utf-8"})


async def _admit_scraper(request: web.Request) -> None:
    if visitor(request):
        return
    challenge = {"WWW-Authenticate": 'Basic realm="gaugectl", charset="UTF-8"'}
    try:
        user, password = _basic_credentials(request.headers.get("Authorization", ""))
    except ValueError:
        audit_refusal(request, "not signed in")
        raise web.HTTPUnauthorized(reason="Give a user name and password", headers=challenge) from None
    try:
        await check_password(request, user, password)
    except SignInNeeded as refusal:
        raise web.HTTPUnauthorized(reason=str(refusal), headers=challenge) from None


def _basic_credentials(header: str) -> tuple[str, str]:
    scheme, encoded = header.split()
    if scheme.lower() != "basic":
        raise ValueError(scheme)
    user, password = base64.b64decode(encoded, validate=True).decode().split(":", 1)
    return user, password


def _station_lines(station: Station) -> Iterator[str]:
    active = Counter(alarm.kind for alarm in station.alarms.retained() if alarm.active)
    yield from _family("info", "Always 1.", [({"plant": station.plant.name, "version": __version__}, 1)])
    yield from _family("alarms_active", "Active alarms.", [({"kind": kind.value}, active[kind]) for kind in AlarmKind])


def _recipe_lines(station: Station, counts: Mapping[str, Mapping[Verdict, int]]) -> Iterator[str]:
    recipes = [({"recipe": name}, recipe) for name, recipe in station.recipes.items()]
    results = [({"recipe": name, "verdict": each.label}, counts[name][each]) for name in counts for each in Verdict]
    due = [(labels, recipe.mastering.due) for labels, recipe in recipes if recipe.mastering]
    last = [(labels, recipe.last.finished.timestamp()) for labels, recipe in recipes if recipe.last]
    yield from _family("results_total", "Runs that took place.", results)
    yield from _family("recipe_ready", "1 if a run can start.", [(labels, each.ready) for labels, each in recipes])
    yield from _family("recipe_busy", "1 during a run.", [(labels, each.busy) for labels, each in recipes])
    yield from _family("recipe_mastering_due", "1 while mastering is due.", due)
    yield from _family("recipe_last_result_timestamp_seconds", "When the last run ended.", last)


def _device_lines(station: Station) -> Iterator[str]:
    connected = [({"kind": kind.removesuffix("s"), "device": name}, linked) for kind, name, linked in links(station)]
    units = [({"device": name}, unit) for name, unit in station.units.items()]
    good = [(labels, sum(status is Status.GOOD for status, _ in unit.snapshot.trust.frames)) for labels, unit in units]
    yield from _family("device_connected", "1 while the device answers.", connected)
    yield from _family("unit_good_frames", "Frames whose value is good.", good)
    for counter, meaning in _UNIT_COUNTERS.items():
        samples = [(labels, getattr(unit.diagnostics, counter)) for labels, unit in units]
        yield from _family(f"unit_{counter}_total", meaning, samples)


def _family(name: str, meaning: str, samples: Samples) -> Iterator[str]:
    """One metric in Prometheus's text format."""
    yield f"# HELP gaugectl_{name} {meaning}\n"
    yield f"# TYPE gaugectl_{name} {'counter' if name.endswith('_total') else 'gauge'}\n"
    for labels, value in samples:
        pairs = ",".join(f'{label}="{text.translate(_ESCAPES)}"' for label, text in labels.items())
        yield f"gaugectl_{name}{f'{{{pairs}}}' if pairs else ''} {value:.15g}\n"
