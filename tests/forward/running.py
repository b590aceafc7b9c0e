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


def write_plant(folder, more, name="L1"):
    """A plant with no devices, whose recipe `tick` leaves a result all the same."""
    (folder / "recipes").mkdir(parents=True)
    recipe = "version: 1\nname: tick\nsteps:\n  - wait: 1 ms\n"
    (folder / "recipes/tick.yaml").write_text(recipe, encoding="utf-8")
    (folder / "plant.yaml").write_text(f"version: 1\nname: {name}\n{more}\n", encoding="utf-8")
    return folder / "plant.yaml"
