"""What exporting a whole store costs. It runs as a process of its own, so that the memory is the export's."""

import json
import sys
import time
from datetime import UTC
from pathlib import Path

import psutil

from controller.results.export import export
from controller.results.store import Query, ResultStore


def export_cost(path, format_name):
    process, began, peak = psutil.Process(), time.perf_counter(), 0
    with ResultStore(Path(path)) as store:
        for _ in export(store, Query(), format_name, UTC):
            peak = max(peak, process.memory_info().rss)
        return {"peak_mb": peak / 2**20, "results_a_second": store.last_sequence() / (time.perf_counter() - began)}


if __name__ == "__main__":
    print(json.dumps(export_cost(*sys.argv[1:])))
