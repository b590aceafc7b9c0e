"""Whether the store slows down as it grows: `python -m tests.benchmarks.store [SMALL LARGE]`.

The two stores take turns at each piece of work, so that both meet the same disk and the same load.
"""

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from datetime import UTC, timedelta
from pathlib import Path

import psutil

from controller.results.export import export
from controller.results.model import Verdict, new_result_id
from controller.results.statistics import recipe_report
from controller.results.store import Query, ResultStore
from tests.results.samples import NOON, RECIPE_TEXT, add_all, diameter, result

RECIPES = ("shaft", "shaft", "pin", "thickness")
SECONDS_APART = 5
PAGE = Query("shaft", limit=50, newest_first=True)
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


def workloads(store, size):
    """Name -> work, which takes a random number below `size` and returns something to show that it found it."""
    fresh = results(size, 10**6)

    def page(**filters):
        return list(store.find(replace(PAGE, **filters)))

    return {
        "look_up_by_part": lambda n: list(store.find(Query(part=part(n)))),
        "page_latest": lambda n: page(),
        "page_failed": lambda n: page(verdict=Verdict.FAIL),
        "page_rare_verdict": lambda n: page(verdict=Verdict.ABORTED) == [],
        "page_part": lambda n: page(part=part(n - n % len(RECIPES))),
        "page_period": lambda n: page(since=moment(n - 720), until=moment(n + 1)),
        "page_statistics": lambda n: recipe_report(store, "shaft").count,
        "page_counts": lambda n: store.count("shaft"),
        "storing": lambda n: store.add(next(fresh), RECIPE_TEXT),
    }


def compare(stores, rounds):
    chance, work = random.Random(8), {size: workloads(store, size) for size, store in stores.items()}
    figures = {}
    for name in next(iter(work.values())):
        seconds = {size: [] for size in stores}
        for _ in range(rounds):
            for size in stores:
                number, began = chance.randrange(size), time.perf_counter()
                assert work[size][name](number), name
                seconds[size].append(time.perf_counter() - began)
        small, large = (1000 * statistics.median(each) for each in seconds.values())
        slowest = 1000 * statistics.quantiles(seconds[max(stores)], n=100)[-1]
        figures[name] = {"small_ms": small, "large_ms": large, "ratio": large / small, "large_p99_ms": slowest}
    return figures


def export_cost(path, format_name):
    """Runs in a process of its own, so that the memory is the export's."""
    process, began, peak = psutil.Process(), time.perf_counter(), 0
    with ResultStore(Path(path)) as store:
        for _ in export(store, Query(), format_name, UTC):
            peak = max(peak, process.memory_info().rss)
        return {"peak_mb": peak / 2**20, "results_a_second": store.last_sequence() / (time.perf_counter() - began)}


def compare_exports(stores):
    figures = {}
    for format_name in EXPORTS:
        commands = (
            [sys.executable, "-m", __spec__.name, "export", store.path, format_name] for store in stores.values()
        )
        small, large = (json.loads(subprocess.check_output(each, cwd=Path(__file__).parents[2])) for each in commands)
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
        ResultStore(Path(folder, "small.db")) as small_store,
        ResultStore(Path(folder, "large.db")) as large_store,
    ):
        stores = {small: small_store, large: large_store}
        for size, store in stores.items():
            for start in range(0, size, 50_000):
                add_all(store, results(start, min(50_000, size - start)))
        return {
            "sizes": [small, large],
            "bytes_a_result": large_store.path.stat().st_size / large,
            "times": compare(stores, rounds),
            "exports": compare_exports(stores),
        }


if __name__ == "__main__":
    arguments = sys.argv[1:]
    figures = export_cost(*arguments[1:]) if arguments[:1] == ["export"] else measure(*map(int, arguments))
    print(json.dumps(figures, indent=2))
