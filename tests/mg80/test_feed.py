"""Which images count as fresh, with every arrival placed by hand."""

import pytest

from controller.core.readings import Status
from controller.mg80 import feed as feed_module
from controller.mg80.events import EventKind, UnitEvent
from controller.mg80.feed import Feed
from controller.mg80.gate import Gate
from controller.mg80.memory import Meaning
from controller.mg80.settings import UnitSettings

DEFAULTS = Meaning(0, tuple((axis, 0) for axis in range(1, 17)), {})


def image(value=0, axis_1_status=0):
    return value.to_bytes(4, "little").ljust(117, b"\0") + bytes([axis_1_status]).ljust(85, b"\0")


class Line:
    """A connected feed on a clock that moves only when told to."""

    def __init__(self, monkeypatch):
        self.now, self.events = 100.0, []
        monkeypatch.setattr(feed_module, "clock", lambda: self.now)
        self.feed = Feed(UnitSettings(host="127.0.0.1", axes=16), self.events.append, pytest.fail)
        self.feed.announce(DEFAULTS)
        self.arrive(image(), image(), image())
        self.feed.go_up()

    def arrive(self, *images):
        for each in images:
            self.now += 0.01
            self.feed.take_image(each, self.now)


@pytest.fixture
def line(monkeypatch):
    return Line(monkeypatch)


@pytest.mark.parametrize(
    ("arrivals", "opens_at"),
    [
        pytest.param([10.1, 10.2, 10.3, 10.4], 2, id="two are skipped"),
        pytest.param([9.7, 9.8, 9.9, 10.1, 10.2, 10.3], 5, id="queued before the command"),
        pytest.param([10.1, 10.1, 10.1, 10.1, 10.2, 10.3], 5, id="held up and let through together"),
        pytest.param([10.01, 10.02, 10.03, 10.04, 10.06], 4, id="enough images, but too soon"),
    ],
)
def test_the_first_image_that_a_gate_lets_through(arrivals, opens_at):
    gate = Gate(10, skip=2, lag=0.05, made=0)
    assert [gate.see(number, since, since) for number, since in enumerate(arrivals, 1)].index(True) == opens_at


def test_images_that_were_held_up_and_come_one_close_after_another_count_as_one(line):
    line.feed.mark_command()
    for _ in range(8):
        line.now += 0.0003
        line.feed.take_image(image(), line.now)
    line.arrive(image())
    assert not line.feed.settled
    line.arrive(image())
    assert line.feed.settled


def test_a_burst_that_a_look_at_the_socket_cuts_in_two_counts_as_one(line):
    line.feed.mark_command()
    line.now += 0.006
    line.feed.take_image(image(), line.now - 0.005)
    line.now += 0.005
    line.feed.take_image(image(), line.now - 0.005)
    line.arrive(image())
    assert not line.feed.settled


@pytest.mark.parametrize(("lost", "needed"), [(0, 11), (5, 6), (8, 3)])
def test_images_that_are_overdue_at_a_command_never_count_however_slowly_they_come(line, lost, needed):
    line.now += 0.085
    line.feed.mark_command()
    line.feed.diagnostics.images_missed += lost
    line.arrive(*[image()] * (needed - 1))
    assert not line.feed.settled
    line.arrive(image())
    assert line.feed.settled


def test_an_image_goes_bad_by_age_alone_and_keeps_its_time(line):
    good = line.feed.snapshot
    line.now += 1.019
    assert line.feed.snapshot.frame("A").good
    line.now += 0.002
    stale = line.feed.snapshot
    assert (stale.frame("A").status, stale.frame("A").value, stale.time) == (Status.NO_LINK, None, good.time)
    assert line.feed.snapshot.same_as(stale)


def test_an_image_that_waited_in_a_buffer_is_as_old_as_its_wait(line):
    line.now += 5
    line.feed.take_image(image(7), line.now - 4)
    assert line.feed.snapshot.status is Status.NO_LINK


def test_an_old_image_is_never_paired_with_a_new_formula(line):
    line.arrive(image(1, axis_1_status=1))
    line.feed.announce(DEFAULTS._replace(formulas=((2, 0), *DEFAULTS.formulas[1:])))
    statuses = [line.feed.snapshot.frame("A").status]
    for _ in range(3):
        line.arrive(image(1, axis_1_status=1))
        statuses.append(line.feed.snapshot.frame("A").status)
        assert line.feed.snapshot.frame("B").good
    assert statuses == [Status.WAITING, Status.WAITING, Status.WAITING, Status.GOOD]


def test_a_fault_in_a_single_image_is_reported(line):
    line.arrive(image(axis_1_status=0x80), image())
    assert line.events == [UnitEvent(EventKind.AXIS_FAULT, axis=1), UnitEvent(EventKind.AXIS_RECOVERED, axis=1)]


def test_the_pause_and_reference_bits_are_no_fault_and_leave_the_trust_alone(line):
    before = line.feed.snapshot
    line.arrive(image(axis_1_status=0x48))
    assert line.feed.snapshot.trust is before.trust
    assert line.events == []
