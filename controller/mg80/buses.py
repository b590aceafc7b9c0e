"""Choosing the link for a unit's bus."""

from importlib import import_module
from pathlib import Path

from controller.core.worker import Worker
from controller.mg80.link import ImageSink, Link
from controller.mg80.settings import UnitSettings


def make_link(settings: UnitSettings, folder: Path, sink: ImageSink, worker: Worker) -> Link:
    """Does no I/O. A bus's code is imported only by a plant that uses it."""
    if settings.bus == "profinet":
        link: Link = import_module("controller.mg80.profinet.link").ProfinetLink(settings, folder, sink, worker)
        return link
    from controller.mg80.enip.links import CyclicLink, PolledLink

    return (CyclicLink if settings.io == "cyclic" else PolledLink)(settings, sink, worker)
