"""A forwarder at work on a store, with what it reports."""

from contextlib import contextmanager

from controller.forward.forwarder import Forwarder


@contextmanager
def forwarding(store, destination, name="test"):
    """Yields the reports so far. The last is the present problem, or "" for none."""
    reports = [None]
    forwarder = Forwarder(name, store, destination, reports.append)
    forwarder.start()
    try:
        yield reports
    finally:
        forwarder.stop(30)
