"""Finding the PROFINET process that serves a test's interface."""

import psutil


def process_of(bench):
    (process,) = (child for child in psutil.Process().children() if bench.cable.near in _arguments(child))
    return process


def _arguments(process):
    try:
        return process.cmdline()
    except psutil.Error:
        return []
