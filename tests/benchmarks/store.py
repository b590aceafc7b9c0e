"""Whether the store slows down as it grows: `python -m tests.benchmarks.store [SMALL LARGE]`.

The two stores take turns at each piece of work, so that both meet the same disk and the same load.
"""

import asyncio
import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from contextlib import AsyncExitStack
from datetime import timedelta
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlencode

from controller.core.times import format_moment
from controller.results.model import new_result_id
from controller.results.statistics import recipe_report
from controller.results.store import STORE_FILE, Query, ResultStore
from tests.benchmarks import harness
from tests.results.samples import NOON, RECIPE_TEXT, add_all, diameter, result
from tests.waiting import free_port

RECIPES = ("shaft", "shaft", "pin", "thickness")
SECONDS_APART = 5
EXPORTS = ("json", "csv", "dfq")


def part(number):
    """Scattered, so that the index of parts gets no help from their order."""
    return f"SN-{number * 2654435761 % 2**32:010d}"


def moment(number):
    return NOON + timedelta(seconds=SECONDS_APART * number)


def results(start, count):
    scatter = random.Random(start)
    names = ("Diameter", "Far", "Length")
    pool = [[diameter(round(scatter.gauss(12, 0.004), 4), name=name) for name in names] for _ in range(997)]
    for number in range(start, start + count):
        yield result(
            *pool[number % len(pool)],
            id=new_result_id(),
            recipe=RECIPES[number % len(RECIPES)],
            part=part(number),
            started=moment(number),
            finished=moment(number),
        )


def serving(folder, page_port):
    """A controller with no devices, on the store in this folder's `data`."""
    port, plant = free_port(), folder / "plant.yaml"
    faces = {
        "opcua": {"endpoint": f"opc.tcp://127.0.0.1:{port}"},
        "web": {"listen": f"127.0.0.1:{page_port}", "anonymous": "observer"},
    }
    plant.write_text(json.dumps({"version": 1, "name": "bench"} | faces), encoding="utf-8")
    (folder / "recipes").mkdir()
    for name in set(RECIPES):
        text = json.dumps({"version": 1, "name": name, "steps": [{"wait": "0 s"}]})
        (folder / "recipes" / f"{name}.yaml").write_text(text, encoding="utf-8")
    return harness.server("serve", plant, port=port, stderr=subprocess.DEVNULL)


def workloads(store, size, browser):
    """Name -> work, which takes a random number below `size` and returns something to show that it found it."""
    fresh = results(size, 10**6)

    def get(path):
        browser.request("GET", path)
        answer = browser.getresponse()
        assert answer.status == 200, path
        return json.load(answer)

    def page(**filters):
        return get(f"/api/recipes/shaft/results?{urlencode(filters)}")["results"]

    return {
        "look_up_by_part": lambda n: list(store.find(Query(part=part(n)))),
        "page_latest": lambda n: page(),
        "page_failed": lambda n: page(verdict="fail"),
        "page_rare_verdict": lambda n: page(verdict="aborted") == [],
        "page_part": lambda n: page(part=part(n - n % len(RECIPES))),
        "page_period": lambda n: page(since=format_moment(moment(n - 720)), until=format_moment(moment(n + 1))),
        "page_yields": lambda n: get("/api/views/yields")["shaft"]["judged"],
        "page_charts": lambda n: get("/api/views/recipes/shaft/statistics")["measurement"],
        "statistics_anew": lambda n: recipe_report(store, "shaft").count,
        "storing": lambda n: store.add(next(fresh), RECIPE_TEXT),
    }


async def compare_while_serving(stores, rounds):
    work, starts = {}, {}
    async with AsyncExitStack() as running:
        for size, store in stores.items():
            browser = HTTPConnection("127.0.0.1", free_port(), timeout=60)
            running.callback(browser.close)
            server = await running.enter_async_context(serving(store.path.parents[1], browser.port))
            work[size], starts[str(size)] = workloads(store, size, browser), server.start_seconds
        return {"start_seconds": starts} | compare(work, rounds)


def compare(work, rounds):
    chance, figures = random.Random(8), {}
    for name in next(iter(work.values())):
        seconds = {size: [] for size in work}
        for _ in range(rounds):
            for size in work:
                number, began = chance.randrange(size), time.perf_counter()
                assert work[size][name](number), name
                seconds[size].append(time.perf_counter() - began)
        small, large = (1000 * statistics.median(each) for each in seconds.values())
        slowest = 1000 * statistics.quantiles(seconds[max(work)], n=100)[-1]
        figures[name] = {"small_ms": small, "large_ms": large, "ratio": large / small, "large_p99_ms": slowest}
    return figures


def compare_exports(stores):
    figures = {}
    for format_name in EXPORTS:
        commands = ([*harness.python("exporting"), store.path, format_name] for store in stores.values())
        small, large = (json.loads(subprocess.check_output(each, cwd=harness.ROOT)) for each in commands)
        figures[format_name] = {
            "small_peak_mb": small["peak_mb"],
            "large_peak_mb": large["peak_mb"],
            "ratio": large["peak_mb"] / small["peak_mb"],
            "results_a_second": large["results_a_second"],
        }
    return figures


def measure(small=100_000, large=1_000_000, rounds=500) -> dict:
    with (
        tempfile.TemporaryDirectory() as folder,
        ResultStore(Path(folder, "small", "data", STORE_FILE)) as small_store,
        ResultStore(Path(folder, "large", "data", STORE_FILE)) as large_store,
    ):
        stores = {small: small_store, large: large_store}
        for size, store in stores.items():
            for start in range(0, size, 50_000):
                add_all(store, results(start, min(50_000, size - start)))
        return {
            "sizes": [small, large],
            "bytes_a_result": large_store.path.stat().st_size / large,
            "times": asyncio.run(compare_while_serving(stores, rounds)),
            "exports": compare_exports(stores),
        }


if __name__ == "__main__":
    print(json.dumps(measure(*map(int, sys.argv[1:])), indent=2))
