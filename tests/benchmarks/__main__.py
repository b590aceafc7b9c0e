"""`make bench`, or `python -m tests.benchmarks [NAME ...]`. Run it on a machine that is doing nothing else."""

import asyncio
import compileall
import inspect
import os
import platform
import sys

import psutil

from tests.benchmarks import full_plant, harness, recovery, run_time, shortest_cycle, store

_MODULES = (full_plant, run_time, shortest_cycle, recovery, store)
BENCHMARKS = {module.__name__.rpartition(".")[2]: module for module in _MODULES}


def show(figures, depth):
    for name, figure in figures.items():
        if isinstance(figure, dict):
            print(f"{'  ' * depth}{name}")
            show(figure, depth + 1)
        else:
            print(f"{'  ' * depth}{name:{44 - 2 * depth}}{f'{figure:.5g}' if isinstance(figure, float) else figure}")


def stolen_since(before):
    """The share of the time in which a virtual machine's cores were ready to run, and its host ran something else."""
    now = psutil.cpu_times()
    return 100 * (getattr(now, "steal", 0) - getattr(before, "steal", 0)) / (sum(now) - sum(before))


def main(names):
    if unknown := set(names) - set(BENCHMARKS):
        sys.exit(f"there is no benchmark {', '.join(unknown)}. Choose from: {', '.join(BENCHMARKS)}")
    # As pip does when it installs, and has done for the baseline's code.
    compileall.compile_dir(harness.ROOT / "controller", quiet=1)
    print(f"{os.cpu_count()} cores, {platform.system()} {platform.machine()}, Python {platform.python_version()}")
    for name in names or BENCHMARKS:
        before, figures = psutil.cpu_times(), BENCHMARKS[name].measure()
        figures = asyncio.run(figures) if inspect.iscoroutine(figures) else figures
        show({name: figures | {"percent_taken_by_the_host": stolen_since(before)}}, 0)
        sys.stdout.flush()


main(sys.argv[1:])
